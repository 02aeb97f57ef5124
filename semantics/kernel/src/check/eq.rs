//! Structural congruence on rules (Section 5.1).

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::congruence::replay;
use super::copy::{Names, new_variables};
use super::cross::{cross, crossed};
use super::whole::Whole;
use crate::derivation::{Axiom, RuleStep, Side, Step};
use crate::error::{Checked, reject, require};
use crate::quantifier::{Copies, outermost, unroll_all};
use crate::renaming::{Renaming, Variable, variables};
use crate::rule::{Rule, RuleParts};
use crate::size::{allow, size};
use crate::term::{Kind, Quantifier};
use crate::wellformed::{well_formed, well_spelled};
use lmno_budget::Budget;

/// The rule that `steps` prove congruent to `rule`.
pub fn rule_congruence(rule: &Rule, steps: &[RuleStep], budget: &Budget) -> Checked<Rule> {
    well_formed(&Kind::Rule(rule.clone()).into())?;
    let congruent = replay_on_rule(rule, steps, budget)?;
    let is_alike = crossed(rule).is_empty() == crossed(&congruent).is_empty();
    require(is_alike, "EQ", "would make two quantifiers one").map(|()| congruent)
}

/// The same for a well-formed rule that goes straight to (RQ), which looks at no inner cardinality quantifier.
/// So it does no harm if, in a rule without a crossing, lowered bounds come to look like one.
pub(super) fn replay_on_rule(
    rule: &Rule,
    mut steps: &[RuleStep],
    budget: &Budget,
) -> Checked<Rule> {
    let has_crossing = !crossed(rule).is_empty();
    let crossed = |rule: &Rule| match has_crossing {
        true => crossed(rule),
        false => FxHashSet::default(),
    };
    let mut rule = rule.clone();
    while let Some(step) = steps.first() {
        budget.check()?;
        let (next, taken) = match step {
            RuleStep::Eq(quantifier, _) => eq(&rule, *quantifier, steps, &crossed)?,
            RuleStep::Cross(member, _) if has_crossing => cross(&rule, *member, steps)?,
            RuleStep::Cross(..) => return reject("lmno-Cross", "needs a rule with a crossing"),
            RuleStep::E4(renaming) => (e4(&rule, renaming)?, 1),
            RuleStep::Within(side, step) => (within(&rule, *side, *step, budget)?, 1),
        };
        rule = next;
        steps = &steps[taken..];
    }
    Ok(rule)
}

/// The outermost templates of one quantifier.
struct Templates {
    /// As it was before any copy was made.
    quantifier: Quantifier,
    inside: IndexSet<Variable, FxBuildHasher>,
    size: usize,
}

/// ```text
/// (EQ)  T :- U  ≡  (T :- U)[(l<z1-1,z2-1>₀ Ti, Ti') / l<z1,z2>₀ Ti]
/// ```
/// for all the outermost `l<z1,z2>Ti` at once, where `Ti'` is `Ti` with every link, context and label made fresh.
/// `l<z1-1,z2-1>` must not be an outermost quantifier already, or the two would become one (reading 20).
/// Neither may be one of the `crossed` quantifiers, which are for (lmno-Cross).
///
/// Checks each of the leading `steps` that unroll the outermost templates of `rule` itself,
/// rebuilds the rule once, and says how many steps that was.
fn eq(
    rule: &Rule,
    first: Quantifier,
    steps: &[RuleStep],
    crossed: &dyn Fn(&Rule) -> FxHashSet<Quantifier>,
) -> Checked<(Rule, usize)> {
    let must = |q: Quantifier, holds, why: &str| require(holds, "EQ", format_args!("on {q} {why}"));
    // Under the bounds that each quantifier has by now.
    let mut all: FxHashMap<Quantifier, Templates> = FxHashMap::default();
    for (quantifier, t) in [outermost(&rule.head), outermost(&rule.body)].concat() {
        let templates = all.entry(quantifier).or_insert(Templates {
            quantifier,
            inside: IndexSet::default(),
            size: 0,
        });
        templates.inside.extend(variables(t));
        templates.size += size(t);
    }
    must(
        first,
        all.contains_key(&first),
        "finds no outermost template",
    )?;

    let (mut names, mut copies, mut taken) = (Names::of(rule), Copies::default(), 0);
    let mut total = size(&rule.head) + size(&rule.body);
    while let Some(RuleStep::Eq(q, copy)) = steps.get(taken)
        && let Some(templates) = all.remove(q)
    {
        names.take(("EQ", *q), &templates.inside, copy)?;
        copies.entry(templates.quantifier).or_default().push(copy);
        (total, taken) = (total + templates.size, taken + 1);
        let is_new = all.insert(q.after(1).unwrap_or(*q), templates).is_none();
        must(*q, is_new, "would make two quantifiers one")?;
    }
    allow(total)?;
    let Some(unrolled) = unroll_all(rule, &copies).map(Rule::from) else {
        return reject("EQ", "cannot unroll <^>, or go below the least integer");
    };
    let (before, after) = (crossed(rule), crossed(&unrolled));
    for (now, Templates { quantifier: q, .. }) in all {
        let is_apart = now == q || !before.contains(&q) && !after.contains(&now);
        must(
            q,
            is_apart,
            "would unroll a member of a crossing, or make one",
        )?;
    }
    Ok((unrolled, taken))
}

/// (E4) on a rule (reading 5): any renaming that keeps distinct variables distinct.
pub(super) fn e4(rule: &Rule, renaming: &Renaming) -> Checked<Rule> {
    if renaming.0.is_empty() {
        return Ok(rule.clone());
    }
    new_variables(renaming).try_for_each(|variable| well_spelled("E4", variable))?;
    let mut origins = FxHashMap::with_capacity_and_hasher(2 * renaming.0.len(), FxBuildHasher);
    let is_apart = rule.variables().all(|old| {
        let new = renaming.0.get(&old).map_or(old, |name| old.called(*name));
        *origins.entry(new).or_insert(old) == old
    });
    require(is_apart, "E4", "gives two of the rule's variables one name")?;
    Ok(renaming.rule(rule).into())
}

/// (E1)–(E3) in a head or a body, which the examples of Section 5.1 use without remark.
fn within(rule: &Rule, side: Side, step: Step, budget: &Budget) -> Checked<Rule> {
    let regroups = matches!(step.axiom, Axiom::E1 | Axiom::E2 | Axiom::E3);
    require(regroups, step.axiom.name(), "does not apply within a rule")?;
    let mut parts = RuleParts::clone(rule);
    let template = match side {
        Side::Head => &mut parts.head,
        Side::Body => &mut parts.body,
    };
    let mut whole = Whole::new(template);
    replay(&mut whole, &[step], budget)?;
    *template = whole.focus;
    Ok(parts.into())
}

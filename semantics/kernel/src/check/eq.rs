//! Structural congruence on rules (Section 5.1).

use rustc_hash::FxHashSet;

use super::congruence::replay;
use super::whole::Whole;
use crate::derivation::{Axiom, RuleStep, Side, Step};
use crate::error::{Checked, reject, require};
use crate::name::Ident;
use crate::quantifier::{outermost, unroll};
use crate::renaming::{Renaming, Variable, variables};
use crate::rule::{Rule, RuleParts};
use crate::size::{allow, size};
use crate::term::{Kind, Quantifier, Term};
use crate::wellformed::{well_formed, well_spelled};
use lmno_budget::Budget;

/// The rule that `steps` prove congruent to `rule`.
pub fn rule_congruence(rule: &Rule, steps: &[RuleStep], budget: &Budget) -> Checked<Rule> {
    well_formed(&Kind::Rule(rule.clone()).into())?;
    replay_on_rule(rule, steps, budget)
}

pub(super) fn replay_on_rule(
    rule: &Rule,
    mut steps: &[RuleStep],
    budget: &Budget,
) -> Checked<Rule> {
    let mut rule = rule.clone();
    while let Some(step) = steps.first() {
        budget.check()?;
        let (next, taken) = match step {
            RuleStep::Eq(quantifier, _) => eq(&rule, *quantifier, steps)?,
            RuleStep::E4(renaming) => (e4(&rule, renaming)?, 1),
            RuleStep::Within(side, step) => (within(&rule, *side, *step, budget)?, 1),
        };
        rule = next;
        steps = &steps[taken..];
    }
    Ok(rule)
}

/// ```text
/// (EQ)  T :- U  ≡  (T :- U)[(l<z1-1,z2-1>₀ Ti, Ti') / l<z1,z2>₀ Ti]
/// ```
/// for all the outermost `l<z1,z2>Ti` at once, where `Ti'` is `Ti` with every link, context and label made fresh.
/// `l<z1-1,z2-1>` must not be an outermost quantifier already, or the two would become one (reading 20).
///
/// Checks each of the leading `steps` that go on unrolling the same templates,
/// rebuilds the rule once, and says how many steps that was.
fn eq(rule: &Rule, quantifier: Quantifier, steps: &[RuleStep]) -> Checked<(Rule, usize)> {
    let must = |holds: bool, why: &str| require(holds, "EQ", format_args!("on {quantifier} {why}"));
    let (own, others): (Vec<_>, Vec<_>) = [outermost(&rule.head), outermost(&rule.body)]
        .concat()
        .into_iter()
        .partition(|(q, _)| *q == quantifier);
    let templates = Term::list(own.iter().map(|(_, t)| Term::clone(t)));
    must(!own.is_empty(), "finds no outermost template")?;
    let others: FxHashSet<Quantifier> = others.into_iter().map(|(q, _)| q).collect();
    let inside: FxHashSet<Variable> = variables(&templates).collect();
    let mut used: FxHashSet<Ident> = rule.variables().filter_map(Variable::name).collect();

    let (mut copies, mut now): (Vec<&Renaming>, Quantifier) = (Vec::new(), quantifier);
    while let Some(RuleStep::Eq(q, copy)) = steps.get(copies.len())
        && *q == now
    {
        let total = copy.0.len() == inside.len() && copy.0.keys().all(|v| inside.contains(v));
        must(
            total,
            "must rename just the links, contexts and labels of the copy",
        )?;
        new_variables(copy).try_for_each(|variable| well_spelled("EQ", variable))?;
        let distinct = new_variables(copy).collect::<FxHashSet<Variable>>().len() == inside.len();
        let fresh = copy.0.values().all(|name| !used.contains(name));
        must(
            distinct && fresh,
            "needs fresh and distinct names for the copy",
        )?;
        used.extend(copy.0.values());
        copies.push(copy);
        now = now.after(1).unwrap_or(now);
        must(!others.contains(&now), "would make two quantifiers one")?;
    }
    allow(size(&templates) * copies.len() + size(&rule.head) + size(&rule.body))?;
    match unroll(rule, quantifier, &copies) {
        Some(unrolled) => Ok((unrolled.into(), copies.len())),
        None => reject("EQ", format_args!("cannot unroll {quantifier}")),
    }
}

/// (E4) on a rule (reading 5): any renaming that keeps distinct variables distinct.
pub(super) fn e4(rule: &Rule, renaming: &Renaming) -> Checked<Rule> {
    if renaming.0.is_empty() {
        return Ok(rule.clone());
    }
    new_variables(renaming).try_for_each(|variable| well_spelled("E4", variable))?;
    let renamed: Rule = renaming.rule(rule).into();
    let distinct = |rule: &Rule| rule.variables().collect::<FxHashSet<Variable>>().len();
    let why = "gives two of the rule's variables one name";
    require(distinct(&renamed) == distinct(rule), "E4", why).map(|()| renamed)
}

fn new_variables(renaming: &Renaming) -> impl Iterator<Item = Variable> {
    (renaming.0.iter()).map(|(variable, name)| variable.called(*name))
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

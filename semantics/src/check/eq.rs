//! Structural congruence on rules (Section 5.1).

use rustc_hash::FxHashSet;

use super::congruence::replay;
use super::size::{allow, size};
use super::whole::Whole;
use super::{Checked, reject, require, well_formed, well_spelled};
use crate::budget::Budget;
use crate::derivation::{Axiom, RuleStep, Side, Step};
use crate::name::Ident;
use crate::quantifier::{outermost, unroll};
use crate::renaming::{Renaming, Variable, variables};
use crate::rule::{Rule, RuleParts};
use crate::term::{Kind, Quantifier};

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
///
/// Checks each of the leading `steps` that go on unrolling the same templates,
/// rebuilds the rule once, and says how many steps that was.
fn eq(rule: &Rule, quantifier: Quantifier, steps: &[RuleStep]) -> Checked<(Rule, usize)> {
    let all = [outermost(&rule.head), outermost(&rule.body)].concat();
    let templates = || {
        all.iter()
            .filter(|(q, _)| *q == quantifier)
            .map(|(_, t)| *t)
    };
    require(
        templates().next().is_some(),
        "EQ",
        format_args!("finds no outermost {quantifier}"),
    )?;
    let inside: FxHashSet<Variable> = templates().flat_map(variables).collect();
    let mut used: FxHashSet<Ident> = rule.variables().filter_map(Variable::name).collect();

    let mut copies: Vec<&Renaming> = Vec::new();
    for step in steps {
        let RuleStep::Eq(q, copy) = step else { break };
        // Once its bounds meet another quantifier's, the next step would unroll both.
        let merged = !copies.is_empty() && all.iter().any(|(other, _)| other == q);
        if Some(*q) != quantifier.after(copies.len()) || merged {
            break;
        }
        let total = copy.0.len() == inside.len() && copy.0.keys().all(|v| inside.contains(v));
        require(
            total,
            "EQ",
            "must rename just the links, contexts and labels of the copy",
        )?;
        new_variables(copy).try_for_each(|variable| well_spelled("EQ", variable))?;
        let renamed: FxHashSet<Variable> = new_variables(copy).collect();
        let fresh =
            renamed.len() == inside.len() && copy.0.values().all(|name| !used.contains(name));
        require(fresh, "EQ", "needs fresh and distinct names for the copy")?;
        used.extend(copy.0.values());
        copies.push(copy);
    }
    let copied = templates().map(size).sum::<usize>() * copies.len();
    allow(copied + size(&rule.head) + size(&rule.body))?;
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
    require(
        distinct(&renamed) == distinct(rule),
        "E4",
        "gives two of the rule's variables one name",
    )?;
    Ok(renamed)
}

fn new_variables(renaming: &Renaming) -> impl Iterator<Item = Variable> {
    renaming
        .0
        .iter()
        .map(|(variable, name)| variable.called(*name))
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

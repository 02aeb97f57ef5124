//! Rules that go on for ever, or in endlessly many ways, on copies that match nothing (reading 11).

use lmno_semantics::budget::Budget;
use lmno_semantics::deeper;
use lmno_semantics::name::{Fresh, Name};
use lmno_semantics::program::{Program, Semantics};
use lmno_semantics::quantifier::{simp, unroll};
use lmno_semantics::renaming::{Renaming, Variable};
use lmno_semantics::rule::{Rule, RuleParts};
use lmno_semantics::term::{Kind, Quantifier, Quantity, Term};

use super::{can_be_empty, groups};
use crate::Reducer;

/// A rule that still fires after this many steps on its smallest redex is taken to go on for ever.
const PATIENCE: usize = 12;

/// Whether a copy that matches nothing can add to the result.
fn adds(head: &[&Term], body: &[&Term]) -> bool {
    let solid = |template: &&Term| {
        simp(template)
            .items()
            .any(|item| item.as_connector().is_none())
    };
    body.iter().any(solid)
        || groups(head, body).iter().any(|(q, [head, body])| {
            matches!(q.quantity, Quantity::Cardinality(_, None | Some(1..)))
                && head.iter().all(|t| can_be_empty(t))
                && deeper(|| adds(head, body))
        })
}

pub(super) fn endless(head: &[&Term], body: &[&Term]) -> Option<Quantifier> {
    groups(head, body)
        .iter()
        .find_map(|(q, [head, body])| match q.quantity {
            Quantity::Cardinality(_, None)
                if head.iter().all(|t| can_be_empty(t)) && adds(head, body) =>
            {
                Some(*q)
            }
            Quantity::Cardinality(_, None | Some(1..)) => deeper(|| endless(head, body)),
            _ => None,
        })
}

/// Runs the rule, held to as few copies as it allows, on its own smallest redex.
pub(super) fn fires_on_zero_copies(rule: &Rule, semantics: Semantics, budget: &Budget) -> bool {
    let optional = |(q, _): &(Quantifier, &Term)| {
        matches!(q.quantity, Quantity::Cardinality(..=0, None | Some(1..)))
    };
    let in_head = rule.head.parts().filter_map(|part| match part.kind() {
        Kind::Quantified(q, template) => Some((*q, template)),
        _ => None,
    });
    let in_head: Vec<(Quantifier, &Term)> = in_head.collect();
    let suspect = in_head.iter().any(optional) || !in_head.is_empty() && can_be_empty(&rule.head);
    let Some(least) = suspect.then(|| with_least_copies(rule)).flatten() else {
        return false;
    };
    let program = Program {
        process: smallest_instance(&simp(&least.head)),
        rules: vec![least],
    };
    let (reducer, budget) = (
        Reducer::new(&program, semantics),
        budget.with_search(100_000),
    );
    let first = reducer.key(&program, &budget).ok();
    let path = std::iter::successors(first, |state| {
        reducer.successors(state, 1, 1, &budget).0.pop()
    });
    path.take(PATIENCE + 1).count() > PATIENCE
}

/// The rule unrolled to its lower bounds, with nothing left to unroll. `None` if that is large.
fn with_least_copies(rule: &Rule) -> Option<Rule> {
    let mut fresh = Fresh::default();
    fresh.extend(rule.variables().filter_map(Variable::name));
    let mut parts = RuleParts::clone(rule);
    for _ in 0..64 {
        let all = groups(&[&parts.head], &[&parts.body]);
        let required = all.iter().find_map(|(q, sides)| match q.quantity {
            Quantity::Cardinality(1.., _) => {
                Some((*q, Renaming::fresh(sides.concat(), &mut fresh)))
            }
            _ => None,
        });
        let Some((quantifier, copy)) = required else {
            return Some(
                RuleParts {
                    head: without_counts(&parts.head),
                    body: without_counts(&parts.body),
                    ..parts.clone()
                }
                .into(),
            );
        };
        parts = unroll(&parts, quantifier, &[&copy])?;
    }
    None
}

/// The template without its cardinality quantifiers, but for those under a `<^>`.
fn without_counts(template: &Term) -> Term {
    match template.kind() {
        Kind::Quantified(q, _) if q.quantity == Quantity::NonExistence => template.clone(),
        Kind::Quantified(..) => Term::null(),
        _ => template.map(without_counts),
    }
}

/// A process that a head without quantifiers may match: each context is `1` on its links, if it lists any.
fn smallest_instance(head: &Term) -> Term {
    match head.kind() {
        Kind::Context(p) if !p.links.is_empty() => Term::atom(Name::Int(1.into()), p.links.clone()),
        Kind::Context(_) | Kind::RuleContext(_) => Term::null(),
        Kind::Membrane(m) => m.around(deeper(|| smallest_instance(&m.contents))),
        _ => head.map(smallest_instance),
    }
}

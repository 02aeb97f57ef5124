//! Rules that go on for ever, or in endlessly many ways, on copies that match nothing (reading 11).

use lmno_budget::{Budget, deeper};
use lmno_kernel::crosswise::crossings;
use lmno_kernel::name::Name;
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::quantifier::{simp, unroll};
use lmno_kernel::renaming::Variable;
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Quantifier, Quantity, Term};
use lmno_syntax::Fresh;

use super::{can_be_empty, groups};
use crate::Reducer;

/// A rule that still fires after this many steps on its smallest redex is taken to go on for ever.
const PATIENCE: usize = 12;

/// A quantifier with no upper bound whose copies can match nothing and still add to the result.
pub(super) fn endless(rule: &Rule) -> Option<Quantifier> {
    (!crosses(rule)).then(|| Idle::of(&[&rule.head], &[&rule.body]).endless)?
}

/// Whether quantifiers of the rule lie inside each other both ways. Nothing here judges their copies.
fn crosses(rule: &Rule) -> bool {
    !crossings([&rule.head, &rule.body]).is_empty()
}

/// What one copy of some templates can do without matching anything.
struct Idle {
    /// Whether it can do without: each of the head's templates [`can_be_empty`].
    possible: bool,
    /// Whether it can then add to the result.
    adds: bool,
    /// The first quantifier in them that is [`endless`].
    endless: Option<Quantifier>,
}

impl Idle {
    /// Visits each template once, however deeply the quantifiers nest.
    fn of(head: &[&Term], body: &[&Term]) -> Idle {
        let has_solid = |templates: &[&Term]| {
            let mut items = templates.iter().flat_map(|template| template.items());
            items.any(|item| {
                !matches!(item.kind(), Kind::Quantified(..)) && item.as_connector().is_none()
            })
        };
        let mut idle = Idle {
            possible: !has_solid(head),
            adds: has_solid(body),
            endless: None,
        };
        for (q, [head, body]) in groups(head, body) {
            let Quantity::Cardinality(least, most) = q.quantity else {
                continue;
            };
            let copy = deeper(|| Idle::of(&head, &body));
            idle.possible &= least <= 0 || copy.possible;
            if most.is_none_or(|most| most > 0) {
                let adds = copy.possible && copy.adds;
                idle.adds |= adds;
                let own = (adds && most.is_none()).then_some(q);
                idle.endless = idle.endless.or(own).or(copy.endless);
            }
        }
        idle
    }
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
    let Some(least) = (suspect && !crosses(rule))
        .then(|| with_least_copies(rule))
        .flatten()
    else {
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
            Quantity::Cardinality(1.., _) => Some((*q, fresh.renaming(sides.concat()))),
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

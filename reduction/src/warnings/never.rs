//! Rules that cannot fire, on any process or on any state of their program.

use indexmap::IndexMap;
use lmno_semantics::deeper;
use lmno_semantics::guard::{Constraint, Expression, Relation, Value, Values};
use lmno_semantics::name::{Float, Ident, Name, Symbol};
use lmno_semantics::program::Program;
use lmno_semantics::rule::Rule;
use lmno_semantics::term::{Kind, Quantity, Term};
use rustc_hash::FxHashSet;

use super::{can_be_empty, groups};
use crate::compiled::has_negation;

/// Why the rule fires on no process at all, if that is plain to see.
pub(super) fn never_fires(rule: &Rule) -> Option<String> {
    fn by_quantifiers(head: &[&Term], body: &[&Term]) -> Option<String> {
        groups(head, body)
            .iter()
            .find_map(|(q, [head, body])| match q.quantity {
                Quantity::Cardinality(z1, Some(z2)) if z2 < z1.max(0) => {
                    Some(format!("no number of copies satisfies (CardCond) for {q}"))
                }
                Quantity::Cardinality(1.., _) => deeper(|| by_quantifiers(head, body)),
                Quantity::NonExistence
                    if !head.is_empty()
                        && head.iter().all(|t| can_be_empty(t) && !has_negation(t))
                        && by_quantifiers(head, &[]).is_none() =>
                {
                    Some(format!(
                        "what {q} forbids can be empty, so it always exists"
                    ))
                }
                _ => None,
            })
    }
    by_quantifiers(&[&rule.head], &[&rule.body]).or_else(|| unsatisfiable(rule))
}

/// Constraints that test one context against constants, or nothing but constants, and that no value passes.
fn unsatisfiable(rule: &Rule) -> Option<String> {
    let plain = |e: &Expression| matches!(e, Expression::Context(_) | Expression::Constant(_));
    let mut tests: IndexMap<Option<Ident>, Vec<&Constraint>> = IndexMap::new();
    let mut samples = vec![
        Name::Int(0.into()),
        Name::Float(Float::new(0.5)),
        Name::String("\0".into()),
        Name::symbol("\0"),
    ];
    for constraint in &rule.guard {
        let mut inputs = constraint.inputs();
        inputs.dedup();
        let operands = match constraint {
            Constraint::Type(_, e) | Constraint::Assign(_, e) if inputs.is_empty() => vec![e],
            Constraint::Type(_, e) => vec![e],
            Constraint::Compare(relation, x, y)
                if inputs.is_empty() || !matches!(relation, Relation::Float(_)) =>
            {
                vec![x, y]
            }
            _ => continue,
        };
        if inputs.is_empty() || inputs.len() == 1 && operands.iter().all(|e| plain(e)) {
            tests.entry(inputs.pop()).or_default().push(constraint);
            for operand in operands {
                match operand {
                    Expression::Constant(Name::Int(n)) => {
                        samples.extend([n - 1, n.clone(), n + 1].map(Name::Int))
                    }
                    Expression::Constant(Name::Float(x)) => samples.extend(
                        [x.value(), x.value().next_up()].map(|x| Name::Float(Float::new(x))),
                    ),
                    Expression::Constant(name) => samples.push(name.clone()),
                    _ => {}
                }
            }
        }
    }
    let (_, constraints) = tests.iter().find(|(context, constraints)| {
        !samples.iter().any(|sample| {
            let mut values = Values(
                context
                    .iter()
                    .map(|name| (*name, Value::Unary(sample.clone())))
                    .collect(),
            );
            constraints
                .iter()
                .all(|constraint| values.satisfy(constraint, rule) != Ok(false))
        })
    })?;
    Some(format!(
        "nothing satisfies {}",
        constraints
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<String>>()
            .join(", ")
    ))
}

/// An atom with its arity, or a membrane's name.
type Functor = Result<(Name, usize), Option<Symbol>>;

fn functor(part: &Term) -> Option<Functor> {
    match part.kind() {
        Kind::Atom(atom) if atom.as_connector().is_none() => {
            Some(Ok((atom.name.clone(), atom.links.len())))
        }
        Kind::Aggregate(name, bundles) => Some(Ok((name.clone(), bundles.len()))),
        Kind::Membrane(m) => Some(Err(m.name)),
        _ => None,
    }
}

/// All that any state can hold, and whether guards make further unary atoms. `None` for a file of rules alone.
pub(super) fn available(program: &Program, rules: &[Rule]) -> Option<(FxHashSet<Functor>, bool)> {
    let mut available = (
        program
            .process
            .parts()
            .filter_map(functor)
            .collect::<FxHashSet<Functor>>(),
        false,
    );
    let mut waiting: Vec<&Rule> = rules.iter().collect();
    loop {
        let ready: Vec<&Rule> = waiting
            .extract_if(.., |rule| lacks(rule, &available).is_none())
            .collect();
        if ready.is_empty() {
            return (!program.process.is_null()).then_some(available);
        }
        for rule in ready {
            available.0.extend(rule.body.parts().filter_map(functor));
            available.1 |= rule
                .guard
                .iter()
                .any(|constraint| matches!(constraint, Constraint::Assign(..)));
        }
    }
}

pub(super) fn lacks(
    rule: &Rule,
    (functors, computed): &(FxHashSet<Functor>, bool),
) -> Option<String> {
    let mut pending = vec![&rule.head];
    while let Some(template) = pending.pop() {
        for item in template.items() {
            match (
                functor(item).filter(|functor| !functors.contains(functor)),
                item.kind(),
            ) {
                (Some(Ok((_, 1))), _) if *computed => {}
                (Some(Ok((name, arity))), _) => {
                    return Some(format!(
                        "no state of this program has an atom {name}/{arity}"
                    ));
                }
                (Some(Err(name)), _) => {
                    return Some(format!(
                        "no state of this program has a membrane {}",
                        Term::membrane(name, Term::null())
                    ));
                }
                (None, Kind::Membrane(m)) => pending.push(&m.contents),
                (None, Kind::Quantified(q, inner))
                    if matches!(q.quantity, Quantity::Cardinality(1.., _)) =>
                {
                    pending.push(inner)
                }
                (None, _) => {}
            }
        }
    }
    None
}

//! Rules that cannot fire, on any process or on any state of their program.

use indexmap::IndexMap;
use lmno_budget::{Budget, deeper};
use lmno_kernel::guard::{Constraint, Expression, Relation, Type, Value, Values};
use lmno_kernel::name::{Float, Ident, Name, Symbol};
use lmno_kernel::program::Program;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Quantity, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{can_be_empty, groups};
use crate::pattern::has_negation;

/// Why the rule fires on no process at all, if that is plain to see.
pub(super) fn never_fires(rule: &Rule, budget: &Budget) -> Option<String> {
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
    by_quantifiers(&[&rule.head], &[&rule.body]).or_else(|| unsatisfiable(rule, budget))
}

/// Constraints that test one context against constants, or nothing but constants, and that no value passes.
fn unsatisfiable(rule: &Rule, budget: &Budget) -> Option<String> {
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
            // No sample is a hyperlink.
            Constraint::Type(Type::Hlink, _) | Constraint::Compare(Relation::Attribute, ..) => {
                continue;
            }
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
            // A sample that cannot be tested may pass.
            constraints.iter().all(|constraint| {
                values.satisfy(constraint, rule, &Default::default(), budget) != Ok(false)
            })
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

/// A kind of item that a rule can need or make.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Functor {
    Atom(Name, usize),
    Membrane(Option<Symbol>),
}

impl Functor {
    fn of(part: &Term) -> Option<Functor> {
        match part.kind() {
            Kind::Atom(atom) if atom.as_connector().is_none() => {
                Some(Functor::Atom(atom.name.clone(), atom.links.len()))
            }
            Kind::Aggregate(name, bundles) => Some(Functor::Atom(name.clone(), bundles.len())),
            Kind::Membrane(m) => Some(Functor::Membrane(m.name)),
            _ => None,
        }
    }
}

/// What every match of `head` takes.
fn needs(head: &Term) -> Vec<Functor> {
    let (mut needs, mut pending) = (Vec::new(), vec![head]);
    while let Some(template) = pending.pop() {
        for item in template.items() {
            needs.extend(Functor::of(item));
            match item.kind() {
                Kind::Membrane(m) => pending.push(&m.contents),
                Kind::Quantified(q, inner)
                    if matches!(q.quantity, Quantity::Cardinality(1.., _)) =>
                {
                    pending.push(inner)
                }
                _ => {}
            }
        }
    }
    needs
}

/// All that any state of a program can hold.
pub(super) struct Available {
    functors: FxHashSet<Functor>,
    /// Whether a guard computes a value, which may be any unary atom.
    computed: bool,
}

impl Available {
    /// `rules` are all those of `program`. `None` for a file of rules alone.
    pub fn of(program: &Program, rules: &[Rule]) -> Option<Available> {
        if program.process.is_null() {
            return None;
        }
        let mut available = Available {
            functors: program.process.parts().filter_map(Functor::of).collect(),
            computed: false,
        };
        // Each rule with what it may still need. It waits for one thing at a time.
        let mut pending = Vec::from_iter(rules.iter().map(|rule| (rule, needs(&rule.head))));
        let mut waiting: FxHashMap<Functor, Vec<_>> = FxHashMap::default();
        while let Some((rule, mut needs)) = pending.pop() {
            if let Some(absent) =
                std::iter::from_fn(|| needs.pop()).find(|need| !available.has(need))
            {
                waiting.entry(absent).or_default().push((rule, needs));
                continue;
            }
            for made in rule.body.parts().filter_map(Functor::of) {
                pending.extend(waiting.remove(&made).unwrap_or_default());
                available.functors.insert(made);
            }
            let assigns = |constraint: &Constraint| matches!(constraint, Constraint::Assign(..));
            if !available.computed && rule.guard.iter().any(assigns) {
                available.computed = true;
                let unary = waiting.extract_if(|need, _| available.has(need));
                pending.extend(unary.flat_map(|(_, rules)| rules));
            }
        }
        Some(available)
    }

    fn has(&self, functor: &Functor) -> bool {
        self.functors.contains(functor) || self.computed && matches!(functor, Functor::Atom(_, 1))
    }

    /// Something that `rule` needs and no state has, in words.
    pub fn lack(&self, rule: &Rule) -> Option<String> {
        let absent = match needs(&rule.head).into_iter().find(|need| !self.has(need))? {
            Functor::Atom(name, arity) => format!("an atom {name}/{arity}"),
            Functor::Membrane(name) => format!("a membrane {}", Term::membrane(name, Term::null())),
        };
        Some(format!("no state of this program has {absent}"))
    }
}

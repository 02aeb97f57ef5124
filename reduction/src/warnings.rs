//! What may surprise the author of a rule.

use indexmap::IndexMap;
use lmno_semantics::budget::Budget;
use lmno_semantics::deeper;
use lmno_semantics::guard::{Constraint, Expression, Relation, Value, Values};
use lmno_semantics::name::{Float, Fresh, Ident, Name, Symbol};
use lmno_semantics::program::{Program, Semantics};
use lmno_semantics::quantifier::{outermost, simp, unroll};
use lmno_semantics::renaming::{Renaming, Variable};
use lmno_semantics::rule::{Rule, RuleParts};
use lmno_semantics::term::{Form, Kind, Quantifier, Quantity, Term};
use rustc_hash::FxHashSet;

use crate::Reducer;

/// A rule that still fires after this many steps on its smallest redex is taken to go on for ever.
const PATIENCE: usize = 12;

/// One kind of surprise, with its particulars.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Warning {
    ZeroCopies,
    /// Copies under this quantifier can match nothing and still add to the result.
    Endless(Quantifier),
    NeverFires(String),
    /// This free link of the head could lead into this context.
    Reading4(Ident, Ident),
    /// This `<^>` lies in a membrane that gets no id atom.
    Reading9(Quantifier),
}

/// The warnings for each rule of a program, in the order written.
pub fn warnings(program: &Program, semantics: Semantics, budget: &Budget) -> Vec<(Rule, Warning)> {
    let rules = program.all_rules();
    let available = available(program, &rules);
    let of_rule = |rule: &Rule| {
        let never = never_fires(rule).or_else(|| {
            available
                .as_ref()
                .and_then(|available| lacks(rule, available))
        });
        let lively = never.is_none();
        let found = [
            (lively && fires_on_zero_copies(rule, semantics, budget))
                .then_some(Warning::ZeroCopies),
            endless(&[&rule.head], &[&rule.body])
                .filter(|_| lively)
                .map(Warning::Endless),
            never.map(Warning::NeverFires),
            reading_4(&rule.head),
            unanchored(&rule.head)
                .filter(|_| !semantics.anchor_membranes)
                .map(Warning::Reading9),
        ];
        found
            .into_iter()
            .flatten()
            .map(|warning| (rule.clone(), warning))
            .collect::<Vec<(Rule, Warning)>>()
    };
    rules.iter().flat_map(of_rule).collect()
}

/// The outermost templates of each quantifier, in the head and in the body.
fn groups<'a>(head: &[&'a Term], body: &[&'a Term]) -> IndexMap<Quantifier, [Vec<&'a Term>; 2]> {
    let mut groups: IndexMap<Quantifier, [Vec<&Term>; 2]> = IndexMap::new();
    for (side, templates) in [head, body].into_iter().enumerate() {
        for (quantifier, template) in templates.iter().flat_map(|template| outermost(template)) {
            groups.entry(quantifier).or_default()[side].push(template);
        }
    }
    groups
}

/// Whether a template can match no atom and no membrane.
fn can_be_empty(template: &Term) -> bool {
    template.items().all(|item| match item.kind() {
        Kind::Quantified(q, inner) => {
            matches!(
                q.quantity,
                Quantity::NonExistence | Quantity::Cardinality(..=0, _)
            ) || deeper(|| can_be_empty(inner))
        }
        _ => item.as_connector().is_some(),
    })
}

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

fn endless(head: &[&Term], body: &[&Term]) -> Option<Quantifier> {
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
fn fires_on_zero_copies(rule: &Rule, semantics: Semantics, budget: &Budget) -> bool {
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
            let uncounted = |item: &Term| !matches!(item.kind(), Kind::Quantified(q, _) if q.quantity != Quantity::NonExistence);
            let prune = |side: &Term| prune(side, &uncounted);
            return Some(
                RuleParts {
                    head: prune(&parts.head),
                    body: prune(&parts.body),
                    ..parts.clone()
                }
                .into(),
            );
        };
        parts = unroll(&parts, quantifier, &[&copy])?;
    }
    None
}

/// The template with only the items that `keep` accepts, outside quantifiers.
fn prune(template: &Term, keep: &impl Fn(&Term) -> bool) -> Term {
    match template.kind() {
        Kind::Quantified(..) if keep(template) => template.clone(),
        Kind::Quantified(..) => Term::null(),
        _ => template.map(|inner| prune(inner, keep)),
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

/// Why the rule fires on no process at all, if that is plain to see.
fn never_fires(rule: &Rule) -> Option<String> {
    fn by_quantifiers(head: &[&Term], body: &[&Term]) -> Option<String> {
        let negates = |t: &Term| {
            t.parts().any(|part| matches!(part.kind(), Kind::Quantified(q, _) if q.quantity == Quantity::NonExistence))
        };
        groups(head, body)
            .iter()
            .find_map(|(q, [head, body])| match q.quantity {
                Quantity::Cardinality(z1, Some(z2)) if z2 < z1.max(0) => {
                    Some(format!("no number of copies satisfies (CardCond) for {q}"))
                }
                Quantity::Cardinality(1.., _) => deeper(|| by_quantifiers(head, body)),
                Quantity::NonExistence
                    if !head.is_empty()
                        && head.iter().all(|t| can_be_empty(t) && !negates(t))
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
fn available(program: &Program, rules: &[Rule]) -> Option<(FxHashSet<Functor>, bool)> {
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

fn lacks(rule: &Rule, (functors, computed): &(FxHashSet<Functor>, bool)) -> Option<String> {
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

/// A free link of the head and a context with unlisted links, in one of the head's outermost membranes.
fn reading_4(head: &Term) -> Option<Warning> {
    let counts = head.link_counts();
    let mut pending = vec![head];
    while let Some(template) = pending.pop() {
        for item in template.items() {
            match item.kind() {
                Kind::Quantified(_, inner) => pending.push(inner),
                Kind::Membrane(_) => {
                    let context = item.parts().find_map(|part| match part.kind() {
                        Kind::Context(p) if matches!(p.form, Form::Plain | Form::Bundle(_)) => {
                            Some(p.name)
                        }
                        _ => None,
                    });
                    if let Some((link, context)) =
                        item.links().find(|link| counts[link] == 1).zip(context)
                    {
                        return Some(Warning::Reading4(link, context));
                    }
                }
                _ => {}
            }
        }
    }
    None
}

/// A `<^>` directly in a membrane in which, quantified parts aside, there is no context to give it an id atom.
fn unanchored(head: &Term) -> Option<Quantifier> {
    fn directly_in(contents: &Term) -> Option<Quantifier> {
        contents.items().find_map(|item| match item.kind() {
            Kind::Quantified(q, _) if q.quantity == Quantity::NonExistence => Some(*q),
            Kind::Quantified(_, inner) => deeper(|| directly_in(inner)),
            _ => None,
        })
    }
    head.parts().find_map(|part| match part.kind() {
        Kind::Membrane(m) => directly_in(&m.contents)
            .filter(|_| !simp(&m.contents).parts().any(Term::is_untyped_context)),
        _ => None,
    })
}

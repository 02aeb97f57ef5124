//! The paper's language: atoms, connectors, membranes, `$p` and quantifiers. All else is refused by name.

use std::collections::HashMap;

use lmno_kernel::crosswise::crossings;
use lmno_kernel::guard::Constraint;
use lmno_kernel::name::{Name, Request};
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::role::{Place, Timing};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Form, Kind, Quantity, Term};

use crate::error::Refusal;

fn refuse(feature: Option<&'static str>) -> Result<(), Refusal> {
    feature.map(Refusal::Outside).map_or(Ok(()), Err)
}

pub fn program(program: &Program, semantics: Semantics) -> Result<(), Refusal> {
    refuse(semantics.anchor_membranes.then_some("--anchor-membranes"))?;
    // A role says more than the guard or the membrane that comes with it.
    refuse(program.rules.iter().find_map(role))?;
    process(&program.process)?;
    program.rules.iter().try_for_each(rule)
}

pub fn process(term: &Term) -> Result<(), Refusal> {
    refuse(term.parts().find_map(feature))
}

pub fn rule(rule: &Rule) -> Result<(), Refusal> {
    let sides = Term::par(rule.head.clone(), rule.body.clone());
    refuse(role(rule).or_else(|| sides.parts().find_map(hyperlink_or_module)))?;
    let is_new = |constraint: &Constraint| matches!(constraint, Constraint::New(..));
    refuse(rule.guard.iter().any(is_new).then_some("hyperlinks"))?;
    refuse((!rule.guard.is_empty()).then_some("guards"))?;
    process(&sides)?;
    refuse(is_crosswise(&sides).then_some("crosswise quantifiers"))
}

fn role(rule: &Rule) -> Option<&'static str> {
    match (rule.role.place, rule.role.timing) {
        (Place::Module(_), _) => Some("modules"),
        (Place::Everywhere, _) => Some("system rules"),
        (_, Timing::ZeroStep(_)) => Some("zero-step rules"),
        (_, Timing::Initial(_)) => Some("initial rules"),
        (Place::Here, Timing::Counted) => None,
    }
}

fn hyperlink_or_module(item: &Term) -> Option<&'static str> {
    let Kind::Atom(atom) = item.kind() else {
        return None;
    };
    match atom.name {
        Name::Symbol(_) | Name::Int(_) | Name::Float(_) | Name::String(_) | Name::Id(_) => None,
        Name::Hyperlink(_) | Name::Request(Request::Fuse(..)) => Some("hyperlinks"),
        Name::Qualified(..) => Some("qualified names"),
        Name::Request(Request::Load(_)) => Some("modules"),
    }
}

fn feature(item: &Term) -> Option<&'static str> {
    match item.kind() {
        Kind::Null | Kind::Par(..) | Kind::Quantified(..) => None,
        Kind::Atom(_) => hyperlink_or_module(item),
        Kind::Membrane(m) if m.name.is_some() => Some("named membranes"),
        Kind::Membrane(m) => m.stable.then_some("the / flag"),
        Kind::Context(context) => match context.form {
            Form::Plain => None,
            Form::Closed => Some("contexts that list their links"),
            Form::Bundle(_) => Some("bundles"),
            Form::Typed => Some("typed contexts"),
        },
        Kind::Rule(rule) => role(rule).or(Some("rules within a process or a body")),
        Kind::RuleContext(_) => Some("rule contexts"),
        Kind::Aggregate(..) => Some("aggregates"),
    }
}

/// Whether there is a crossing in the rule, or in the head that one of its `<^>` makes.
fn is_crosswise(sides: &Term) -> bool {
    let mut heads = HashMap::from([(None, vec![sides])]);
    for part in sides.parts() {
        if let Kind::Quantified(q, inside) = part.kind()
            && q.quantity == Quantity::NonExistence
        {
            heads.entry(Some(q)).or_default().push(inside);
        }
    }
    heads.into_values().any(|head| !crossings(head).is_empty())
}

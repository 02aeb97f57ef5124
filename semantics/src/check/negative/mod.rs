//! Negative premises, decided by exhaustive search: (NegCond), the `/` flag and `\+`.
//!
//! They have no finite positive proof, so the checker looks for a counterexample
//! itself. This matcher shares nothing with the one that builds derivations.
//!
//! `flat` makes graphs of the process and the head. `unroll` adds copies to the head and `matcher`
//! places them, in turn. Then `rest` fills the contexts, and `premises` decides what else the rule asks.

mod flat;
mod matcher;
mod premises;
mod rest;
mod unroll;

pub(super) use matcher::{Search, search};

use crate::budget::{Limit, Meter};
use crate::derivation::Substitution;
use crate::guard::Constraint;
use crate::program::{Program, Semantics};
use crate::rule::Rule;
use crate::term::{Kind, Term};

/// Whether no step is possible in a membrane with these contents, at any depth (reading 17).
pub(super) fn stable(contents: &Term, semantics: Semantics, meter: &Meter) -> Result<bool, Limit> {
    if flat::Flat::of_process(contents, meter)?.has_turn() {
        return Ok(false);
    }
    let inner = contents.parts().filter_map(|part| match part.kind() {
        Kind::Membrane(m) => Some(&m.contents),
        _ => None,
    });
    for level in std::iter::once(contents).chain(inner) {
        let Program { process, rules } = Program::split(level);
        for rule in &rules {
            if search(&process, rule, semantics, meter)?.witness.is_some() {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// For `\+($p = (T))`, whether `{$p}θ` does not match `{T}`. Any other constraint passes.
pub(super) fn unlike(
    constraint: &Constraint,
    theta: &Substitution,
    semantics: Semantics,
    meter: &Meter,
) -> Result<bool, Limit> {
    let Constraint::Unlike(p, template) = constraint else {
        return Ok(true);
    };
    let process = Term::membrane(None, theta.contexts.get(p).cloned().unwrap_or_default());
    let rule = Rule::new(Term::membrane(None, template.clone()), Term::null());
    let plain_substitution = Semantics {
        quantified: true,
        ..semantics
    };
    Ok(search(&process, &rule, plain_substitution, meter)?
        .witness
        .is_none())
}

//! Writes claims in the format that the kernel reads, and that `docs/formats.md` describes.

mod derivations;
mod terms;

use lmno_kernel::assumption::Assuming;
use lmno_kernel::claim::{Congruence, Refutation, RuleCongruence, Steps};
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::term::{Kind, Term};

use self::derivations::{law_or_axiom, rule_step, step, transition};
use self::terms::Table;
use crate::json::{Object, array, text};

fn shown(term: &Term, table: &mut Table) -> Object {
    Object::of("text", text(term)).with("term", table.term(term))
}

fn state(state: &Program, table: &mut Table) -> Object {
    let process = Object::of("process", shown(&state.process, table));
    process.with(
        "rules",
        array(state.rules.iter().map(|rule| table.rule(rule))),
    )
}

fn claim(semantics: Semantics, kind: &str, proves: impl FnOnce(&mut Table) -> Object) -> String {
    let mut table = Table::default();
    Object::of("calculus", text(super::calculus(semantics)))
        .with_flag("anchor_membranes", semantics.anchor_membranes)
        .with_flag("silent_connectors", semantics.silent_connectors)
        .with("proves", Object::of(kind, proves(&mut table)))
        .with("terms", array(table.entries))
        .to_string()
}

pub fn steps(steps: &Steps) -> String {
    claim(steps.semantics, "steps", |table| {
        let states = array(steps.states.iter().map(|at| state(at, table)));
        let edges = steps.steps.iter().map(|(from, to, step)| {
            let edge = Object::of("from", from).with("to", to);
            edge.with("step", transition(&step.transition, table))
        });
        Object::of("states", states).with("transitions", array(edges))
    })
}

pub fn refutation(Refutation { program, refuted }: &Refutation) -> String {
    claim(refuted.semantics, "refutation", |table| {
        let state = Object::of("state", state(program, table));
        state.with("attempt", transition(&refuted.transition, table))
    })
}

pub fn congruence(semantics: Semantics, congruence: &Congruence) -> String {
    let (left, steps, right) = congruence.parts();
    claim(semantics, "congruence", |table| {
        Object::of("left", shown(left, table))
            .with("right", shown(right, table))
            .with("steps", array(steps.iter().map(step)))
    })
}

pub fn assuming(semantics: Semantics, congruence: &Assuming) -> String {
    let (laws, left, steps, right) = congruence.parts();
    claim(semantics, "assuming", |table| {
        let laws = (laws.iter()).map(|law| array(law.0.iter().map(|side| shown(side, table))));
        Object::of("laws", array(laws))
            .with("left", shown(left, table))
            .with("right", shown(right, table))
            .with(
                "steps",
                array(steps.iter().map(|step| law_or_axiom(step, table))),
            )
    })
}

pub fn rules(congruence: &RuleCongruence) -> String {
    let [(left, left_steps), (right, right_steps)] = congruence.sides();
    let semantics = Semantics {
        quantified: true,
        ..Semantics::default()
    };
    claim(semantics, "rule_congruence", |table| {
        Object::of("left", shown(&Kind::Rule(left.clone()).into(), table))
            .with("right", shown(&Kind::Rule(right.clone()).into(), table))
            .with("left_steps", array(left_steps.iter().map(rule_step)))
            .with("right_steps", array(right_steps.iter().map(rule_step)))
    })
}

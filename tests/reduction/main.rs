//! The builder and the checker, held against a brute-force enumerator and against damage.

mod brute;
mod damage;
mod programs;

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use lmno_budget::Budget;
use lmno_kernel::check;
use lmno_kernel::check::{CheckError, Proved};
use lmno_kernel::derivation::{Derivation, Substitution, Transition};
use lmno_kernel::name::Ident;
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::quantifier::gamma;
use lmno_kernel::term::{Kind, Term};
use lmno_reduction::{Key, Reducer};
use lmno_syntax::ProgramExt;
use programs::{for_all, parse, program};

/// Every successor that the builder finds, each with the step that the checker accepted.
fn derived(reducer: &Reducer, program: &Program) -> Vec<(Key, Proved)> {
    let mut found = Vec::new();
    let limit = reducer.each_successor(
        &reducer.respelled(program),
        1,
        &Budget::default(),
        &mut |successor| {
            found.push((
                successor.key.clone(),
                successor
                    .derive(lmno_reduction::End::Arranged(|_, target| target))?
                    .remove(0),
            ));
            Ok(ControlFlow::Continue(()))
        },
    );
    assert_eq!(limit, Ok(None), "{program}");
    found
}

#[test]
fn the_builder_finds_just_the_successors_that_brute_force_does() {
    let (firing, quantified) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    for_all(1500, program(), |(program, semantics)| {
        let (reducer, budget) = (Reducer::new(&program, semantics), Budget::default());
        let key = |process: Term| {
            reducer
                .key(
                    &Program {
                        process,
                        rules: program.rules.clone(),
                    },
                    &budget,
                )
                .unwrap()
        };
        let expected: BTreeSet<Key> =
            brute::successors(&program.process, &program.rules[0], semantics)
                .into_iter()
                .map(key)
                .collect();
        let found = derived(&reducer, &program);
        for (reported, step) in &found {
            assert_eq!(&key(step.target().process.clone()), reported, "{program}");
        }
        let text = |keys: &BTreeSet<Key>| {
            keys.iter()
                .map(|key| reducer.program(key).process.to_string())
                .collect::<Vec<_>>()
        };
        assert_eq!(
            text(&found.into_iter().map(|(key, _)| key).collect()),
            text(&expected),
            "{program} under {semantics:?}"
        );
        firing.set(firing.get() + usize::from(!expected.is_empty()));
        quantified
            .set(quantified.get() + usize::from(expected.len() > 1 && program.has_quantifier()));
    });
    assert!(
        firing.get() > 400 && quantified.get() > 60,
        "too few programs fire: {firing:?}, {quantified:?}"
    );
}

/// A membrane is stable, by the checker's own matcher, just if brute force finds no step in it.
#[test]
fn the_checker_decides_irreducibility_as_brute_force_does() {
    let flag = parse("{$p, @p}/ :- {$p}").rules;
    for_all(
        1500,
        program(),
        |(program, semantics): (Program, Semantics)| {
            let rule: Term = Kind::Rule(program.rules[0].clone()).into();
            let mut theta = Substitution::default();
            theta
                .contexts
                .insert(Ident::new("p"), program.process.clone());
            theta.rule_contexts.insert(Ident::new("p"), rule.clone());
            let mut process = Term::membrane(None, Term::par(program.process.clone(), rule));
            let derivation = if semantics.quantified {
                theta.contexts.insert(gamma(), Term::null());
                process = Term::par(process, Term::null());
                Derivation::Rq(theta)
            } else {
                Derivation::R6(theta)
            };
            let verdict = check::transition(
                &Program {
                    process,
                    rules: flag.clone(),
                },
                Transition {
                    rule: Some(0),
                    derivation,
                },
                semantics,
                &Budget::default(),
            );
            let stable = match verdict {
                Err(CheckError::Rejected(why)) if why.starts_with("(lmno-Stable)") => false,
                verdict => verdict.map(|_| true).unwrap(),
            };
            assert_eq!(
                stable,
                brute::successors(&program.process, &program.rules[0], semantics).is_empty(),
                "{program} under {semantics:?}"
            );
        },
    );
}

//! Whatever the checker still accepts after damage must still be true.

use std::cell::Cell;

use lmno::{Certificate, Error, Options};
use lmno_budget::Budget;
use lmno_kernel::check;
use lmno_kernel::derivation::{Axiom, Derivation, RuleStep, Step};
use lmno_kernel::name::Link;
use lmno_kernel::program::{Program, Semantics};
use lmno_reduction::Reducer;
use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::Value;

use crate::programs::{for_all, parse, program};
use crate::{brute, derived};

/// Whether brute force finds the step, or else the builder does, where the process has connectors.
fn is_step(source: &Program, target: &Program, semantics: Semantics) -> bool {
    let (reducer, budget) = (Reducer::new(source, semantics), Budget::default());
    let key = |program: &Program| reducer.key(program, &budget).unwrap();
    if source
        .process
        .parts()
        .any(|part| part.as_connector().is_some())
        || source.rules.len() != 1
    {
        return reducer
            .successors(&key(source), usize::MAX, 100, &budget)
            .0
            .contains(&key(target));
    }
    let results = brute::successors(&source.process, &source.rules[0], semantics);
    results.into_iter().any(|process| {
        key(&Program {
            process,
            rules: source.rules.clone(),
        }) == key(target)
    })
}

fn damage_steps(steps: &mut Vec<Step>, links: &[Link], [at, how, x, y]: [Index; 4]) {
    let (x, y) = (*x.get(links), *y.get(links));
    let axioms = [
        Axiom::E1,
        Axiom::E2,
        Axiom::E3,
        Axiom::E4 { x, y },
        Axiom::E7 { x },
        Axiom::E8,
        Axiom::E9 { x, port: 0 },
        Axiom::E10,
    ];
    let at = at.index(steps.len() + 1);
    match (how.index(3 * axioms.len()), steps.get_mut(at)) {
        (0..2, Some(step)) => step.backward ^= true,
        (2..4, Some(step)) => step.depth ^= 1,
        (4..8, Some(_)) => drop(steps.remove(at)),
        (how @ 8..16, Some(step)) => step.axiom = axioms[how - 8],
        (how, _) => steps.insert(
            at,
            Step {
                axiom: axioms[how % 8],
                backward: how % 3 == 0,
                depth: (how % 5) as u32,
            },
        ),
    }
}

/// Damages one rule of a derivation. Nothing pins its end, so the checker is free to compute another.
fn damage(derivation: &mut Derivation, links: &[Link], level: usize, choices: [Index; 4]) {
    let [at, how, x, _] = choices;
    match derivation {
        Derivation::R3(before, ..) if level == 0 => damage_steps(before, links, choices),
        Derivation::R3(.., after) if level == 1 => damage_steps(after, links, choices),
        Derivation::R3Prime(steps, _) if level == 2 => {
            match (how.index(2), at.index(steps.len())) {
                (0, at) => drop(steps.remove(at)),
                (_, at) => {
                    if let RuleStep::Eq(_, fresh) = &mut steps[at] {
                        fresh
                            .0
                            .values_mut()
                            .take(1)
                            .for_each(|name| *name = *x.get(links));
                    }
                }
            }
        }
        Derivation::R1(premise)
        | Derivation::R3(_, premise, _)
        | Derivation::R3Prime(_, premise) => damage(premise, links, level, choices),
        Derivation::R6(theta) | Derivation::Rq(theta) => {
            match (theta.contexts.len(), theta.renaming.0.len()) {
                (contexts @ 2.., _) if how.index(2) == 0 => {
                    let (a, b) = (at.index(contexts), x.index(contexts));
                    (theta.contexts[a], theta.contexts[b]) =
                        (theta.contexts[b].clone(), theta.contexts[a].clone());
                }
                (_, renamed @ 1..) => theta.renaming.0[at.index(renamed)] = *x.get(links),
                _ => theta.contexts.clear(),
            }
        }
        _ => {}
    }
}

#[test]
fn a_damaged_derivation_is_rejected_or_proves_another_true_step() {
    let counts = [Cell::new(0), Cell::new(0)];
    for_all(
        600,
        (
            program(),
            proptest::collection::vec((0..4usize, any::<[Index; 4]>()), 12),
        ),
        |((program, semantics), damages)| {
            let reducer = Reducer::new(&program, semantics);
            let links: Vec<Link> = program
                .process
                .links()
                .chain(program.rules[0].head.links())
                .chain([Link::new("N")])
                .collect();
            for ((_, step), (level, choices)) in
                derived(&reducer, &program).iter().cycle().zip(damages)
            {
                let mut damaged = step.transition.clone();
                damage(&mut damaged.derivation, &links, level, choices);
                let changed = damaged != step.transition;
                let verdict = check::transition(&program, damaged, semantics, &Budget::default());
                counts[usize::from(verdict.is_ok())].update(|count| count + usize::from(changed));
                if let Ok(proved) = verdict {
                    assert!(
                        is_step(&program, proved.target(), semantics),
                        "{program} does not step to {}",
                        proved.target()
                    );
                }
            }
        },
    );
    assert!(
        counts[0].get() > 1000 && counts[1].get() > 50,
        "rejected and accepted: {counts:?}"
    );
}

fn leaves(value: &Value, path: String, found: &mut Vec<String>) {
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(index, item)| leaves(item, format!("{path}/{index}"), found)),
        Value::Object(entries) => entries
            .iter()
            .for_each(|(key, item)| leaves(item, format!("{path}/{key}"), found)),
        _ => found.push(path),
    }
}

#[test]
fn a_damaged_certificate_is_refused_or_still_true() {
    let counts = [Cell::new(0), Cell::new(0)];
    for_all(
        200,
        (
            program(),
            proptest::collection::vec(any::<[Index; 2]>(), 12),
        ),
        |((program, semantics), damages)| {
            let mut options = Options::default();
            options.anchor_membranes = semantics.anchor_membranes;
            let json = lmno::Program::parse(&program.to_string(), &options)
                .unwrap()
                .step()
                .unwrap()
                .certificate()
                .to_json();
            let valid: Value = serde_json::from_str(&json).unwrap();
            let mut paths = Vec::new();
            leaves(&valid, String::new(), &mut paths);
            for [victim, donor] in damages {
                // A leaf takes the value of another of its type, which is far likelier to pass than noise.
                let (mut damaged, old) = (
                    valid.clone(),
                    valid.pointer(&paths[victim.index(paths.len())]).unwrap(),
                );
                let donors = paths.iter().map(|path| valid.pointer(path).unwrap());
                let donors: Vec<&Value> = donors
                    .filter(|other| {
                        *other != old
                            && std::mem::discriminant(*other) == std::mem::discriminant(old)
                    })
                    .collect();
                *damaged
                    .pointer_mut(&paths[victim.index(paths.len())])
                    .unwrap() = if donors.is_empty() {
                    Value::Null
                } else {
                    (*donor.get(&donors)).clone()
                };
                let verdict = Certificate::verify(&damaged.to_string(), &options);
                counts[usize::from(verdict.is_ok())].update(|count| count + 1);
                let statements = match verdict {
                    Ok(certificate) => certificate.statements(),
                    Err(Error::Invalid(_) | Error::Input(_)) => continue,
                    Err(other) => panic!("{other}"),
                };
                for statement in statements {
                    let [_, source, _, target, rule] =
                        statement.split("  ").collect::<Vec<&str>>()[..]
                    else {
                        panic!("{statement}")
                    };
                    let rule = rule
                        .split_once(" with ")
                        .unwrap()
                        .1
                        .trim_end_matches(", membranes anchored");
                    let semantics = Semantics {
                        quantified: statement.contains("(RQ)"),
                        anchor_membranes: statement.ends_with("anchored"),
                        ..semantics
                    };
                    assert!(
                        is_step(
                            &parse(&format!("{source}. {rule}")),
                            &parse(&format!("{target}. {rule}")),
                            semantics
                        ),
                        "{statement}"
                    );
                }
            }
        },
    );
    assert!(
        counts[0].get() > 1000 && counts[1].get() > 50,
        "refused and accepted: {counts:?}"
    );
}

//! The verdict on a step of a program: proved, or refuted by a premise.

use std::ops::Deref;

use super::reduction::{Examined, after_use, examine};
use crate::derivation::Transition;
use crate::error::{Checked, reject, require};
use crate::premise::Premise;
use crate::program::{Program, Semantics};
use crate::term::Term;
use lmno_budget::Budget;

/// A step that the checker has accepted. Only [`transition`] makes one.
#[derive(Clone, Debug)]
pub struct Proved {
    examined: Examined,
    target: Program,
}

/// A match whose derivation is right but for a premise that is false. Only [`refutation`] makes one.
#[derive(Clone, Debug)]
pub struct Refuted(Examined, Premise);

impl Proved {
    /// The program after the step.
    pub fn target(&self) -> &Program {
        &self.target
    }
}

impl Refuted {
    /// The first premise that is false.
    pub fn premise(&self) -> &Premise {
        &self.1
    }
}

impl Deref for Proved {
    type Target = Examined;

    fn deref(&self) -> &Examined {
        &self.examined
    }
}

impl Deref for Refuted {
    type Target = Examined;

    fn deref(&self) -> &Examined {
        &self.0
    }
}

/// Checks a step of `program`.
pub fn transition(
    program: &Program,
    transition: Transition,
    semantics: Semantics,
    budget: &Budget,
) -> Checked<Proved> {
    let examined = examine(program, transition, semantics, budget)?;
    match examined.failed_premise() {
        None => {}
        Some(Premise::CardCond(q)) => return reject("CardCond", format_args!("fails for {q}")),
        Some(Premise::NegCond(n)) => {
            return reject("NegCond", format_args!("fails for {}", n.quantifier));
        }
        Some(Premise::Guard(constraint)) => {
            return reject("lmno-Guard", format_args!("fails at {constraint}"));
        }
        Some(Premise::Stable(_)) => {
            return reject("lmno-Stable", "fails: a membrane marked / can take a step");
        }
    }

    let mut target = Program {
        process: examined.inferences[0].target.clone(),
        rules: program.rules.clone(),
    };
    if let Some(index) = examined.transition.rule {
        target.rules[index] = after_use(&program.rules[index], &examined.application);
    }
    // Rules that the step released at the top stand last, and join the program's.
    loop {
        let whole = target.process.clone();
        let null = Term::null();
        let (front, last) = whole.operands().unwrap_or((&null, &whole));
        let Some(rule) = last.as_rule() else { break };
        target.rules.push(rule.clone());
        target.process = front.clone();
    }
    target.rules[program.rules.len()..].reverse();
    let is_done = target.process.items().all(|item| item.as_rule().is_none());
    require(is_done, "R3", "must put new top-level rules last")?;
    Ok(Proved { examined, target })
}

/// Checks that a derivation is right in everything but the premises of its (R6) or (RQ). `None` if those hold too.
pub fn refutation(
    program: &Program,
    attempt: Transition,
    semantics: Semantics,
    budget: &Budget,
) -> Checked<Option<Refuted>> {
    let examined = examine(program, attempt, semantics, budget)?;
    let failed = examined.failed_premise().cloned();
    Ok(failed.map(|premise| Refuted(examined, premise)))
}

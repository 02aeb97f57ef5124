//! The verdict on a step of a program: proved, or refuted by a premise.

use std::ops::Deref;

use super::reduction::{Examined, Origin, examine};
use super::rq::Setting;
use crate::derivation::{Derivation, Transition};
use crate::error::{Checked, reject, require};
use crate::extension::silent::{Turn, priority};
use crate::premise::Premise;
use crate::program::{Program, Semantics};
use crate::role::Timing;
use crate::search::has_turn;
use lmno_budget::Budget;

/// A step that the checker has accepted. Only [`transition`] makes one.
#[derive(Clone, Debug)]
pub struct Proved {
    examined: Examined,
    target: Program,
    is_silent: bool,
}

/// A match whose derivation is right but for a premise that is false. Only [`refutation`] makes one.
#[derive(Clone, Debug)]
pub struct Refuted(Examined, Premise);

impl Proved {
    /// The program after the step.
    pub fn target(&self) -> &Program {
        &self.target
    }

    /// Whether counts leave the step out.
    pub fn is_silent(&self) -> bool {
        self.is_silent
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
    transition_from(&Origin::new(program)?, transition, semantics, budget)
}

/// The same, for one of several steps of a state.
pub fn transition_from(
    origin: &Origin,
    transition: Transition,
    semantics: Semantics,
    budget: &Budget,
) -> Checked<Proved> {
    let (program, world) = (&origin.program, &origin.world);
    let examined = examine(origin, transition, semantics, budget)?;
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

    let meter = &budget.meter();
    let is_silent = takes_its_turn(
        &examined,
        program,
        Setting {
            semantics,
            world,
            meter,
        },
    )?;

    // Rules that the step released at the top stand last, and join the program's.
    let mut target = Program::ending_in_rules(&examined.inferences[0].target);
    target.rules.splice(..0, examined.rules.iter().cloned());
    let is_done = target.process.items().all(|item| item.as_rule().is_none());
    require(is_done, "R3", "must put new top-level rules last")?;
    Ok(Proved {
        examined,
        target,
        is_silent,
    })
}

/// Checks (lmno-Priority), and says whether the step is silent. Connectors are while initial rules are at work.
fn takes_its_turn(step: &Examined, state: &Program, setting: Setting) -> Checked<bool> {
    let silent_connectors = setting.semantics.silent_connectors || setting.world.is_starting();
    let turn = match (step.transition.derivation.chain().last(), step.rule()) {
        (Some(Derivation::Whole(completion)), _) => Turn::Completion(*completion),
        (_, Some(rule)) => Turn::Rule(rule.role.timing),
        _ if silent_connectors => return Ok(true),
        _ => Turn::Rule(Timing::Counted),
    };
    let is_silent = !matches!(turn, Turn::Rule(Timing::Counted));
    let is_early = is_silent && silent_connectors && has_turn(&state.process);
    require(!is_early, "lmno-Priority", "puts a silent connector first")?;
    priority(turn, state, setting.world, &|p, rule| {
        setting.applies(p, rule)
    })?;
    Ok(is_silent)
}

/// Checks that a derivation is right in everything but the premises of its (R6) or (RQ). `None` if those hold too.
pub fn refutation(
    program: &Program,
    attempt: Transition,
    semantics: Semantics,
    budget: &Budget,
) -> Checked<Option<Refuted>> {
    let examined = examine(&Origin::new(program)?, attempt, semantics, budget)?;
    let failed = examined.failed_premise().cloned();
    Ok(failed.map(|premise| Refuted(examined, premise)))
}

//! Claims about reduction: steps that the checker has accepted, and matches that it has refuted.

use lmno_figures::tree::{Detail, Section};
use lmno_reduction::Reducer;
use lmno_semantics::budget::Budget;
use lmno_semantics::check::{self, CheckError, Examined, Proved, Refuted};
use lmno_semantics::derivation::{Derivation, Transition};
use lmno_semantics::program::{Program, Semantics};
use serde_json::value::RawValue;

use super::{calculus, json, of_term, view};
use crate::Calculus;
use crate::interface::claim::{Claim, Sections, Titles};

/// States, and steps between them.
pub(super) struct StepsClaim {
    pub semantics: Semantics,
    pub states: Vec<Program>,
    /// Each from one state to another, by their indices.
    pub steps: Vec<(usize, usize, Proved)>,
}

/// A match of one of a program's rules, with a premise that is false.
pub(super) struct RefutationClaim {
    pub semantics: Semantics,
    pub program: Program,
    pub refuted: Refuted,
}

impl StepsClaim {
    pub fn new(initial: Program, semantics: Semantics) -> StepsClaim {
        StepsClaim {
            semantics,
            states: vec![initial],
            steps: Vec::new(),
        }
    }

    /// Has the checker replay each transition from its source, and compares where it ends.
    pub fn check(
        states: Vec<Program>,
        transitions: Vec<(usize, usize, Transition)>,
        semantics: Semantics,
        budget: &Budget,
    ) -> Result<StepsClaim, CheckError> {
        let mut steps = Vec::new();
        for (number, (from, to, transition)) in (1..).zip(transitions) {
            let rejected = |why: &str| CheckError::Rejected(format!("transition {number}: {why}"));
            let (source, target) = states
                .get(from)
                .zip(states.get(to))
                .ok_or_else(|| rejected("no such state"))?;
            let proved =
                check::transition(source, transition, semantics, budget).map_err(|error| {
                    match error {
                        CheckError::Rejected(why) => rejected(&why),
                        undecided => undecided,
                    }
                })?;
            if !proved.target().same_as(target) {
                return Err(rejected(&format!(
                    "the derivation ends at `{}`, not at the state that it names",
                    proved.target()
                )));
            }
            steps.push((from, to, proved));
        }
        Ok(StepsClaim {
            semantics,
            states,
            steps,
        })
    }

    pub fn state(&self, index: usize) -> &Program {
        &self.states[index]
    }

    /// Adds a chain of steps from state `from`, and returns where it ends: at `end`, if that state is there already.
    pub fn extend(
        &mut self,
        mut from: usize,
        chain: Vec<Proved>,
        end: Option<usize>,
        reducer: &Reducer,
    ) -> usize {
        let length = chain.len();
        for (number, proved) in (1..).zip(chain) {
            let to = end.filter(|_| number == length).unwrap_or_else(|| {
                self.states.push(reducer.respelled(proved.target()));
                self.states.len() - 1
            });
            self.steps
                .push((std::mem::replace(&mut from, to), to, proved));
        }
        from
    }

    fn is_uncounted(&self, step: &Examined) -> bool {
        self.semantics.silent_connectors && step.application.is_none()
    }
}

impl RefutationClaim {
    /// The premise that is false, in a few words.
    fn failed(&self) -> String {
        let premise = self.refuted.failed_premise();
        premise.map(view::premise_name).unwrap_or_default()
    }
}

/// The rule that a step uses, in words.
fn by(step: &Examined) -> String {
    let rule = step
        .inferences
        .iter()
        .find_map(|inference| inference.label.as_ref());
    let axiom = step
        .transition
        .derivation
        .chain()
        .last()
        .map_or("", Derivation::name);
    rule.map_or(format!("({axiom})"), |rule| {
        format!("({axiom}) with {rule}")
    })
}

impl Claim for StepsClaim {
    fn calculus(&self) -> Calculus {
        calculus(self.semantics)
    }

    fn statements(&self) -> Vec<String> {
        let text = |index: usize| of_term(&self.states[index].process);
        let anchored = if self.semantics.anchor_membranes {
            ", membranes anchored"
        } else {
            ""
        };
        let lines = self.steps.iter().map(|(from, to, step)| {
            let states = format!("state {from} → state {to}");
            format!(
                "{states}:  {}  →  {}  by {}{anchored}",
                text(*from),
                text(*to),
                by(step)
            )
        });
        lines.collect()
    }

    fn sections(&self, detail: Detail) -> Sections<'_> {
        let counted = (self.steps.iter()).filter(|(_, _, step)| !self.is_uncounted(step));
        let sources: Vec<usize> = counted.map(|(from, ..)| *from).collect();
        let mut titles = Titles::new(0, sources.into_iter());
        let sections = self.steps.iter().map(move |(from, to, step)| Section {
            title: titles.next(*from, *to, self.is_uncounted(step)),
            tree: view::reduction(step, detail),
        });
        Box::new(sections)
    }

    fn is_silent(&self, section: usize) -> bool {
        self.is_uncounted(&self.steps[section].2)
    }

    fn to_json(&self) -> Box<RawValue> {
        json::steps(self)
    }
}

impl Claim for RefutationClaim {
    fn calculus(&self) -> Calculus {
        calculus(self.semantics)
    }

    fn statements(&self) -> Vec<String> {
        vec![format!(
            "one match in {} is no step by {}:  {} fails",
            of_term(&self.program.process),
            by(&self.refuted),
            self.failed()
        )]
    }

    fn sections(&self, detail: Detail) -> Sections<'_> {
        Box::new(
            [Section {
                title: format!("No step: {} fails", self.failed()),
                tree: view::reduction(&self.refuted, detail),
            }]
            .into_iter(),
        )
    }

    fn to_json(&self) -> Box<RawValue> {
        json::refutation(self)
    }
}

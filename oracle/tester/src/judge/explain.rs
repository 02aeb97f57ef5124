//! Putting a difference into words, and choosing the steps that bear it out.

use super::Judge;
use super::compare::{Difference, Graph, Look};
use crate::engine::excerpt;
use crate::verdict::{CONNECTOR_STEP, Outcome, Verdict};

/// How many states one explanation lists.
const MOST_LISTED: usize = 12;

/// How much of one state an explanation shows, in characters.
const MOST_SHOWN: usize = 600;

/// The start of a state, with the null process spelled out.
pub(super) fn shown(state: &str) -> String {
    Some(excerpt(state, MOST_SHOWN))
        .filter(|text| !text.is_empty())
        .unwrap_or_else(|| "()".into())
}

/// `heading` and some states, or `otherwise` if there is none.
fn listed(
    heading: &str,
    states: impl ExactSizeIterator<Item = String>,
    otherwise: &str,
) -> Vec<String> {
    let count = states.len();
    let mut lines = vec![if count == 0 { otherwise } else { heading }.to_owned()];
    lines.extend(
        states
            .take(MOST_LISTED)
            .map(|state| format!("    {}", shown(&state))),
    );
    lines.extend((count > MOST_LISTED).then(|| format!("    and {} more", count - MOST_LISTED)));
    lines
}

impl Judge<'_> {
    /// An engine's state in the oracle's notation, so that the two are easy to compare.
    fn shown(&self, look: Look) -> String {
        shown(
            &self
                .reference
                .system()
                .phrase(&self.looks[look])
                .to_string(),
        )
    }

    /// The verdict on a path that ends in `look`, which no final state has. `reached` is a state that has it.
    pub(super) fn explain_end(
        &self,
        look: Look,
        reached: Option<usize>,
        oracle: &Graph,
    ) -> Outcome {
        let reference = self.reference;
        let mut outcome = Outcome::new(Verdict::WrongFinalState, "")
            .because(format!("the engine ends in {}", self.shown(look)));
        if let Some(state) = reached {
            (outcome.path, outcome.steps) = (
                reference.path_to(state),
                oracle.successors(state)[..1].to_vec(),
            );
            let next = shown(&reference.text(outcome.steps[0]));
            return outcome.because(format!("which has a step to {next}"));
        }
        let finals = reference
            .space
            .finals
            .iter()
            .map(|&state| reference.text(state));
        outcome.explanation.extend(listed(
            "which no path reaches; the final states are",
            finals,
            "which no path reaches; no state is final",
        ));
        outcome
    }

    /// The verdict on a state space that differs from the oracle's.
    pub(super) fn explain(
        &self,
        difference: Difference,
        oracle: &Graph,
        engine: &Graph,
    ) -> Outcome {
        let reference = self.reference;
        let ours = |state: usize| shown(&reference.text(state));
        let theirs = |state: usize| self.shown(engine.look(state));
        match difference {
            Difference::Start => Outcome {
                instead: vec![theirs(0)],
                ..Outcome::new(Verdict::InventedStep, "the initial state differs")
                    .because(format!("the program starts in {}", ours(0)))
                    .because(format!("the engine starts in  {}", theirs(0)))
            },
            Difference::Missing { path, from, to } => {
                let source = path[path.len() - 1];
                let connector = reference.is_connector_step(source, to, &self.budget);
                let mut outcome = Outcome::new(
                    Verdict::MissingStep,
                    if connector { CONNECTOR_STEP } else { "" },
                )
                .because(format!("from {}", ours(source)))
                .because(format!("to   {}", ours(to)));
                let mut instead = engine.successors(from).to_vec();
                instead.retain(|&state| {
                    oracle
                        .successors_like(source, engine.look(state))
                        .is_empty()
                });
                if reference.space.is_expanded(source) && !instead.is_empty() {
                    outcome.instead = instead.into_iter().map(theirs).collect();
                    let instead = outcome.instead.clone().into_iter();
                    outcome
                        .explanation
                        .extend(listed("the engine goes instead to", instead, ""));
                }
                Outcome {
                    path,
                    steps: vec![to],
                    ..outcome
                }
            }
            Difference::Invented { path, to } => {
                let source = path[path.len() - 1];
                let mut outcome = Outcome::new(Verdict::InventedStep, "")
                    .because(format!("from {}", ours(source)))
                    .because(format!("to   {}", theirs(to)));
                let successors = oracle.successors(source).iter();
                let texts = successors.clone().map(|&state| reference.text(state));
                outcome.explanation.extend(listed(
                    "the successors that exist are",
                    texts,
                    "no successor exists",
                ));
                Outcome {
                    path,
                    steps: successors.take(MOST_LISTED).copied().collect(),
                    ..outcome
                }
            }
            Difference::Twice { states, expected } => {
                let heading = format!(
                    "the engine has {} states where there should be {expected}",
                    states.len()
                );
                let states = states
                    .into_iter()
                    .map(|state| format!("state {state}: {}", theirs(state)));
                Outcome {
                    explanation: listed(&heading, states, ""),
                    ..Outcome::new(Verdict::CountedTwice, "")
                }
            }
            Difference::Merged { states, found } => {
                let state = states[states.len() - 1];
                let mut path = reference.path_to(state);
                let steps = path.split_off(path.len() - 1);
                let outcome = Outcome::new(Verdict::MissingStep, "states are merged")
                    .because(format!(
                        "{} states differ only in their rules from {}",
                        states.len(),
                        ours(state)
                    ))
                    .because(format!("the engine has {found}"));
                Outcome {
                    path,
                    steps,
                    ..outcome
                }
            }
            Difference::Unreachable(state) => {
                Outcome::new(Verdict::IllFormedOutput, "no transition leads to a state")
                    .because(format!("state {state}: {}", theirs(state)))
            }
        }
    }
}

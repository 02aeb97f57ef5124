//! Claims in JSON, format 1. `docs/formats.md` describes it.
//!
//! The types here are the format: they are kept apart from those of the checker so that neither changes the other.

mod derivations;
mod guards;
mod terms;

use lmno_semantics::budget::Budget;
use lmno_semantics::check::{self, CheckError};
use lmno_semantics::program::{Program, Semantics};
use lmno_semantics::source::Source;
use lmno_semantics::syntax::parse;
use lmno_semantics::term::{Kind, Term};
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use self::derivations::{RuleStepJson, StepJson, TransitionJson};
use self::terms::{Entry, Reader, Writer};
use super::congruences::{CongruenceClaim, RulesClaim};
use super::steps::{RefutationClaim, StepsClaim};
use crate::interface::claim::Claim;
use crate::{Calculus, Error};

/// What is wrong with a certificate.
type Read<T> = Result<T, CheckError>;

fn wrong<T>(why: impl Into<String>) -> Read<T> {
    Err(CheckError::Rejected(why.into()))
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ClaimJson {
    calculus: Calculus,
    #[serde(default, skip_serializing_if = "is_false")]
    anchor_membranes: bool,
    #[serde(default, skip_serializing_if = "is_false")]
    silent_connectors: bool,
    proves: Proves,
    terms: Vec<Entry>,
}

fn is_false(flag: &bool) -> bool {
    !flag
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Proves {
    Steps {
        states: Vec<State>,
        transitions: Vec<Edge>,
    },
    Refutation {
        state: State,
        attempt: TransitionJson,
    },
    Congruence {
        left: Shown,
        right: Shown,
        steps: Vec<StepJson>,
    },
    RuleCongruence {
        left: Shown,
        right: Shown,
        left_steps: Vec<RuleStepJson>,
        right_steps: Vec<RuleStepJson>,
    },
}

/// A term, with its text for readers. The two must agree.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Shown {
    text: String,
    term: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct State {
    process: Shown,
    rules: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Edge {
    from: usize,
    to: usize,
    step: TransitionJson,
}

impl Writer {
    fn shown(&mut self, term: &Term) -> Shown {
        Shown {
            text: term.to_string(),
            term: self.term(term),
        }
    }

    fn state(&mut self, state: &Program) -> State {
        State {
            process: self.shown(&state.process),
            rules: state.rules.iter().map(|rule| self.rule(rule)).collect(),
        }
    }

    fn finish(self, calculus: Calculus, semantics: Semantics, proves: Proves) -> Box<RawValue> {
        let Semantics {
            anchor_membranes,
            silent_connectors,
            ..
        } = semantics;
        let claim = ClaimJson {
            calculus,
            anchor_membranes,
            silent_connectors,
            proves,
            terms: self.into_entries(),
        };
        to_raw_value(&claim).expect("these types have only string keys")
    }
}

impl Reader {
    fn shown(&self, shown: &Shown) -> Read<Term> {
        let term = self.term(shown.term)?;
        if parse(&Source::new("text", &shown.text)).ok().as_ref() != Some(&term) {
            return wrong(format!(
                "the text given for term {} is not that term",
                shown.term
            ));
        }
        Ok(term)
    }

    fn state(&self, state: &State) -> Read<Program> {
        let rules = state
            .rules
            .iter()
            .map(|index| self.rule(*index))
            .collect::<Read<_>>()?;
        let program = Program {
            process: self.shown(&state.process)?,
            rules,
        };
        if !Program::split(&program.process).rules.is_empty() {
            return wrong("a state's top-level rules must be listed apart from its process");
        }
        Ok(program)
    }
}

pub(super) fn steps(claim: &StepsClaim) -> Box<RawValue> {
    let mut writer = Writer::default();
    let states = claim
        .states
        .iter()
        .map(|state| writer.state(state))
        .collect();
    let edges = claim.steps.iter().map(|(from, to, step)| Edge {
        from: *from,
        to: *to,
        step: writer.transition(&step.transition),
    });
    let proves = Proves::Steps {
        states,
        transitions: edges.collect(),
    };
    writer.finish(claim.calculus(), claim.semantics, proves)
}

pub(super) fn refutation(claim: &RefutationClaim) -> Box<RawValue> {
    let mut writer = Writer::default();
    let proves = Proves::Refutation {
        state: writer.state(&claim.program),
        attempt: writer.transition(&claim.refuted.transition),
    };
    writer.finish(claim.calculus(), claim.semantics, proves)
}

pub(super) fn congruence(claim: &CongruenceClaim) -> Box<RawValue> {
    let mut writer = Writer::default();
    let steps = claim.steps.iter().map(StepJson::from).collect();
    let proves = Proves::Congruence {
        left: writer.shown(&claim.left),
        right: writer.shown(&claim.right),
        steps,
    };
    writer.finish(claim.calculus, Semantics::default(), proves)
}

pub(super) fn rules(claim: &RulesClaim) -> Box<RawValue> {
    let mut writer = Writer::default();
    let [(left, left_steps), (right, right_steps)] = claim.sides.each_ref().map(|(rule, steps)| {
        (
            writer.shown(&Kind::Rule(rule.clone()).into()),
            steps.iter().map(RuleStepJson::from).collect(),
        )
    });
    writer.finish(
        Calculus::Qlmntal,
        Semantics::default(),
        Proves::RuleCongruence {
            left,
            right,
            left_steps,
            right_steps,
        },
    )
}

/// Reads a claim and has the checker replay it.
pub(crate) fn read_claim(json: &RawValue, budget: &Budget) -> Result<Box<dyn Claim>, Error> {
    let claim: ClaimJson =
        serde_json::from_str(json.get()).map_err(|error| Error::Invalid(error.to_string()))?;
    replay(claim, json.get().len(), budget).map_err(|error| match error {
        CheckError::Rejected(why) => Error::Invalid(why),
        CheckError::Undecided(limit) => limit.into(),
    })
}

fn replay(claim: ClaimJson, bytes: usize, budget: &Budget) -> Read<Box<dyn Claim>> {
    let ClaimJson {
        calculus,
        anchor_membranes,
        silent_connectors,
        proves,
        terms,
    } = claim;
    let semantics = Semantics {
        quantified: calculus == Calculus::Qlmntal,
        anchor_membranes,
        silent_connectors,
    };
    let reader = Reader::new(terms, bytes, semantics.quantified, budget)?;
    Ok(match proves {
        Proves::Steps {
            states,
            transitions,
        } => {
            let states = states.iter().map(|state| {
                budget
                    .check()
                    .map_err(CheckError::from)
                    .and_then(|()| reader.state(state))
            });
            let states: Vec<Program> = states.collect::<Read<_>>()?;
            if states.is_empty() {
                return wrong("there is no state");
            }
            let transitions = transitions
                .iter()
                .map(|edge| Ok((edge.from, edge.to, reader.transition(&edge.step)?)));
            Box::new(StepsClaim::check(
                states,
                transitions.collect::<Read<_>>()?,
                semantics,
                budget,
            )?)
        }
        Proves::Refutation { state, attempt } => {
            let program = reader.state(&state)?;
            match check::refutation(&program, reader.transition(&attempt)?, semantics, budget)? {
                Some(refuted) => Box::new(RefutationClaim {
                    semantics,
                    program,
                    refuted,
                }),
                None => return wrong("a match is said to fail, but all its premises hold"),
            }
        }
        Proves::Congruence { left, right, steps } => {
            let steps = derivations::read_steps(&steps)?;
            Box::new(CongruenceClaim::check(
                calculus,
                reader.shown(&left)?,
                reader.shown(&right)?,
                steps,
                budget,
            )?)
        }
        Proves::RuleCongruence { .. } if !semantics.quantified => {
            return wrong("only QLMNtal has a congruence on rules");
        }
        Proves::RuleCongruence {
            left,
            right,
            left_steps,
            right_steps,
        } => {
            let side = |shown: &Shown, steps: &[RuleStepJson]| -> Read<_> {
                reader.shown(shown)?;
                Ok((
                    reader.rule(shown.term)?,
                    derivations::read_rule_steps(steps)?,
                ))
            };
            Box::new(RulesClaim::check(
                [side(&left, &left_steps)?, side(&right, &right_steps)?],
                budget,
            )?)
        }
    })
}

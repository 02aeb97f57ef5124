//! Claims about reduction: steps that the checker has accepted, and matches that it has refuted.

use std::mem::take;
use std::sync::Arc;

use lmno_budget::Budget;
use lmno_congruence::decide::shortest;
use lmno_figures::tree::{Detail, Section};
use lmno_kernel::check::{self, CheckError, Examined, NegCond, Premise, Proved, Refuted};
use lmno_kernel::claim::{Refutation, Steps};
use lmno_kernel::derivation::Derivation;
use lmno_kernel::program::{Program, Semantics};
use lmno_reduction::{Cause, Reducer};
use lmno_syntax::TermExt;

use super::spelling::Spelling;
use super::{calculus, stored, view};
use crate::Calculus;
use crate::interface::claim::{Claim, Sections, Titles, Trace};

/// States, and steps between them.
pub(crate) struct StepsClaim(pub Steps, pub Arc<Spelling>);

/// A match with a premise that is false.
pub(crate) struct RefutationClaim(pub Refutation, pub Arc<Spelling>);

/// What makes a step.
fn cause(step: &Examined) -> Cause {
    match (step.rule(), step.transition.derivation.chain().last()) {
        (Some(rule), _) => Cause::Rule(rule.clone()),
        (None, Some(Derivation::R4)) => Cause::R4,
        (None, _) => Cause::R5,
    }
}

/// The premise that is false, with its quantifier as the stages show it.
pub(super) fn failed(refuted: &Refuted, spelling: &Spelling) -> Premise {
    let mut premise = refuted.premise().clone();
    if let Premise::CardCond(quantifier) | Premise::NegCond(NegCond { quantifier, .. }) =
        &mut premise
        && let Some(rule) = refuted.rule()
    {
        *quantifier = spelling.pen_of(rule).quantifier(*quantifier);
    }
    premise
}

impl StepsClaim {
    pub fn new(initial: Program, semantics: Semantics, spelling: &Arc<Spelling>) -> StepsClaim {
        StepsClaim(
            Steps {
                semantics,
                states: vec![initial],
                steps: Vec::new(),
            },
            spelling.clone(),
        )
    }

    pub fn state(&self, index: usize) -> &Program {
        &self.0.states[index]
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
                self.0.states.push(reducer.respelled(proved.target()));
                self.0.states.len() - 1
            });
            self.0
                .steps
                .push((std::mem::replace(&mut from, to), to, proved));
        }
        from
    }

    /// Gives each (R3) egg's proofs of its congruences where they are shorter, and has the step checked again.
    pub fn shorten(&mut self, budget: &Budget) -> Result<(), CheckError> {
        let Steps {
            semantics,
            states,
            steps,
        } = &mut self.0;
        for (from, _, proved) in steps {
            let mut transition = proved.transition.clone();
            let (Derivation::R3(before, _, after), [outer, inner, ..]) =
                (&mut transition.derivation, &proved.inferences[..])
            else {
                continue;
            };
            *before = shortest(&outer.source, &inner.source, take(before), &[], budget)?;
            *after = shortest(&inner.target, &outer.target, take(after), &[], budget)?;
            if transition != proved.transition {
                *proved = check::transition(&states[*from], transition, *semantics, budget)?;
            }
        }
        Ok(())
    }
}

impl Claim for StepsClaim {
    fn calculus(&self) -> Calculus {
        calculus(self.0.semantics)
    }

    fn statements(&self) -> Vec<String> {
        self.0.statements()
    }

    fn sections(&self, detail: Detail) -> Sections<'_> {
        let counted = (self.0.steps.iter()).filter(|(_, _, step)| !step.is_silent());
        let sources: Vec<usize> = counted.map(|(from, ..)| *from).collect();
        let mut titles = Titles::new(0, sources.into_iter());
        let sections = self.0.steps.iter().map(move |(from, to, step)| Section {
            title: titles.next(*from, *to, step.is_silent()),
            tree: view::reduction(step, detail, &self.1),
        });
        Box::new(sections)
    }

    fn trace(&self) -> Trace<'_> {
        let transitions = self.0.steps.chunk_by(|_, next| next.2.is_silent());
        let counted = transitions.filter(|steps| !steps[0].2.is_silent());
        Box::new(counted.map(|steps| {
            let end = self.state(steps[steps.len() - 1].1).process.without_rules();
            (
                self.1.name(&cause(&steps[0].2)).rule,
                self.1.pen().term(&end),
            )
        }))
    }

    fn to_json(&self) -> String {
        stored::steps(&self.0)
    }
}

impl Claim for RefutationClaim {
    fn calculus(&self) -> Calculus {
        calculus(self.0.refuted.semantics)
    }

    fn statements(&self) -> Vec<String> {
        vec![self.0.statement()]
    }

    fn sections(&self, detail: Detail) -> Sections<'_> {
        Box::new(
            [Section {
                title: format!("No step: {} fails", failed(&self.0.refuted, &self.1)),
                tree: view::reduction(&self.0.refuted, detail, &self.1),
            }]
            .into_iter(),
        )
    }

    fn to_json(&self) -> String {
        stored::refutation(&self.0)
    }
}

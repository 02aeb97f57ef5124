//! A program's transition system.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use lmno_budget::{Budget, Limit};
use lmno_figures::tree::Phrase;
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::rule::Rule;
use lmno_reduction::Reducer;
use lmno_syntax::source::Source;
use lmno_syntax::{Parsed, ProgramExt, parse_program};
use rustc_hash::FxHashMap;

use super::calculus;
use super::phrases::Speller;
use super::steps::StepsClaim;
use crate::interface::claim::{Claim, own};
use crate::interface::system::{FEW_STEPS, Key, Successors, System, Wanted};
use crate::{Calculus, Error};
use lmno_kernel::claim::Refutation;

/// An LMNtal or QLMNtal program.
pub struct Lmntal {
    pub parsed: Parsed,
    pub reducer: Reducer,
    speller: OnceLock<Speller>,
}

impl Lmntal {
    pub(super) fn new(parsed: Parsed, semantics: Semantics) -> Lmntal {
        Lmntal {
            reducer: Reducer::new(&parsed.program, semantics),
            speller: OnceLock::new(),
            parsed,
        }
    }

    /// A state of this program as people read it, with the rules left out.
    pub fn spelled(&self, state: &Program) -> Phrase {
        let speller = self
            .speller
            .get_or_init(|| Speller::of(&self.parsed.program));
        speller.state(&state.process)
    }

    /// Another program under the same semantics.
    pub(super) fn with_program(&self, program: Program) -> Lmntal {
        Lmntal::of(&self.parsed, program, self.reducer.semantics())
    }

    /// A program made of parts of `written`.
    pub(super) fn of(written: &Parsed, program: Program, semantics: Semantics) -> Lmntal {
        let mut parsed = written.clone();
        parsed.program = program;
        Lmntal::new(parsed, semantics)
    }

    /// The refutation of the first rule with its quantifiers unrolled `counts` times, if there is one.
    pub fn refute(
        &self,
        counts: &[usize],
        budget: &Budget,
    ) -> Result<Option<Box<dyn Claim>>, Error> {
        let program = self.reducer.respelled(&self.parsed.program);
        let refuted = self.reducer.attempt(&program, 0, counts, budget);
        Ok(refuted
            .map_err(own)?
            .map(|refuted| Box::new(Refutation { program, refuted }) as _))
    }

    /// A claim with no counted step yet, and the index of its initial state: the program as written, settled.
    pub(super) fn start(&self, budget: &Budget) -> Result<(StepsClaim, usize), Error> {
        let written = self.reducer.respelled(&self.parsed.program);
        let silent = self.reducer.settle(&written, None, budget).map_err(own)?;
        let mut claim = StepsClaim::new(written, self.reducer.semantics());
        let initial = claim.extend(0, silent, None, &self.reducer);
        Ok((claim, initial))
    }

    fn certified_successors(
        &self,
        state: &[u8],
        wanted: Wanted,
        budget: &Budget,
    ) -> Result<Successors, Error> {
        let mut keys: Vec<Key> = Vec::new();
        let limit = self.reducer.each_successor(
            &self.reducer.program(state),
            wanted.most_endless,
            budget,
            &mut |successor| {
                successor.derive(Some(&self.reducer.program(&successor.key)))?;
                keys.push(successor.key);
                if keys.len() < wanted.most {
                    Ok(ControlFlow::Continue(()))
                } else {
                    Err(Limit::Successors.into())
                }
            },
        );
        Ok(Successors {
            limit: limit.map_err(own)?,
            keys,
        })
    }
}

impl System for Lmntal {
    fn calculus(&self) -> Calculus {
        calculus(self.reducer.semantics())
    }

    fn initial(&self, budget: &Budget) -> Result<Key, Limit> {
        self.reducer.key(&self.parsed.program, budget)
    }

    fn successors(
        &self,
        state: &[u8],
        wanted: Wanted,
        budget: &Budget,
    ) -> Result<Successors, Error> {
        if wanted.certify {
            return self.certified_successors(state, wanted, budget);
        }
        let (keys, limit) =
            self.reducer
                .successors(state, wanted.most, wanted.most_endless, budget);
        Ok(Successors { keys, limit })
    }

    fn phrase(&self, state: &[u8]) -> Phrase {
        self.spelled(&self.reducer.program(state))
    }

    fn text(&self, state: &[u8]) -> String {
        let (mut state, written) = (self.reducer.program(state), self.parsed.program.all_rules());
        let position = |rule: &Rule| {
            written
                .iter()
                .position(|own| own == rule)
                .unwrap_or(usize::MAX)
        };
        state.rules.sort_by_cached_key(position);
        state.to_string()
    }

    fn outline(&self, state: &[u8], silent: bool, budget: &Budget) -> Result<Key, Limit> {
        self.reducer.outline(state, silent, budget)
    }

    fn read_outline(&self, source: &Source, silent: bool, budget: &Budget) -> Result<Key, Error> {
        let state = self.reducer.key(&parse_program(source)?.program, budget)?;
        Ok(self.reducer.outline(&state, silent, budget)?)
    }

    fn derive(
        &self,
        transitions: &[(&[u8], &[u8])],
        budget: &Budget,
    ) -> Result<Box<dyn Claim>, Error> {
        let (mut claim, initial) = self.start(budget)?;
        let initial_key = self.initial(budget)?;
        let mut known: FxHashMap<&[u8], usize> = FxHashMap::from_iter([(&*initial_key, initial)]);
        let lost = || Error::Internal("a transition that was found cannot be found again".into());
        for fan in transitions.chunk_by(|a, b| a.0 == b.0) {
            let from = *known.get(fan[0].0).ok_or_else(lost)?;
            let mut derived: FxHashMap<&[u8], Option<Vec<_>>> =
                fan.iter().map(|(_, target)| (*target, None)).collect();
            let mut missing = derived.len();
            let limit = self.reducer.each_successor(
                claim.state(from),
                usize::MAX,
                budget,
                &mut |successor| {
                    if let Some(slot) = derived.get_mut(&*successor.key) {
                        *slot =
                            Some(successor.derive(
                                known.get(&*successor.key).map(|index| claim.state(*index)),
                            )?);
                        missing -= 1;
                    }
                    Ok(if missing == 0 {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    })
                },
            );
            if let limit = limit.map_err(own)?
                && missing > 0
            {
                return Err(limit.map_or_else(lost, Error::from));
            }
            for (_, target) in fan {
                if let Some(steps) = derived.remove(target).flatten() {
                    let to = claim.extend(from, steps, known.get(target).copied(), &self.reducer);
                    known.insert(target, to);
                }
            }
        }
        if claim.0.steps.len() <= FEW_STEPS {
            claim.shorten(budget).map_err(own)?;
        }
        Ok(Box::new(claim))
    }
}

//! A program's transition system.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use lmno_budget::{Budget, Limit};
use lmno_figures::document::RuleName;
use lmno_figures::tree::Phrase;
use lmno_kernel::extension::with_requests;
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::role::Place;
use lmno_kernel::rule::Rule;
use lmno_kernel::world::World;
use lmno_reduction::{End, Reducer, Successor};
use lmno_syntax::source::Source;
use lmno_syntax::{Parsed, parse_program};
use rustc_hash::FxHashMap;

use super::arrange::arranged;
use super::calculus;
use super::phrases::Speller;
use super::spelling::Spelling;
use super::steps::{RefutationClaim, StepsClaim};
use crate::interface::claim::{Claim, lost, own};
use crate::interface::system::{FEW_STEPS, Key, Move, Successors, System, Wanted};
use crate::interface::workbench::Taken;
use crate::{Calculus, Error};
use lmno_kernel::claim::Refutation;

/// A derivation that may end anywhere keeps the order and the names of its source.
const AS_WRITTEN: End = End::Arranged(arranged);

/// An LMNtal or QLMNtal program.
pub struct Lmntal {
    pub parsed: Parsed,
    /// The program as written, if silent steps lead from that to the one of `parsed`.
    pub(super) unsettled: Option<Program>,
    pub reducer: Arc<Reducer>,
    pub(super) spelling: Arc<Spelling>,
    speller: OnceLock<Arc<Speller>>,
}

impl Lmntal {
    pub(super) fn new(mut parsed: Parsed, semantics: Semantics, spelling: Arc<Spelling>) -> Lmntal {
        // The initial process counts as a body.
        let (world, process) = (World::of(&parsed.program), &mut parsed.program.process);
        let is_defined = |module| world.module(module).next().is_some();
        let is_module = |rule: &Rule| matches!(rule.role.place, Place::Module(_));
        if !world.census.is_empty() || parsed.program.rules.iter().any(is_module) {
            *process = with_requests(process, !world.census.is_empty(), &is_defined);
        }
        Lmntal {
            unsettled: None,
            reducer: Reducer::new(&parsed.program, semantics).into(),
            speller: OnceLock::new(),
            spelling,
            parsed,
        }
    }

    fn speller(&self) -> &Arc<Speller> {
        (self.speller).get_or_init(|| Speller::of(&self.parsed.program).into())
    }

    /// A state of this program as people read it, with the rules left out.
    pub fn spelled(&self, state: &Program) -> Phrase {
        self.speller().state(&state.process)
    }

    /// Another program, made of parts of this one, under the same semantics.
    pub(super) fn with_program(&self, program: Program) -> Lmntal {
        let mut parsed = self.parsed.clone();
        parsed.program = program;
        Lmntal::new(parsed, self.reducer.semantics(), self.spelling.clone())
    }

    /// This program in another of its states, with the same keys.
    pub(super) fn moved(&self, state: Program) -> Lmntal {
        let mut parsed = self.parsed.clone();
        parsed.program = state;
        Lmntal {
            parsed,
            unsettled: None,
            reducer: self.reducer.clone(),
            spelling: self.spelling.clone(),
            speller: self.speller().clone().into(),
        }
    }

    /// See [`Workbench::take`](crate::interface::workbench::Workbench::take).
    pub(super) fn take_each(&self, moves: &[Move], budget: &Budget) -> Result<Vec<Taken>, Error> {
        let (start, initial) = self.start(budget)?;
        let source = start.state(initial);
        let mut taken: Vec<Option<Taken>> = moves.iter().map(|_| None).collect();
        let mut take = |successor: Successor, _| {
            let own = moves.iter().zip(&mut taken);
            for (own, slot) in own.filter(|(own, slot)| own.key == successor.key && slot.is_none())
            {
                if self.spelling.name(&successor.cause()) == own.rule {
                    let semantics = self.reducer.semantics();
                    let mut claim = StepsClaim::new(source.clone(), semantics, &self.spelling);
                    let end = claim.extend(0, successor.derive(AS_WRITTEN)?, None, &self.reducer);
                    let after = self.moved(claim.state(end).clone());
                    *slot = Some((Box::new(claim), Box::new(after)));
                }
            }
            Ok(match taken.iter().all(Option::is_some) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            })
        };
        let limit = self.reducer.each_way(source, usize::MAX, budget, &mut take);
        let limit = limit.map_err(own)?;
        let found = |slot: Option<Taken>| slot.ok_or_else(|| lost(limit));
        taken.into_iter().map(found).collect()
    }

    /// The refutation of the first rule with its quantifiers unrolled `counts` times, if there is one.
    pub fn refute(
        &self,
        counts: &[usize],
        budget: &Budget,
    ) -> Result<Option<Box<dyn Claim>>, Error> {
        let program = self.reducer.respelled(&self.parsed.program);
        let refuted = self.reducer.attempt(&program, 0, counts, budget);
        Ok(refuted.map_err(own)?.map(|refuted| {
            Box::new(RefutationClaim(
                Refutation { program, refuted },
                self.spelling.clone(),
            )) as _
        }))
    }

    /// A claim with no counted step yet, and the index of its initial state: the program as written, settled.
    pub(super) fn start(&self, budget: &Budget) -> Result<(StepsClaim, usize), Error> {
        let written = self.unsettled.as_ref().unwrap_or(&self.parsed.program);
        let (written, initial) = (self.reducer.respelled(written), self.initial(budget)?);
        let silent = self.reducer.settle(&written, &initial, AS_WRITTEN, budget);
        let silent = silent.map_err(own)?;
        let mut claim = StepsClaim::new(written, self.reducer.semantics(), &self.spelling);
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
                successor.certify()?;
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
        let mut states = self.reducer.settled(&self.parsed.program, budget)?;
        states
            .pop()
            .filter(|_| states.is_empty())
            .ok_or(Limit::Successors)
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

    fn moves(&self, state: &[u8], wanted: Wanted, budget: &Budget) -> (Vec<Move>, Option<Limit>) {
        let (found, limit) = (self.reducer).moves(state, wanted.most, wanted.most_endless, budget);
        let named = found.into_iter().map(|(key, cause)| Move {
            rule: self.spelling.name(&cause),
            key,
        });
        (named.collect(), limit)
    }

    fn rule_names(&self) -> Vec<RuleName> {
        self.spelling.rule_names()
    }

    fn phrase(&self, state: &[u8]) -> Phrase {
        self.spelled(&self.reducer.program(state))
    }

    fn text(&self, state: &[u8]) -> String {
        let mut state = self.reducer.program(state);
        self.in_written_order(&mut state.rules);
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
        for fan in transitions.chunk_by(|a, b| a.0 == b.0) {
            let from = *known.get(fan[0].0).ok_or_else(|| lost(None))?;
            let mut derived: FxHashMap<&[u8], Option<Vec<_>>> =
                fan.iter().map(|(_, target)| (*target, None)).collect();
            let mut missing = derived.len();
            let limit = self.reducer.each_successor(
                claim.state(from),
                usize::MAX,
                budget,
                &mut |successor| {
                    if let Some(slot) = derived.get_mut(&*successor.key) {
                        let end = known.get(&*successor.key).map(|index| claim.state(*index));
                        *slot = Some(successor.derive(end.map_or(AS_WRITTEN, End::At))?);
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
                return Err(lost(limit));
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

//! A fast engine for LMNtal and QLMNtal. It builds no proofs.
//!
//! It takes only terms, their reading and printing, and budgets from the other crates. Its graphs, matching,
//! guards, quantifiers and state identity are its own, so that it and the oracle
//! can be held against each other. This crate serves `lmno`, whose API is the stable one.

mod compile;
mod connectors;
mod explore;
mod faults;
mod fusion;
mod graph;
mod index;
mod intern;
mod label;
mod machine;
mod molecule;
mod rewrite;
mod rules;
mod run;
mod search;
mod state;
mod value;
mod write;

use lmno_budget::{Budget, Limit};
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::rule::Rule;

pub use self::explore::{Halt, Space, Stepper};
#[cfg(feature = "faults")]
pub use self::faults::Fault;
pub use self::run::Run;

use self::faults::Planted;
use self::machine::Machine;

/// Why the engine gives no answer for a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Declined {
    /// The program has, or a step needs, an integer outside the range of `i64`.
    #[error("the fast engine cannot represent an integer past 64 bits")]
    BigInteger,
    /// The program has this construct, which the engine cannot run.
    #[error("the fast engine cannot run {0}")]
    Unsupported(&'static str),
}

/// Why a search ends early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stop {
    /// The caller has seen enough matches.
    Enough,
    /// The caller will rewrite the last match in place, so it stays as it is, with its claims and its cuts.
    Chosen,
    Limit(Limit),
    Declined(Declined),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        Stop::Limit(limit)
    }
}

impl From<Declined> for Stop {
    fn from(why: Declined) -> Stop {
        Stop::Declined(why)
    }
}

/// What an exploration may use.
#[derive(Clone, Debug)]
pub struct Limits {
    /// The most states to store. The initial state is always stored.
    pub max_states: usize,
    /// The most threads to run on, the calling one included.
    pub threads: usize,
    /// Time, memory, and the effort for one state.
    pub budget: Budget,
}

impl Default for Limits {
    /// One thread, any number of states, and the default budget.
    fn default() -> Limits {
        Limits {
            max_states: usize::MAX,
            threads: 1,
            budget: Budget::default(),
        }
    }
}

/// How far an exploration has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The states found so far.
    pub states: usize,
    /// The transitions found so far.
    pub transitions: usize,
}

/// A program to explore or to run.
pub struct Engine<'a> {
    program: &'a Program,
    semantics: Semantics,
    keep_transitions: bool,
    report: Option<&'a mut dyn FnMut(Progress)>,
    fault: Planted,
}

impl<'a> Engine<'a> {
    /// An engine for `program`, which must be well-formed.
    pub fn new(program: &'a Program, semantics: Semantics) -> Engine<'a> {
        Engine {
            program,
            semantics,
            keep_transitions: false,
            report: None,
            fault: Planted::default(),
        }
    }

    /// Makes an exploration list its transitions, and not only count them.
    pub fn keep_transitions(mut self) -> Engine<'a> {
        self.keep_transitions = true;
        self
    }

    /// Makes an exploration call `report` now and then, on the calling thread.
    pub fn on_progress(mut self, report: &'a mut dyn FnMut(Progress)) -> Engine<'a> {
        self.report = Some(report);
        self
    }

    /// Plants `fault` in this engine alone.
    #[cfg(feature = "faults")]
    pub fn with_fault(mut self, fault: Fault) -> Engine<'a> {
        self.fault = Planted(Some(fault));
        self
    }

    /// Every state that the program can reach, or those found before a limit.
    pub fn explore(self, limits: &Limits) -> Result<Space, Declined> {
        let (machine, graph) = Machine::load(self.program, &[], self.semantics, self.fault)?;
        let mut silent = |_| {};
        let report = self.report.unwrap_or(&mut silent);
        explore::explore(machine, graph, limits, self.keep_transitions, report)
    }

    /// The states of the program, to be explored on demand. Of each proposition only the head and the guard
    /// are read, and they match as in QLMNtal.
    pub fn stepper(self, propositions: &[Rule], budget: &Budget) -> Result<Stepper, Halt> {
        let loaded = Machine::load(self.program, propositions, self.semantics, self.fault);
        let (machine, graph) = loaded.map_err(Halt::Declined)?;
        Stepper::new(machine, graph, budget)
    }

    /// One path from the program, of at most `max_steps` steps.
    pub fn run(self, max_steps: usize, budget: &Budget) -> Result<Run, Declined> {
        let (machine, graph) = Machine::load(self.program, &[], self.semantics, self.fault)?;
        run::run(&machine, graph, max_steps, budget)
    }
}

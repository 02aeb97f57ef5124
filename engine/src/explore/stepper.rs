//! A state space that is explored only as far as its user asks.

use lmno_budget::{Budget, Limit};
use lmno_kernel::program::Program;
use lmno_kernel::role::Timing;

use super::direct::{Direct, Job};
use super::packed;
use super::successors::Successors;
use super::table::Candidates;
use crate::graph::Graph;
use crate::intern::Interner;
use crate::machine::Machine;
use crate::state::Bag;
use crate::write::write;
use crate::{Declined, Stop};

/// Why a question about a state has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The budget ran out, or the state has endlessly many successors.
    Limit(Limit),
    /// The engine cannot run the program.
    Declined(Declined),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        match stop {
            Stop::Limit(limit) => Halt::Limit(limit),
            Stop::Declined(why) => Halt::Declined(why),
            Stop::Enough | Stop::Chosen => unreachable!("the search that asked for it ends there"),
        }
    }
}

/// The states of a program, up to ≡, numbered in the order in which they are found. The initial one is 0.
///
/// Its methods panic on a number that it has not given out.
pub struct Stepper {
    machine: Machine,
    budget: Budget,
    states: Interner<Box<[u8]>>,
    count: usize,
    successors: Successors,
    direct: Direct,
}

impl Stepper {
    pub(crate) fn new(machine: Machine, graph: Graph, budget: &Budget) -> Result<Stepper, Halt> {
        let mut initial = Vec::new();
        packed(&machine, graph, budget)
            .map_err(Halt::Limit)?
            .write(&mut initial);
        let mut stepper = Stepper {
            machine,
            budget: budget.clone(),
            states: Interner::default(),
            count: 0,
            successors: Successors::default(),
            direct: Direct::default(),
        };
        stepper.number(&initial);
        Ok(stepper)
    }

    fn number(&mut self, encoding: &[u8]) -> usize {
        let padding = encoding.iter().rev().take_while(|byte| **byte == 0).count();
        let encoding = &encoding[..encoding.len() - padding];
        let number = self.states.intern(encoding, || encoding.into()) as usize;
        self.count = self.count.max(number + 1);
        number
    }

    fn bag(&self, state: usize) -> Bag {
        let mut bag = Bag::default();
        bag.read(&self.states[state as u32]);
        bag
    }

    /// How many states have been found.
    pub fn state_count(&self) -> usize {
        self.count
    }

    /// The state with this number.
    pub fn state(&self, state: usize) -> Program {
        write(&self.machine, &self.bag(state).graph(&self.machine))
    }

    /// The distinct successors of a state, in ascending order.
    pub fn successors(&mut self, state: usize) -> Result<Vec<usize>, Halt> {
        let (bag, mut found) = (self.bag(state), Candidates::default());
        let (machine, meter) = (&self.machine, &self.budget.meter());
        if !self.successors.of(machine, meter, &bag, &mut found)? {
            return Err(Halt::Limit(Limit::Successors));
        }
        let numbers = found.iter().map(|state| self.number(state.as_flattened()));
        let mut numbers: Vec<usize> = numbers.collect();
        numbers.sort_unstable();
        numbers.dedup();
        Ok(numbers)
    }

    /// Whether the proposition at this position matches at the top level of a state.
    pub fn holds(&mut self, state: usize, proposition: usize) -> Result<bool, Halt> {
        let (bag, machine, meter) = (self.bag(state), &self.machine, &self.budget.meter());
        let code = &machine.propositions[proposition];
        let job = Job {
            machine,
            meter,
            timing: Timing::Counted,
        };
        Ok(self.direct.applies(job, code, &bag)?)
    }
}

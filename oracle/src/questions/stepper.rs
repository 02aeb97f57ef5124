//! The fast engine as a model, on which properties are decided.

use std::cell::RefCell;

use lmno_budget::Budget;
use lmno_engine::{Halt, Stepper};
use lmno_space::explore::Model;
use lmno_space::interface::system::{Key, Successors};
use lmno_space::lmntal::Lmntal;
use lmno_space::{Error, Program};
use lmno_syntax::parse_pattern;
use lmno_syntax::source::Source;

use super::fast::{declined, engine, system};

/// A state's key is the number that the engine gives it.
struct Fast<'a> {
    system: &'a Lmntal,
    stepper: RefCell<Stepper>,
}

pub(super) fn model<'a>(
    program: &'a Program,
    patterns: &[Source],
    budget: &'a Budget,
) -> Result<Box<dyn Model + 'a>, Error> {
    let system = system(program)?;
    let patterns = patterns
        .iter()
        .map(parse_pattern)
        .collect::<Result<Vec<_>, _>>()?;
    let stepper = engine(system).stepper(&patterns, budget).map_err(halted)?;
    Ok(Box::new(Fast {
        system,
        stepper: stepper.into(),
    }))
}

fn halted(halt: Halt) -> Error {
    match halt {
        Halt::Limit(limit) => limit.into(),
        Halt::Declined(why) => declined(why),
    }
}

fn key(state: usize) -> Key {
    (state as u32).to_le_bytes().into()
}

fn number(key: &[u8]) -> usize {
    u32::from_le_bytes(key.try_into().expect("a key of this model")) as usize
}

impl Model for Fast<'_> {
    fn initial(&self) -> Result<Key, Error> {
        Ok(key(0))
    }

    fn successors(&self, state: &[u8]) -> Result<Successors, Error> {
        let (states, limit) = match self.stepper.borrow_mut().successors(number(state)) {
            Ok(states) => (states, None),
            Err(Halt::Limit(limit)) => (Vec::new(), Some(limit)),
            Err(Halt::Declined(why)) => return Err(declined(why)),
        };
        let keys = states.into_iter().map(key).collect();
        Ok(Successors { keys, limit })
    }

    fn holds(&self, state: &[u8], pattern: usize) -> Result<bool, Error> {
        let holds = self.stepper.borrow_mut().holds(number(state), pattern);
        holds.map_err(halted)
    }

    fn key(&self, state: &[u8], budget: &Budget) -> Result<Key, Error> {
        let state = self.stepper.borrow_mut().state(number(state));
        Ok(self.system.reducer.key(&state, budget)?)
    }
}

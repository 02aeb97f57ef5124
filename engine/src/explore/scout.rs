//! Work for idle threads where the search is too narrow to split.
//!
//! A step in place, as `run` takes it, costs far less than expanding a state. So an idle thread
//! runs ahead of the search along one path, and explores from where it gets to. The thread behind
//! it stops when it meets known states, and runs ahead in turn.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use lmno_budget::Budget;

use super::table::Address;
use crate::graph::Graph;
use crate::machine::Machine;
use crate::run::Runner;
use crate::state::{Bag, Packer, size};

/// How many steps a scout takes before it looks whether its state is new,
const STRIDE: usize = 512;
/// and how often it tries.
const STRIDES: usize = 3;

/// A scout gives up on a process with more nodes,
const MOST_NODES: u32 = 1 << 17;
/// or after this many choices in one search.
pub const MOST_CHOICES: u64 = 1 << 15;

/// For how many states the search must have been narrow before the first scout sets out,
const FIRST_PATIENCE: usize = 512;
/// and before one follows a scout that found something. The wait doubles after each that did not.
const LEAST_PATIENCE: usize = 32;

/// A state to set out from.
pub struct Lead {
    pub from: Address,
    patience: usize,
}

/// Decides when to send a scout. One is out at a time.
pub struct Scouting {
    patience: AtomicUsize,
}

impl Default for Scouting {
    fn default() -> Scouting {
        let patience = FIRST_PATIENCE.into();
        Scouting { patience }
    }
}

impl Scouting {
    /// Whether to send one from a search that has been narrow for this many states.
    pub fn is_due(&self, narrow_for: usize) -> bool {
        narrow_for >= self.patience.load(Relaxed)
    }

    pub fn send(&self, from: Address) -> Lead {
        let patience = self.patience.swap(usize::MAX, Relaxed);
        Lead { from, patience }
    }

    pub fn back(&self, lead: Lead, found_something: bool) {
        let patience = match found_something {
            true => LEAST_PATIENCE,
            false => lead.patience.saturating_mul(2),
        };
        self.patience.store(patience, Relaxed);
    }
}

/// Follows one path from `start`, and passes some of its states to `is_new` until that accepts one.
///
/// Whatever stops a step is ignored: the search meets it too, if it gets that far.
pub fn scout(
    machine: &Machine,
    start: &Bag,
    budget: &Budget,
    mut is_new: impl FnMut(&Bag) -> bool,
) -> Option<()> {
    (size(&start.entries, machine) < MOST_NODES.into()).then_some(())?;
    let mut runner = Runner::new(machine, start.graph(machine), budget);
    let (mut packer, mut copy) = (Packer::default(), Graph::default());
    for _ in 0..STRIDES {
        let mut steps = 0;
        while steps < STRIDE && runner.graph.size() < MOST_NODES && runner.step(true).ok()? {
            steps += 1;
        }
        (steps > 0).then_some(())?;
        copy.copy_from(&runner.graph);
        packer.pack(machine, &mut copy, &budget.meter()).ok()?;
        if is_new(&packer.bag) {
            return Some(());
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use lmno_syntax::parse_program;
    use lmno_syntax::source::Source;

    use super::*;
    use crate::write;

    /// The states that a scout shows, if only the one at `new` is new.
    fn shown(text: &str, new: usize) -> (Vec<String>, bool) {
        let program = parse_program(&Source::new("test", text)).unwrap().program;
        let (machine, mut graph) =
            Machine::load(&program, &[], Default::default(), Default::default()).unwrap();
        let (budget, mut packer, mut shown) = (Budget::default(), Packer::default(), Vec::new());
        packer.pack(&machine, &mut graph, &budget.meter()).unwrap();
        let found = scout(&machine, &packer.bag, &budget, |state| {
            let graph = state.graph(&machine);
            let text = write::write(&machine, &graph).process.to_string();
            shown.push(
                text.replace(|c: char| !c.is_ascii_digit(), " ")
                    .split_whitespace()
                    .max_by_key(|digits| digits.len())
                    .unwrap()
                    .to_owned(),
            );
            shown.len() == new
        });
        (shown, found.is_some())
    }

    #[test]
    fn a_scout_goes_on_until_it_meets_a_new_state_or_the_end() {
        let counter = |end| format!("n(0). n(X) :- X < {end}, Y = X + 1 | n(Y).");
        let expect =
            |counts: &[usize], found| (counts.iter().map(usize::to_string).collect(), found);
        assert_eq!(shown(&counter(9999), 2), expect(&[512, 1024], true));
        assert_eq!(shown(&counter(9999), 4), expect(&[512, 1024, 1536], false));
        assert_eq!(shown(&counter(600), 4), expect(&[512, 600], false));
        assert_eq!(
            shown("n(2). n(X) :- Y = X * X | n(Y).", 1),
            expect(&[], false)
        );
    }
}

//! The result of an exploration.

use lmno_semantics::budget::Limit;
use lmno_semantics::program::Program;

use super::table::{Address, Strings};
use super::worker::Findings;
use crate::graph::Graph;
use crate::machine::Machine;
use crate::state::{Bag, Reach, Unpacker};
use crate::write::write;

/// The states of a program, up to ≡, and the transitions among them.
///
/// States are numbered from 0, the initial one. On one thread the numbers
/// follow a breadth-first search; on several they differ from run to run.
pub struct Space {
    machine: Machine,
    shards: Vec<Strings>,
    /// How many states lie in the shards before each, and then in all.
    before: Vec<usize>,
    /// The place of the initial state in the order of the shards. It swaps numbers with the first.
    initial: usize,
    transition_count: usize,
    transitions: Vec<(usize, usize)>,
    finals: Vec<usize>,
    unfinished: Vec<usize>,
    limit: Option<Limit>,
}

impl Space {
    pub(super) fn new(
        machine: Machine,
        shards: Vec<Strings>,
        initial: Address,
        findings: Findings,
        transition_count: usize,
        limit: Option<Limit>,
    ) -> Space {
        let mut before = vec![0];
        for (at, shard) in shards.iter().enumerate() {
            before.push(before[at] + shard.len());
        }
        let place = |address: Address| before[address.shard as usize] + address.position as usize;
        let initial = place(initial);
        let number = |address| swapped(place(address), initial);
        Space {
            transitions: sorted(findings.transitions, |(from, to)| {
                (number(from), number(to))
            }),
            finals: sorted(findings.finals, number),
            unfinished: sorted(findings.unfinished, number),
            machine,
            shards,
            before,
            initial,
            transition_count,
            limit,
        }
    }

    /// How many states were found. It is 0 only if a limit was reached before the initial one was stored.
    pub fn state_count(&self) -> usize {
        self.before[self.shards.len()]
    }

    /// How many distinct pairs of a source and a target were found, self-loops included.
    pub fn transition_count(&self) -> usize {
        self.transition_count
    }

    /// Those pairs in order, if [`Engine::keep_transitions`](crate::Engine::keep_transitions) asked for them.
    pub fn transitions(&self) -> &[(usize, usize)] {
        &self.transitions
    }

    /// The states that are known to have no successor, in order.
    pub fn finals(&self) -> &[usize] {
        &self.finals
    }

    /// The states that may have successors which were not found, in order.
    pub fn unfinished(&self) -> &[usize] {
        &self.unfinished
    }

    /// The limit that left the space incomplete.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// The state with this number.
    ///
    /// # Panics
    ///
    /// If `number` is not less than [`Space::state_count`].
    pub fn state(&self, number: usize) -> Program {
        let place = swapped(number, self.initial);
        let shard = self.before.partition_point(|before| *before <= place) - 1;
        let (mut bag, mut graph) = (Bag::default(), Graph::default());
        bag.read(self.shards[shard].get(place - self.before[shard]));
        let contents = (bag.rules, &bag.entries[..]);
        Unpacker::default().unpack(&self.machine, contents, Reach::ALL, &mut graph);
        write(&self.machine, &graph)
    }
}

fn swapped(number: usize, initial: usize) -> usize {
    match number {
        0 => initial,
        _ if number == initial => 0,
        _ => number,
    }
}

fn sorted<A, B: Ord>(items: Vec<A>, convert: impl Fn(A) -> B) -> Vec<B> {
    let mut items: Vec<B> = items.into_iter().map(convert).collect();
    items.sort_unstable();
    items
}

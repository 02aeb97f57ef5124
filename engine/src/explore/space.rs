//! The result of an exploration.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use lmno_budget::Limit;
use lmno_kernel::program::Program;

use super::finals::Texts;
use super::spawn::Spawned;
use super::table::{Address, Pages};
use super::worker::Findings;
use crate::machine::Machine;
use crate::state::Bag;
use crate::write::write;

/// How many final states make it worth starting a thread.
const FINALS_FOR_A_THREAD: usize = 8;

/// Up to this many final states, each is printed as a whole, and so just as the oracle prints it.
const MOST_PRINTED_WHOLE: usize = 200;

/// The states of a program, up to ≡, and the transitions among them.
///
/// States are numbered from 0, the initial one. On one thread the numbers
/// follow a breadth-first search; on several they differ from run to run.
pub struct Space {
    machine: Machine,
    pages: Pages,
    /// The states that each thread has stored, in ascending order. Their places in all these are their numbers.
    stored: Vec<Vec<Address>>,
    transition_count: usize,
    transitions: Vec<(usize, usize)>,
    finals: Vec<usize>,
    unfinished: Vec<usize>,
    limit: Option<Limit>,
}

impl Space {
    pub(super) fn new(
        machine: Machine,
        pages: Pages,
        findings: Findings,
        transition_count: usize,
        limit: Option<Limit>,
    ) -> Space {
        let stored = findings.stored;
        let number = |address: Address| {
            let mut before = 0;
            for states in &stored {
                match states.binary_search(&address) {
                    Ok(place) => return before + place,
                    Err(_) => before += states.len(),
                }
            }
            unreachable!("every address is that of a stored state")
        };
        Space {
            transitions: sorted(findings.transitions, |(from, to)| {
                (number(from), number(to))
            }),
            finals: sorted(findings.finals, number),
            unfinished: sorted(findings.unfinished, number),
            machine,
            pages,
            stored,
            transition_count,
            limit,
        }
    }

    /// How many states were found. It is 0 only if a limit was reached before the initial one was stored.
    pub fn state_count(&self) -> usize {
        self.stored.iter().map(Vec::len).sum()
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

    /// The final states as `print` writes them, in no order, on up to this many threads. It must leave out rules,
    /// and write congruent states alike. If they are many, it is asked for their parts, each once.
    pub fn final_texts(
        &self,
        threads: usize,
        print: impl Fn(Program) -> String + Sync,
    ) -> Vec<String> {
        let taken = AtomicUsize::new(0);
        let work = || -> Vec<String> {
            let mut texts = Texts::new(&self.machine, &print);
            let states = std::iter::from_fn(|| self.finals.get(taken.fetch_add(1, Relaxed)));
            let text = |&state: &usize| match self.finals.len() > MOST_PRINTED_WHOLE {
                true => texts.state(&self.bag(state)),
                false => print(self.state(state)),
            };
            states.map(text).collect()
        };
        std::thread::scope(|scope| {
            let threads = threads.min(self.finals.len() / FINALS_FOR_A_THREAD);
            let spawned: Vec<_> = (1..threads).map(|_| Spawned::start(scope, work)).collect();
            let mut all = work();
            all.extend(spawned.into_iter().filter_map(Spawned::join).flatten());
            all
        })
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
        write(&self.machine, &self.bag(number).graph(&self.machine))
    }

    fn bag(&self, number: usize) -> Bag {
        let address = self.stored.iter().flatten().nth(number);
        let (mut bytes, mut bag) = (Vec::new(), Bag::default());
        self.pages
            .read(*address.expect("no such state"), &mut bytes);
        bag.read(&bytes);
        bag
    }
}

fn sorted<A, B: Ord>(items: Vec<A>, convert: impl Fn(A) -> B) -> Vec<B> {
    let mut items: Vec<B> = items.into_iter().map(convert).collect();
    items.sort_unstable();
    items
}

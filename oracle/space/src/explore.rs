//! Breadth-first exploration of a state space, in any calculus.

use std::ops::Range;

use indexmap::IndexSet;
use lmno_budget::{Budget, Limit};
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use crate::interface::system::{Key, Successors, System, Wanted};
use crate::{Error, Options};

/// States are expanded this many at a time, in parallel, and then stored in order.
const BATCH: usize = 1024;
/// Unless the user sets a limit, a state's key may outgrow the first state's by this many bytes,
const DEFAULT_GROWTH: usize = 12_000;
/// and the keys of all transitions' targets may add up to this many.
const DEFAULT_TOTAL: usize = 200_000_000;

/// Says whether to stop at a state that has just been expanded, given whether it is final.
pub type Goal<'a> = &'a dyn Fn(&[u8], bool) -> Result<bool, Error>;

/// What to explore, and how.
#[derive(Clone, Copy)]
pub struct Exploration<'a> {
    pub options: &'a Options,
    /// Have the checker accept a derivation of every transition.
    pub certify: bool,
    pub goal: Option<Goal<'a>>,
    /// Told the numbers of states and transitions now and then.
    pub progress: Option<&'a dyn Fn(usize, usize)>,
}

impl<'a> Exploration<'a> {
    pub fn new(options: &'a Options) -> Exploration<'a> {
        Exploration {
            options,
            certify: false,
            goal: None,
            progress: None,
        }
    }
}

/// States in breadth-first order, the initial one first, and the transitions between them.
#[derive(Default)]
pub struct Space {
    states: IndexSet<Key, FxBuildHasher>,
    /// For each state, the one from which it was first reached.
    parents: Vec<u32>,
    /// For each expanded state, where its targets end.
    ends: Vec<usize>,
    targets: Vec<u32>,
    /// For each expanded state, whether all its successors are stored.
    whole: Vec<bool>,
    /// The states that are known to have no successor.
    pub finals: Vec<usize>,
    /// The state at which the goal stopped the exploration.
    pub found: Option<usize>,
    /// Why there may be more states or transitions, the goal aside.
    pub limit: Option<Limit>,
}

impl Space {
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn transition_count(&self) -> usize {
        self.targets.len()
    }

    pub fn key(&self, state: usize) -> &[u8] {
        &self.states[state]
    }

    /// The successors of a state that were found.
    pub fn successors(&self, state: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        let start = state
            .checked_sub(1)
            .and_then(|previous| self.ends.get(previous))
            .map_or(0, |end| *end);
        let range = self.ends.get(state).map_or(0..0, |end| start..*end);
        self.targets[range].iter().map(|target| *target as usize)
    }

    /// Whether all the successors of a state were found.
    pub fn is_expanded(&self, state: usize) -> bool {
        self.whole.get(state) == Some(&true)
    }

    /// Every `(source, target)` pair.
    pub fn transitions(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.ends.len())
            .flat_map(|source| self.successors(source).map(move |target| (source, target)))
    }

    /// The transitions of a shortest path from the initial state.
    pub fn path_to(&self, mut state: usize) -> Vec<(usize, usize)> {
        let mut path = Vec::new();
        while state != 0 {
            path.push((self.parents[state] as usize, state));
            state = self.parents[state] as usize;
        }
        path.reverse();
        path
    }

    /// Transitions as [`System::derive`] takes them.
    pub fn keyed(&self, transitions: &[(usize, usize)]) -> Vec<(&[u8], &[u8])> {
        transitions
            .iter()
            .map(|(source, target)| (self.key(*source), self.key(*target)))
            .collect()
    }

    /// Stores the successors of the next state, as far as `most` states allow.
    fn record(&mut self, successors: Successors, most: usize) {
        let source = self.ends.len();
        self.finals
            .extend((successors.keys.is_empty() && successors.limit.is_none()).then_some(source));
        self.limit = self.limit.or(successors.limit);
        self.whole.push(successors.limit.is_none());
        for key in successors.keys {
            if self.states.len() >= most && !self.states.contains(&key) {
                self.limit = Some(Limit::States);
                self.whole[source] = false;
                continue;
            }
            let (target, is_new) = self.states.insert_full(key);
            self.parents.extend(is_new.then_some(source as u32));
            self.targets.push(target as u32);
        }
        self.ends.push(self.targets.len());
    }
}

/// The bytes that a key may have before a state counts as having grown too much, unless the user sets a limit.
pub fn largest_key(initial: &[u8]) -> usize {
    4 * initial.len() + DEFAULT_GROWTH
}

/// Explores from the initial state. The result is the same on any number of threads.
pub fn explore(
    system: &dyn System,
    exploration: &Exploration,
    budget: &Budget,
) -> Result<Space, Error> {
    let Exploration {
        options,
        certify,
        goal,
        progress,
    } = *exploration;
    let mut space = Space::default();
    let initial = system.initial(budget)?;
    let (largest, mut total) = (largest_key(&initial), 0);
    space.states.insert(initial);
    space.parents.push(0);

    let mut workers = Workers {
        system,
        wanted: Wanted::all(options, certify),
        budget,
        options,
        pool: None,
    };
    while space.ends.len() < space.states.len() {
        let batch = space.ends.len()..space.states.len().min(space.ends.len() + BATCH);
        for (state, successors) in batch.clone().zip(workers.expand(&space, batch)) {
            let successors = successors?;
            total += successors.keys.iter().map(|key| key.len()).sum::<usize>();
            let runaway =
                total > DEFAULT_TOTAL || successors.keys.iter().any(|key| key.len() > largest);
            let stopped = successors
                .limit
                .filter(|limit| matches!(limit, Limit::Time | Limit::Memory | Limit::Interrupted));
            space.record(successors, options.most_states());
            match goal.map_or(Ok(false), |goal| {
                goal(space.key(state), space.finals.last() == Some(&state))
            }) {
                Ok(false) => {}
                Ok(true) => space.found = Some(state),
                Err(Error::Undecided(limit)) => space.limit = Some(limit),
                Err(error) => return Err(error),
            }
            let stopped =
                stopped.or((runaway && options.max_states.is_none()).then_some(Limit::Growth));
            space.limit = stopped.or(space.limit);
            if stopped.is_some()
                || space.found.is_some()
                || space.limit == Some(Limit::States) && goal.is_none()
            {
                return Ok(space);
            }
        }
        if let Err(limit) = budget.check()
            && space.ends.len() < space.states.len()
        {
            space.limit = Some(limit);
            break;
        }
        progress.inspect(|report| report(space.state_count(), space.transition_count()));
    }
    Ok(space)
}

struct Workers<'a> {
    system: &'a dyn System,
    wanted: Wanted,
    budget: &'a Budget,
    options: &'a Options,
    /// Started with the first batch that is worth sharing out. Holds `None` if there is to be one thread.
    pool: Option<Option<rayon::ThreadPool>>,
}

impl Workers<'_> {
    fn expand(&mut self, space: &Space, batch: Range<usize>) -> Vec<Result<Successors, Error>> {
        let expand = |state: usize| {
            self.system
                .successors(space.key(state), self.wanted, self.budget)
        };
        let start = || {
            let threads = self.options.thread_count();
            (threads > 1)
                .then(|| {
                    rayon::ThreadPoolBuilder::new()
                        .num_threads(threads)
                        .build()
                        .ok()
                })
                .flatten()
        };
        match (batch.len() >= 16).then(|| self.pool.get_or_insert_with(start)) {
            Some(Some(pool)) => pool.install(|| batch.into_par_iter().map(expand).collect()),
            _ => batch.map(expand).collect(),
        }
    }
}

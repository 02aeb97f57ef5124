//! Breadth-first exploration of a state space, in any calculus.

use std::cell::OnceCell;

use indexmap::IndexSet;
use lmno_budget::{Budget, Limit};
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use crate::interface::system::{Key, Successors, System, Wanted};
use crate::interface::workbench::Probe;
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
    pub(crate) states: IndexSet<Key, FxBuildHasher>,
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

/// The default bounds on the size of states, which a limit on their number replaces.
pub(crate) struct Growth {
    /// `None` if they do not apply.
    largest: Option<usize>,
    total: usize,
}

impl Growth {
    pub fn new(initial: &[u8], options: &Options) -> Growth {
        Growth {
            largest: options.max_states.is_none().then(|| largest_key(initial)),
            total: 0,
        }
    }

    /// Counts the targets of one state's transitions.
    pub fn add(&mut self, targets: &[Key]) {
        self.total += targets.iter().map(|key| key.len()).sum::<usize>();
    }

    pub fn is_outgrown(&self, key: &[u8]) -> bool {
        (self.largest).is_some_and(|most| key.len() > most || self.total > DEFAULT_TOTAL)
    }
}

/// A state space as some engine makes it on demand, with some patterns to look for. Its keys are its own.
pub trait Model {
    fn initial(&self) -> Result<Key, Error>;

    fn successors(&self, state: &[u8]) -> Result<Successors, Error>;

    /// Those of several states, in order.
    fn expand(&self, states: &[&[u8]]) -> Vec<Result<Successors, Error>> {
        states.iter().map(|state| self.successors(state)).collect()
    }

    /// Whether the pattern with this number matches at the top level of a state.
    fn holds(&self, state: &[u8], pattern: usize) -> Result<bool, Error>;

    /// The key that the program's [`System`] gives a state.
    fn key(&self, state: &[u8], budget: &Budget) -> Result<Key, Error>;
}

/// The oracle as a [`Model`].
pub(crate) struct Oracle<'a> {
    system: &'a dyn System,
    pub probes: Vec<Probe<'a>>,
    wanted: Wanted,
    budget: &'a Budget,
    threads: usize,
    /// Started with the first batch that is worth sharing out. Holds `None` if there is to be one thread.
    pool: OnceCell<Option<rayon::ThreadPool>>,
}

impl<'a> Oracle<'a> {
    pub fn new(system: &'a dyn System, how: &Exploration, budget: &'a Budget) -> Oracle<'a> {
        Oracle {
            system,
            probes: Vec::new(),
            wanted: Wanted::all(how.options, how.certify),
            budget,
            threads: how.options.thread_count(),
            pool: OnceCell::new(),
        }
    }
}

impl Model for Oracle<'_> {
    fn initial(&self) -> Result<Key, Error> {
        Ok(self.system.initial(self.budget)?)
    }

    fn successors(&self, state: &[u8]) -> Result<Successors, Error> {
        self.system.successors(state, self.wanted, self.budget)
    }

    fn expand(&self, states: &[&[u8]]) -> Vec<Result<Successors, Error>> {
        let (system, wanted, budget) = (self.system, self.wanted, self.budget);
        let expand = |state: &&[u8]| system.successors(state, wanted, budget);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads);
        let start = || (self.threads > 1).then(|| pool.build().ok()).flatten();
        match (states.len() >= 16).then(|| self.pool.get_or_init(start)) {
            Some(Some(pool)) => pool.install(|| states.par_iter().map(expand).collect()),
            _ => states.iter().map(expand).collect(),
        }
    }

    fn holds(&self, state: &[u8], pattern: usize) -> Result<bool, Error> {
        Ok(self.probes[pattern](state, self.budget)?)
    }

    fn key(&self, state: &[u8], _: &Budget) -> Result<Key, Error> {
        Ok(state.into())
    }
}

/// Explores from the initial state. The result is the same on any number of threads.
pub fn explore(system: &dyn System, how: &Exploration, budget: &Budget) -> Result<Space, Error> {
    explore_model(&Oracle::new(system, how, budget), how, budget)
}

/// The same with any engine.
pub(crate) fn explore_model(
    model: &dyn Model,
    exploration: &Exploration,
    budget: &Budget,
) -> Result<Space, Error> {
    let (options, goal) = (exploration.options, exploration.goal);
    let mut space = Space::default();
    let initial = model.initial()?;
    let mut growth = Growth::new(&initial, options);
    space.states.insert(initial);
    space.parents.push(0);

    while space.ends.len() < space.states.len() {
        let batch = space.ends.len()..space.states.len().min(space.ends.len() + BATCH);
        let expanded = model.expand(&Vec::from_iter(batch.clone().map(|own| space.key(own))));
        for (state, successors) in batch.zip(expanded) {
            let successors = successors?;
            growth.add(&successors.keys);
            let runaway = successors.keys.iter().any(|key| growth.is_outgrown(key));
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
            let stopped = stopped.or(runaway.then_some(Limit::Growth));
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
        if let Some(report) = exploration.progress {
            report(space.state_count(), space.transition_count());
        }
    }
    Ok(space)
}

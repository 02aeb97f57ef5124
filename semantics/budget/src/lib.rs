//! Limits on a search. Reaching one makes the answer "undecided", never yes or no.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, OnceLock, Weak};
use std::time::{Duration, Instant};

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
///
/// Terms nest as deeply as their source is long, so every recursion over them
/// goes through here.
#[inline]
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(96 * 1024, 2 * 1024 * 1024, level)
}

/// The limit that left a question open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time allowed.
    #[error("the time limit was reached")]
    Time,
    /// The memory allowed.
    #[error("the memory limit was reached")]
    Memory,
    /// The user asked to stop.
    #[error("interrupted")]
    Interrupted,
    /// The number of states.
    #[error("the limit on states was reached")]
    States,
    /// The default bound on how large the states of an exploration may get, which a limit on their number replaces.
    #[error("the states grew past the default limit; set --max-states to go on")]
    Growth,
    /// The length of a path.
    #[error("the limit on steps was reached")]
    Steps,
    /// A run can only return to a state that it has passed.
    #[error("the run comes back to an earlier state without reaching a final one")]
    Cycle,
    /// The number of successors of one state.
    #[error("a state has endlessly many successors, or more than the limit")]
    Successors,
    /// The effort spent on one search for a match or a proof.
    #[error("the limit on the size of one search was reached")]
    Search,
    /// The size of a term or an integer.
    #[error("a process or an integer grew past the size limit")]
    Size,
    /// Zero-step rules lead back to a state that they have passed.
    #[error("silent steps go round in a circle")]
    Silent,
}

/// Once it is set, every budget of this process reports [`Limit::Interrupted`].
pub static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

static NEVER: AtomicBool = AtomicBool::new(false);

/// The time and memory that a job may use. Clones share them.
#[derive(Clone, Debug)]
pub struct Budget {
    spent: Arc<OnceLock<Limit>>,
    search: u64,
    interrupted: &'static AtomicBool,
}

impl Default for Budget {
    /// No limit but the default one on the size of a search.
    fn default() -> Budget {
        Budget {
            spent: Arc::default(),
            search: 20_000_000,
            interrupted: &INTERRUPTED,
        }
    }
}

impl Budget {
    /// A budget whose clock starts now. `memory` bounds the bytes that the whole process holds.
    pub fn new(time: Option<Duration>, memory: Option<usize>) -> Budget {
        Budget::watched(time, Limit::Time, memory)
    }

    /// A budget that reports `late` when its time is up.
    fn watched(time: Option<Duration>, late: Limit, memory: Option<usize>) -> Budget {
        let budget = Budget::default();
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        if deadline.is_some() || memory.is_some() {
            let spent = Arc::downgrade(&budget.spent);
            std::thread::spawn(move || watch(&spent, deadline, late, memory));
        }
        budget
    }

    /// A budget that nothing ends, for repeating work that has been done once.
    pub fn unstoppable() -> Budget {
        Budget {
            interrupted: &NEVER,
            ..Budget::default()
        }
    }

    /// A moment more, even after an interrupt, to prove what a search had found when it `reached` a limit.
    /// It ends with that limit again.
    pub fn grace(reached: Limit) -> Budget {
        Budget {
            interrupted: &NEVER,
            ..Budget::watched(Some(Duration::from_millis(500)), reached, None)
        }
    }

    /// This budget, or if it is spent, a [`grace`](Budget::grace).
    pub fn or_grace(&self) -> Budget {
        self.check().map_or_else(Budget::grace, |()| self.clone())
    }

    /// The same time and memory, with this many choices allowed in one search.
    pub fn with_search(&self, search: u64) -> Budget {
        Budget {
            search,
            ..self.clone()
        }
    }

    /// Whether work may go on. Cheap enough for an inner loop.
    #[inline]
    pub fn check(&self) -> Result<(), Limit> {
        if self.interrupted.load(Ordering::Relaxed) {
            return Err(Limit::Interrupted);
        }
        self.spent.get().map_or(Ok(()), |limit| Err(*limit))
    }

    /// A counter for one search.
    pub fn meter(&self) -> Meter<'_> {
        Meter {
            budget: self,
            left: self.search.into(),
        }
    }
}

fn watch(
    spent: &Weak<OnceLock<Limit>>,
    deadline: Option<Instant>,
    late: Limit,
    memory: Option<usize>,
) {
    while let Some(spent) = spent.upgrade().filter(|spent| spent.get().is_none()) {
        if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            spent.get_or_init(|| late);
        }
        if memory.is_some_and(|most| {
            memory_stats::memory_stats().is_some_and(|used| used.physical_mem > most)
        }) {
            spent.get_or_init(|| Limit::Memory);
        }
        drop(spent);
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Counts the choices of one search, so that it ends at the same point on every machine.
#[derive(Debug)]
pub struct Meter<'a> {
    budget: &'a Budget,
    left: std::cell::Cell<u64>,
}

impl Meter<'_> {
    /// What it costs to copy or compile one atom or membrane of a template, which also holds memory.
    pub const PER_PART: usize = 8;

    /// Pays for `choices` more.
    #[inline]
    pub fn spend(&self, choices: usize) -> Result<(), Limit> {
        self.left.set(
            self.left
                .get()
                .checked_sub(choices as u64)
                .ok_or(Limit::Search)?,
        );
        self.budget.check()
    }

    /// The budget behind this meter.
    pub fn budget(&self) -> &Budget {
        self.budget
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grace_ends_with_the_limit_that_it_follows() {
        let grace = Budget::grace(Limit::Memory);
        while grace.check().is_ok() {
            std::thread::sleep(Duration::from_millis(20));
        }
        assert_eq!(grace.check(), Err(Limit::Memory));
    }
}

//! What is found out about a property.

use indexmap::IndexSet;
use lmno_budget::Limit;
use lmno_figures::document::RuleName;
use lmno_figures::tree::Phrase;
use lmno_syntax::source::Diagnostics;
use rustc_hash::FxBuildHasher;

use crate::interface::claim::Claim;
use crate::interface::system::Key;

/// A message, after a short name for its kind.
pub type Warning = (&'static str, Diagnostics);

/// Whether a property holds.
pub enum Verdict {
    /// On this many states, which are all that bear on it.
    Holds(usize),
    Fails(Counterexample),
    Undecided(Limit),
}

/// A checked path, fork or cycle.
pub struct Counterexample {
    /// What it shows, leading up to the states.
    pub summary: String,
    pub states: Vec<Phrase>,
    pub claim: Box<dyn Claim>,
    /// For a temporal property, the initial state and the state after each step.
    pub run: Vec<Moment>,
    /// The position in `run` at which the part starts that repeats for ever.
    pub cycle: Option<usize>,
}

/// A state of a run.
pub struct Moment {
    /// The rule that leads to it.
    pub rule: Option<RuleName>,
    pub state: Phrase,
    /// The propositions that hold in it.
    pub holding: Vec<String>,
}

/// What a search for patterns has seen.
pub(super) struct Searched {
    pub states: IndexSet<Key, FxBuildHasher>,
    /// Whether the program has no other state.
    pub is_all: bool,
    /// The patterns that matched none of them.
    pub unmatched: Vec<usize>,
}

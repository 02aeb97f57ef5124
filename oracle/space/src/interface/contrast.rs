//! What a calculus reports when two of its semantics are held against each other.

use lmno_budget::Limit;
use lmno_figures::tree::Phrase;
use lmno_syntax::source::Source;

use super::claim::Claim;
use super::workbench::Finding;

/// Where to look for a difference.
#[derive(Clone, Copy)]
pub enum Among<'a> {
    /// Programs of one rule whose head and process have at most this size. It is told how many have been tried.
    Small(usize, &'a dyn Fn(usize)),
    /// The states that this program reaches.
    States(&'a Source),
}

/// What was found there.
#[derive(Default)]
pub struct Contrast {
    /// How many programs or states were compared.
    pub tried: usize,
    /// The first difference.
    pub found: Option<Found>,
    /// The limit that kept one of those before it from being compared, if one did.
    pub limit: Option<Limit>,
}

/// A difference between two semantics.
pub enum Found {
    /// The semantics with this index does not take the program, for this reason.
    Refused(usize, String),
    State(Box<State>),
}

/// A state from which two semantics take different steps.
pub struct State {
    /// The atoms, membranes, contexts and quantifiers of its process and its rules.
    pub size: usize,
    /// The state with its rules, as source text.
    pub program: String,
    /// How many steps lead to it, on which the two agree, and their derivations in the first semantics.
    pub path: (usize, Option<Box<dyn Claim>>),
    pub sides: [Behaviour; 2],
}

/// What one semantics does in that state.
pub struct Behaviour {
    /// Its successors that the other lacks.
    pub only: Vec<Phrase>,
    /// Its other successors.
    pub shared: Vec<Phrase>,
    /// The derivation of the first of its own successors; or else, if no rule is stopped, of the first few shared ones.
    pub claim: Option<Box<dyn Claim>>,
    /// The rules that fire in the other semantics alone, each with what stops it here.
    pub stopped: Vec<Finding>,
}

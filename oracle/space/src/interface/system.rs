//! What the commands need from a calculus.

use lmno_budget::{Budget, Limit};
use lmno_figures::document::RuleName;
use lmno_figures::tree::Phrase;
use lmno_syntax::source::Source;

use super::claim::Claim;
use crate::{Calculus, Error, Options};

/// Up to this many steps in one claim, egg is asked for short congruence proofs.
pub(crate) const FEW_STEPS: usize = 20;

/// A state up to ≡. Within one [`System`], keys are equal exactly when the states are congruent.
pub type Key = Box<[u8]>;

/// How successors are to be found.
#[derive(Clone, Copy, Debug)]
pub struct Wanted {
    /// Stop at this many distinct successors.
    pub most: usize,
    /// Stop at this many where there are endlessly many.
    pub most_endless: usize,
    /// Build a derivation of each, and have the checker accept it.
    pub certify: bool,
}

impl Wanted {
    /// All the successors of a state, within the limits of `options`.
    pub fn all(options: &Options, certify: bool) -> Wanted {
        Wanted {
            most: options.most_states().saturating_add(1),
            most_endless: options.max_steps.unwrap_or(32).max(1),
            certify,
        }
    }
}

/// The successors of a state, each once, in an order that depends on the state alone.
pub struct Successors {
    pub keys: Vec<Key>,
    /// Why there may be more.
    pub limit: Option<Limit>,
}

/// A successor, and a rule that makes it.
pub struct Move {
    pub rule: RuleName,
    pub key: Key,
}

/// A program's transition system.
pub trait System: Send + Sync {
    fn calculus(&self) -> Calculus;

    fn initial(&self, budget: &Budget) -> Result<Key, Limit>;

    /// A limit is reported in the result, beside what was found before it.
    fn successors(
        &self,
        state: &[u8],
        wanted: Wanted,
        budget: &Budget,
    ) -> Result<Successors, Error>;

    /// The same successors in the same order, each once for each rule that makes it. None is certified.
    fn moves(&self, state: &[u8], wanted: Wanted, budget: &Budget) -> (Vec<Move>, Option<Limit>);

    /// The program's rules, at any depth.
    fn rule_names(&self) -> Vec<RuleName>;

    /// The state as people read it, with the rules left out. Its text reads back.
    fn phrase(&self, state: &[u8]) -> Phrase;

    /// The source text of a program that starts in this state, rules and all.
    fn text(&self, state: &[u8]) -> String;

    /// The key of the state with its rules left out, and with silent connectors if `silent`.
    fn outline(&self, state: &[u8], silent: bool, budget: &Budget) -> Result<Key, Limit>;

    /// The same for a process in source text, which is taken as a state of this system.
    fn read_outline(&self, source: &Source, silent: bool, budget: &Budget) -> Result<Key, Error>;

    /// Checked derivations of the given `(source, target)` transitions: a fan, a path, a fork or a cycle.
    ///
    /// Each source is the initial state, which appears as it was written, or an earlier target.
    fn derive(
        &self,
        transitions: &[(&[u8], &[u8])],
        budget: &Budget,
    ) -> Result<Box<dyn Claim>, Error>;
}

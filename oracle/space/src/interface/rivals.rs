//! What `compare` needs from a calculus. Processes go by their source text.

use fastrand::Rng;
use lmno_budget::{Budget, Limit};
use lmno_figures::document::RuleName;
use lmno_figures::tree::Phrase;

use super::claim::Claim;
use super::system::{Key, System};
use crate::Error;

/// A top-level rule of one of the two sets.
pub struct Rival {
    pub name: RuleName,
    /// Whether it takes steps of its own: it is no zero-step rule, and in no module.
    pub steps: bool,
    /// Whether it is an ordinary rule, and no system rule either.
    pub is_plain: bool,
    /// Whether it keeps a history, so that a second copy or a second step can tell.
    pub remembers: bool,
}

/// One rule set on one process.
pub trait Trial {
    fn system(&self) -> &dyn System;

    /// A key of a state that both sides give alike. It never has the rule set itself, and has other rules only `with_rules`.
    fn view(&self, state: &[u8], with_rules: bool, budget: &Budget) -> Result<Key, Error>;

    /// The same as people read it.
    fn shown(&self, state: &[u8], with_rules: bool) -> Phrase;
}

/// Two rule sets, numbered 0 and 1.
pub trait Rivals {
    fn rules(&self, side: usize) -> Vec<Rival>;

    /// Whether the programs' own processes, which are not compared, hold different rules.
    fn differ_in_membranes(&self) -> bool {
        false
    }

    /// Whether these rules of the two sides differ only in their names, and so take the same steps.
    fn are_same(&self, rules: [usize; 2]) -> bool;

    /// A checked proof that they are congruent, if one is found and shows that they take the same steps.
    fn prove(&self, rules: [usize; 2], budget: &Budget) -> Result<Option<Box<dyn Claim>>, Error>;

    /// A process on which a rule fires, or nearly does. The `plain` one is the least that should make it fire.
    fn sample(&self, side: usize, rule: usize, plain: bool, dice: &mut Rng) -> Option<String>;

    /// The atoms, membranes and rules of a process.
    fn size(&self, process: &str) -> usize;

    /// Processes that are a little smaller or simpler, the boldest first.
    fn smaller(&self, process: &str) -> Box<dyn Iterator<Item = String> + '_>;

    fn trial(&self, side: usize, process: &str) -> Result<Box<dyn Trial + '_>, Error>;

    fn enumeration(&self) -> Box<dyn Enumeration + '_>;
}

/// Small processes, each once up to ≡, by their number of atoms and membranes.
pub trait Enumeration {
    /// What they are made of, such as `a/0`.
    fn signature(&self) -> Vec<String>;

    /// Those of the next size, from 0 up, unless there are far more than `most`.
    fn next_size(
        &mut self,
        most: usize,
        budget: &Budget,
    ) -> Result<Box<dyn Iterator<Item = String> + '_>, Limit>;
}

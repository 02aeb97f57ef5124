//! Statements that the checker has accepted.

use serde_json::value::RawValue;

use crate::Calculus;
use crate::tree::{Detail, Section};

/// Derivations, each built when it is asked for.
pub(crate) type Sections<'a> = Box<dyn Iterator<Item = Section> + 'a>;

/// One statement with its proof. Only a function that runs the checker makes one.
pub(crate) trait Claim: Send + Sync {
    fn calculus(&self) -> Calculus;

    /// What is proved, one line for each judgement, with the rules that it assumes.
    fn statements(&self) -> Vec<String>;

    /// The derivations, for the renderers.
    fn sections(&self, detail: Detail) -> Sections<'_>;

    /// The JSON object from which the calculus's reader checks and rebuilds this claim.
    fn to_json(&self) -> Box<RawValue>;
}

/// The answer to a question of congruence.
pub(crate) enum Decision {
    Yes(Box<dyn Claim>),
    /// What tells the two sides apart.
    No(String),
}

//! Statements that the checker has accepted.

use serde_json::value::RawValue;

use crate::Calculus;
use crate::tree::{Detail, Section};

/// One statement with its proof. Only a function that runs the checker makes one.
pub(crate) trait Claim: Send + Sync {
    fn calculus(&self) -> Calculus;

    /// What is proved, one line for each judgement, with the rules that it assumes.
    fn statements(&self) -> Vec<String>;

    /// The derivations, for the renderers.
    fn sections(&self, detail: Detail) -> Vec<Section>;

    /// The JSON object from which the calculus's reader checks and rebuilds this claim.
    fn to_json(&self) -> Box<RawValue>;
}

//! Finds every successor of a state up to ≡, and builds its derivation.
//!
//! Nothing here is trusted: a step leaves this crate as a derivation only once the checker
//! has accepted it. This crate serves `lmno`, whose API is the stable one.

mod cause;
mod compiled;
mod derive;
pub mod dhl;
mod enumerate;
mod explain;
mod matcher;
mod pattern;
mod redex;
mod reducer;
mod rewrite;
mod silent;
mod site;
mod successors;
mod warnings;

pub use cause::Cause;
pub use derive::{End, Successor};
pub use enumerate::{Processes, Signature};
pub use explain::{Explanation, Verdict};
pub use matcher::{Miss, Obstacle};
pub use reducer::{Key, Reducer};
pub use warnings::{Ports, Warning, warnings};

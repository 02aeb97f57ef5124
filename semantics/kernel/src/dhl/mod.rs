//! Directed HyperFlatLMNtal: its terms, conditions, rules and checker.
//!
//! Figure numbers in this module refer to Jin Sano's "Formal semantics of Directed
//! HyperFlatLMNtal", which comes with the vertex interpreter. Its congruence rules
//! are called (E1)–(E9) here, and its reduction rules (R1)–(R4), in the order of the figures.

pub mod check;
pub mod claim;
pub mod conditions;
pub mod derivation;
pub mod print;
pub mod scopes;
pub(crate) mod stored;
mod term;

pub use conditions::Process;
pub use term::{Atom, Kind, Name, Rule, Term};

//! The terms, the published rules and the derivation checker of lmno.
//!
//! Figure and section numbers refer to Mishina and Ueda, "Introducing
//! Quantification into a Hierarchical Graph Rewriting Language" (LOPSTR 2024,
//! extended version). This crate serves `lmno`, whose API is the stable one.

pub mod budget;
pub mod check;
pub mod derivation;
pub mod dhl;
pub mod guard;
pub mod name;
pub mod print;
pub mod program;
pub mod quantifier;
pub mod renaming;
pub mod rule;
pub mod source;
mod symbol;
pub mod syntax;
pub mod term;
pub mod wellformed;

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
///
/// Terms nest as deeply as their source is long, so every recursion over them
/// goes through here.
#[inline]
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(96 * 1024, 2 * 1024 * 1024, level)
}

//! Reading LMNtal and QLMNtal: from source text to well-formed terms.
//!
//! The lexer and the grammar give a tree of what was written, whose abbreviations
//! are then expanded. [`lmno_kernel::wellformed`] judges the result, and each violation is
//! traced back to the source.

mod blame;
mod ends;
mod expand;
mod guard;
pub(crate) mod habits;
mod implied;
mod lexer;
pub(crate) mod library;
pub(crate) mod literal;
mod modes;
pub(crate) mod operator;
pub(crate) mod origins;
mod pitfalls;
mod read;
mod reuse;
mod rule;
mod scope;
mod statements;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/lmntal/grammar.rs"
);

pub(crate) use read::{Read, place_of, process};
pub use read::{parse, parse_pattern, parse_template};

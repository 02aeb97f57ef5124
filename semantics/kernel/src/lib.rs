//! All of lmno that one must believe. [`verify`] is the entry: from the text of a certificate to
//! the statements that it proves.
//!
//! | To read | Start at |
//! |---|---|
//! | Terms and their conditions (Figs. 1 and 9, Definitions 1 and 4) | [`term`], [`wellformed`] |
//! | Tables 1 and 2, and `simp`, `cxt` and `neg` (Figs. 10–12) | [`shorthand`], [`quantifier`] |
//! | (E1)–(E10), (EQ), (R1)–(R6), (R3') and (RQ) | [`check`] |
//! | The matches over which a negative premise ranges | `search` |
//! | What the full language adds | [`extension`], [`guard`], [`role`], [`world`] |
//! | Laws that the user assumes | [`assumption`] |
//! | Directed HyperFlatLMNtal | [`dhl`] |
//! | The stored form, and the statement | [`certificate`], [`claim`], [`print`](mod@print) |
//!
//! Figure and section numbers refer to Mishina and Ueda, "Introducing Quantification into a
//! Hierarchical Graph Rewriting Language" (LOPSTR 2024, extended version), and "reading n" to
//! lmno's manual. Rules whose names start with `lmno-` are not the paper's.
//! This crate serves `lmno`, whose API is the stable one.

pub mod assumption;
pub mod certificate;
pub mod check;
pub mod claim;
pub mod crosswise;
pub mod derivation;
pub mod dhl;
mod error;
pub mod extension;
pub mod guard;
mod json;
mod matched;
pub mod name;
mod premise;
pub mod print;
pub mod program;
pub mod quantifier;
pub mod renaming;
pub mod role;
pub mod rule;
mod search;
pub mod shorthand;
mod size;
pub mod spelling;
mod symbol;
pub mod term;
pub mod wellformed;
pub mod world;

pub use certificate::verify;

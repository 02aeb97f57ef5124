//! Proofs of ≡ that egg finds.
//!
//! # The encoding
//!
//! An e-class is a set of congruent terms with the same link occurrences.
//! (E1)–(E3), (E8) and (E10) keep those occurrences, so they fire anywhere.
//! (E4), (E7) and (E9) change them: if they united subterms, the e-graph would
//! hold terms that break the Link Condition, and through those it would prove
//! `a(X),b(X),c(Y),d(Y)` ≡ `a(X),c(X),b(Y),d(Y)`. So they only unite whole
//! terms, under a `top` node. (E5) and (E6) are egg's congruence closure.
//!
//! Like every search, this one only proposes: the checker decides.

mod avoid;
mod axioms;
pub(crate) mod explain;
mod graph;
mod language;
mod lemma;
mod moves;
mod rules;
mod search;
mod shorten;

pub use avoid::avoid;
pub(crate) use lemma::lemma;
pub(crate) use moves::apply;
pub use rules::{Difference, Place, RuleVerdict, Width, search_rules};
pub use search::search;

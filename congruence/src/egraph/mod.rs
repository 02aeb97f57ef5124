//! Proofs of ≡ by equality saturation. `table.rs` lists the rewrites, and egg's runner applies them.
//!
//! # The encoding
//!
//! An e-class is a set of congruent terms with the same occurrences of free names, which are its
//! analysis. A rewrite that keeps them, like (E2) or (E10), unites subterms, and (E5) and (E6) are
//! egg's congruence closure. (E4), (E7) and (E9) change them: if they united subterms, the e-graph
//! would hold terms that break the Link Condition, and through those it would prove
//! `a(X),b(X),c(Y),d(Y)` ≡ `a(X),c(X),b(Y),d(Y)`. So they unite only whole terms, under a `top` node.
//!
//! Like every search, this one only proposes: the checker decides. Where it finds no proof, it
//! answers [`Limit::Search`](lmno_budget::Limit::Search), which does not show that there is none.

mod assumed;
mod dhl;
mod entry;
mod explain;
mod language;
mod lemma;
mod lmntal;
mod renaming;
mod rewrite;
mod saturate;
mod search;
mod shorten;
mod table;

pub(crate) use lemma::lemma;
pub(crate) use search::is_large;
pub use search::{Effort, dhl_processes, processes, rules, steps};

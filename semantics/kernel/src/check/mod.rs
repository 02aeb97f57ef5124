//! The paper's rules: one function for each, under the paper's name.
//!
//! | Rules | File |
//! |---|---|
//! | (E1)–(E4), (E7)–(E10) | `congruence.rs` |
//! | (E5), (E6) | `whole.rs` |
//! | (EQ) | `eq.rs`, with its condition on names in `copy.rs`; ours for quantifiers that cross is in `cross.rs` |
//! | (R1)–(R5), (R3') | `reduction.rs` |
//! | (R6), (RQ), (CardCond), (NegCond) | `rq.rs` |
//! | `Tθ` | `substitution.rs`, with its side condition in `cut.rs` |
//!
//! They take primitive steps only, and enforce every side condition, and the Link Condition on the whole term.

mod congruence;
mod copy;
mod cross;
mod cut;
mod eq;
mod reduction;
mod rq;
mod substitution;
mod verdict;
mod whole;

pub use congruence::congruence;
pub use eq::rule_congruence;
pub use reduction::{Examined, Inference, Origin};
pub use rq::{Application, applies, neg_cond_terms};
pub use substitution::{Instance, instance, side};
pub use verdict::{Proved, Refuted, refutation, transition, transition_from};
pub(crate) use whole::Whole;

pub use crate::error::CheckError;
pub use crate::premise::{NegCond, Premise};
pub use crate::search::Sight;

//! The checker: one function for each published rule, under the paper's name.
//!
//! It takes primitive steps only, enforces every side condition and the Link
//! Condition on the whole term, and decides negative premises with a matcher
//! of its own. It trusts nothing that a search tells it.

mod congruence;
mod eq;
mod instance;
mod negative;
mod reduction;
mod rq;
mod size;
mod verdict;
mod whole;

pub use congruence::congruence;
pub use eq::rule_congruence;
pub use instance::{Instance, instance};
pub use reduction::{Examined, Inference};
pub use rq::{Application, NegCond, Premise, neg_cond_terms};
pub use verdict::{Proved, Refuted, refutation, transition};

use crate::budget::Limit;
use crate::renaming::Variable;
use crate::term::Term;
use crate::wellformed;

/// Why the checker did not accept a derivation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CheckError {
    /// The derivation is wrong. The text names the rule and the condition.
    #[error("{0}")]
    Rejected(String),
    /// A limit was reached before a premise was decided.
    #[error("{0}")]
    Undecided(#[from] Limit),
}

type Checked<T> = Result<T, CheckError>;

pub(crate) fn reject<T>(rule: &str, why: impl std::fmt::Display) -> Checked<T> {
    Err(CheckError::Rejected(format!("({rule}) {why}")))
}

fn require(condition: bool, rule: &str, why: impl std::fmt::Display) -> Checked<()> {
    if condition { Ok(()) } else { reject(rule, why) }
}

/// A name that a derivation brings in must be one that a program could have.
fn well_spelled(rule: &str, variable: Variable) -> Checked<()> {
    require(
        wellformed::is_spelled(variable),
        rule,
        format_args!("brings in {variable}, which is not a name of its kind"),
    )
}

fn well_formed(process: &Term) -> Checked<()> {
    wellformed::process(process).map_err(|violations| {
        let first = violations.first().map(ToString::to_string);
        CheckError::Rejected(format!("ill-formed process: {}", first.unwrap_or_default()))
    })
}

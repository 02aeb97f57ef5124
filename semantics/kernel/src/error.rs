//! How a check fails.

use std::fmt::Display;

use lmno_budget::Limit;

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

impl CheckError {
    /// The same error, said to lie in `place`.
    pub(crate) fn within(self, place: impl Display) -> CheckError {
        match self {
            CheckError::Rejected(why) => CheckError::Rejected(format!("{place}: {why}")),
            undecided => undecided,
        }
    }
}

pub type Checked<T> = Result<T, CheckError>;

pub fn wrong<T>(why: impl Display) -> Checked<T> {
    Err(CheckError::Rejected(why.to_string()))
}

pub fn reject<T>(rule: &str, why: impl Display) -> Checked<T> {
    wrong(format_args!("({rule}) {why}"))
}

pub fn require(condition: bool, rule: &str, why: impl Display) -> Checked<()> {
    if condition { Ok(()) } else { reject(rule, why) }
}

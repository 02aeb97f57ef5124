//! The ways in which a question can fail to get a yes or a no.

use lmno_semantics::budget::Limit;
use lmno_semantics::source::Diagnostics;

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Program text that is ill-formed or uses a feature that is not supported.
    #[error("{0}")]
    Source(#[from] Diagnostics),
    /// Any other bad input: a missing file, a malformed document, options that do not fit.
    #[error("{0}")]
    Input(String),
    /// A certificate that does not prove what it states.
    #[error("invalid certificate: {0}")]
    Invalid(String),
    /// A limit was reached first.
    #[error("undecided: {0}")]
    Undecided(#[from] Limit),
    /// A fault in lmno, such as the checker rejecting a derivation that lmno built.
    #[error("internal fault: {0}")]
    Internal(String),
}

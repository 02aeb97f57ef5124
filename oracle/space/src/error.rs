//! The ways in which a question can fail to get a yes or a no.

use lmno_budget::Limit;
use lmno_syntax::source::{Diagnostic, Diagnostics};

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Program text that is ill-formed or uses a feature that is not supported.
    #[error("{0}")]
    Source(SourceError),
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

/// What is wrong with a program's text. `Display` gives each message with its place underlined.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct SourceError(Diagnostics);

#[doc(hidden)]
impl SourceError {
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }

    /// As `Display` gives it, in ANSI colours if asked.
    pub fn render(&self, colour: bool) -> String {
        self.0.render(colour)
    }
}

#[doc(hidden)]
impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Error {
        Error::Source(SourceError(diagnostics))
    }
}

//! Why a claim is not exported.

use lmno_budget::Limit;
use lmno_kernel::check::CheckError;

/// Why a claim is not exported.
#[derive(Debug)]
pub enum Refusal {
    /// It has this feature, which the paper's language lacks.
    Outside(&'static str),
    /// It is in that language, but the Coq checker does not take this part of its derivation.
    Unreplayable(&'static str),
    /// The kernel stopped while it computed a term again.
    Kernel(CheckError),
}

impl From<CheckError> for Refusal {
    fn from(error: CheckError) -> Refusal {
        Refusal::Kernel(error)
    }
}

impl From<Limit> for Refusal {
    fn from(limit: Limit) -> Refusal {
        Refusal::Kernel(limit.into())
    }
}

//! LMNtal and QLMNtal behind the interfaces that all calculi share.

mod chain;
mod congruences;
mod definitions;
mod drawing;
mod initial;
mod json;
mod phrases;
mod steps;
mod system;
mod view;
mod workbench;

pub(crate) use congruences::equiv;
pub(crate) use definitions::DEFINITIONS;
pub(crate) use json::read_claim;
pub(crate) use phrases::{Speller, of_term};
pub(crate) use steps::RefutationClaim;
pub(crate) use system::Lmntal;
pub(crate) use workbench::{enumeration, law};

use lmno_semantics::check::CheckError;
use lmno_semantics::program::Semantics;

use crate::{Calculus, Error};

fn calculus(semantics: Semantics) -> Calculus {
    if semantics.quantified {
        Calculus::Qlmntal
    } else {
        Calculus::Lmntal
    }
}

/// The checker's verdict on a derivation that lmno built: to reject one is a fault of lmno's.
pub(crate) fn own(error: CheckError) -> Error {
    match error {
        CheckError::Undecided(limit) => limit.into(),
        CheckError::Rejected(why) => Error::Internal(format!(
            "the checker rejects a derivation that lmno built: {why}"
        )),
    }
}

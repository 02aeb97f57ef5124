//! LMNtal and QLMNtal behind the interfaces that all calculi share.

mod arrange;
mod cautions;
mod chain;
mod congruence_claims;
mod congruences;
mod contrast;
mod definitions;
mod drawing;
mod lack;
mod load;
mod marks;
mod nearest;
mod phrases;
mod premises;
mod rivals;
mod samples;
mod small;
mod spelling;
mod stages;
mod start;
mod steps;
mod stored;
mod system;
mod unrolling;
mod view;
mod workbench;

pub(crate) use congruence_claims::{AssumingClaim, CongruenceClaim};
pub(crate) use congruences::{equiv, law};
pub(crate) use contrast::contrast;
pub(crate) use definitions::DEFINITIONS;
pub(crate) use load::load;
pub use phrases::of_term;
pub(crate) use steps::{RefutationClaim, StepsClaim};
pub use system::Lmntal;

use lmno_kernel::program::Semantics;

use crate::Calculus;

fn calculus(semantics: Semantics) -> Calculus {
    if semantics.quantified {
        Calculus::Qlmntal
    } else {
        Calculus::Lmntal
    }
}

//! LMNtal and QLMNtal behind the interfaces that all calculi share.

mod chain;
mod congruences;
mod definitions;
mod drawing;
mod load;
mod phrases;
mod steps;
mod stored;
mod system;
mod view;
mod workbench;

pub(crate) use congruences::{CongruenceClaim, equiv};
pub(crate) use definitions::DEFINITIONS;
pub(crate) use load::load;
pub use phrases::of_term;
pub(crate) use steps::StepsClaim;
pub use system::Lmntal;
pub(crate) use workbench::law;

use lmno_kernel::program::Semantics;

use crate::Calculus;

fn calculus(semantics: Semantics) -> Calculus {
    if semantics.quantified {
        Calculus::Qlmntal
    } else {
        Calculus::Lmntal
    }
}

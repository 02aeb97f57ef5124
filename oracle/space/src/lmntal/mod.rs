//! LMNtal and QLMNtal behind the interfaces that all calculi share.

mod chain;
mod congruences;
mod definitions;
mod drawing;
mod json;
mod load;
mod phrases;
mod steps;
mod system;
mod view;
mod workbench;

pub(crate) use congruences::equiv;
pub(crate) use definitions::DEFINITIONS;
pub(crate) use json::read_claim;
pub(crate) use load::load;
pub use phrases::of_term;
pub use system::Lmntal;
pub(crate) use workbench::law;

use lmno_semantics::program::Semantics;

use crate::Calculus;

fn calculus(semantics: Semantics) -> Calculus {
    if semantics.quantified {
        Calculus::Qlmntal
    } else {
        Calculus::Lmntal
    }
}

//! Generating, enumerating, rewriting and shrinking the programs of each calculus.

mod dhl;
mod dice;
mod language;
mod lmntal;

use lmno_space::Calculus;

use self::dhl::Dhlmntal;
pub(crate) use self::dice::mix;
pub(crate) use self::language::{Exercised, Language, Selection};
use self::lmntal::Lmntal;

/// The generators and the shrinker for a calculus.
pub(crate) fn language(calculus: Option<Calculus>) -> &'static dyn Language {
    match calculus {
        Some(Calculus::Dhlmntal) => &Dhlmntal,
        _ => &Lmntal,
    }
}

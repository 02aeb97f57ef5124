//! Generating, enumerating, rewriting and shrinking the programs of each calculus.

mod dhl;
mod dice;
mod language;
mod lmntal;

use lmno_space::Calculus;

use self::dhl::Dhlmntal;
pub(crate) use self::dice::mix;
pub(crate) use self::language::{Candidates, Exercised, Fault, Language, Selection};
use self::lmntal::Lmntal;

/// The table of calculi. The first is that of a program that names none.
static LANGUAGES: [(Calculus, &dyn Language); 3] = [
    (Calculus::Lmntal, &Lmntal),
    (Calculus::Qlmntal, &Lmntal),
    (Calculus::Dhlmntal, &Dhlmntal),
];

/// The generators and the shrinker for a calculus.
pub(crate) fn language(calculus: Option<Calculus>) -> &'static dyn Language {
    let named = LANGUAGES.iter().find(|row| Some(row.0) == calculus);
    named.unwrap_or(&LANGUAGES[0]).1
}

pub(crate) fn usual_calculus() -> Calculus {
    LANGUAGES[0].0
}

//! Questions beyond steps, in any calculus: congruence, laws, what holds of the reachable states,
//! and whether two rule sets agree.

pub mod compare;
pub mod properties;

use lmno_syntax::source::Source;

use crate::interface::claim::Decision;
use crate::interface::workbench::Law;
use crate::{Calculus, Error, Options, calculi};

/// `options`, with the calculus that either side's name asks for.
pub fn for_both(left: &Source, right: &Source, options: &Options) -> Options {
    let calculus = calculi::chosen(left, options).or(calculi::chosen(right, options));
    options.with(|options| options.calculus = calculus)
}

/// Decides `left ≡ right`, with a proof that uses none of the rules in `without`.
pub fn equiv(
    left: &Source,
    right: &Source,
    without: &[&str],
    options: &Options,
) -> Result<Decision, Error> {
    let options = for_both(left, right, options);
    (calculi::row(options.calculus).equiv)(left, right, without, &options)
}

/// Derives or refutes the law `left ≡ right`, and says in which calculus.
pub fn law(left: &Source, right: &Source, options: &Options) -> Result<(Calculus, Law), Error> {
    let options = for_both(left, right, options);
    let row = calculi::row(options.calculus);
    Ok((row.calculus, (row.law)(left, right, &options)?))
}

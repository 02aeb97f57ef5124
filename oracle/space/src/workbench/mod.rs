//! Questions beyond steps, in any calculus: congruence, laws, what holds of the reachable states,
//! and whether two rule sets agree.

pub mod compare;
pub mod properties;

use lmno_semantics::source::Source;

use crate::interface::claim::Decision;
use crate::interface::workbench::Law;
use crate::{Calculus, Certificate, Error, Options, calculi};

/// The answer of [`equiv`].
#[derive(Debug)]
pub enum Equivalence {
    /// The two are congruent, by this proof.
    Congruent(Certificate),
    /// They are not, and this tells them apart.
    Different(String),
}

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
) -> Result<Equivalence, Error> {
    let options = for_both(left, right, options);
    Ok(
        match (calculi::row(options.calculus).equiv)(left, right, without, &options)? {
            Decision::Yes(claim) => Equivalence::Congruent(Certificate::new(vec![claim], None)),
            Decision::No(difference) => Equivalence::Different(difference),
        },
    )
}

/// Derives or refutes the law `left ≡ right`, and says in which calculus.
pub fn law(left: &Source, right: &Source, options: &Options) -> Result<(Calculus, Law), Error> {
    let options = for_both(left, right, options);
    let row = calculi::row(options.calculus);
    Ok((row.calculus, (row.law)(left, right, &options)?))
}

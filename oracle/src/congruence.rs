//! Whether two processes are congruent.

use lmno_semantics::source::Source;
use lmno_space::workbench::{self, Equivalence};
use lmno_space::{Error, Options};

/// Decides whether two processes are congruent, or two quantified rules.
///
/// The proof uses none of the rules that `without` names. If the two are congruent
/// but no such proof is found, the answer is [`Error::Undecided`].
///
/// ```
/// use lmno::{Equivalence, Options, equiv};
///
/// let options = Options::default();
/// assert!(matches!(equiv("X=Y", "Y=X", &["E8", "E4"], &options)?, Equivalence::Congruent(_)));
/// assert!(matches!(equiv("{a}, b", "{a, b}", &[], &options)?, Equivalence::Different(_)));
/// # Ok::<(), lmno::Error>(())
/// ```
pub fn equiv(
    left: &str,
    right: &str,
    without: &[&str],
    options: &Options,
) -> Result<Equivalence, Error> {
    workbench::equiv(
        &Source::new("left", left),
        &Source::new("right", right),
        without,
        options,
    )
}

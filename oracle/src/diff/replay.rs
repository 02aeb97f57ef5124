//! `lmno test` on an engine under test.

use super::engine::Engine;
use super::subject::Subject;
use super::tester::Tester;
use super::verdict::Verdict;
use crate::cases::Case;
use crate::testing::{self, Outcome};
use crate::{Error, Limit};

/// A case passes if the oracle meets its expectations and the engine agrees with the oracle.
/// The counts of an engine are not held against the case, since it may rightly have other ones.
pub(crate) fn replay(case: &Case, engine: &dyn Engine) -> Result<Outcome, Error> {
    let expectations = testing::run(case, &|program, expected| {
        testing::oracle(program, expected, false)
    })?;
    if let Outcome::Failed(why) = expectations {
        return Ok(Outcome::Failed(format!("the oracle fails it: {why}")));
    }
    let trial = match Tester::new(engine, &case.options).trial(&Subject::of_case(case)?) {
        Err(Error::Undecided(limit)) => return Ok(Outcome::Undecided(limit)),
        trial => trial?,
    };
    Ok(match trial.outcome.verdict() {
        // One path can be right in a space that is too large to settle the expectations.
        Verdict::Agrees => expectations,
        Verdict::OracleUndecided => Outcome::Undecided(
            trial
                .reference
                .and_then(|reference| reference.limit())
                .unwrap_or(Limit::Search),
        ),
        _ => Outcome::Failed(
            [
                vec![trial.outcome.symptom.to_string()],
                trial.outcome.explanation,
            ]
            .concat()
            .join("\n"),
        ),
    })
}

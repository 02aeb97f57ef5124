//! `lmno test` on an engine under test.

use lmno_budget::Limit;
use lmno_space::Error;

use crate::cases::Case;
use crate::engine::Engine;
use crate::expectations::{self, Outcome};
use crate::subject::Subject;
use crate::trial::Tester;
use crate::verdict::Verdict;

/// A case passes if the oracle meets its expectations and the engine agrees with the oracle.
/// The counts of an engine are not held against the case, since it may rightly have other ones.
pub fn replay(case: &Case, engine: &dyn Engine) -> Result<Outcome, Error> {
    let expectations = expectations::run(case, &|program, expected| {
        expectations::oracle(program, expected, false)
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

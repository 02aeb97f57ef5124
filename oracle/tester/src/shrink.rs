//! Making a failing program as small as it will go.

use std::time::Duration;

use lmno_space::Error;
use rustc_hash::FxHashSet;

use crate::languages::{Language, language};
use crate::subject::Subject;
use crate::trial::{Tester, Trial};
use crate::verdict::{Outcome, Verdict};

/// The work that one failure gets. Trying a program costs 1, and 1 more for every ten of its states.
const EFFORT: usize = 6000;

/// What it costs to wait for an engine in vain.
const WAIT: usize = 150;

/// The time that an engine has for a smaller program when its failure is to take too long.
const HASTY: Duration = Duration::from_secs(1);

struct Shrinker<'a> {
    tester: Tester<'a>,
    language: &'static dyn Language,
    tried: FxHashSet<(String, [bool; 3])>,
    effort: usize,
}

/// A trial with the same symptom, of a program from which no edit leads to another such.
pub(crate) fn shrink(tester: &Tester, original: Trial) -> Result<Trial, Error> {
    let Some(reference) = &original.reference else {
        return Ok(original);
    };
    let language = language(Some(reference.system().calculus()));
    let mut hasty = tester.clone();
    hasty.limits.max_states = Some(tester.limits.most_states().min(2 * reference.len() + 60));
    if original.outcome.verdict() == Verdict::Timeout {
        hasty.timeout = tester.timeout.min(HASTY);
    }
    let mut shrinker = Shrinker {
        tester: hasty,
        language,
        tried: FxHashSet::default(),
        effort: EFFORT,
    };
    let mut smallest = None;
    while let Some(smaller) = shrinker.step(smallest.as_ref().unwrap_or(&original))? {
        smallest = Some(smaller);
    }
    // What is reported has failed just as the user will run it.
    let confirmed = smallest
        .map(|trial| {
            tester.trial(&Subject {
                verbatim: true,
                ..trial.subject
            })
        })
        .transpose()?;
    Ok(confirmed
        .filter(|trial| trial.outcome.symptom == original.outcome.symptom)
        .unwrap_or(original))
}

impl Shrinker<'_> {
    /// The first smaller program that fails in the same way.
    fn step(&mut self, failure: &Trial) -> Result<Option<Trial>, Error> {
        let reference = failure.reference.as_ref();
        let state = reference
            .zip(failure.outcome.path.last())
            .map(|(reference, &state)| reference.text(state));
        // A program whose states are all known makes the better test case.
        let complete = reference.is_some_and(|reference| reference.limit().is_none());
        let mut candidates = self.language.smaller(&failure.subject, state.as_deref());
        while self.effort > 0 {
            let mut batch: Vec<Subject> = (candidates
                .by_ref()
                .filter(|subject| !self.tried.contains(&identity(subject))))
            .take(self.tester.engine.batch())
            .collect();
            if batch.is_empty() {
                break;
            }
            // Each batch may cost a launch of a compiler, so its longest stride is tried first.
            batch.sort_by_key(|subject| subject.text().len());
            self.tester
                .engine
                .prepare(&batch.iter().collect::<Vec<_>>());
            for subject in &batch {
                if self.effort == 0 || !self.tried.insert(identity(subject)) {
                    continue;
                }
                let trial = self.attempt(subject, complete)?;
                if let Some(trial) =
                    trial.filter(|trial| trial.outcome.symptom == failure.outcome.symptom)
                {
                    return Ok(Some(trial));
                }
            }
        }
        Ok(None)
    }

    fn attempt(&mut self, subject: &Subject, complete: bool) -> Result<Option<Trial>, Error> {
        self.spend(1);
        let reference = match self.tester.reference(subject) {
            Err(Error::Source(_) | Error::Input(_)) => return Ok(None),
            Err(error) => return Outcome::undecided(error).map(|_| None),
            Ok(reference) => reference,
        };
        self.spend(reference.len() / 10);
        if complete && reference.limit().is_some() {
            return Ok(None);
        }
        let trial = self.tester.against(reference)?;
        self.spend(WAIT * usize::from(trial.outcome.verdict() == Verdict::Timeout));
        Ok(Some(trial))
    }

    fn spend(&mut self, effort: usize) {
        self.effort = self.effort.saturating_sub(effort);
    }
}

fn identity(subject: &Subject) -> (String, [bool; 3]) {
    let modes = [
        subject.silent_connectors,
        subject.anchor_membranes,
        subject.calculus.is_some(),
    ];
    (subject.text().into(), modes)
}

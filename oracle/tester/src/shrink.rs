//! Making failing programs as small as they will go, without turning one fault into another.

use std::time::Duration;

use lmno_space::Error;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::engine::{Notice, Way};
use crate::languages::{Candidates, Fault, Language, language};
use crate::subject::Subject;
use crate::trial::{Tester, Trial};
use crate::verdict::{Outcome, Verdict};

/// The work that one failure gets. Trying a program costs 1, and 1 more for every ten of its states.
const EFFORT: usize = 6000;

/// What it costs to wait for an engine in vain.
const WAIT: usize = 150;

/// The time that an engine has for a smaller program when its failure is to take too long.
const HASTY: Duration = Duration::from_secs(1);

/// How many candidates are offered after a success. The number doubles for as long as none fails.
const FIRST_STRIDE: usize = 8;

struct Shrinker<'a> {
    tester: &'a Tester<'a>,
    /// The same with tighter limits.
    hasty: Tester<'a>,
    language: &'static dyn Language,
    /// The one way in which the engine is asked.
    way: Way,
    original: Trial,
    smallest: Option<Trial>,
    fault: Fault,
    /// The candidates that are left, each with its position among all of them.
    candidates: Box<dyn Iterator<Item = (usize, Subject)> + Send>,
    offered: Vec<(usize, Subject)>,
    stride: usize,
    tried: FxHashSet<(String, [bool; 4])>,
    effort: usize,
}

/// For each failure, a trial with the same fault, of a program from which no edit leads to another such.
/// The failures are shrunk in step, so that one launch of a compiler serves the candidates of them all.
pub(crate) fn shrink<'a>(failures: Vec<(&'a Tester<'a>, Trial)>) -> Result<Vec<Trial>, Error> {
    let Some(engine) = failures.first().map(|(tester, _)| tester.engine) else {
        return Ok(Vec::new());
    };
    let start = |(tester, trial)| Shrinker::new(tester, trial);
    let mut shrinkers: Vec<Shrinker> = failures.into_iter().map(start).collect();
    loop {
        shrinkers.par_iter_mut().for_each(Shrinker::offer);
        if shrinkers.iter().all(|own| own.offered.is_empty()) {
            return shrinkers.into_par_iter().map(Shrinker::confirmed).collect();
        }
        engine.prepare(&Vec::from_iter(shrinkers.iter().map(|own| Notice {
            subjects: own.offered.iter().map(|(_, subject)| subject).collect(),
            only: Some(&own.way),
        })));
        shrinkers.par_iter_mut().try_for_each(Shrinker::step)?;
    }
}

impl<'a> Shrinker<'a> {
    fn new(tester: &'a Tester<'a>, original: Trial) -> Shrinker<'a> {
        let reference = original.reference.as_ref();
        let states = reference.map_or(0, |reference| reference.len());
        let mut hasty = tester.clone();
        hasty.limits.max_states = Some(tester.limits.most_states().min(2 * states + 60));
        if original.outcome.verdict() == Verdict::Timeout {
            hasty.timeout = tester.timeout.min(HASTY);
        }
        let mut shrinker = Shrinker {
            tester,
            hasty,
            language: language(reference.map(|reference| reference.system().calculus())),
            way: original.outcome.way(),
            fault: original.fault(),
            original,
            smallest: None,
            candidates: Box::new(std::iter::empty()),
            offered: Vec::new(),
            stride: 0,
            tried: FxHashSet::default(),
            effort: EFFORT,
        };
        shrinker.restart(0);
        shrinker
    }

    fn failure(&self) -> &Trial {
        self.smallest.as_ref().unwrap_or(&self.original)
    }

    /// The edits before `position` have just been tried on a like program, so they come last.
    fn restart(&mut self, position: usize) {
        let failure = self.failure();
        let Some(reference) = &failure.reference else {
            return;
        };
        let state = (failure.outcome.path.last()).map(|&state| reference.text(state));
        let all = || -> Candidates { self.language.smaller(&failure.subject, state.as_deref()) };
        let [later, earlier] = [all(), all()].map(Iterator::enumerate);
        let edits = later.skip(position).chain(earlier.take(position));
        let made = edits.flat_map(|(at, edit)| edit().into_iter().map(move |own| (at, own)));
        self.candidates = Box::new(made);
        self.stride = FIRST_STRIDE;
    }

    fn offer(&mut self) {
        let most = self.stride.min(self.tester.engine.batch()).min(self.effort);
        let untried = |(_, subject): &(usize, Subject)| !self.tried.contains(&identity(subject));
        self.offered = (self.candidates.by_ref().filter(untried).take(most)).collect();
        self.offered.sort_by_key(|(_, own)| own.text().len());
        self.stride = self.stride.saturating_mul(2);
    }

    /// Moves on to the first of the offered programs that shows the same fault, if one does.
    fn step(&mut self) -> Result<(), Error> {
        let offered = std::mem::take(&mut self.offered);
        let position = offered.iter().map(|(position, _)| *position).min();
        for (_, subject) in offered {
            if self.effort == 0 || !self.tried.insert(identity(&subject)) {
                continue;
            }
            let Some(trial) = self.attempt(&subject)? else {
                continue;
            };
            let (fault, before) = (trial.fault(), &self.failure().outcome);
            // Losing a suspected cause shows that it was none. Gaining one is a slip into a known fault.
            if (trial.outcome.cause.is_none() || trial.outcome.cause == before.cause)
                && fault.continues(&self.fault)
            {
                (self.smallest, self.fault) = (Some(trial), fault);
                self.restart(position.unwrap_or(0));
                break;
            }
        }
        Ok(())
    }

    /// The trial of a candidate, if it has the symptom.
    fn attempt(&mut self, subject: &Subject) -> Result<Option<Trial>, Error> {
        self.spend(1);
        let reference = match self.hasty.reference(subject) {
            Err(Error::Source(_) | Error::Input(_)) => return Ok(None),
            Err(error) => return Outcome::undecided(error).map(|_| None),
            Ok(reference) => reference,
        };
        self.spend(reference.len() / 10);
        // A program whose states are all known makes the better test case.
        let known = self.failure().reference.as_ref();
        if reference.limit().is_some() && known.is_some_and(|known| known.limit().is_none()) {
            return Ok(None);
        }
        let trial = self.hasty.against(reference, &self.way)?;
        self.spend(WAIT * usize::from(trial.outcome.verdict() == Verdict::Timeout));
        Ok(Some(trial).filter(|trial| trial.outcome.symptom == self.original.outcome.symptom))
    }

    fn spend(&mut self, effort: usize) {
        self.effort = self.effort.saturating_sub(effort);
    }

    /// What is reported has failed just as the user will run it, and in every way that the engine has.
    fn confirmed(self) -> Result<Trial, Error> {
        let Some(smallest) = self.smallest else {
            return Ok(self.original);
        };
        let alone = Subject {
            verbatim: true,
            ..smallest.subject
        };
        let symptom = &self.original.outcome.symptom;
        let trial = self.tester.trial_for(&alone, symptom)?;
        Ok(match trial.outcome.symptom == *symptom {
            true => trial,
            false => self.original,
        })
    }
}

fn identity(subject: &Subject) -> (String, [bool; 4]) {
    let modes = [
        subject.silent_connectors,
        subject.anchor_membranes,
        subject.builtin_rules,
        subject.calculus.is_some(),
    ];
    (subject.text().into(), modes)
}

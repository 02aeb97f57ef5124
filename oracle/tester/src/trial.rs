//! Trying an engine on one program.

use std::time::Duration;

use lmno_space::{Calculus, Error, Options};

use crate::engine::{Answer, Engine, Question};
use crate::judge::{Judge, judge_refusal};
use crate::reference::{PREFIX, Reference};
use crate::subject::Subject;
use crate::verdict::{Outcome, Verdict};

/// The time that an engine has for one program, unless the user says otherwise.
const TIMEOUT: Duration = Duration::from_secs(10);

/// It then also has this many times as long as the oracle took.
const SLOWNESS: u32 = 20;

/// An engine, and the limits on it and on the oracle.
#[derive(Clone)]
pub struct Tester<'a> {
    pub engine: &'a dyn Engine,
    pub limits: Options,
    /// The most choices of one of the oracle's searches, if not the default.
    pub search: Option<u64>,
    /// The time that the engine has for one program.
    pub timeout: Duration,
}

/// What came of trying one program.
pub struct Trial {
    pub subject: Subject,
    pub outcome: Outcome,
    /// `None` if the oracle has not even an initial state for the program.
    pub reference: Option<Reference>,
}

impl Trial {
    fn new(reference: Reference, outcome: Outcome) -> Trial {
        Trial {
            subject: reference.subject.clone(),
            outcome,
            reference: Some(reference),
        }
    }

    fn unexplored(subject: &Subject, outcome: Outcome) -> Trial {
        Trial {
            subject: subject.clone(),
            outcome,
            reference: None,
        }
    }
}

impl<'a> Tester<'a> {
    pub fn new(engine: &'a dyn Engine, limits: &Options) -> Tester<'a> {
        let timeout = limits.timeout.unwrap_or(TIMEOUT);
        Tester {
            engine,
            limits: limits.clone(),
            search: None,
            timeout,
        }
    }

    /// The oracle's side of a trial.
    pub fn reference(&self, subject: &Subject) -> Result<Reference, Error> {
        Reference::new(subject, &self.limits, self.search)
    }

    /// Runs the oracle and the engine on a program.
    pub fn trial(&self, subject: &Subject) -> Result<Trial, Error> {
        self.trial_with(subject, &[]).map(|(trial, _)| trial)
    }

    /// The same, and then the engine alone on congruent programs, as long as it agrees.
    /// The trial is that of the one that it fails on, if any. Also says how many of them were compared.
    pub fn trial_with(
        &self,
        subject: &Subject,
        rewritings: &[Subject],
    ) -> Result<(Trial, u64), Error> {
        let unexplored = |outcome| Ok((Trial::unexplored(subject, outcome), 0));
        let reference = match self.reference(subject) {
            Err(Error::Source(errors)) if subject.refused => {
                let calculus = subject.calculus.unwrap_or(Calculus::Lmntal);
                let answers = self.engine.ask(&self.question(subject, calculus))?;
                let why = errors.iter().next().map_or("", |error| &error.message);
                return unexplored(judge_refusal(answers, why)?);
            }
            Err(error) => return unexplored(Outcome::undecided(error)?),
            Ok(reference) => reference,
        };
        let mut judge = Judge::new(&reference);
        let outcome = judge.judge(self.engine.ask(&self.question_like(subject, &reference))?)?;
        let mut compared = 0;
        for rewriting in rewritings
            .iter()
            .filter(|_| outcome.verdict() == Verdict::Agrees)
        {
            let answers = self
                .engine
                .ask(&self.question_like(rewriting, &reference))?;
            let verdict = judge.judge(answers.clone())?.verdict();
            compared += u64::from(!verdict.is_skipped());
            if verdict.is_failure() {
                return Ok((self.rewritten(&reference, rewriting, answers)?, compared));
            }
        }
        Ok((Trial::new(reference, outcome), compared))
    }

    /// The trial of a rewriting whose `answers` are not what the oracle does on the original.
    /// The engine is not asked again, since a failure need not repeat.
    fn rewritten(
        &self,
        original: &Reference,
        rewriting: &Subject,
        answers: Vec<Answer>,
    ) -> Result<Trial, Error> {
        let own = match self.reference(rewriting) {
            Err(error) => return Ok(Trial::unexplored(rewriting, Outcome::undecided(error)?)),
            Ok(own) => own,
        };
        if own.limit().is_none()
            && Judge::new(original)
                .judge(vec![own.answer()])?
                .verdict()
                .is_failure()
        {
            let (original, rewriting) = (original.subject.text(), rewriting.text());
            return Err(Error::Internal(format!(
                "the oracle tells apart the congruent programs\n{original}\n{rewriting}"
            )));
        }
        let outcome = Judge::new(&own).judge(answers)?;
        Ok(Trial::new(own, outcome))
    }

    /// The engine's side of a trial.
    pub fn against(&self, reference: Reference) -> Result<Trial, Error> {
        let answers = self
            .engine
            .ask(&self.question_like(&reference.subject, &reference))?;
        let outcome = Judge::new(&reference).judge(answers)?;
        Ok(Trial::new(reference, outcome))
    }

    fn question<'q>(&self, subject: &'q Subject, calculus: Calculus) -> Question<'q> {
        let (max_states, timeout) = (self.limits.most_states(), self.timeout);
        Question {
            subject,
            calculus,
            max_states,
            timeout,
            search: self.search,
            finite: true,
            terminates: true,
        }
    }

    /// The engine has room for more states than there are, so that it can show which it counts twice.
    fn question_like<'q>(&self, subject: &'q Subject, reference: &Reference) -> Question<'q> {
        let question = self.question(subject, reference.system().calculus());
        let finite = reference.limit().is_none();
        Question {
            max_states: match finite {
                true => question.max_states.max(2 * reference.len()),
                false => question.max_states.min(reference.len().max(PREFIX)),
            },
            timeout: match self.limits.timeout {
                Some(_) => self.timeout,
                None => self.timeout + SLOWNESS * reference.time,
            },
            finite,
            terminates: finite && reference.is_acyclic(),
            ..question
        }
    }
}

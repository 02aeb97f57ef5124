//! Trying an engine on one program.

use std::time::Duration;

use lmno_space::{Calculus, Error, Options};

use crate::engine::{Answer, Diagnosis, Engine, Evidence, Question, Reply, Way};
use crate::judge::{Judge, judge_refusal, overall};
use crate::languages::{Fault, language, usual_calculus};
use crate::reference::{PREFIX, Reference};
use crate::subject::Subject;
use crate::verdict::{Outcome, Symptom, Verdict};

/// The time that an engine has for one program, unless the user says otherwise.
const TIMEOUT: Duration = Duration::from_secs(10);

/// It then also has this many times as long as the oracle took.
const SLOWNESS: u32 = 20;

/// An engine, and the limits on it and on the oracle.
#[derive(Clone)]
pub struct Tester<'a> {
    pub engine: &'a dyn Engine,
    pub limits: Options,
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
    fn unexplored(subject: &Subject, outcome: Outcome) -> Trial {
        Trial {
            subject: subject.clone(),
            outcome,
            reference: None,
        }
    }

    pub(crate) fn fault(&self) -> Fault {
        let fault = |reference: &Reference| {
            language(Some(reference.system().calculus())).fault(reference, &self.outcome)
        };
        self.reference.as_ref().map(fault).unwrap_or_default()
    }
}

impl<'a> Tester<'a> {
    pub fn new(engine: &'a dyn Engine, limits: &Options) -> Tester<'a> {
        Tester {
            engine,
            limits: limits.clone(),
            timeout: limits.timeout.unwrap_or(TIMEOUT),
        }
    }

    /// The oracle's side of a trial.
    pub fn reference(&self, subject: &Subject) -> Result<Reference, Error> {
        Reference::new(subject, &self.limits)
    }

    /// Runs the oracle and the engine on a program.
    pub fn trial(&self, subject: &Subject) -> Result<Trial, Error> {
        self.trial_with(subject, &[]).map(|(trial, _)| trial)
    }

    /// The same, where of several failures the one with `symptom` is wanted.
    pub fn trial_for(&self, subject: &Subject, symptom: &Symptom) -> Result<Trial, Error> {
        match self.reference(subject) {
            Err(error) => Ok(Trial::unexplored(subject, Outcome::undecided(error)?)),
            Ok(reference) => {
                let answers = self.ask(subject, &reference, None)?;
                self.judged(reference, answers, Some(symptom))
            }
        }
    }

    /// The engine's side of a trial, in one of its ways.
    pub fn against(&self, reference: Reference, way: &Way) -> Result<Trial, Error> {
        let answers = self.ask(&reference.subject, &reference, Some(way))?;
        self.judged(reference, answers, None)
    }

    /// A trial, and then the engine alone on congruent programs, as long as it agrees.
    /// The trial is that of the one that it fails on, if any. Also says how many of them were compared.
    pub fn trial_with(
        &self,
        subject: &Subject,
        rewritings: &[Subject],
    ) -> Result<(Trial, u64), Error> {
        let unexplored = |outcome| Ok((Trial::unexplored(subject, outcome), 0));
        let reference = match self.reference(subject) {
            Err(Error::Source(errors)) if subject.refused => {
                let calculus = subject.calculus.unwrap_or_else(usual_calculus);
                let answers = self.put(&self.question(subject, calculus))?;
                let why = errors.iter().next().map_or("", |error| &error.message);
                return unexplored(judge_refusal(answers, why)?);
            }
            Err(error) => return unexplored(Outcome::undecided(error)?),
            Ok(reference) => reference,
        };
        let mut judge = Judge::new(&reference);
        let outcome = overall(judge.judge(self.ask(subject, &reference, None)?)?, None)?;
        let mut compared = 0;
        for rewriting in (rewritings.iter()).filter(|_| outcome.verdict() == Verdict::Agrees) {
            let answers = self.ask(rewriting, &reference, None)?;
            let verdict = overall(judge.judge(answers.clone())?, None)?.verdict();
            compared += u64::from(!verdict.is_skipped());
            if verdict.is_failure() {
                let trial = self.rewritten(&reference, rewriting, answers)?;
                if trial.outcome.verdict() != Verdict::Declined {
                    return Ok((trial, compared));
                }
                compared -= 1;
            }
        }
        Ok((self.diagnosed(reference, outcome)?, compared))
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
        if own.limit().is_none() && fails(original, vec![own.answer()])? {
            let (original, rewriting) = (original.subject.text(), rewriting.text());
            return Err(Error::Internal(format!(
                "the oracle tells apart the congruent programs\n{original}\n{rewriting}"
            )));
        }
        self.judged(own, answers, None)
    }

    fn judged(
        &self,
        reference: Reference,
        answers: Vec<Answer>,
        wanted: Option<&Symptom>,
    ) -> Result<Trial, Error> {
        let outcome = overall(Judge::new(&reference).judge(answers)?, wanted)?;
        self.diagnosed(reference, outcome)
    }

    /// The trial with what the engine's driver can say of a failure, which may be that it is none.
    fn diagnosed(&self, reference: Reference, outcome: Outcome) -> Result<Trial, Error> {
        let mut trial = Trial {
            subject: reference.subject.clone(),
            outcome,
            reference: Some(reference),
        };
        let (Some(reference), true) = (&trial.reference, trial.outcome.verdict().is_failure())
        else {
            return Ok(trial);
        };
        let way = trial.outcome.way();
        let diagnosis = self.engine.diagnose(&Evidence {
            subject: &trial.subject,
            symptom: &trial.outcome.symptom,
            flags: &trial.outcome.flags,
            states: &|| reference.texts_up_to(&trial.outcome.path, &trial.outcome.steps),
            rule: &|| trial.fault().rule,
        });
        let is_notation = |plain: Subject| -> Result<bool, Error> {
            Ok(!fails(reference, self.ask(&plain, reference, Some(&way))?)?)
        };
        let excuse = match (diagnosis, self.engine.plainly(&trial.subject)) {
            (Some(Diagnosis::Excused(why)), _) => Some(why),
            (None, Some(plain)) => {
                is_notation(plain)?.then_some("it reads the notation differently")
            }
            _ => None,
        };
        if let Some(why) = excuse {
            trial.outcome = Outcome::new(Verdict::Declined, why);
        } else if let Some(Diagnosis::Cause(cause)) = diagnosis {
            trial.outcome.cause = Some(cause);
        }
        Ok(trial)
    }

    fn question<'q>(&'q self, subject: &'q Subject, calculus: Calculus) -> Question<'q> {
        Question {
            subject,
            calculus,
            include: &self.limits.include,
            max_states: self.limits.most_states(),
            timeout: self.timeout,
            search: self.limits.search,
            finite: true,
            terminates: true,
            depth: 1,
            only: None,
        }
    }

    fn put(&self, question: &Question) -> Result<Vec<Answer>, Error> {
        if self.engine.runs(question.calculus) {
            return self.engine.ask(question);
        }
        let why = format!("it does not run the calculus {}", question.calculus);
        Ok(vec![Reply::Declined(why).into()])
    }

    /// Asks for `subject`, whose state space is that of `reference`.
    /// The engine has room for more states than there are, so that it can show which it counts twice.
    pub(crate) fn ask(
        &self,
        subject: &Subject,
        reference: &Reference,
        only: Option<&Way>,
    ) -> Result<Vec<Answer>, Error> {
        let question = self.question(subject, reference.system().calculus());
        let finite = reference.limit().is_none();
        self.put(&Question {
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
            depth: reference.depth(),
            only,
            ..question
        })
    }
}

fn fails(reference: &Reference, answers: Vec<Answer>) -> Result<bool, Error> {
    let outcomes = Judge::new(reference).judge(answers)?;
    Ok(outcomes.iter().any(|own| own.verdict().is_failure()))
}

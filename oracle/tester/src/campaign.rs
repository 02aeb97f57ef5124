//! Trying an engine on many programs.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use lmno_budget::{Budget, Limit};
use lmno_space::Error;
use rayon::prelude::*;

use crate::engine::{Engine, Notice};
use crate::languages::{Exercised, language};
use crate::plan::{Plan, Programs};
use crate::report::{Finding, Report};
use crate::shrink::shrink;
use crate::subject::Subject;
use crate::trial::{Tester, Trial};
use crate::verdict::{Outcome, Symptom, Verdict};

/// The most states of a program that lmno made, unless the user says otherwise.
const SMALL_SPACE: usize = 60;

/// The most choices of one search in such a program.
const SMALL_SEARCH: u64 = 100_000;

/// A campaign gives up on an engine that times out on this many programs before it answers any.
const PATIENCE: u64 = 5;

/// How many failures with one known cause are shrunk.
const PER_CAUSE: u64 = 2;

/// How long a round of programs should take. Progress is shown and saved between rounds.
const ROUND: Duration = Duration::from_millis(500);

/// The stack of a thread, in bytes. Derivations nest as deeply as membranes do.
const STACK: usize = 32 << 20;

/// A plan that is ready to run on an engine.
pub struct Campaign<'a> {
    plan: &'a Plan,
    /// For given programs, and for those that lmno made.
    testers: [Tester<'a>; 2],
    pub(crate) programs: Programs<'a>,
}

/// One program with its rewritings.
struct Job {
    index: u64,
    subjects: Vec<Subject>,
}

/// What is kept of a job.
struct Done {
    index: u64,
    symptom: Symptom,
    rewritings: u64,
    /// The oracle's states and transitions.
    size: (usize, usize),
    exercised: Exercised,
    failure: Option<Trial>,
    time: Duration,
}

/// Decides which failures become findings.
struct Quota {
    /// How many are shrunk whatever their symptoms. With 0, they are reported as they are.
    most: u64,
    used: u64,
    symptoms: BTreeSet<(Symptom, Vec<String>)>,
    causes: BTreeMap<String, u64>,
}

impl Quota {
    fn left(most: u64, report: &Report) -> Quota {
        let (mut used, mut symptoms, mut causes) = (0, BTreeSet::new(), BTreeMap::new());
        for finding in &report.findings {
            let count = match &finding.cause {
                Some(cause) => causes.entry(cause.clone()).or_default(),
                None => {
                    symptoms.insert((finding.symptom.clone(), finding.flags.clone()));
                    &mut used
                }
            };
            *count = finding.count.saturating_add(*count);
        }
        Quota {
            most,
            used,
            symptoms,
            causes,
        }
    }

    /// Whether no failure like this one has been met. From now on, one has.
    fn is_new(&mut self, outcome: &Outcome) -> bool {
        match outcome.cause {
            Some(cause) if self.causes.contains_key(cause) => false,
            Some(cause) => self.causes.insert(cause.into(), 1).is_none(),
            None => (self.symptoms).insert((outcome.symptom.clone(), outcome.flags.clone())),
        }
    }

    /// Whether to shrink this failure.
    fn admits(&mut self, outcome: &Outcome) -> bool {
        let (due, count) = match outcome.cause {
            _ if self.most == 0 => return false,
            Some(cause) => {
                let count = self.causes.entry(cause.into()).or_default();
                (*count < PER_CAUSE, count)
            }
            None => (
                self.is_new(outcome) || self.used < self.most,
                &mut self.used,
            ),
        };
        *count += u64::from(due);
        due
    }
}

impl<'a> Campaign<'a> {
    pub fn new(plan: &'a Plan, engine: &'a dyn Engine) -> Result<Campaign<'a>, Error> {
        // Small programs need no watch on memory, and are shared out among the threads whole.
        let max_states = plan.options.max_states.or(Some(SMALL_SPACE));
        let small = plan.options.with(|options| {
            options.max_states = max_states;
            options.max_memory = None;
            options.threads = Some(1);
            options.search = Some(SMALL_SEARCH);
        });
        let testers = [&plan.options, &small].map(|limits| Tester::new(engine, limits));
        Ok(Campaign {
            plan,
            testers,
            programs: Programs::new(plan, engine.lacks())?,
        })
    }

    /// How many programs there are in all shards together.
    pub fn count(&self) -> u64 {
        self.programs.len()
    }

    pub(crate) fn tester(&self, index: u64) -> &Tester<'a> {
        &self.testers[usize::from(!self.programs.is_given(index))]
    }

    fn work(&self, job: &Job) -> Result<Done, Error> {
        let (subject, rewritings) = (&job.subjects[0], &job.subjects[1..]);
        let start = Instant::now();
        let trial = || self.tester(job.index).trial_with(subject, rewritings);
        let (trial, rewritings) = catch_unwind(AssertUnwindSafe(trial))
            .unwrap_or_else(|_| Err(Error::Internal("lmno panicked".into())))
            .map_err(|error| self.blame(error, job))?;
        let reference = trial
            .reference
            .as_ref()
            .filter(|_| !trial.outcome.verdict().is_skipped());
        let exercised = reference
            .map(|reference| language(Some(reference.system().calculus())).exercised(reference));
        Ok(Done {
            index: job.index,
            symptom: trial.outcome.symptom.clone(),
            rewritings,
            size: reference.map_or((0, 0), |reference| {
                (reference.len(), reference.space.transition_count())
            }),
            exercised: exercised.unwrap_or_default(),
            failure: trial.outcome.verdict().is_failure().then_some(trial),
            time: start.elapsed(),
        })
    }

    /// A fault of lmno is reported with the program that shows it.
    fn blame(&self, error: Error, job: &Job) -> Error {
        let on = |fault: String| {
            Error::Internal(format!(
                "{fault}\non {}:\n{}",
                self.programs.origin(job.index),
                job.subjects[0].text()
            ))
        };
        match error {
            Error::Internal(fault) => on(fault),
            Error::Source(errors) if !self.programs.is_given(job.index) => on(errors.to_string()),
            error => error,
        }
    }

    /// Runs these programs on the oracle and the engine.
    fn round(&self, indexes: &[u64]) -> Result<VecDeque<Done>, Error> {
        let engine = self.testers[0].engine;
        let batches = indexes.par_chunks(engine.batch()).map(|batch| {
            let jobs: Vec<Job> = batch
                .iter()
                .map(|&index| Job {
                    index,
                    subjects: self.programs.subjects(index),
                })
                .collect();
            engine.prepare(&[Notice {
                subjects: jobs.iter().flat_map(|job| &job.subjects).collect(),
                only: None,
            }]);
            jobs.par_iter().map(|job| self.work(job)).collect()
        });
        let batches: Vec<Vec<Done>> = batches.collect::<Result<_, Error>>()?;
        Ok(batches.into_iter().flatten().collect())
    }

    /// Moves results from the front of `pending` to the report: as many as have enough failures to shrink at once.
    /// After an error, the report is as it was.
    fn record(&self, pending: &mut VecDeque<Done>, report: &mut Report) -> Result<(), Error> {
        let mut quota = Quota::left(self.plan.shrink, report);
        let batch = self.testers[0].engine.batch();
        let (mut taken, mut shrinking, mut whole) = (Vec::new(), Vec::new(), Vec::new());
        while shrinking.len() < rayon::current_num_threads().max(batch)
            && let Some(mut done) = pending.pop_front()
        {
            match done.failure.take() {
                Some(trial) if quota.admits(&trial.outcome) => shrinking.push((done.index, trial)),
                Some(trial)
                    if self.programs.is_given(done.index) || quota.is_new(&trial.outcome) =>
                {
                    whole.push((done.index, trial))
                }
                _ => {}
            }
            taken.push(done);
        }
        let (indexes, failures): (Vec<u64>, Vec<_>) = (shrinking.into_iter())
            .map(|(index, trial)| (index, (self.tester(index), trial)))
            .unzip();
        let shrunk = failures.into_par_iter().chunks(batch).map(shrink);
        let shrunk: Vec<Vec<Trial>> = shrunk.collect::<Result<_, _>>()?;
        whole.extend(indexes.into_iter().zip(shrunk.into_iter().flatten()));
        let findings = (whole.into_par_iter())
            .map(|(index, trial)| Finding::new(&trial, index, self.programs.origin(index)));
        for finding in findings.collect::<Result<Vec<Finding>, Error>>()? {
            report.add_finding(finding);
        }
        for done in taken {
            (report.tally).add(&done.symptom, done.rewritings, done.size, &done.exercised);
            if let Some(subject) = self.plan.given.get(done.index as usize) {
                report.add_given(done.index, subject, done.symptom, done.time);
            }
            report.shards[0].done += 1;
        }
        Ok(())
    }

    /// Goes on with the shard that `report` is of, and calls `grown` as the report grows.
    /// Returns early, with the shard unfinished, if the user interrupts or the engine only ever times out.
    pub fn run(
        &self,
        report: &mut Report,
        mut grown: impl FnMut(&Report) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let threads = self.plan.options.thread_count();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let pool = pool.stack_size(STACK).build().map_err(|_| Limit::Memory)?;
        let least = (self.testers[0].engine.batch() * threads) as u64;
        let (mut size, mut pending) = (least, VecDeque::new());
        // An engine that was given up on may have been mended since.
        let (resumed, began) = (report.shards[0].done, Instant::now());
        loop {
            let shard = report.shards[0];
            let silent = shard.done - resumed >= PATIENCE.max(self.plan.given.len() as u64)
                && report.tally.count(Verdict::Timeout) == shard.done;
            if shard.done == shard.total || silent {
                return Ok(());
            }
            let advanced = pool.install(|| {
                Budget::default().check()?;
                if pending.is_empty() {
                    let (start, positions) = (
                        Instant::now(),
                        shard.done..shard.total.min(shard.done + size),
                    );
                    let indexes: Vec<u64> =
                        positions.map(|position| shard.index(position)).collect();
                    pending = self.round(&indexes)?;
                    size = if start.elapsed() < ROUND {
                        2 * size
                    } else {
                        least.max(size * 3 / 4)
                    };
                }
                self.record(&mut pending, report)
            });
            report.time = began.elapsed();
            match advanced {
                Err(Error::Undecided(Limit::Interrupted)) => return Ok(()),
                advanced => advanced?,
            }
            grown(report)?;
        }
    }
}

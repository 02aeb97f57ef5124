//! Trying an engine on many programs.

use std::collections::{BTreeSet, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use lmno_budget::{Budget, Limit};
use lmno_space::Error;
use rayon::prelude::*;

use crate::engine::Engine;
use crate::languages::{Exercised, language};
use crate::plan::{Plan, Programs};
use crate::report::{Finding, Report};
use crate::shrink::shrink;
use crate::subject::Subject;
use crate::trial::{Tester, Trial};
use crate::verdict::{Symptom, Verdict};

/// The most states of a program that lmno made, unless the user says otherwise.
const SMALL_SPACE: usize = 60;

/// The most choices of one search in such a program.
const SMALL_SEARCH: u64 = 100_000;

/// A campaign gives up on an engine that times out on this many programs before it answers any.
const PATIENCE: u64 = 5;

/// How long a round of programs should take. Progress is shown and saved between rounds.
const ROUND: Duration = Duration::from_millis(500);

/// The stack of a thread, in bytes. Derivations nest as deeply as membranes do.
const STACK: usize = 32 << 20;

/// A plan that is ready to run on an engine.
pub struct Campaign<'a> {
    plan: &'a Plan,
    /// For given programs, and for those that lmno made.
    testers: [Tester<'a>; 2],
    programs: Programs<'a>,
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
}

impl<'a> Campaign<'a> {
    pub fn new(plan: &'a Plan, engine: &'a dyn Engine) -> Result<Campaign<'a>, Error> {
        // Small programs need no watch on memory, and are shared out among the threads whole.
        let max_states = plan.options.max_states.or(Some(SMALL_SPACE));
        let small = plan.options.with(|options| {
            options.max_states = max_states;
            options.max_memory = None;
            options.threads = Some(1);
        });
        let small = Tester {
            search: Some(SMALL_SEARCH),
            ..Tester::new(engine, &small)
        };
        let testers = [Tester::new(engine, &plan.options), small];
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

    fn tester(&self, index: u64) -> &Tester<'a> {
        &self.testers[usize::from(!self.programs.is_given(index))]
    }

    fn work(&self, job: &Job) -> Result<Done, Error> {
        let (subject, rewritings) = (&job.subjects[0], &job.subjects[1..]);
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
            let subjects: Vec<&Subject> = jobs.iter().flat_map(|job| &job.subjects).collect();
            engine.prepare(&subjects);
            jobs.par_iter().map(|job| self.work(job)).collect()
        });
        let batches: Vec<Vec<Done>> = batches.collect::<Result<_, Error>>()?;
        Ok(batches.into_iter().flatten().collect())
    }

    /// Moves results from the front of `pending` to the report: as many as give each thread a failure to shrink.
    /// After an error, the report is as it was.
    fn record(&self, pending: &mut VecDeque<Done>, report: &mut Report) -> Result<(), Error> {
        let mut symptoms: BTreeSet<Symptom> = report
            .findings
            .iter()
            .map(|finding| finding.symptom.clone())
            .collect();
        let mut failures = report.tally.failures();
        let (mut taken, mut wanted) = (Vec::new(), Vec::new());
        while wanted.len() < rayon::current_num_threads()
            && let Some(mut done) = pending.pop_front()
        {
            if let Some(trial) = done.failure.take() {
                let due =
                    symptoms.insert(trial.outcome.symptom.clone()) || failures < self.plan.shrink;
                failures += 1;
                if due || self.programs.is_given(done.index) {
                    wanted.push((done.index, due && self.plan.shrink > 0, trial));
                }
            }
            taken.push(done);
        }
        let findings = wanted.into_par_iter().map(|(index, shrinks, mut trial)| {
            if shrinks {
                trial = shrink(self.tester(index), trial)?;
            }
            Finding::new(&trial, index, self.programs.origin(index))
        });
        for finding in findings.collect::<Result<Vec<Finding>, Error>>()? {
            report.add_finding(finding);
        }
        for Done {
            index,
            symptom,
            rewritings,
            size,
            exercised,
            ..
        } in taken
        {
            report.tally.add(&symptom, rewritings, size, &exercised);
            if self.programs.is_given(index) {
                report.add_given(index, self.programs.origin(index), symptom);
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
        let resumed = report.shards[0].done;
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
            match advanced {
                Err(Error::Undecided(Limit::Interrupted)) => return Ok(()),
                advanced => advanced?,
            }
            grown(report)?;
        }
    }
}

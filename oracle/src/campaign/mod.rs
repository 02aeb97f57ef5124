//! Testing an engine against the oracle.

mod engine;
mod report;

use std::any::type_name;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use lmno_space::files::write_atomically;
use lmno_space::{Error, Options};
use lmno_tester::cases::{self, Corrections};
pub(crate) use lmno_tester::engines::{EngineName, EngineOptions};
use lmno_tester::plan::Plan;
use lmno_tester::report::Description;
pub(crate) use lmno_tester::report::Shard;
use lmno_tester::subject::Subject;

use self::engine::InProcess;
pub use self::engine::{Engine, Question, Reply};
pub use self::report::{Failure, Report};
use self::report::{occupied, unfinished};
use crate::program::Program;
use crate::progress::Progress;
use crate::source::Source;

/// How often the report of a running campaign is written.
const CHECKPOINT: Duration = Duration::from_secs(1);

/// The programs to try an [`Engine`] on, as the options of `lmno diff` choose them.
/// Start from `Campaign::default()` and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    /// Programs of your own.
    pub programs: Vec<Source>,
    /// Every one-rule program up to this size, which is at most 7. The default is 3.
    pub enumerate: usize,
    /// How many programs to generate. The default is 10,000.
    pub generate: u64,
    /// The seed of those.
    pub seed: u64,
    /// The features, such as `guards`, that enumerated and generated programs do not have.
    pub without: Vec<String>,
    /// The extensions, such as `hyperlinks`, that generated programs may have. By default they have none.
    pub with: Vec<String>,
    /// How many congruent rewritings of each program are tried too. `None` is 1 if lmno made it, and else 0.
    pub rewritings: Option<u64>,
    /// After this many failures have been shrunk, only those with a new symptom are. The default is 40.
    pub shrink: u64,
    /// The calculus, the modes and the limits.
    pub options: Options,
    /// The programs of files, which come before `programs`.
    loaded: Vec<Subject>,
}

/// The part of a campaign that one process runs, and where its results go.
pub(crate) struct Job<'a> {
    pub shard: Shard,
    /// Holds the report as it grows. If that is unfinished, the job goes on from there.
    pub checkpoint: Option<&'a Path>,
    /// For the files of the findings.
    pub folder: &'a Path,
    /// Told that the job resumes.
    pub notify: fn(&str),
}

impl Default for Campaign {
    fn default() -> Campaign {
        let plan = Plan::new(Options::default());
        Campaign {
            programs: Vec::new(),
            enumerate: plan.enumerate,
            generate: plan.generate,
            seed: plan.seed,
            without: plan.without,
            with: plan.with,
            rewritings: plan.rewritings,
            shrink: plan.shrink,
            options: plan.options,
            loaded: plan.given,
        }
    }
}

impl Campaign {
    pub(crate) const MOST_ENUMERATED: usize = Plan::MOST_ENUMERATED;

    /// Adds the program in a file, or those of a case file or a folder of case files, under the present `options`.
    /// Without an `encoding`, such as `shift_jis`, programs are in UTF-8 or UTF-16.
    pub fn load(&mut self, path: impl AsRef<Path>, encoding: Option<&str>) -> Result<(), Error> {
        let (path, options) = (path.as_ref(), &self.options);
        let is = |wanted| (path.extension()).is_some_and(|own| own.eq_ignore_ascii_case(wanted));
        if path.is_dir() || is("jsonl") || is("lmntest") {
            for case in cases::read(path, options, encoding, &Corrections::default())? {
                self.loaded.push(Subject::of_case(&case)?);
            }
        } else {
            (self.loaded).push(Subject::new(Source::read(path, encoding)?.text, options));
        }
        Ok(())
    }

    /// Those of your own programs that can be read, but for cases, which say how they are meant.
    pub(crate) fn own_programs(&self) -> impl Iterator<Item = Program> {
        let files = self
            .loaded
            .iter()
            .filter(|own| own.name == own.source.name());
        let files = files.map(|own| Source::new(&own.name, own.text()));
        (files.chain(self.programs.clone()))
            .filter_map(|own| Program::load(own, &self.options).ok())
    }

    /// Runs each program on the oracle and on `engine`, and shrinks those on which they differ. It writes no file.
    pub fn run<E: Engine>(&self, engine: &E) -> Result<Report, Error> {
        let job = Job {
            shard: Shard::WHOLE,
            checkpoint: None,
            folder: Path::new(""),
            notify: |_| {},
        };
        let name = vec!["library".into(), type_name::<E>().into()];
        job.run(&self.plan(self.options.clone()), &InProcess(engine), name)
    }

    /// The same for one of the engines that lmno can drive.
    pub(crate) fn drive(
        &self,
        name: &EngineName,
        own: &EngineOptions,
        job: &Job,
    ) -> Result<Report, Error> {
        let options = (self.options).with(|all| all.calculus = all.calculus.or(name.calculus()));
        job.run(&self.plan(options), &*name.open(own)?, name.arguments(own))
    }

    fn plan(&self, options: Options) -> Plan {
        let subject = |source: &Source| Subject::new(source.text.clone(), &options);
        let programs = self.programs.iter().map(subject);
        Plan {
            given: self.loaded.iter().cloned().chain(programs).collect(),
            enumerate: self.enumerate,
            generate: self.generate,
            seed: self.seed,
            without: self.without.clone(),
            with: self.with.clone(),
            rewritings: self.rewritings,
            shrink: self.shrink,
            options,
        }
    }
}

impl Job<'_> {
    fn run(
        &self,
        plan: &Plan,
        engine: &dyn lmno_tester::engine::Engine,
        name: Vec<String>,
    ) -> Result<Report, Error> {
        let campaign = lmno_tester::campaign::Campaign::new(plan, engine)?;
        let description = Description::new(plan, name, engine.version());
        let mut report =
            lmno_tester::report::Report::new(description, self.shard, campaign.count());
        if let Some(path) = self.checkpoint
            && let Some(stored) = unfinished(path)?
        {
            let (done, fresh) = (stored.shards[0].done, report.shards[0]);
            if stored.campaign != report.campaign || stored.shards != [Shard { done, ..fresh }] {
                return Err(occupied(path));
            }
            (self.notify)(&format!(
                "resuming after {done} of {} programs",
                fresh.total
            ));
            report = stored;
        }
        let save = |report: &lmno_tester::report::Report| {
            let write = |path| write_atomically(path, report.to_json(self.folder).as_bytes());
            self.checkpoint.map_or(Ok(()), write)
        };
        save(&report)?;
        let (progress, mut saved) = (Progress::new(&plan.options), Instant::now());
        campaign.run(&mut report, |report| {
            let Shard { done, total, .. } = report.shards[0];
            progress.update(|| {
                let counts = report.progress();
                format!("{done} of {total} programs: {counts} (Ctrl-C shows what was found)")
            });
            if saved.elapsed() < CHECKPOINT {
                return Ok(());
            }
            saved = Instant::now();
            save(report)
        })?;
        Ok(Report {
            report,
            folder: PathBuf::from(self.folder),
            is_merged: false,
        })
    }
}

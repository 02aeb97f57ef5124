//! `lmno diff`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use lmno_figures::document::Block;
use lmno_space::files::write_atomically;
use lmno_space::{Calculus, Error};
use lmno_syntax::source::Source;
use lmno_tester::campaign::Campaign;
use lmno_tester::cases::{self, Corrections};
use lmno_tester::engines::{EngineName, EngineOptions};
use lmno_tester::plan::Plan;
use lmno_tester::report::{Conclusion, Description, Report, Shard};
use lmno_tester::subject::Subject;

use super::common::Common;
use super::{Answer, complain};
use crate::progress::Progress;

/// How often the report of a running campaign is written.
const CHECKPOINT: Duration = Duration::from_secs(1);

/// Find programs that an engine runs wrongly
///
/// With no program and neither --generate nor --enumerate, the default campaign runs.
/// --timeout is the time for one program [default: 10 for the engine], and --max-states
/// is 60 for the programs that lmno makes.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  lmno diff --engine fast --generate 1000\n  lmno diff model.lmn --engine slim\n  lmno diff --merge shard-*.json"
)]
pub(super) struct Diff {
    /// Programs (- is standard input), case files or folders of case files; with --merge, reports
    files: Vec<PathBuf>,
    /// A program's text
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Vec<String>,
    /// The engine under test: fast, slim, vertex or cmd:COMMAND
    #[arg(long, required_unless_present = "merge")]
    engine: Option<EngineName>,
    /// Try this many generated programs
    #[arg(long, value_name = "N")]
    generate: Option<u64>,
    /// Try every one-rule program of at most this many atoms, membranes, contexts, quantifiers and links
    #[arg(long, value_name = "SIZE", value_parser = clap::value_parser!(u8).range(..=Plan::MOST_ENUMERATED as i64))]
    enumerate: Option<u8>,
    /// The seed of the generated programs
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Leave these features, such as guards,quantifiers, out of the programs that lmno makes
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    without: Vec<String>,
    /// Also try this many congruent rewritings of each program [default: 1 if lmno made it, else 0]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=1000))]
    rewritings: Option<u64>,
    /// Shrink the first N failures, and then only those with a new symptom; 0 shrinks none
    #[arg(long, value_name = "N", default_value_t = Plan::SHRINK)]
    shrink: u64,
    /// Try only every Nth program, starting with the Ith
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Keep the JSON report in this file as it grows; the same command resumes from it
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Merge the reports of a campaign's shards
    #[arg(long, requires = "files", conflicts_with_all = ["engine", "text", "generate", "enumerate", "seed", "without", "rewritings", "shrink", "shard"])]
    merge: bool,
    /// The folder for the case files and certificates of failures
    #[arg(long, value_name = "FOLDER", default_value = "lmno-failures")]
    save: PathBuf,
    /// Also write the result as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    engine_options: EngineOptions,
}

/// The programs in a file, a case file or a folder of case files.
fn subjects(path: &Path, common: &Common) -> Result<Vec<Subject>, Error> {
    let is = |extension: &str| {
        path.extension()
            .is_some_and(|own| own.eq_ignore_ascii_case(extension))
    };
    if !(path.is_dir() || is("jsonl") || is("lmntest")) {
        return Ok(vec![Subject::new(
            common.source(path)?.text,
            &common.options(),
        )]);
    }
    let cases = cases::read(
        path,
        &common.options(),
        common.encoding.as_deref(),
        &Corrections::default(),
    )?;
    cases.iter().map(Subject::of_case).collect()
}

fn occupied(path: &Path) -> Error {
    Error::Input(format!(
        "{} holds another campaign or shard, which is unfinished; remove it, or choose another --report",
        path.display()
    ))
}

impl Diff {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let report = match &self.engine {
            Some(engine) => self.campaign(engine, common)?,
            None => self.merged()?,
        };
        // What was found is shown even if a file cannot be written.
        let written = self.write_files(&report);
        let blocks = || Block::lines(&report.to_text(&self.save));
        let json = || report.to_json(&self.save).trim_end().into();
        common.show("Differential testing", blocks, json)?;
        written?;
        Ok(match report.conclusion(self.merge) {
            Conclusion::Disagreed | Conclusion::NothingCompared => Answer::No,
            Conclusion::Agreed => Answer::Yes,
            Conclusion::Open => Answer::Undecided,
        })
    }

    fn write_files(&self, report: &Report) -> Result<(), Error> {
        self.write_report(report)?;
        self.junit.iter().try_for_each(|path| {
            write_atomically(path, report.to_junit(&self.save, self.merge).as_bytes())
        })?;
        report
            .groups(&self.save)
            .iter()
            .try_for_each(|group| group.save())
    }

    fn write_report(&self, report: &Report) -> Result<(), Error> {
        self.report
            .iter()
            .try_for_each(|path| write_atomically(path, report.to_json(&self.save).as_bytes()))
    }

    fn merged(&self) -> Result<Report, Error> {
        let mut merged = Report::read(&self.files[0])?;
        for path in &self.files[1..] {
            merged
                .merge(Report::read(path)?)
                .map_err(|why| Error::Input(format!("cannot merge {}: {why}", path.display())))?;
        }
        match self.unfinished()? {
            Some((path, stored)) if !merged.includes(&stored) => Err(occupied(path)),
            _ => Ok(merged),
        }
    }

    fn plan(&self, common: &Common) -> Result<Plan, Error> {
        let mut options = common.options();
        if self.engine == Some(EngineName::Vertex) {
            options.calculus.get_or_insert(Calculus::Dhlmntal);
        }
        let mut given = Vec::new();
        for path in &self.files {
            given.extend(subjects(path, common)?);
        }
        given.extend(
            self.text
                .iter()
                .map(|text| Subject::new(Source::new("-e", text), &options)),
        );
        let mut plan = Plan {
            given,
            seed: self.seed,
            without: self.without.clone(),
            rewritings: self.rewritings,
            shrink: self.shrink,
            ..Plan::new(options)
        };
        if !self.files.is_empty()
            || !self.text.is_empty()
            || self.generate.is_some()
            || self.enumerate.is_some()
        {
            (plan.generate, plan.enumerate) = (
                self.generate.unwrap_or(0),
                self.enumerate.unwrap_or(0).into(),
            );
        }
        Ok(plan)
    }

    /// The report that `--report` would overwrite, if work would be lost with it. Any other file is refused.
    fn unfinished(&self) -> Result<Option<(&Path, Report)>, Error> {
        let is_stored = |path: &&Path| {
            std::fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0)
        };
        let Some(path) = self.report.as_deref().filter(is_stored) else {
            return Ok(None);
        };
        let stored = Report::read(path)?;
        Ok((!stored.is_finished() && stored.tally.programs() > 0).then_some((path, stored)))
    }

    /// The stored report, if it is of this very shard and unfinished, or else `fresh`.
    fn resumed(&self, fresh: Report) -> Result<Report, Error> {
        let Some((path, stored)) = self.unfinished()? else {
            return Ok(fresh);
        };
        let shard = stored.shards[0];
        if stored.campaign == fresh.campaign
            && stored.shards
                == [Shard {
                    done: shard.done,
                    ..fresh.shards[0]
                }]
        {
            complain(&format!(
                "resuming after {} of {} programs",
                shard.done, shard.total
            ));
            Ok(stored)
        } else {
            Err(occupied(path))
        }
    }

    fn campaign(&self, name: &EngineName, common: &Common) -> Result<Report, Error> {
        let plan = self.plan(common)?;
        let engine = name.open(&self.engine_options)?;
        let campaign = Campaign::new(&plan, &*engine)?;
        let description = Description::new(
            &plan,
            name.arguments(&self.engine_options),
            engine.version(),
        );
        let mut report = self.resumed(Report::new(description, self.shard, campaign.count()))?;
        self.write_report(&report)?;

        let (progress, mut saved) = (Progress::new(&plan.options), Instant::now());
        let outcome = campaign.run(&mut report, |report| {
            let Shard { done, total, .. } = report.shards[0];
            progress.update(|| {
                format!(
                    "{done} of {total} programs: {} (Ctrl-C shows what was found)",
                    report.progress()
                )
            });
            if saved.elapsed() >= CHECKPOINT {
                saved = Instant::now();
                self.write_report(report)?;
            }
            Ok(())
        });
        outcome.map(|()| report)
    }
}

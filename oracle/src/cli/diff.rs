//! `lmno diff`.

use std::path::PathBuf;

use clap::Args;

use super::common::{Common, caution};
use super::{Answer, complain};
use crate::campaign::{EngineName, EngineOptions, Job, Shard};
use crate::{Campaign, Error, Report, Source};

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
    #[arg(long, value_name = "SIZE", value_parser = clap::value_parser!(u8).range(..=Campaign::MOST_ENUMERATED as i64))]
    enumerate: Option<u8>,
    /// The seed of the generated programs
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Leave these features, such as guards,quantifiers, out of the programs that lmno makes
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    without: Vec<String>,
    /// Let those programs have these features, such as hyperlinks,modules, which the engine is taken to lack
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    with: Vec<String>,
    /// Also try this many congruent rewritings of each program [default: 1 if lmno made it, else 0]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=1000))]
    rewritings: Option<u64>,
    /// Shrink the first N failures, and then only those with a new symptom; 0 shrinks none
    #[arg(long, value_name = "N", default_value_t = Campaign::default().shrink)]
    shrink: u64,
    /// Try only every Nth program, starting with the Ith
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Keep the JSON report in this file as it grows; the same command resumes from it
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Merge the reports of a campaign's shards
    #[arg(long, requires = "files", conflicts_with_all = ["engine", "text", "generate", "enumerate", "seed", "without", "with", "rewritings", "shrink", "shard"])]
    merge: bool,
    /// The folder for the case files, certificates and bug reports of failures
    #[arg(long, value_name = "FOLDER", default_value = "lmno-failures")]
    save: PathBuf,
    /// Also write the result as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print each finding as a bug report in Markdown, in place of the result
    #[arg(long, conflicts_with = "format")]
    markdown: bool,
    #[command(flatten)]
    engine_options: EngineOptions,
}

impl Diff {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let job = Job {
            shard: self.shard,
            checkpoint: self.report.as_deref(),
            folder: &self.save,
            notify: complain,
        };
        let report = match &self.engine {
            Some(name) => (self.campaign(common)?).drive(name, &self.engine_options, &job)?,
            None => Report::merged(&self.files, job.checkpoint, job.folder)?,
        };
        // What was found is shown even if a file cannot be written.
        let written = report.save(job.checkpoint, self.junit.as_deref());
        match self.markdown.then(|| report.bug_reports()) {
            Some(bugs) if !bugs.is_empty() => common.write(&bugs.join("\n"))?,
            _ => common.print(&report)?,
        }
        written?;
        Ok(match report.is_undecided() {
            true => Answer::Undecided,
            false if report.agreed() => Answer::Yes,
            false => Answer::No,
        })
    }

    fn campaign(&self, common: &Common) -> Result<Campaign, Error> {
        let mut campaign = Campaign::default();
        campaign.options = common.options();
        for path in &self.files {
            campaign.load(path, common.encoding.as_deref())?;
        }
        campaign.programs = self.text.iter().map(|own| Source::new("-e", own)).collect();
        campaign.own_programs().for_each(|own| caution(&own));
        let has_own = !self.files.is_empty() || !self.text.is_empty();
        if has_own || self.generate.is_some() || self.enumerate.is_some() {
            campaign.generate = self.generate.unwrap_or(0);
            campaign.enumerate = self.enumerate.unwrap_or(0).into();
        }
        (campaign.without, campaign.with) = (self.without.clone(), self.with.clone());
        (campaign.seed, campaign.shrink) = (self.seed, self.shrink);
        campaign.rewritings = self.rewritings;
        Ok(campaign)
    }
}

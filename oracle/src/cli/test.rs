//! `lmno test`.

use std::path::PathBuf;

use clap::Args;
use lmno_budget::Limit;
use lmno_figures::document::Block;
use lmno_space::Error;
use lmno_space::certificate::FORMAT;
use lmno_tester::cases::{self, Case, Corrections};
use lmno_tester::engines::{EngineName, EngineOptions};
use lmno_tester::expectations::{self, Outcome};
use lmno_tester::replay::replay;
use serde_json::json;

use super::Answer;
use super::common::Common;
use crate::progress::Progress;
use crate::questions::fast;

/// Run case files
#[derive(Args)]
#[command(after_help = "Example:\n  lmno test tests/cases")]
pub(super) struct Test {
    /// Case files (.jsonl or .lmntest), or folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Do not have the checker accept a derivation of every transition
    #[arg(long)]
    no_certify: bool,
    /// What runs the cases: oracle, fast, slim, vertex or cmd:COMMAND
    #[arg(long, default_value = "oracle", value_parser = runner)]
    engine: Runner,
    /// Expectations that replace those of the cases with the same names, each with its reason
    #[arg(long, value_name = "FILE")]
    known_differences: Option<PathBuf>,
    #[command(flatten)]
    engine_options: EngineOptions,
}

/// An engine, or else the oracle.
#[derive(Clone)]
struct Runner(Option<EngineName>);

fn runner(name: &str) -> Result<Runner, String> {
    let engine = (name != "oracle").then(|| name.parse()).transpose();
    engine
        .map(Runner)
        .map_err(|why| format!("{why}, or oracle"))
}

impl Test {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let corrections = self
            .known_differences
            .as_deref()
            .map(Corrections::read)
            .transpose()?
            .unwrap_or_default();
        let mut cases: Vec<Case> = Vec::new();
        for path in &self.paths {
            cases.extend(cases::read(
                path,
                &common.options().with(|options| options.progress = false),
                common.encoding.as_deref(),
                &corrections,
            )?);
        }
        if cases.is_empty() {
            return Err(Error::Input("there is no case to run".into()));
        }

        let outside = self
            .engine
            .0
            .as_ref()
            .filter(|name| **name != EngineName::Fast);
        let outside = outside
            .map(|name| name.open(&self.engine_options))
            .transpose()?;
        let progress = Progress::new(&common.options());
        let mut outcomes: Vec<Outcome> = Vec::new();
        for case in &cases {
            progress.update(|| {
                format!(
                    "case {} of {}: {}",
                    outcomes.len() + 1,
                    cases.len(),
                    case.name
                )
            });
            outcomes.push(match (outcomes.last(), &outside) {
                (Some(stopped @ Outcome::Undecided(Limit::Interrupted)), _) => stopped.clone(),
                (_, Some(engine)) => replay(case, &**engine)?,
                _ => expectations::run(case, &|program, expected| match self.engine {
                    Runner(None) => expectations::oracle(program, expected, !self.no_certify),
                    Runner(Some(_)) => fast::states(program),
                })?,
            });
        }
        drop(progress);

        let passed = outcomes
            .iter()
            .filter(|outcome| **outcome == Outcome::Passed)
            .count();
        let failed = outcomes.len() - passed;
        let results = cases
            .iter()
            .zip(&outcomes)
            .map(|(case, outcome)| match outcome {
                Outcome::Passed => (case, "passed", case.correction.clone()),
                Outcome::Failed(why) => (case, "failed", Some(why.clone())),
                Outcome::Undecided(limit) => (case, "undecided", Some(limit.to_string())),
                _ => (case, "failed", None),
            });
        let blocks = || {
            let lines = results.clone().filter_map(|(case, result, detail)| {
                let result = if result == "passed" {
                    "known difference".into()
                } else {
                    result.to_uppercase()
                };
                Some(format!(
                    "{result} {}: {}",
                    case.name,
                    detail?.trim_end().replace('\n', "\n    ")
                ))
            });
            let lines = lines.chain([format!("{passed} passed, {failed} failed")]);
            lines.flat_map(|lines| Block::lines(&lines)).collect()
        };
        let json = || {
            let cases: Vec<_> = results.clone().map(|(case, result, detail)| json!({"name": case.name, "result": result, "detail": detail})).collect();
            json!({"format": FORMAT, "passed": passed, "failed": failed, "cases": cases})
                .to_string()
        };
        common.show("Cases", blocks, json)?;
        Ok(Answer::all(outcomes.iter().map(|outcome| match outcome {
            Outcome::Passed => Answer::Yes,
            Outcome::Undecided(_) => Answer::Undecided,
            _ => Answer::No,
        })))
    }
}

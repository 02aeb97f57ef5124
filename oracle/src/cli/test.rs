//! `lmno test`.

use std::path::PathBuf;

use clap::Args;
use lmno_tester::engines::{EngineName, EngineOptions};

use super::common::Common;
use super::{Answer, complain};
use crate::{Error, Outcome, Suite};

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
        let (fast, outside) = match self.engine.0.clone() {
            Some(EngineName::Fast) => (true, None),
            name => (false, name.map(|name| (name, self.engine_options.clone()))),
        };
        let suite = Suite {
            certify: !self.no_certify,
            fast,
            known_differences: self.known_differences.clone(),
            encoding: common.encoding.clone(),
            outside,
        };
        let outcomes = suite.run(&self.paths, &common.options())?;
        if outcomes.cases.is_empty() {
            return Err(Error::Input("there is no case to run".into()));
        }
        outcomes.warnings.iter().for_each(|own| complain(own));
        common.print(&outcomes)?;
        Ok(Answer::all(outcomes.cases.iter().map(
            |(_, outcome)| match outcome {
                Outcome::Passed => Answer::Yes,
                Outcome::Undecided(_) => Answer::Undecided,
                _ => Answer::No,
            },
        )))
    }
}

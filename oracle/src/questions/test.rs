//! `test`: case files.

use std::path::{Path, PathBuf};

use lmno_budget::Limit;
use lmno_figures::document::Block;
use lmno_space::certificate::FORMAT;
use lmno_space::{Error, Options};
use lmno_tester::cases::{self, Corrections};
use lmno_tester::engines::{EngineName, EngineOptions};
use lmno_tester::expectations::{self, Outcome};
use lmno_tester::replay::replay;
use serde_json::json;

use super::{fast, stepper};
use crate::progress::Progress;
use crate::render::{Render, Style};

/// How cases are run. Start from `Suite::default()` and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suite {
    /// Have the checker accept a derivation of every transition that the oracle finds. This is the default.
    pub certify: bool,
    /// Use the fast engine in place of the oracle.
    pub fast: bool,
    /// A file of expectations that replace those of the cases with the same names.
    pub known_differences: Option<PathBuf>,
    /// The encoding of the programs' files, such as `shift_jis`.
    pub encoding: Option<String>,
    /// An engine outside lmno, which must agree with the oracle.
    pub(crate) outside: Option<(EngineName, EngineOptions)>,
}

impl Default for Suite {
    fn default() -> Suite {
        Suite {
            certify: true,
            fast: false,
            known_differences: None,
            encoding: None,
            outside: None,
        }
    }
}

/// The answer of [`Suite::run`].
#[derive(Debug, Default)]
pub struct Outcomes {
    /// The name and the outcome of each case.
    pub cases: Vec<(String, Outcome)>,
    /// Why some case may test less than it seems to. Each starts with `warning`.
    pub warnings: Vec<String>,
    /// For each case, why its expectations were replaced, if they were.
    corrections: Vec<Option<String>>,
}

/// Runs the cases in a `.jsonl` or `.lmntest` file, or in a folder of them, with every transition certified.
/// Gives the name and the outcome of each.
pub fn test(path: impl AsRef<Path>, options: &Options) -> Result<Vec<(String, Outcome)>, Error> {
    Ok(Suite::default().run(&[path], options)?.cases)
}

impl Suite {
    /// Runs the cases in these `.jsonl` and `.lmntest` files, and in these folders of them.
    pub fn run(&self, paths: &[impl AsRef<Path>], options: &Options) -> Result<Outcomes, Error> {
        let corrections = self.known_differences.as_deref().map(Corrections::read);
        let corrections = corrections.transpose()?.unwrap_or_default();
        let (quiet, mut all) = (options.with(|own| own.progress = false), Vec::new());
        for path in paths {
            let encoding = self.encoding.as_deref();
            all.extend(cases::read(path.as_ref(), &quiet, encoding, &corrections)?);
        }
        let outside = self.outside.as_ref().map(|(name, own)| name.open(own));
        let (outside, progress) = (outside.transpose()?, Progress::new(options));
        let (mut outcomes, total) = (Outcomes::default(), all.len());
        for (number, mut case) in (1..).zip(all) {
            progress.update(|| format!("case {number} of {total}: {}", case.name));
            outcomes.warnings.append(&mut case.warnings);
            let outcome = match (outcomes.cases.last(), &outside) {
                (Some((_, stopped @ Outcome::Undecided(Limit::Interrupted))), _) => stopped.clone(),
                (_, Some(engine)) => replay(&case, &**engine)?,
                _ => expectations::run_with(
                    &case,
                    &|program, expected| match self.fast {
                        true => fast::states(program),
                        false => expectations::oracle(program, expected, self.certify),
                    },
                    self.fast.then_some(stepper::model),
                    &mut outcomes.warnings,
                )?,
            };
            outcomes.cases.push((case.name, outcome));
            outcomes.corrections.push(case.correction);
        }
        Ok(outcomes)
    }
}

impl Render for Outcomes {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let results = self.cases.iter().zip(&self.corrections);
        let results = results.map(|((name, outcome), correction)| match outcome {
            Outcome::Passed => (name, "passed", correction.clone()),
            Outcome::Failed(why) => (name, "failed", Some(why.clone())),
            Outcome::Undecided(limit) => (name, "undecided", Some(limit.to_string())),
            _ => (name, "failed", None),
        });
        let passed = results.clone().filter(|own| own.1 == "passed").count();
        let failed = self.cases.len() - passed;
        let blocks = || {
            let lines = results.clone().filter_map(|(name, result, detail)| {
                let result = match result {
                    "passed" => "known difference".into(),
                    other => other.to_uppercase(),
                };
                let detail = detail?.trim_end().replace('\n', "\n    ");
                Some(format!("{result} {name}: {detail}"))
            });
            let lines = lines.chain([format!("{passed} passed, {failed} failed")]);
            lines.flat_map(|lines| Block::lines(&lines)).collect()
        };
        let json = || {
            let case =
                |(name, result, detail)| json!({"name": name, "result": result, "detail": detail});
            let cases = Vec::from_iter(results.clone().map(case));
            json!({"format": FORMAT, "passed": passed, "failed": failed, "cases": cases})
                .to_string()
        };
        Ok(style.into().show("Cases", blocks, json))
    }
}

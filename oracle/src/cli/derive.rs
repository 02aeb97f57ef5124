//! The commands that print or replay derivations.

use std::path::PathBuf;

use clap::Args;
use lmno_figures::document::{Block, Table};
use lmno_figures::notation::count;
use lmno_space::calculi::rulebook;
use lmno_space::certificate::FORMAT;
use lmno_space::files;
use serde_json::json;

use super::common::{At, Common, Engine, Input};
use super::{Answer, complain, coq};
use crate::questions::fast;
use crate::{Certificate, Error, Example, Format, Render};

/// On a terminal, a run of more steps than this is traced.
const MOST_UNTRACED: usize = 5;

/// Print the papers' examples with their derivation trees
#[derive(Args)]
#[command(after_help = "Example:\n  lmno paper program-3")]
pub(super) struct Paper {
    /// One example [default: all]
    name: Option<String>,
    /// Name the examples
    #[arg(long, conflicts_with = "name")]
    list: bool,
}

/// Print every successor up to ≡, each with a checked derivation
#[derive(Args)]
#[command(after_help = "Example:\n  lmno step -e 'a, a, a. <1,2>a :- <1,2>b.'")]
pub(super) struct Step {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    at: At,
}

/// Print one checked path to a final state
#[derive(Args)]
#[command(after_help = "Example:\n  lmno run -e 'a, a. a :- b. a :- c.' --to 'b, c'")]
pub(super) struct Run {
    #[command(flatten)]
    input: Input,
    /// Find a shortest path to this state instead, rules left out; @FILE reads it from a file
    #[arg(long, value_name = "PROCESS", allow_hyphen_values = true)]
    to: Option<String>,
    /// Print a line a step: the rule and the state [default on a terminal, for more than five steps]
    #[arg(long)]
    trace: bool,
    /// Print each step's derivation [default otherwise]
    #[arg(long, conflicts_with = "trace")]
    trees: bool,
    /// What runs it
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
}

/// Replay a certificate with the checker alone, and print what it proves
#[derive(Args)]
#[command(after_help = "Example:\n  lmno step -e 'a. a :- b.' --format json | lmno verify -")]
pub(super) struct Verify {
    /// The certificate's file, or - for standard input
    #[arg(required_unless_present = "text")]
    file: Option<PathBuf>,
    /// The certificate's text, in place of a file
    #[arg(short = 'e', value_name = "TEXT", conflicts_with = "file")]
    text: Option<String>,
}

impl Paper {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        if self.list && common.is_coq() {
            return Err(Error::Input("--list has no theorem to write in Coq".into()));
        }
        if self.list {
            let width = Example::all()
                .map(|example| example.name().len())
                .max()
                .unwrap_or(0);
            let lines = Example::all().map(|example| {
                Block::Line(format!("{:width$}  {}", example.name(), example.title()))
            });
            let entries: Vec<_> = Example::all()
                .map(|example| json!({"name": example.name(), "title": example.title()}))
                .collect();
            let json = || json!({"format": FORMAT, "examples": entries}).to_string();
            common.show("Examples", || lines.collect(), json)?;
            return Ok(Answer::Yes);
        }
        let chosen: Vec<Example> = Example::all()
            .filter(|example| self.name.as_ref().is_none_or(|name| name == example.name()))
            .collect();
        if chosen.is_empty() {
            let names: Vec<&str> = Example::all().map(|example| example.name()).collect();
            return Err(Error::Input(format!(
                "there is no such example; there are {}",
                names.join(", ")
            )));
        }
        if common.is_coq() {
            return coq::examples(&chosen, common);
        }
        let (mut claims, mut blocks, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        for example in &chosen {
            let shown = example.show(&common.options(), common.style().detail())?;
            claims.extend(shown.certificate.0.claims);
            blocks.extend(shown.blocks);
            let names = [example.name()].into_iter().chain(std::iter::repeat(""));
            rows.extend(
                names
                    .zip(shown.results)
                    .map(|(name, result)| vec![name.into(), result]),
            );
        }
        if self.name.is_none() {
            let heads = vec!["example", "result"];
            blocks.push(Block::Heading("The examples and their results".into()));
            blocks.push(Block::Table(Table { heads, rows }));
        }
        let title = self.name.as_deref().unwrap_or("The papers' examples");
        common.show(title, || blocks, || Certificate::new(claims).to_json())?;
        Ok(Answer::Yes)
    }
}

impl Step {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let steps = self.input.program(common)?.at(&self.at.choices)?.step()?;
        if common.is_coq() {
            return coq::steps(&steps, common);
        }
        common.print(&steps)?;
        Ok(Answer::unless(steps.limit()))
    }
}

impl Run {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let program = self.input.program(common)?;
        let steps = match (&self.to, self.engine) {
            (None, Engine::Oracle) => Some(program.run()?),
            (Some(goal), Engine::Oracle) => {
                program.run_to_source(&common.operand("--to", goal)?)?
            }
            (None, Engine::Fast) if self.trace || self.trees || common.is_coq() => {
                return Err(Error::Input(
                    "the fast engine keeps no steps; to see them, leave out --engine fast".into(),
                ));
            }
            (None, Engine::Fast) => {
                let (shown, limit) = fast::run(&program, &common.style())?;
                return common.write(&shown).map(|()| Answer::unless(limit));
            }
            (Some(_), Engine::Fast) => {
                return Err(Error::Input(
                    "--to needs the oracle, which can prove the path".into(),
                ));
            }
        };
        let Some(steps) = steps else {
            let verdict = "not reachable: no state of the program is congruent to that process";
            if common.is_coq() {
                return coq::no(verdict);
            }
            let json = json!({
                "format": FORMAT, "calculus": program.calculus(), "complete": true, "reachable": false,
            });
            let shown = program.heading().show(
                &common.style(),
                || Block::lines(verdict),
                || json.to_string(),
            );
            return common.write(&shown).map(|()| Answer::No);
        };
        if common.is_coq() {
            return coq::steps(&steps, common);
        }
        let mut style = common.style();
        let is_long = common.terminal().is_some() && steps.count() > MOST_UNTRACED;
        let by_default = is_long && !(self.trace || self.trees || common.full);
        style.trace = self.trace || by_default;
        common.write(&steps.render(style)?)?;
        if by_default {
            complain("Each step was checked; --trees shows the derivations.");
        }
        Ok(Answer::unless(steps.limit()))
    }
}

impl Verify {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let text = match &self.file {
            Some(file) => files::document(file)?,
            None => self.text.clone().unwrap_or_default(),
        };
        let certificate = Certificate::verify(&text, &common.options())?;
        let statements = certificate.statements();
        if statements.is_empty() {
            return Err(Error::Invalid(
                "it holds no judgement, and so proves nothing".into(),
            ));
        }
        if common.is_coq() {
            return coq::certificate(&certificate, common);
        }
        let blocks = || {
            let (mut blocks, detail) = (Vec::new(), common.style().detail());
            for claim in certificate.claims() {
                blocks.push(Block::Calculus(rulebook(claim.calculus())));
                blocks.extend(claim.statements().into_iter().map(Block::Line));
                if common.full || common.format() != Format::Text {
                    blocks.extend(claim.sections(detail).map(Block::Derivation));
                }
            }
            blocks.push(Block::Line(format!(
                "valid: the checker accepts {}",
                count(statements.len(), "judgement")
            )));
            blocks
        };
        common.show("Certificate", blocks, || {
            json!({"format": FORMAT, "valid": true, "proves": statements}).to_string()
        })?;
        Ok(Answer::Yes)
    }
}

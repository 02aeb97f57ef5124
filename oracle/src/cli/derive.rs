//! The commands that print or replay derivations.

use std::path::PathBuf;

use clap::Args;
use lmno_figures::document::{Block, Document};
use lmno_figures::notation::count;
use lmno_space::calculi::rulebook;
use lmno_space::certificate::FORMAT;
use lmno_space::explore::Exploration;
use lmno_space::workbench::{Equivalence, equiv};
use lmno_space::{Certificate, Error, Program, Steps, files};
use serde_json::json;

use super::Answer;
use super::common::{Common, Engine, Format, Input};
use super::progress::Progress;
use crate::{Example, fast, summary};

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
    /// What runs it
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
}

/// Prove P ≡ Q, or say what tells them apart
#[derive(Args)]
#[command(after_help = "Example:\n  lmno equiv 'X=Y' 'Y=X' --without E8,E4")]
pub(super) struct Equiv {
    /// A process, or a quantified rule; @FILE reads it from a file
    #[arg(allow_negative_numbers = true)]
    p: String,
    /// Another
    #[arg(allow_negative_numbers = true)]
    q: String,
    /// Rules that the proof must not use
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    without: Vec<String>,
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
            let document = |_| {
                Ok(Document {
                    title: "Examples".into(),
                    blocks: lines.collect(),
                })
            };
            return common
                .show(document, || {
                    json!({"format": FORMAT, "examples": entries}).to_string()
                })
                .map(|()| Answer::Yes);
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
        let (mut claims, mut blocks) = (Vec::new(), Vec::new());
        for example in &chosen {
            let (certificate, shown) = example.show(&common.options(), common.detail())?;
            claims.extend(certificate.claims);
            blocks.extend(shown);
        }
        let title = self.name.clone().unwrap_or("The papers' examples".into());
        common.show(
            |_| Ok(Document { title, blocks }),
            || Certificate::new(claims, None).to_json(),
        )?;
        Ok(Answer::Yes)
    }
}

fn show_steps(
    common: &Common,
    program: &Program,
    steps: &Steps,
    closing: Vec<Block>,
) -> Result<Answer, Error> {
    let document = |detail| {
        let mut blocks = common.derivations(&*steps.certificate.claims[0], detail);
        blocks.extend(closing);
        Ok(summary::on(program, blocks))
    };
    common.show(document, || steps.certificate.to_json())?;
    Ok(Answer::unless(steps.limit()))
}

impl Step {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let program = self.input.program(common)?;
        let steps = program.step()?;
        show_steps(common, &program, &steps, summary::successors(&steps))
    }
}

impl Run {
    fn fast(common: &Common, program: &Program) -> Result<Answer, Error> {
        let (state, steps, limit) = fast::run(program)?;
        let json = || {
            let key = if limit.is_none() { "final" } else { "last" };
            json!({
                "format": FORMAT, "calculus": program.calculus(), "complete": limit.is_none(),
                "steps": steps, key: state.to_string(),
            })
            .to_string()
        };
        let mut blocks = vec![Block::Line("engine: fast; no step is checked".into())];
        blocks.extend(summary::last_state(&state, steps, true, limit));
        common.show(|_| Ok(summary::on(program, blocks)), json)?;
        Ok(Answer::unless(limit))
    }

    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let program = self.input.program(common)?;
        let steps = match &self.to {
            None if self.engine == Engine::Fast => return Run::fast(common, &program),
            Some(_) if self.engine == Engine::Fast => {
                return Err(Error::Input(
                    "--to needs the oracle, which can prove the path".into(),
                ));
            }
            None => Some(program.run()?),
            Some(goal) => {
                let progress = Progress::new();
                let report = |states, transitions| progress.exploring(states, transitions);
                program.path_to(
                    &common.operand("--to", goal)?,
                    Exploration {
                        progress: Some(&report),
                        ..Exploration::new(program.options())
                    },
                )?
            }
        };
        let Some(steps) = steps else {
            let verdict = "not reachable: no state of the program is congruent to that process";
            let document = |_| Ok(summary::on(&program, Block::lines(verdict)));
            let json = || {
                json!({
                    "format": FORMAT, "calculus": program.calculus(),
                    "complete": true, "reachable": false,
                })
                .to_string()
            };
            return common.show(document, json).map(|()| Answer::No);
        };
        show_steps(
            common,
            &program,
            &steps,
            summary::path_end(&steps, self.to.is_none()),
        )
    }
}

impl Equiv {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let names = self.without.iter();
        let without: Vec<&str> = names
            .map(|name| name.trim().trim_matches(['(', ')']))
            .collect();
        let (p, q) = (common.operand("P", &self.p)?, common.operand("Q", &self.q)?);
        let document = |blocks: Vec<Block>| {
            Ok(Document {
                title: "P ≡ Q".into(),
                blocks,
            })
        };
        match equiv(&p, &q, &without, &common.options())? {
            Equivalence::Congruent(certificate) => {
                let blocks = |detail| {
                    certificate
                        .calculus()
                        .map(rulebook)
                        .map(Block::Calculus)
                        .into_iter()
                        .chain(certificate.blocks(detail))
                };
                let verdict = Block::Line("congruent".into());
                common.show(
                    |detail| document(blocks(detail).chain([verdict]).collect()),
                    || certificate.to_json(),
                )?;
                Ok(Answer::Yes)
            }
            Equivalence::Different(difference) => {
                let json = || {
                    json!({"format": FORMAT, "congruent": false, "difference": difference})
                        .to_string()
                };
                common.show(
                    |_| document(vec![Block::Line(format!("not congruent: {difference}"))]),
                    json,
                )?;
                Ok(Answer::No)
            }
        }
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
        let document = |detail| {
            let mut blocks: Vec<Block> = Vec::new();
            for claim in &certificate.claims {
                blocks.push(Block::Calculus(rulebook(claim.calculus())));
                blocks.extend(claim.statements().into_iter().map(Block::Line));
                if common.full || common.format != Format::Text {
                    blocks.extend(claim.sections(detail).map(Block::Derivation));
                }
            }
            blocks.push(Block::Line(format!(
                "valid: the checker accepts {}",
                count(statements.len(), "judgement")
            )));
            Ok(Document {
                title: "Certificate".into(),
                blocks,
            })
        };
        common.show(document, || {
            json!({"format": FORMAT, "valid": true, "proves": statements}).to_string()
        })?;
        Ok(Answer::Yes)
    }
}

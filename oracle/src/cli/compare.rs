//! `lmno compare` and `lmno law`: questions about two rule sets, or two templates.

use std::path::Path;

use clap::{ArgAction, Args};
use lmno_figures::document::{Block, Document};
use lmno_figures::notation::count;
use lmno_semantics::source::Source;
use lmno_space::calculi::rulebook;
use lmno_space::certificate::with_evidence;
use lmno_space::interface::workbench::Law as Verdict;
use lmno_space::workbench::compare::{Comparison, Outcome};
use lmno_space::{Error, Program, workbench};
use serde_json::{Value, json};

use super::Answer;
use super::common::Common;
use super::progress::Progress;

/// Find the smallest process on which two rule sets take different steps
#[derive(Args)]
#[command(
    after_help = "Example:\n  lmno compare -e '<^>a, <^>b :- ok' -e 'M<^>a, N<^>b :- ok' --up-to 3"
)]
pub(super) struct Compare {
    /// A file of rules, - for standard input, or -e and their text. Any process in it is ignored
    old: String,
    /// Another
    new: String,
    /// Marks the operand after it as text
    #[arg(short = 'e', action = ArgAction::Count)]
    texts: u8,
    /// The most atoms and membranes in a process
    #[arg(long, value_name = "N", default_value_t = 4)]
    up_to: usize,
    /// Compare only the final states that each process leads to
    #[arg(long)]
    finals: bool,
    /// Build the processes from the atoms and membranes of this one, to leave out those that an encoding keeps to itself
    #[arg(long, value_name = "PROCESS")]
    over: Option<String>,
}

/// Derive a proposed congruence law from (E1)–(E10), or refute it
#[derive(Args)]
#[command(after_help = "Example:\n  lmno law '{$p}, {$q}' '{$p, $q}'")]
pub(super) struct Law {
    /// A template, in which $p stands for any process; @FILE reads it from a file
    p: String,
    /// Another
    q: String,
}

const SIDES: [&str; 2] = ["OLD", "NEW"];

impl Compare {
    /// With one `-e`, the operand that names no file is the text. With none, so is one that names no file and holds a rule.
    fn source(&self, name: &str, operand: &str, common: &Common) -> Result<Source, Error> {
        let is_file = operand == "-" || Path::new(operand).exists();
        match operand.strip_prefix('@') {
            _ if self.texts > 1 || !is_file && (self.texts == 1 || operand.contains(":-")) => {
                Ok(Source::new(name, operand))
            }
            Some(file) if !is_file => common.source(Path::new(file)),
            _ => common.source(Path::new(operand)),
        }
    }

    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let sources = [
            self.source(SIDES[0], &self.old, common)?,
            self.source(SIDES[1], &self.new, common)?,
        ];
        let options = workbench::for_both(&sources[0], &sources[1], &common.options());
        let (old, new) = (
            Program::load(&sources[0], &options)?,
            Program::load(&sources[1], &options)?,
        );
        if !old.workbench().has_rules() && !new.workbench().has_rules() {
            return Err(Error::Input(
                "neither OLD nor NEW has a rule at the top level, so there is nothing to compare"
                    .into(),
            ));
        }
        let over = self
            .over
            .as_ref()
            .map(|over| common.operand("--over", over))
            .transpose()?;
        let mut processes = old
            .workbench()
            .enumeration(new.workbench(), over.as_ref())?;
        let progress = Progress::new();
        let report =
            |size, tried| progress.update(|| format!("size {size}, {tried} processes tried"));
        let comparison = Comparison {
            programs: [&old, &new],
            up_to: self.up_to,
            finals: self.finals,
            progress: &report,
        };
        let Outcome {
            tried,
            difference,
            undecided,
        } = comparison.run(&mut *processes, &options.budget())?;
        progress.wipe();

        let noun = if self.finals {
            "final state"
        } else {
            "successor"
        };
        let document = |detail| {
            let mut blocks = vec![
                Block::Line(format!(
                    "calculus: {} for OLD, {} for NEW",
                    old.calculus(),
                    new.calculus()
                )),
                Block::Line(format!(
                    "processes over: {}",
                    processes.signature().join(", ")
                )),
            ];
            if let Some(found) = &difference {
                let (this, other) = (SIDES[found.side], SIDES[1 - found.side]);
                blocks.extend(common.derivations(&*found.claim, detail));
                blocks.push(Block::Terms(
                    format!("they differ on a process of size {}", found.size),
                    vec![found.process.clone()],
                ));
                blocks.push(Block::Terms(
                    format!("only {this} has the {noun}"),
                    vec![found.state.clone()],
                ));
                blocks.push(match found.others.len() {
                    0 => Block::Line(format!("{other} has no {noun}")),
                    others => Block::Terms(
                        format!("{other} has {}", count(others, noun)),
                        found.others.clone(),
                    ),
                });
            }
            let tried = count(tried, "process");
            let closing = match (&undecided, &difference) {
                (None, None) => Some(format!(
                    "they agree up to {} atoms and membranes ({tried}); \
                     this is no proof for larger ones",
                    self.up_to
                )),
                (Some((Some(process), limit)), _) => {
                    Some(format!("undecided on `{process}`: {limit}"))
                }
                (Some((None, limit)), _) => Some(format!("undecided after {tried}: {limit}")),
                (None, Some(_)) => None,
            };
            blocks.extend(closing.map(Block::Line));
            Ok(Document {
                title: "Comparison".into(),
                blocks,
            })
        };
        let json = || {
            let agree = if difference.is_some() {
                Some(false)
            } else {
                undecided.is_none().then_some(true)
            };
            let found = difference.as_ref().map(|found| {
                json!({
                    "process": found.process.to_string(), "size": found.size,
                    "only": SIDES[found.side].to_lowercase(), "state": found.state.to_string(),
                })
            });
            let findings = json!({
                "agree": agree, "up_to": self.up_to, "processes": tried, "difference": found,
            });
            let claims: Vec<_> = difference.iter().map(|found| &*found.claim).collect();
            with_evidence(
                claims.first().map(|claim| claim.calculus()),
                undecided.is_none(),
                &findings,
                &claims,
            )
        };
        common.show(document, json)?;
        Ok(if difference.is_some() {
            Answer::No
        } else {
            Answer::unless(undecided.as_ref().map(|(_, limit)| *limit))
        })
    }
}

impl Law {
    pub fn run(&self, common: &Common) -> Result<Answer, Error> {
        let (calculus, verdict) = workbench::law(
            &common.operand("P", &self.p)?,
            &common.operand("Q", &self.q)?,
            &common.options(),
        )?;
        let document = |detail| {
            let mut blocks = vec![Block::Calculus(rulebook(calculus))];
            match &verdict {
                Verdict::Derived(claim) => {
                    blocks.extend(common.derivations(&**claim, detail));
                    blocks.push(Block::Line("the law holds: these steps stay valid with any process in place of each context".into()));
                }
                Verdict::Refuted {
                    theta,
                    sides,
                    difference,
                } => {
                    blocks.push(Block::Line(
                        "the law does not hold; a smallest instance:".into(),
                    ));
                    blocks.extend(theta.iter().map(|(context, process)| {
                        Block::Terms(context.clone(), vec![process.clone()])
                    }));
                    blocks.extend(
                        ["P", "Q"]
                            .iter()
                            .zip(sides)
                            .map(|(name, side)| Block::Terms(name.to_string(), vec![side.clone()])),
                    );
                    blocks.push(Block::Line(format!("not congruent: {difference}")));
                }
            }
            Ok(Document {
                title: "Law".into(),
                blocks,
            })
        };
        let json = || match &verdict {
            Verdict::Derived(claim) => {
                with_evidence(Some(calculus), true, &json!({"holds": true}), &[&**claim])
            }
            Verdict::Refuted {
                theta,
                sides: [left, right],
                difference,
            } => {
                let theta: Value = theta
                    .iter()
                    .map(|(context, process)| (context.clone(), process.to_string()))
                    .collect();
                let findings = json!({
                    "holds": false, "theta": theta, "left": left.to_string(),
                    "right": right.to_string(), "difference": difference,
                });
                with_evidence(Some(calculus), true, &findings, &[])
            }
        };
        common.show(document, json)?;
        Ok(if matches!(verdict, Verdict::Derived(_)) {
            Answer::Yes
        } else {
            Answer::No
        })
    }
}

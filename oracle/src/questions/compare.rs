//! `compare`: two rule sets, on every small process.

use lmno_budget::Limit;
use lmno_figures::document::Block;
use lmno_figures::notation::count;
use lmno_space::calculi::rulebook;
use lmno_space::certificate::with_evidence;
use lmno_space::workbench::compare;
use lmno_space::{Calculus, Error};
use serde_json::json;

use super::{captioned, terms};
use crate::certificate::Certificate;
use crate::program::Program;
use crate::progress::Progress;
use crate::render::{Format, Render, Style};
use crate::source::Source;
use crate::terms::Term;

pub(crate) const SIDES: [&str; 2] = ["OLD", "NEW"];

/// What [`Program::compare`] tries. Start from `Scope::default()` and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scope {
    /// The most atoms and membranes in a process. The default is 4.
    pub up_to: usize,
    /// Compare the final states that each process leads to, rather than its successors.
    pub finals: bool,
    /// Build the processes from the atoms and membranes of this one, rather than from those of the rules.
    pub over: Option<Source>,
}

impl Default for Scope {
    fn default() -> Scope {
        Scope {
            up_to: 4,
            finals: false,
            over: None,
        }
    }
}

/// The answer of [`Program::compare`].
#[derive(Debug)]
pub struct Comparison {
    calculi: [Calculus; 2],
    scope: Scope,
    signature: Vec<String>,
    /// The first process on which the two could not be compared, if there was one, and why.
    undecided: Option<(Option<String>, Limit)>,
    /// How many processes were tried.
    pub tried: usize,
    /// The first difference. That there is none says nothing of larger processes.
    pub difference: Option<Difference>,
}

/// A smallest process from which one rule set reaches a state that the other does not.
#[derive(Debug)]
pub struct Difference {
    size: usize,
    /// The process.
    pub process: Term,
    /// Whether it is the new rules that reach the state.
    pub only_new: bool,
    /// The state.
    pub state: Term,
    /// The steps to it.
    pub certificate: Certificate,
    /// What the other rules reach.
    pub others: Vec<Term>,
}

impl Program {
    /// Holds this program's rules against those of `new`, smallest process first. The programs' own processes are ignored.
    pub fn compare(&self, new: &Program, scope: &Scope) -> Result<Comparison, Error> {
        let programs = [&self.0, &new.0];
        let [old_rules, new_rules] = programs.map(|program| program.workbench());
        if !old_rules.has_rules() && !new_rules.has_rules() {
            return Err(Error::Input(
                "neither OLD nor NEW has a rule at the top level, so there is nothing to compare"
                    .into(),
            ));
        }
        let over = scope.over.as_ref().map(|over| &over.text);
        let mut processes = old_rules.enumeration(new_rules, over)?;
        let progress = Progress::new(self.0.options());
        let comparison = compare::Comparison {
            programs,
            up_to: scope.up_to,
            finals: scope.finals,
            progress: &|size, tried| {
                progress.update(|| format!("size {size}, {tried} processes tried"))
            },
        };
        let outcome = comparison.run(&mut *processes, &self.0.options().budget())?;
        Ok(Comparison {
            calculi: programs.map(|program| program.calculus()),
            scope: scope.clone(),
            signature: processes.signature(),
            undecided: outcome.undecided,
            tried: outcome.tried,
            difference: outcome.difference.map(|found| Difference {
                size: found.size,
                process: Term(found.process),
                only_new: found.side == 1,
                state: Term(found.state),
                certificate: Certificate::new(vec![found.claim]),
                others: terms(found.others),
            }),
        })
    }
}

impl Comparison {
    /// The limit that kept some process from being compared, if one did.
    pub fn limit(&self) -> Option<Limit> {
        self.undecided.as_ref().map(|(_, limit)| *limit)
    }

    fn blocks(&self, style: &Style) -> Vec<Block> {
        let [old, new] = self.calculi;
        let mut blocks = vec![
            Block::Line(format!("calculus: {old} for OLD, {new} for NEW")),
            Block::Line(format!("processes over: {}", self.signature.join(", "))),
        ];
        if let Some(found) = &self.difference {
            let noun = if self.scope.finals {
                "final state"
            } else {
                "successor"
            };
            let [this, other] =
                [found.only_new, !found.only_new].map(|new| SIDES[usize::from(new)]);
            // A page shows the definitions of the calculus that was named last.
            let calculus = rulebook(self.calculi[usize::from(found.only_new)]);
            blocks.extend((style.format == Format::Html).then_some(Block::Calculus(calculus)));
            blocks.extend(style.derivations(found.certificate.claims()));
            blocks.extend([
                captioned(
                    format!("they differ on a process of size {}", found.size),
                    [&found.process],
                ),
                captioned(format!("only {this} has the {noun}"), [&found.state]),
                match found.others.len() {
                    0 => Block::Line(format!("{other} has no {noun}")),
                    others => captioned(
                        format!("{other} has {}", count(others, noun)),
                        &found.others,
                    ),
                },
            ]);
        }
        let tried = count(self.tried, "process");
        blocks.push(Block::Line(match &self.undecided {
            None if self.difference.is_some() => return blocks,
            None => format!(
                "they agree up to {} atoms and membranes ({tried}); this is no proof for larger ones",
                self.scope.up_to
            ),
            Some((Some(process), limit)) => format!("undecided on `{process}`: {limit}"),
            Some((None, limit)) => format!("undecided after {tried}: {limit}"),
        }));
        blocks
    }

    fn json(&self) -> String {
        let (found, complete) = (self.difference.as_ref(), self.undecided.is_none());
        let agree = found.map(|_| false).or(complete.then_some(true));
        let claims: Vec<_> = found
            .iter()
            .map(|found| &*found.certificate.claims()[0])
            .collect();
        let found = found.map(|found| {
            json!({
                "process": found.process.to_string(), "size": found.size,
                "only": SIDES[usize::from(found.only_new)].to_lowercase(), "state": found.state.to_string(),
            })
        });
        let findings = json!({
            "agree": agree, "up_to": self.scope.up_to, "processes": self.tried, "difference": found,
        });
        let calculus = claims.first().map(|claim| claim.calculus());
        with_evidence(calculus, complete, &findings, &claims)
    }
}

impl Render for Comparison {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let style = style.into();
        Ok(style.show("Comparison", || self.blocks(&style), || self.json()))
    }
}

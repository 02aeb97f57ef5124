//! `compare`: whether two rule sets take the same steps.

use lmno_budget::Limit;
use lmno_figures::document::{Block, Table};
use lmno_figures::notation::{count, listing};
use lmno_space::calculi::rulebook;
use lmno_space::certificate::with_evidence;
use lmno_space::workbench::compare;
use lmno_space::{Calculus, Error};
use serde_json::{Value, json};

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
    /// Every process of up to this many atoms and membranes is tried, after those that are built from the rules. The default is 4.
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
    /// How many processes that were built from the rules were compared, and how many were too large for that.
    built: usize,
    skipped: usize,
    /// The size up to which the two agree on every process.
    agreed: Option<usize>,
    /// Whether the programs have different rules in their membranes, which are not compared.
    pub(crate) differ_in_membranes: bool,
    /// How many small processes were tried.
    pub tried: usize,
    /// The old rules and the new ones.
    pub rules: [Vec<Firings>; 2],
    /// If every rule is congruent to one of the other set, the proofs for those that differ in more than names.
    pub proof: Option<Certificate>,
    /// A difference, if one was found.
    pub difference: Option<Difference>,
}

/// How far one rule was put to the test.
#[derive(Debug)]
#[non_exhaustive]
pub struct Firings {
    /// The rule.
    pub rule: Term,
    /// On how many of the processes it took a step.
    pub processes: usize,
    /// The number of a congruent rule of the other set, from 1.
    pub congruent_to: Option<usize>,
}

/// A process, shrunk as far as it goes, from which one rule set reaches a state that the other does not.
#[derive(Debug)]
pub struct Difference {
    size: usize,
    /// The process.
    pub process: Term,
    /// Whether it is the new rules that reach the state.
    pub only_new: bool,
    /// If they differ only in a second step, as with `uniq`, the state that the first leads to.
    pub after: Option<Term>,
    /// The state.
    pub state: Term,
    /// The steps to it.
    pub certificate: Certificate,
    /// What the other rules reach.
    pub others: Vec<Term>,
}

impl Program {
    /// Holds this program's rules against those of `new`. The programs' own processes are ignored.
    pub fn compare(&self, new: &Program, scope: &Scope) -> Result<Comparison, Error> {
        let programs = [&self.0, &new.0];
        let [old_rules, new_rules] = programs.map(|program| program.workbench());
        let rivals = old_rules.rivals(new_rules, scope.over.as_ref().map(|over| &over.text))?;
        if rivals.rules(0).is_empty() && rivals.rules(1).is_empty() {
            return Err(Error::Input(
                "neither OLD nor NEW has a rule at the top level, so there is nothing to compare"
                    .into(),
            ));
        }
        let progress = Progress::new(self.0.options());
        let comparison = compare::Comparison {
            rivals: &*rivals,
            options: self.0.options(),
            up_to: scope.up_to,
            finals: scope.finals,
            progress: &|line| progress.update(line),
        };
        let outcome = comparison.run(&self.0.options().budget())?;
        let firings = |record: compare::Record| Firings {
            rule: Term(record.name.rule),
            processes: record.fired,
            congruent_to: record.partner,
        };
        Ok(Comparison {
            calculi: programs.map(|program| program.calculus()),
            scope: scope.clone(),
            signature: outcome.signature,
            undecided: outcome.undecided,
            built: outcome.built,
            skipped: outcome.skipped,
            agreed: outcome.agreed,
            differ_in_membranes: rivals.differ_in_membranes(),
            tried: outcome.tried,
            rules: outcome
                .records
                .map(|own| own.into_iter().map(firings).collect()),
            proof: outcome.proved.then(|| Certificate::new(outcome.proofs)),
            difference: outcome.difference.map(|found| Difference {
                size: found.size,
                process: Term(found.process),
                only_new: found.side == 1,
                after: found.after.map(Term),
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

    /// Whether the two agree. Without a [`proof`](Comparison::proof), a yes is only evidence.
    /// `None` if a limit was reached, or if some rule never fired and so was not tested.
    pub fn agree(&self) -> Option<bool> {
        let is_tested = self.undecided.is_none() && self.numbered().all(|own| own.2.processes > 0);
        let differ = self.difference.as_ref().map(|_| false);
        differ.or((self.proof.is_some() || is_tested).then_some(true))
    }

    /// Each rule with its side and its number there.
    fn numbered(&self) -> impl Iterator<Item = (usize, usize, &Firings)> {
        (0..2).flat_map(|side| {
            (1..)
                .zip(&self.rules[side])
                .map(move |(n, own)| (side, n, own))
        })
    }

    fn table(&self) -> Block {
        let row = |(side, number, own): (usize, usize, &Firings)| {
            let partner = own
                .congruent_to
                .map(|other| format!("{} {other}", SIDES[1 - side]));
            vec![
                format!("{} {number}", SIDES[side]),
                count(own.processes, "process"),
                partner.unwrap_or("-".into()),
                own.rule.to_string(),
            ]
        };
        Block::Table(Table {
            heads: vec!["rule", "fired on", "proved congruent to", "text"],
            rows: self.numbered().map(row).collect(),
        })
    }

    /// The lines of an answer that found no difference.
    fn conclusion(&self) -> Vec<String> {
        let tried = count(self.tried, "process");
        let mut lines = vec![format!(
            "no difference on {} built from the rules",
            count(self.built, "process")
        )];
        if self.skipped > 0 {
            lines[0] += &format!("; {} more had too many states to compare", self.skipped);
        }
        let agreed = |size| format!("they agree up to {size} atoms and membranes ({tried})");
        let idle = self.numbered().filter(|own| own.2.processes == 0);
        let idle = listing(idle.map(|(side, number, _)| format!("{} {number}", SIDES[side])));
        if self.proof.is_some() {
            lines.extend(self.agreed.map(agreed));
        }
        lines.push(match &self.undecided {
            _ if self.proof.is_some() => {
                "proved: the rules are congruent, so they agree on every process".into()
            }
            Some((Some(process), limit)) => format!("undecided on `{process}`: {limit}"),
            Some((None, limit)) => format!("undecided after {tried}: {limit}"),
            None if !idle.is_empty() => {
                let among = if self.skipped > 0 {
                    " on one that could be compared"
                } else {
                    ""
                };
                format!(
                    "undecided after {}: {idle} never fired{among}",
                    count(self.built + self.tried, "process")
                )
            }
            None => agreed(self.scope.up_to) + "; this is no proof for larger ones",
        });
        lines
    }

    fn blocks(&self, style: &Style) -> Vec<Block> {
        let [old, new] = self.calculi;
        let mut blocks = vec![
            Block::Line(format!("calculus: {old} for OLD, {new} for NEW")),
            Block::Line(format!("processes over: {}", self.signature.join(", "))),
            self.table(),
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
            let differ = format!("they differ on a process of size {}", found.size);
            blocks.push(captioned(differ, [&found.process]));
            blocks.extend(
                found
                    .after
                    .iter()
                    .map(|own| captioned("after a step to", [own])),
            );
            blocks.extend([
                captioned(format!("only {this} has the {noun}"), [&found.state]),
                match found.others.len() {
                    0 => Block::Line(format!("{other} has no {noun}")),
                    others => captioned(
                        format!("{other} has {}", count(others, noun)),
                        &found.others,
                    ),
                },
            ]);
        } else {
            let proofs = self.proof.iter().filter(|_| style.full);
            blocks.extend(proofs.flat_map(|proof| style.derivations(proof.claims())));
            blocks.extend(self.conclusion().into_iter().map(Block::Line));
        }
        blocks
    }

    fn json(&self) -> String {
        let (found, agree) = (self.difference.as_ref(), self.agree());
        let certificates = found
            .map(|found| &found.certificate)
            .into_iter()
            .chain(&self.proof);
        let claims = Vec::from_iter(certificates.flat_map(Certificate::claims).map(|own| &**own));
        let rule = |(side, _, own): (usize, usize, &Firings)| {
            json!({
                "side": SIDES[side].to_lowercase(), "rule": own.rule.to_string(),
                "fired": own.processes, "congruent_to": own.congruent_to,
            })
        };
        let found = found.map(|found| {
            json!({
                "process": found.process.to_string(), "size": found.size,
                "only": SIDES[usize::from(found.only_new)].to_lowercase(), "state": found.state.to_string(),
                "after": found.after.as_ref().map(ToString::to_string),
            })
        });
        let findings = json!({
            "agree": agree, "up_to": self.scope.up_to, "processes": self.tried, "difference": found,
            "proved": self.proof.is_some(), "built": self.built, "skipped": self.skipped,
            "rules": self.numbered().map(rule).collect::<Value>(),
        });
        let calculus = claims.first().map(|claim| claim.calculus());
        with_evidence(calculus, agree.is_some(), &findings, &claims)
    }
}

impl Render for Comparison {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let style = style.into();
        Ok(style.show("Comparison", || self.blocks(&style), || self.json()))
    }
}

//! `check`: warnings, and properties of the reachable states.

use std::fmt;

use lmno_budget::{Budget, Limit};
use lmno_figures::document::Block;
use lmno_figures::notation::count;
use lmno_space::Error;
use lmno_space::certificate::with_evidence;
use lmno_space::explore::{Exploration, explore};
use lmno_space::workbench::properties;
use lmno_syntax::source::Diagnostics;
use serde_json::{Value, json};

use super::{captioned, incomplete, terms};
use crate::certificate::Certificate;
use crate::program::{Heading, Program};
use crate::progress::exploring;
use crate::render::{Render, Style};
use crate::source::Source;
use crate::terms::Term;

/// What may hold of the states that a program reaches.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Property {
    /// This head, or the head and guard of this rule, matches no state.
    Never(Source),
    /// Any two states lead to a common one.
    Confluent,
    /// Every path ends.
    Terminating,
}

/// Whether a [`Property`] holds.
#[derive(Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// It holds on this many states, which are all.
    Holds(usize),
    /// It does not.
    Fails(Counterexample),
    /// A limit was reached first.
    Undecided(Limit),
}

/// A checked path, fork or cycle.
#[derive(Debug)]
pub struct Counterexample {
    /// What it shows, leading up to the states.
    summary: String,
    /// The states that it ends in.
    pub states: Vec<Term>,
    /// Its steps.
    pub certificate: Certificate,
}

/// Something to beware of in a rule. `Display` gives the message, with the rule underlined.
#[derive(Debug)]
pub struct Warning {
    /// A short name, such as `never-fires`.
    pub kind: &'static str,
    pub(crate) message: Diagnostics,
}

/// The answer of [`Program::check`].
#[derive(Debug)]
pub struct Check {
    heading: Heading,
    /// The warnings.
    pub warnings: Vec<Warning>,
    /// The limit that ended the search for warnings, if one did.
    pub limit: Option<Limit>,
    /// The verdict on each property, in the order given.
    pub verdicts: Vec<(Property, Verdict)>,
}

impl Program {
    /// Finds the warnings, and decides each property on the reachable states.
    pub fn check(&self, properties: &[Property]) -> Result<Check, Error> {
        self.check_and_warn(properties, |_| {})
    }

    /// The same, and gives `warn` each warning before the states are explored.
    pub(crate) fn check_and_warn(
        &self,
        properties: &[Property],
        warn: impl FnMut(&Warning),
    ) -> Result<Check, Error> {
        // Warnings take little memory, so a large program that has just been read must not stop them.
        let budget = Budget::new(self.0.options().timeout, None);
        let warning = |(kind, warning)| Warning {
            kind,
            message: Diagnostics::one(self.0.source(), warning),
        };
        let warnings = self.0.workbench().warnings(&budget);
        let warnings: Vec<Warning> = warnings.into_iter().map(warning).collect();
        warnings.iter().for_each(warn);
        Ok(Check {
            heading: self.heading(),
            warnings,
            limit: budget.check().err(),
            verdicts: exploring(self.0.options(), |how| self.decide(properties, how))?,
        })
    }

    fn decide(
        &self,
        asked: &[Property],
        how: Exploration,
    ) -> Result<Vec<(Property, Verdict)>, Error> {
        let (system, budget) = (self.0.system(), &self.0.options().budget());
        let (mut explored, mut verdicts) = (None, Vec::new());
        for property in asked {
            let verdict = if let Property::Never(head) = property {
                let probe = self.0.workbench().probe(&head.text)?;
                properties::never(system, &probe, how, budget)?
            } else {
                let space = explored
                    .take()
                    .map_or_else(|| explore(system, &how, budget), Ok)?;
                match property {
                    Property::Confluent => {
                        properties::confluent(system, explored.insert(space), budget)?
                    }
                    _ => properties::terminating(system, explored.insert(space), budget)?,
                }
            };
            verdicts.push((property.clone(), Verdict::of(verdict)));
        }
        Ok(verdicts)
    }
}

impl Verdict {
    fn of(verdict: properties::Verdict) -> Verdict {
        match verdict {
            properties::Verdict::Holds(states) => Verdict::Holds(states),
            properties::Verdict::Undecided(limit) => Verdict::Undecided(limit),
            properties::Verdict::Fails(found) => Verdict::Fails(Counterexample {
                summary: found.summary,
                states: terms(found.states),
                certificate: Certificate::new(vec![found.claim]),
            }),
        }
    }
}

impl Check {
    fn blocks(&self, style: &Style) -> Vec<Block> {
        let kinds: Vec<&str> = self.warnings.iter().map(|warning| warning.kind).collect();
        let colon = if kinds.is_empty() { "" } else { ": " };
        let (number, kinds) = (count(kinds.len(), "warning"), kinds.join(", "));
        let mut blocks = vec![Block::Line(format!("well-formed, {number}{colon}{kinds}"))];
        blocks.extend(self.limit.map(incomplete));
        for (property, verdict) in &self.verdicts {
            let line = match verdict {
                Verdict::Holds(states) => {
                    let states = count(*states, "reachable state");
                    Block::Line(format!("{property}: yes, on all {states}"))
                }
                Verdict::Undecided(limit) => Block::Line(format!("{property}: undecided: {limit}")),
                Verdict::Fails(found) => {
                    blocks.extend(style.derivations(found.certificate.claims()));
                    captioned(format!("{property}: no; {}", found.summary), &found.states)
                }
            };
            blocks.push(line);
        }
        blocks
    }

    fn json(&self) -> String {
        let (mut properties, mut claims, mut complete) =
            (Vec::new(), Vec::new(), self.limit.is_none());
        for (property, verdict) in &self.verdicts {
            let property = property.to_string();
            complete &= !matches!(verdict, Verdict::Undecided(_));
            properties.push(match verdict {
                Verdict::Holds(_) => json!({"property": property, "holds": true}),
                Verdict::Undecided(_) => json!({"property": property, "holds": null}),
                Verdict::Fails(found) => {
                    claims.extend(found.certificate.claims().iter().map(|claim| &**claim));
                    let states: Value = found.states.iter().map(ToString::to_string).collect();
                    json!({"property": property, "holds": false, "states": states})
                }
            });
        }
        let warning =
            |warning: &Warning| json!({"kind": warning.kind, "message": warning.to_string()});
        let warnings: Value = self.warnings.iter().map(warning).collect();
        let findings = json!({"warnings": warnings, "properties": properties});
        with_evidence(Some(self.heading.calculus), complete, &findings, &claims)
    }
}

impl Render for Check {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let style = style.into();
        Ok(self
            .heading
            .show(&style, || self.blocks(&style), || self.json()))
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Property::Never(head) => write!(f, "never {}", head.operand()),
            Property::Confluent => f.write_str("confluent"),
            Property::Terminating => f.write_str("terminating"),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

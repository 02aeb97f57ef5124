//! `check`: warnings, and properties of the reachable states.

use std::collections::BTreeSet;
use std::fmt;

use lmno_budget::{Budget, Limit};
use lmno_figures::document::{Block, RuleName, Table};
use lmno_figures::notation::count;
use lmno_space::Error;
use lmno_space::certificate::with_evidence;
use lmno_space::workbench::temporal::Temporal;
use lmno_space::workbench::{properties, verdict};
use lmno_syntax::source::Diagnostics;
use serde_json::{Value, json};

use super::{captioned, incomplete, stepper, terms};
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
    /// This pattern matches no state. It is `HEAD`, `HEAD :- GUARD |`, or a rule whose body is ignored.
    Never(Source),
    /// Any two states lead to a common one.
    Confluent,
    /// Every path ends.
    Terminating,
    /// No state is final.
    DeadlockFree,
    /// Every run satisfies this formula of LTL, in SPIN's syntax. The texts after it define its
    /// propositions, with a line `name = HEAD :- GUARD |` for each.
    Ltl(Source, Vec<Source>),
    /// This never claim accepts no run. Its propositions are defined in the same way.
    NeverClaim(Source, Vec<Source>),
}

/// Whether a [`Property`] holds.
#[derive(Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// It holds on this many states, which are all that bear on it.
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
    /// For a temporal property, the initial state and the state after each step, with the propositions that hold there.
    pub run: Vec<(Term, Vec<String>)>,
    /// The position in `run` from which it repeats for ever. It ends in that state again, or if that is final, stays there.
    /// Without one, the run breaks the property however it goes on.
    pub cycle: Option<usize>,
    /// What the rule of each step is called, and the rules that go by their numbers.
    rules: Vec<String>,
    legend: Vec<String>,
}

/// Something to beware of in a rule or a property. `Display` gives the message, with its place underlined.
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
        self.check_and_warn(properties, false, |_| {})
    }

    /// The same with the fast engine, for LMNtal and QLMNtal. The steps of a counterexample are checked all the same.
    pub fn check_fast(&self, properties: &[Property]) -> Result<Check, Error> {
        self.check_and_warn(properties, true, |_| {})
    }

    /// Gives `warn` each warning as it is found: those on the rules before the states are explored.
    pub(crate) fn check_and_warn(
        &self,
        properties: &[Property],
        fast: bool,
        mut warn: impl FnMut(&Warning),
    ) -> Result<Check, Error> {
        let asked = properties.iter().map(Property::read);
        let asked = asked.collect::<Result<Vec<_>, _>>()?;
        // Warnings take little memory, so a large program that has just been read must not stop them.
        let budget = Budget::new(self.0.options().timeout, None);
        let warning = |(kind, warning)| Warning {
            kind,
            message: Diagnostics::one(self.0.source(), warning),
        };
        let warnings = self.0.workbench().warnings(&budget);
        let mut warnings: Vec<Warning> = warnings.into_iter().map(warning).collect();
        warnings.iter().for_each(&mut warn);
        let (limit, engine) = (budget.check().err(), fast.then_some(stepper::model as _));
        let (verdicts, more) = exploring(self.0.options(), |how| {
            properties::decide(&self.0, &asked, engine, how)
        })?;
        let more = more
            .into_iter()
            .map(|(kind, message)| Warning { kind, message });
        warnings.extend(more.inspect(warn));
        let verdicts = verdicts.into_iter().map(Verdict::of);
        Ok(Check {
            heading: self.heading(),
            warnings,
            limit,
            verdicts: properties.iter().cloned().zip(verdicts).collect(),
        })
    }
}

impl Property {
    fn read(&self) -> Result<properties::Property, Error> {
        Ok(match self {
            Property::Never(head) => properties::Property::Never(head.text.clone()),
            Property::Confluent => properties::Property::Confluent,
            Property::Terminating => properties::Property::Terminating,
            Property::DeadlockFree => properties::Property::DeadlockFree,
            Property::Ltl(source, definitions) | Property::NeverClaim(source, definitions) => {
                let definitions = Vec::from_iter(definitions.iter().map(|own| own.text.clone()));
                let is_claim = matches!(self, Property::NeverClaim(..));
                let temporal = Temporal::read(&source.text, is_claim, &definitions)?;
                properties::Property::Temporal(temporal.into())
            }
        })
    }
}

impl Verdict {
    fn of(verdict: verdict::Verdict) -> Verdict {
        let found = match verdict {
            verdict::Verdict::Holds(states) => return Verdict::Holds(states),
            verdict::Verdict::Undecided(limit) => return Verdict::Undecided(limit),
            verdict::Verdict::Fails(found) => found,
        };
        let rules = found.run.iter().map(|own| own.rule.as_ref());
        let legend = BTreeSet::from_iter(rules.clone().flatten().filter_map(RuleName::legend));
        Verdict::Fails(Counterexample {
            summary: found.summary,
            states: terms(found.states),
            certificate: Certificate::new(vec![found.claim]),
            rules: rules
                .map(|rule| rule.map_or(String::new(), |own| own.name.clone()))
                .collect(),
            legend: legend.into_iter().collect(),
            run: found
                .run
                .into_iter()
                .map(|own| (Term(own.state), own.holding))
                .collect(),
            cycle: found.cycle,
        })
    }
}

impl Counterexample {
    /// A line for each state of the run. A star marks those that repeat for ever.
    fn table(&self) -> impl Iterator<Item = Block> {
        let row = |(step, ((state, holding), rule)): (usize, (&(Term, Vec<String>), &String))| {
            let star = if self.cycle.is_some_and(|start| step >= start) {
                " *"
            } else {
                ""
            };
            let holding = if holding.is_empty() {
                "-".into()
            } else {
                holding.join(" ")
            };
            vec![
                format!("{step}{star}"),
                rule.clone(),
                holding,
                state.to_string(),
            ]
        };
        let table = Table {
            heads: vec!["step", "by", "holds", "state"],
            rows: self
                .run
                .iter()
                .zip(&self.rules)
                .enumerate()
                .map(row)
                .collect(),
        };
        let legend = self.legend.iter().cloned().map(Block::Line);
        legend.chain((!self.run.is_empty()).then_some(Block::Table(table)))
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
                Verdict::Holds(states)
                    if matches!(property, Property::Ltl(..) | Property::NeverClaim(..)) =>
                {
                    let states = count(*states, "state");
                    Block::Line(format!("{property}: yes, on all runs ({states} searched)"))
                }
                Verdict::Holds(states) => {
                    let states = count(*states, "reachable state");
                    Block::Line(format!("{property}: yes, on all {states}"))
                }
                Verdict::Undecided(limit) => Block::Line(format!("{property}: undecided: {limit}")),
                Verdict::Fails(found) => {
                    blocks.extend(style.derivations(found.certificate.claims()));
                    blocks.extend(found.table());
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
                    let mut own = json!({"property": property, "holds": false, "states": states});
                    if !found.run.is_empty() {
                        let run = found.run.iter().map(|(state, holding)| {
                            json!({"state": state.to_string(), "holding": holding})
                        });
                        (own["run"], own["cycle"]) = (run.collect(), found.cycle.into());
                    }
                    own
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
            Property::DeadlockFree => f.write_str("deadlock-free"),
            Property::Ltl(formula, _) => write!(f, "ltl {}", formula.operand()),
            Property::NeverClaim(claim, _) => write!(f, "never claim {}", claim.text.name()),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

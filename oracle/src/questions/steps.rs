//! `step` and `run`: successors and paths, with their derivations.

use std::collections::HashMap;
use std::fmt;

use lmno_budget::{Budget, Limit};
use lmno_figures::document::{Block, RuleName, Table};
use lmno_figures::notation::count;
use lmno_figures::tree::Phrase;
use lmno_space::Error;
use lmno_space::certificate::with_evidence;
use serde_json::{Value, json};

use super::incomplete;
use crate::certificate::Certificate;
use crate::program::Program;
use crate::progress::exploring;
use crate::render::{Format, Render, Style};
use crate::source::Source;

/// Steps that the checker has accepted: the successors of a program, or a path.
pub struct Steps {
    program: Program,
    sought: Sought,
    pub(super) certificate: Certificate,
    start: Phrase,
    ends: Vec<Phrase>,
    limit: Option<Limit>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sought {
    Successors,
    FinalState,
    GivenState,
}

impl Program {
    /// Every successor up to ≡, each with a checked derivation.
    pub fn step(&self) -> Result<Steps, Error> {
        Ok(Steps::new(self, Sought::Successors, self.0.step()?))
    }

    /// One checked path to a final state. It ends with a limit if it finds none, or can only go back to where it has been.
    pub fn run(&self) -> Result<Steps, Error> {
        Ok(Steps::new(self, Sought::FinalState, self.0.run()?))
    }

    /// A shortest checked path to a state that is congruent to `process`, rules left out. `None` if there is none.
    ///
    /// ```
    /// let program = lmno::Program::parse("a. a :- b. b :- c. a :- d.", &Default::default())?;
    /// let path = program.run_to("c")?.expect("c is reachable");
    /// assert_eq!(path.certificate().statements().len(), 2);
    /// assert!(program.run_to("c, d")?.is_none());
    /// # Ok::<(), lmno::Error>(())
    /// ```
    pub fn run_to(&self, process: &str) -> Result<Option<Steps>, Error> {
        self.run_to_source(&Source::new("goal", process))
    }

    pub(crate) fn run_to_source(&self, process: &Source) -> Result<Option<Steps>, Error> {
        let path = exploring(self.0.options(), |how| self.0.path_to(&process.text, how))?;
        Ok(path.map(|path| Steps::new(self, Sought::GivenState, path)))
    }
}

impl Steps {
    fn new(program: &Program, sought: Sought, steps: lmno_space::Steps) -> Steps {
        Steps {
            program: Program(program.0.clone()),
            sought,
            certificate: Certificate(steps.certificate),
            start: steps.start,
            ends: steps.phrases,
            limit: steps.limit,
        }
    }

    /// The state after each step, as source text without its rules.
    pub fn states(&self) -> Vec<String> {
        self.ends.iter().map(ToString::to_string).collect()
    }

    pub(crate) fn count(&self) -> usize {
        self.ends.len()
    }

    /// The derivations.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// The limit that ended the search, if one did: there may be more successors, or the path goes on.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// The state after each step, in the order and with the names that the program has.
    pub(super) fn results(&self) -> impl DoubleEndedIterator<Item = Phrase> {
        self.certificate.claims()[0].trace().map(|(_, state)| state)
    }

    /// What follows the derivations: the successors, or the end of the path.
    ///
    /// Unless they are to be `as_written`, states are spelled as `states` spells them, where that invents no link names.
    pub(super) fn closing(&self, as_written: bool) -> Vec<Block> {
        let chosen =
            |(normal, written): (&Phrase, Phrase)| match as_written || normal.invents_names() {
                true => written,
                false => normal.clone(),
            };
        if self.sought != Sought::Successors {
            let last = self.ends.last().zip(self.results().next_back()).map(chosen);
            return path_end(
                last.as_ref().unwrap_or(&self.start),
                self.ends.len(),
                self.sought == Sought::FinalState,
                self.limit,
            );
        }
        let ends: Vec<Phrase> = self.ends.iter().zip(self.results()).map(chosen).collect();
        let list = match (&ends[..], self.limit) {
            ([], None) => Block::Line("0 successors: the state is final".into()),
            ([], Some(_)) => Block::Line("no successor found so far".into()),
            (ends, _) => Block::Ends(count(ends.len(), "successor"), ends.to_vec()),
        };
        [list]
            .into_iter()
            .chain(self.limit.map(incomplete))
            .collect()
    }

    /// The rules that a path uses, and each step's rule and state.
    fn trace(&self) -> (Vec<RuleName>, Vec<(String, Phrase)>) {
        let mut names = self.program.0.system().rule_names();
        let by_text = names
            .iter()
            .map(|named| (named.rule.to_string(), &named.name));
        let by_text: HashMap<String, &String> = by_text.collect();
        let named = |(rule, state): (Phrase, Phrase)| {
            let text = rule.to_string();
            (
                by_text.get(&text).map_or(text, |name| name.to_string()),
                state,
            )
        };
        let steps: Vec<_> = self.certificate.claims()[0].trace().map(named).collect();
        names.retain(|own| steps.iter().any(|(name, _)| *name == own.name));
        (names, steps)
    }

    /// A line a step, or in a format that draws, a picture.
    fn traced(&self, format: Format) -> Vec<Block> {
        let (legend, steps) = self.trace();
        let legend = legend.iter().filter_map(RuleName::legend).map(Block::Line);
        let start = self
            .program
            .0
            .workbench()
            .shown(false, &Budget::unstoppable());
        let start = (String::new(), start.unwrap_or_else(|_| self.start.clone()));
        let rows = [start].into_iter().chain(steps).enumerate();
        let mut blocks: Vec<Block> = legend.collect();
        if matches!(format, Format::Html | Format::Dot) {
            blocks.extend(rows.map(|(number, (rule, state))| match number {
                0 => Block::Terms("The start".into(), vec![state]),
                _ => Block::Terms(format!("Step {number}, by {rule}"), vec![state]),
            }));
        } else {
            let row = |(number, (rule, state)): (usize, (String, Phrase))| {
                vec![number.to_string(), rule, state.to_string()]
            };
            blocks.push(Block::Table(Table {
                heads: Vec::new(),
                rows: rows.map(row).collect(),
            }));
        }
        blocks
    }

    /// The certificate, with the same lines beside it.
    fn traced_json(&self) -> String {
        let step =
            |(rule, state): (String, Phrase)| json!({"rule": rule, "state": state.to_string()});
        let steps: Value = self.trace().1.into_iter().map(step).collect();
        with_evidence(
            Some(self.program.calculus()),
            self.limit.is_none(),
            &json!({"trace": steps}),
            &[&*self.certificate.claims()[0]],
        )
    }
}

/// What takes a run further that has reached a limit after this many steps, if anything does.
fn way_on(limit: Limit, steps: usize) -> Option<Block> {
    let way = match limit {
        Limit::Steps => &format!("--max-steps {} allows more steps", (2 * steps).max(10)),
        Limit::Time => "a larger --timeout allows more time",
        Limit::Memory => "a larger --max-memory allows more memory",
        Limit::Cycle => "`lmno states` finds any final state, and `lmno run --to` a path to it",
        _ => return None,
    };
    Some(Block::Line(format!("to go on: {way}")))
}

/// The end of a path. It is called final only if the path was to end in a final state, and does.
pub(super) fn path_end(
    state: &Phrase,
    steps: usize,
    to_final: bool,
    limit: Option<Limit>,
) -> Vec<Block> {
    let kind = match to_final && limit.is_none() {
        true => "final state",
        false => "state",
    };
    let caption = format!("{kind} after {}", count(steps, "step"));
    let last = Block::Ends(caption, vec![state.clone()]);
    let way = limit.and_then(|limit| way_on(limit, steps));
    (way.into_iter().chain([last]).chain(limit.map(incomplete))).collect()
}

impl Render for Steps {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let style = style.into();
        let traces = style.trace && self.sought != Sought::Successors;
        let blocks = || {
            let shown = match traces {
                true => self.traced(style.format),
                false => style.derivations(self.certificate.claims()),
            };
            shown.into_iter().chain(self.closing(false)).collect()
        };
        let json = || match traces {
            true => self.traced_json(),
            false => self.certificate.to_json(),
        };
        Ok(self.program.heading().show(&style, blocks, json))
    }
}

impl fmt::Debug for Steps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Steps")
            .field("states", &self.states())
            .field("limit", &self.limit())
            .finish_non_exhaustive()
    }
}

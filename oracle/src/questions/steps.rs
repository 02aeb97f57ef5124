//! `step` and `run`: successors and paths, with their derivations.

use std::fmt;

use lmno_budget::Limit;
use lmno_figures::document::Block;
use lmno_figures::notation::count;
use lmno_figures::tree::Phrase;
use lmno_space::Error;

use super::incomplete;
use crate::certificate::Certificate;
use crate::program::{Heading, Program};
use crate::progress::exploring;
use crate::render::{Render, Style};
use crate::source::Source;

/// Steps that the checker has accepted: the successors of a program, or a path.
pub struct Steps {
    heading: Heading,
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
            heading: program.heading(),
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

    /// The derivations.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// The limit that ended the search, if one did: there may be more successors, or the path goes on.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// What follows the derivations: the successors, or the end of the path.
    pub(super) fn closing(&self) -> Vec<Block> {
        if self.sought != Sought::Successors {
            let last = self.ends.last().unwrap_or(&self.start);
            return path_end(
                last,
                self.ends.len(),
                self.sought == Sought::FinalState,
                self.limit,
            );
        }
        let list = match (&self.ends[..], self.limit) {
            ([], None) => Block::Line("0 successors: the state is final".into()),
            ([], Some(_)) => Block::Line("no successor found so far".into()),
            (ends, _) => Block::Ends(count(ends.len(), "successor"), ends.to_vec()),
        };
        [list]
            .into_iter()
            .chain(self.limit.map(incomplete))
            .collect()
    }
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
    [last].into_iter().chain(limit.map(incomplete)).collect()
}

impl Render for Steps {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let style = style.into();
        let blocks = || {
            let derivations = style.derivations(self.certificate.claims());
            derivations.into_iter().chain(self.closing()).collect()
        };
        Ok(self
            .heading
            .show(&style, blocks, || self.certificate.to_json()))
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

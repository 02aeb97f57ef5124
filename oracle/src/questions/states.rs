//! `states`: the state space.

use std::fmt;

use lmno_figures::document::Block;
use lmno_space::certificate::FORMAT;
use lmno_space::explore::{Exploration, Space, explore};
use lmno_space::{Error, States};
use serde_json::json;

use super::{drawing, fast, incomplete};
use crate::program::Program;
use crate::progress::exploring;
use crate::render::{Format, Render, Style};

/// A program's state space, to draw. To walk it, start from [`Program::initial`].
pub struct StateSpace<'a> {
    program: &'a Program,
    size: States,
    certified: bool,
    /// The fast engine only counts.
    graph: Option<Space>,
}

impl Program {
    /// The size of the state space, and its final states.
    pub fn states(&self) -> Result<States, Error> {
        Ok(self.state_space(false)?.size)
    }

    /// The same, after the checker has accepted a derivation of every transition.
    pub fn certified_states(&self) -> Result<States, Error> {
        Ok(self.state_space(true)?.size)
    }

    /// The state space. With `certify`, the checker accepts a derivation of every transition.
    pub fn state_space(&self, certify: bool) -> Result<StateSpace<'_>, Error> {
        let (system, options) = (self.0.system(), self.0.options());
        let graph = exploring(options, |how| {
            explore(system, &Exploration { certify, ..how }, &options.budget())
        })?;
        Ok(StateSpace {
            program: self,
            size: States::of(&graph, system),
            certified: certify,
            graph: Some(graph),
        })
    }

    pub(crate) fn fast_state_space(&self) -> Result<StateSpace<'_>, Error> {
        Ok(StateSpace {
            program: self,
            size: fast::states(&self.0)?,
            certified: false,
            graph: None,
        })
    }
}

impl StateSpace<'_> {
    /// Its size, and its final states.
    pub fn size(&self) -> &States {
        &self.size
    }
}

impl Render for StateSpace<'_> {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let (style, found) = (style.into(), &self.size);
        let space = (self.graph.as_ref()).filter(|_| style.format.draws() || style.graph);
        let graph = space.map(|space| drawing::graph(&self.program.0, space, &style));
        let graph = graph.transpose()?.zip(space);
        let is_whole = graph
            .iter()
            .all(|(graph, space)| drawing::is_whole(graph, space));
        let listed = graph.as_ref().filter(|_| style.format == Format::Json);
        let listed = listed.map(|(graph, _)| drawing::json(graph));
        let drawing = graph.map(|(graph, space)| drawing::blocks(graph, space));
        let blocks = || {
            let certified = if self.certified {
                ", each certified"
            } else {
                ""
            };
            let lines = [
                format!("states: {}", found.states),
                format!("transitions: {}{certified}", found.transitions),
                format!("final states: {}", found.finals.len()),
            ];
            let mut blocks = Vec::from(lines.map(Block::Line));
            // A drawing marks the final states.
            let finals = found.finals.iter().filter(|_| !style.format.draws());
            blocks.extend(finals.map(|text| {
                Block::Line(format!("  {}", if text.is_empty() { "()" } else { text }))
            }));
            blocks.extend(found.limit.map(incomplete));
            blocks.extend(drawing.into_iter().flatten());
            blocks
        };
        let json = || {
            let (calculus, complete) = (self.program.calculus(), found.limit.is_none() && is_whole);
            let mut json = json!({
                "format": FORMAT, "calculus": calculus, "complete": complete, "states": found.states,
                "transitions": found.transitions, "finals": found.finals, "certified": self.certified,
            });
            listed.into_iter().for_each(|graph| json["graph"] = graph);
            json.to_string()
        };
        Ok(self.program.heading().show(&style, blocks, json))
    }
}

impl fmt::Debug for StateSpace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.size.fmt(f)
    }
}

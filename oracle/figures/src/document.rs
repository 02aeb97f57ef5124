//! What a command has to show, and the formats that it can be shown in.

use crate::definition::Rulebook;
use crate::tree::{Phrase, Section};

/// The result of a command, in a form that every renderer reads.
pub struct Document {
    /// For formats that have a place for one.
    pub title: String,
    pub blocks: Vec<Block>,
}

pub enum Block {
    Heading(String),
    /// Prose, which a renderer may break into lines.
    Paragraph(String),
    /// One line that is kept whole, such as a verdict or a count.
    Line(String),
    /// Source text, line for line.
    Listing(String),
    /// The calculus whose rules the derivations after it use.
    Calculus(Rulebook),
    /// Terms or rules under a caption.
    Terms(String, Vec<Phrase>),
    /// The same for the states in which the derivations before it end. A drawing of those need not repeat them.
    Ends(String, Vec<Phrase>),
    Derivation(Section),
    /// Left out of the text format.
    Space(StateGraph),
}

/// A state space, or the part of it that is nearest to the initial state.
pub struct StateGraph {
    /// In breadth-first order, the initial one first.
    pub states: Vec<State>,
    /// In the order of their sources.
    pub transitions: Vec<Transition>,
}

pub struct State {
    pub phrase: Phrase,
    pub status: Status,
}

/// What is known of a state's successors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The graph has them all.
    Expanded,
    /// There is none.
    Final,
    /// The graph may lack some.
    Incomplete,
}

pub struct Transition {
    pub source: usize,
    pub target: usize,
    /// The step and any silent ones after it. Empty if it has not been derived.
    pub derivation: Vec<Section>,
}

impl Block {
    /// A [`Block::Line`] for each line of a text.
    pub fn lines(text: &str) -> Vec<Block> {
        text.lines().map(|line| Block::Line(line.into())).collect()
    }
}

impl Document {
    pub(crate) fn has_derivation(&self) -> bool {
        (self.blocks.iter()).any(|block| matches!(block, Block::Derivation(_)))
    }
}

impl StateGraph {
    /// What sets a state apart: some of `initial`, `final` and `incomplete`.
    pub(crate) fn marks(&self, state: usize) -> Vec<&'static str> {
        let status = match self.states[state].status {
            Status::Expanded => None,
            Status::Final => Some("final"),
            Status::Incomplete => Some("incomplete"),
        };
        let initial = (state == 0).then_some("initial");
        initial.into_iter().chain(status).collect()
    }

    /// The transitions from a state.
    pub(crate) fn leaving(&self, state: usize) -> &[Transition] {
        let before = |state| self.transitions.partition_point(|t| t.source < state);
        &self.transitions[before(state)..before(state + 1)]
    }
}

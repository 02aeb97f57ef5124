//! What a command has to show, and the formats that it can be shown in.

use unicode_width::UnicodeWidthStr;

use crate::definition::Rulebook;
use crate::notation::visible;
use crate::tree::{Phrase, Section};

/// The columns of the longest rule that stands on an arrow itself.
const WIDEST_SPELLED: usize = 24;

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
    Table(Table),
    Space(StateGraph),
}

/// Rows of cells, of which the last may be a long term.
pub struct Table {
    /// The heads of the columns. Without them the rows are for scripts too, and each stays on one line.
    pub heads: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

/// A state space, or the part of it that is nearest to the initial state.
pub struct StateGraph {
    /// The initial one first, and each other after one that leads to it.
    pub states: Vec<State>,
    /// In the order of their sources.
    pub transitions: Vec<Transition>,
    /// The rules that make them.
    pub rules: Vec<RuleName>,
    /// For a page, what it shows of the first few states.
    pub panels: Vec<Panel>,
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

#[derive(Clone)]
pub struct Transition {
    pub source: usize,
    pub target: usize,
    /// Which successor of the source the target is, from 1.
    pub number: usize,
    /// The names of the rules that make it.
    pub rules: Vec<String>,
}

/// A rule, and what an arrow calls it.
#[derive(Clone)]
pub struct RuleName {
    pub name: String,
    pub rule: Phrase,
}

/// One state on a page, with the steps that the checker has accepted from it.
pub struct Panel {
    pub state: Phrase,
    /// Those of one rule stand together.
    pub steps: Vec<Step>,
    pub idle: Vec<IdleRule>,
    /// That the state is final, or why it may have more steps.
    pub note: Option<String>,
}

pub struct Step {
    pub rule: RuleName,
    /// The state that it leads to, if the graph has that.
    pub target: Option<usize>,
    pub result: Phrase,
    /// The step and any silent ones after it.
    pub derivation: Vec<Section>,
}

/// A rule that does not fire.
pub struct IdleRule {
    /// Its place among the state's rules, from 0.
    pub index: usize,
    pub rule: Phrase,
    pub reason: String,
}

impl Block {
    /// A [`Block::Line`] for each line of a text.
    pub fn lines(text: &str) -> Vec<Block> {
        text.lines().map(|line| Block::Line(line.into())).collect()
    }
}

impl Table {
    /// The columns that each cell but the last takes.
    pub(crate) fn widths(&self) -> Vec<usize> {
        let cells = self.rows.first().map_or(0, Vec::len).saturating_sub(1);
        let widest = |column: usize| {
            let cells = self.rows.iter().map(|row| visible(&row[column]).width());
            let head = self.heads.get(column).map(|head| head.width());
            cells.chain(head).max().unwrap_or(0)
        };
        (0..cells).map(widest).collect()
    }
}

impl RuleName {
    /// A rule goes by the name that it was given, or by its text if that is short, or else by its number.
    pub fn new(number: usize, given: Option<&str>, rule: Phrase) -> RuleName {
        let name = match (given, rule.to_string()) {
            (Some(given), _) => given.into(),
            (None, text) if text.width() <= WIDEST_SPELLED => text,
            (None, _) => format!("rule {number}"),
        };
        RuleName { name, rule }
    }

    /// A rule that goes by its text.
    pub fn spelled(rule: Phrase) -> RuleName {
        let name = rule.to_string();
        RuleName { name, rule }
    }

    /// A line that says what the name stands for, unless the name is the rule.
    pub fn legend(&self) -> Option<String> {
        match self.rule.to_string() {
            text if text == self.name => None,
            text if text.starts_with(&format!("{} @@", self.name)) => Some(text),
            text => Some(format!("{}: {text}", self.name)),
        }
    }
}

impl PartialEq for RuleName {
    fn eq(&self, other: &RuleName) -> bool {
        self.name == other.name && self.rule.to_string() == other.rule.to_string()
    }
}

impl Transition {
    /// What stands on its arrow.
    pub fn label(&self) -> String {
        self.rules.join("; ")
    }
}

impl Document {
    pub(crate) fn has_derivation(&self) -> bool {
        (self.blocks.iter()).any(|block| matches!(block, Block::Derivation(_)))
    }
}

impl StateGraph {
    /// What sets a state apart: some of `initial`, `final` and `incomplete`.
    pub fn marks(&self, state: usize) -> Vec<&'static str> {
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

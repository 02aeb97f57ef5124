//! The lines with which commands open and close what they show.

use lmno_figures::document::{Block, Document};
use lmno_figures::notation::count;
use lmno_figures::tree::Phrase;
use lmno_semantics::budget::Limit;
use lmno_space::calculi::rulebook;
use lmno_space::{Program, Steps};

/// A result under the program's name, after the line that names its calculus.
pub(crate) fn on(program: &Program, mut blocks: Vec<Block>) -> Document {
    blocks.insert(0, Block::Calculus(rulebook(program.calculus())));
    Document {
        title: program.source().name().into(),
        blocks,
    }
}

pub(crate) fn incomplete(limit: Limit) -> Block {
    Block::Line(format!("incomplete: {limit}"))
}

pub(crate) fn successors(steps: &Steps) -> Vec<Block> {
    let list = match (&steps.phrases[..], steps.limit()) {
        ([], None) => Block::Line("0 successors: the state is final".into()),
        ([], Some(_)) => Block::Line("no successor found so far".into()),
        (phrases, _) => Block::Ends(count(phrases.len(), "successor"), phrases.to_vec()),
    };
    [list]
        .into_iter()
        .chain(steps.limit().map(incomplete))
        .collect()
}

/// The state that a checked path ends in.
pub(crate) fn path_end(steps: &Steps, to_final: bool) -> Vec<Block> {
    last_state(
        steps.phrases.last().unwrap_or(&steps.start),
        steps.phrases.len(),
        to_final,
        steps.limit(),
    )
}

/// The end of a path. It is called final only if the path was to end in a final state, and does.
pub(crate) fn last_state(
    state: &Phrase,
    steps: usize,
    to_final: bool,
    limit: Option<Limit>,
) -> Vec<Block> {
    let kind = if to_final && limit.is_none() {
        "final state"
    } else {
        "state"
    };
    let last = Block::Ends(
        format!("{kind} after {}", count(steps, "step")),
        vec![state.clone()],
    );
    [last].into_iter().chain(limit.map(incomplete)).collect()
}

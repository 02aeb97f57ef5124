//! The lines with which commands open and close what they show.

use lmno_semantics::budget::Limit;

use crate::render::Block;
use crate::{Calculus, Steps};

pub(crate) fn calculus(calculus: Calculus) -> Block {
    Block::Line(format!("calculus: {calculus}"))
}

pub(crate) fn incomplete(limit: Limit) -> Block {
    Block::Line(format!("incomplete: {limit}"))
}

/// `1 step`, `2 steps`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub(crate) fn successors(steps: &Steps) -> Vec<Block> {
    let list = match (&steps.phrases[..], steps.limit()) {
        ([], None) => Block::Line("0 successors: the state is final".into()),
        ([], Some(_)) => Block::Line("no successor found so far".into()),
        (phrases, _) => Block::Terms(count(phrases.len(), "successor"), phrases.to_vec()),
    };
    [list]
        .into_iter()
        .chain(steps.limit().map(incomplete))
        .collect()
}

/// The state that a path ends in. It is called final only if the path was to end in a final state, and does.
pub(crate) fn path_end(steps: &Steps, to_final: bool) -> Vec<Block> {
    let state = if to_final && steps.limit().is_none() {
        "final state"
    } else {
        "state"
    };
    let caption = format!("{state} after {}", count(steps.phrases.len(), "step"));
    let last = Block::Terms(
        caption,
        vec![steps.phrases.last().unwrap_or(&steps.start).clone()],
    );
    [last]
        .into_iter()
        .chain(steps.limit().map(incomplete))
        .collect()
}

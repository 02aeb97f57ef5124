//! The part of a state space that a format can show.

use lmno_figures::document::{Block, State, StateGraph, Status, Transition};
use lmno_figures::notation;
use lmno_space::explore::Space;
use lmno_space::{Error, Program};

use crate::render::{Format, Style};

/// The keys of the states that are shown may add up to this many bytes,
const MOST_STATE_BYTES: usize = 1_000_000;
/// and those of the sources of the transitions that are derived to this many.
const MOST_DERIVED_BYTES: usize = 200_000;

/// The states nearest to the initial one with the transitions between them, and a note if that is not all.
pub(super) fn blocks(program: &Program, space: &Space, style: &Style) -> Result<Vec<Block>, Error> {
    let (most_states, most_transitions) = match style.format {
        Format::Dot => (10_000, 100_000),
        _ => (200, 1_000),
    };
    let sizes = (0..space.state_count().min(most_states)).map(|state| space.key(state).len());
    let mut count = within(MOST_STATE_BYTES, sizes).max(1);
    let pairs = space
        .transitions()
        .take_while(|(source, _)| *source < count);
    let pairs: Vec<(usize, usize)> = pairs
        .filter(|(_, target)| *target < count)
        .take(most_transitions)
        .collect();
    count = pairs
        .iter()
        .map(|(_, target)| target + 1)
        .max()
        .unwrap_or(1);

    let mut shown = vec![0; count];
    pairs.iter().for_each(|(source, _)| shown[*source] += 1);
    let state = |(state, shown): (usize, usize)| State {
        phrase: program.system().phrase(space.key(state)),
        status: match space.successors(state).count() {
            all if shown < all || !space.is_expanded(state) => Status::Incomplete,
            0 => Status::Final,
            _ => Status::Expanded,
        },
    };
    let transition = |&(source, target): &(usize, usize)| Transition {
        source,
        target,
        derivation: Vec::new(),
    };
    let mut graph = StateGraph {
        states: shown.into_iter().enumerate().map(state).collect(),
        transitions: pairs.iter().map(transition).collect(),
    };

    if style.format == Format::Html {
        let sizes = pairs.iter().map(|(source, _)| space.key(*source).len());
        let derived = space.keyed(&pairs[..within(MOST_DERIVED_BYTES, sizes)]);
        let steps = program.steps(&derived, None, &program.options().budget())?;
        let claim = &steps.certificate.claims[0];
        let (mut waiting, mut current) = (graph.transitions.iter_mut(), None);
        for (index, section) in claim.sections(style.detail()).enumerate() {
            if !claim.is_silent(index) {
                current = waiting.next();
            }
            if let Some(transition) = &mut current {
                transition.derivation.push(section);
            }
        }
    }
    let note = (pairs.len() < space.transition_count()).then(|| {
        Block::Line(format!(
            "too large to show whole: these are the {} nearest to the initial one, with {}",
            notation::count(count, "state"),
            notation::count(pairs.len(), "transition")
        ))
    });
    Ok(note.into_iter().chain([Block::Space(graph)]).collect())
}

/// How many of the leading sizes add up to no more than `most`.
fn within(mut most: usize, sizes: impl Iterator<Item = usize>) -> usize {
    let fitting = sizes.map_while(|size| most.checked_sub(size).map(|left| most = left));
    fitting.count()
}

//! The part of a state space that a format can show.

use lmno_figures::document::{Block, Panel, StateGraph};
use lmno_figures::notation::count;
use lmno_space::explore::Space;
use lmno_space::labelled::LabelledSpace;
use lmno_space::{Error, Program};
use serde_json::{Value, json};

use crate::render::{Format, Style};

/// The keys of the states that are drawn may add up to this many bytes,
const MOST_STATE_BYTES: usize = 1_000_000;
/// and on a page, those of the sources of the steps that are derived to this many.
const MOST_DERIVED_BYTES: usize = 200_000;
/// The most steps that are derived for a page.
const MOST_DERIVED: usize = 2_500;

/// All the states, or those nearest to the initial one, with the transitions between them.
pub(super) fn graph(program: &Program, space: &Space, style: &Style) -> Result<StateGraph, Error> {
    let (most_states, most_transitions, most_bytes) = match style.format {
        _ if style.graph => (usize::MAX, usize::MAX, usize::MAX),
        Format::Dot => (10_000, 100_000, MOST_STATE_BYTES),
        Format::Html => (10_000, 50_000, MOST_STATE_BYTES),
        _ => (200, 1_000, MOST_STATE_BYTES),
    };
    let sizes = (0..space.state_count().min(most_states)).map(|state| space.key(state).len());
    let fitting = sizes.scan(most_bytes, |left, size| {
        left.checked_sub(size).map(|l| *left = l)
    });
    let mut labelled = LabelledSpace::of(program, space, fitting.count().max(1), most_transitions)?;
    let panels = match style.format {
        Format::Html => panels(&mut labelled)?,
        _ => Vec::new(),
    };
    let mut rules = program.system().rule_names();
    let used = labelled.transitions.iter().flat_map(|t| &t.rules);
    let used: std::collections::HashSet<&String> = used.collect();
    rules.retain(|named| used.contains(&named.name));
    Ok(StateGraph {
        states: labelled.states(
            0,
            style.format.draws(),
            &program.options().budget().or_grace(),
        ),
        transitions: labelled.transitions,
        rules,
        panels,
    })
}

/// What a page shows of as many of the first states as its size and the limits allow.
fn panels(labelled: &mut LabelledSpace) -> Result<Vec<Panel>, Error> {
    let budget = labelled.program().options().budget().or_grace();
    let (mut panels, mut steps, mut bytes) = (Vec::new(), 0, 0);
    for state in 0..labelled.state_count() {
        if !labelled.is_expanded(state) || steps > MOST_DERIVED || bytes > MOST_DERIVED_BYTES {
            break;
        }
        let panel = match budget.check().map(|()| labelled.panel(state, &budget)) {
            Err(_) | Ok(Err(Error::Undecided(_))) => break,
            Ok(panel) => panel?,
        };
        steps += panel.steps.len();
        bytes += panel.steps.len() * labelled.key(state).len();
        panels.push(panel);
    }
    Ok(panels)
}

/// Whether the graph has all that the exploration found.
pub(super) fn is_whole(graph: &StateGraph, space: &Space) -> bool {
    graph.transitions.len() >= space.transition_count()
}

/// The graph, after a note if it is not all.
pub(super) fn blocks(graph: StateGraph, space: &Space) -> Vec<Block> {
    let note = (!is_whole(&graph, space)).then(|| {
        Block::Line(format!(
            "too large to show whole: these are the {} nearest to the initial one, with {}",
            count(graph.states.len(), "state"),
            count(graph.transitions.len(), "transition")
        ))
    });
    note.into_iter().chain([Block::Space(graph)]).collect()
}

pub(super) fn json(graph: &StateGraph) -> Value {
    let states = graph.states.iter().enumerate().map(|(index, state)| {
        json!({"id": index, "process": state.phrase.to_string(), "marks": graph.marks(index)})
    });
    let transitions = (graph.transitions.iter())
        .map(|t| json!({"from": t.source, "to": t.target, "rules": t.rules}));
    let rules = (graph.rules.iter())
        .map(|named| json!({"name": named.name, "text": named.rule.to_string()}));
    json!({
        "states": states.collect::<Value>(),
        "transitions": transitions.collect::<Value>(),
        "rules": rules.collect::<Value>(),
    })
}

//! Confluence, termination and invariants, decided on the reachable states.

use std::collections::VecDeque;

use lmno_budget::{Budget, Limit};
use lmno_figures::notation::count;
use lmno_figures::tree::Phrase;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use crate::Error;
use crate::explore::{Exploration, Space, explore};
use crate::interface::claim::Claim;
use crate::interface::system::System;
use crate::interface::workbench::Probe;

/// Transitions, each from one state to another by their numbers.
type Path = Vec<(usize, usize)>;

/// Whether a property holds.
pub enum Verdict {
    /// On this many states, which are all.
    Holds(usize),
    Fails(Counterexample),
    Undecided(Limit),
}

/// A checked path, fork or cycle.
pub struct Counterexample {
    /// What it shows, leading up to the states.
    pub summary: String,
    pub states: Vec<Phrase>,
    pub claim: Box<dyn Claim>,
}

fn holds_if_complete(space: &Space) -> Verdict {
    space
        .limit
        .map_or(Verdict::Holds(space.state_count()), Verdict::Undecided)
}

fn fails(
    system: &dyn System,
    space: &Space,
    transitions: &[(usize, usize)],
    summary: String,
    states: &[usize],
    budget: &Budget,
) -> Result<Verdict, Error> {
    let claim = system.derive(&space.keyed(transitions), &budget.or_grace())?;
    Ok(Verdict::Fails(Counterexample {
        summary,
        states: states
            .iter()
            .map(|state| system.phrase(space.key(*state)))
            .collect(),
        claim,
    }))
}

/// For each state, the number of its strongly connected component.
fn components(space: &Space) -> Vec<usize> {
    let mut graph: DiGraph<(), ()> = DiGraph::from_edges(
        space
            .transitions()
            .map(|(source, target)| (source as u32, target as u32)),
    );
    while graph.node_count() < space.state_count() {
        graph.add_node(());
    }
    let mut component = vec![0; space.state_count()];
    for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        members
            .into_iter()
            .for_each(|state| component[state.index()] = number);
    }
    component
}

/// No reachable state holds what `probe` looks for.
pub fn never(
    system: &dyn System,
    probe: &Probe,
    exploration: Exploration,
    budget: &Budget,
) -> Result<Verdict, Error> {
    let goal = |state: &[u8], _: bool| Ok(probe(state, budget)?);
    let space = explore(
        system,
        &Exploration {
            goal: Some(&goal),
            ..exploration
        },
        budget,
    )?;
    let Some(found) = space.found else {
        return Ok(holds_if_complete(&space));
    };
    let path = space.path_to(found);
    fails(
        system,
        &space,
        &path,
        format!("it matches after {}, in", count(path.len(), "step")),
        &[found],
        budget,
    )
}

/// Any two reachable states lead to a common one. With finitely many states, that is: just one
/// component has no way out. The fork ends in the nearest two such, from which no common state is in reach.
pub fn confluent(system: &dyn System, space: &Space, budget: &Budget) -> Result<Verdict, Error> {
    let ends: Vec<usize> = if space.limit.is_some() {
        space.finals.clone()
    } else {
        let component = components(space);
        let mut passed = vec![false; space.state_count()];
        space
            .transitions()
            .filter(|(from, to)| component[*from] != component[*to])
            .for_each(|(from, _)| passed[component[from]] = true);
        (0..space.state_count())
            .filter(|state| !std::mem::replace(&mut passed[component[*state]], true))
            .collect()
    };
    let [first, second, ..] = ends[..] else {
        return Ok(holds_if_complete(space));
    };
    let (mut fork, other) = (space.path_to(first), space.path_to(second));
    let shared = fork.iter().zip(&other).take_while(|(a, b)| a == b).count();
    fork.extend(&other[shared..]);
    let summary = format!(
        "after {}, the paths part, to two states that lead to no common one",
        count(shared, "step")
    );
    fails(system, space, &fork, summary, &[first, second], budget)
}

/// Every path ends. The counterexample is a path into a cycle, with the fewest steps in all.
pub fn terminating(system: &dyn System, space: &Space, budget: &Budget) -> Result<Verdict, Error> {
    let component = components(space);
    let on_cycle = |state: &usize| {
        space
            .successors(*state)
            .any(|next| component[next] == component[*state])
    };
    let mut best: Option<(Path, Path)> = None;
    for entry in (0..space.state_count()).filter(on_cycle) {
        let (path, known) = (
            space.path_to(entry),
            best.as_ref()
                .map_or(usize::MAX, |(path, cycle)| path.len() + cycle.len()),
        );
        if path.len() + 1 >= known || best.is_some() && budget.check().is_err() {
            break;
        }
        // A cycle through an earlier state has been tried from that state.
        let within = |state: usize| state >= entry && component[state] == component[entry];
        if let Some(cycle) = shortest_cycle(space, entry, within, known - path.len()) {
            best = Some((path, cycle));
        }
    }
    let Some((path, cycle)) = best else {
        return Ok(holds_if_complete(space));
    };
    let summary = format!(
        "after {}, a cycle of {} starts and ends at",
        count(path.len(), "step"),
        count(cycle.len(), "step")
    );
    fails(
        system,
        space,
        &[&path[..], &cycle].concat(),
        summary,
        &[cycle[0].0],
        budget,
    )
}

/// A shortest cycle through `start` over the states that `within` accepts, if it has fewer than `bound` steps.
fn shortest_cycle(
    space: &Space,
    start: usize,
    within: impl Fn(usize) -> bool,
    bound: usize,
) -> Option<Path> {
    let mut parents: FxHashMap<usize, usize> = FxHashMap::default();
    let mut queue = VecDeque::from([(start, 1)]);
    while let Some((state, length)) = queue.pop_front().filter(|(_, length)| *length < bound) {
        for next in space.successors(state).filter(|next| within(*next)) {
            if next == start {
                let back = std::iter::successors(Some((state, start)), |(at, _)| {
                    Some((*parents.get(at)?, *at))
                });
                let mut cycle: Path = back.collect();
                cycle.reverse();
                return Some(cycle);
            }
            parents.entry(next).or_insert_with(|| {
                queue.push_back((next, length + 1));
                state
            });
        }
    }
    None
}

//! Properties of the reachable states and of the runs, decided with any engine.

use std::collections::VecDeque;

use lmno_budget::Budget;
use lmno_figures::notation::count;
use lmno_syntax::source::{Diagnostic, Diagnostics, Source};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::temporal::Temporal;
use super::verdict::{Counterexample, Searched, Verdict, Warning};
use crate::explore::{Exploration, Model, Oracle, Space, explore_model};
use crate::interface::workbench::Census;
use crate::{Error, Program};

/// Transitions, each from one state to another by their numbers.
type Path = Vec<(usize, usize)>;

/// An engine other than the oracle. It makes a model of a program, with these patterns.
pub type Engine =
    for<'a> fn(&'a Program, &[Source], &'a Budget) -> Result<Box<dyn Model + 'a>, Error>;

pub enum Property {
    /// This pattern matches no state.
    Never(Source),
    DeadlockFree,
    Confluent,
    Terminating,
    Temporal(Box<Temporal>),
}

/// The verdict on each property, and the warnings of answers that may rest on nothing.
///
/// Whichever `engine` finds a counterexample, the oracle derives it and the checker accepts its steps.
pub fn decide(
    program: &Program,
    properties: &[Property],
    engine: Option<Engine>,
    how: Exploration,
) -> Result<(Vec<Verdict>, Vec<Warning>), Error> {
    let budget = &program.options().budget();
    let model = |patterns: &[Source]| -> Result<Box<dyn Model>, Error> {
        if let Some(engine) = engine {
            return engine(program, patterns, budget);
        }
        let mut oracle = Oracle::new(program.system(), &how, budget);
        let probes = patterns.iter().map(|own| program.workbench().probe(own));
        oracle.probes = probes.collect::<Result<_, _>>()?;
        Ok(Box::new(oracle))
    };
    // Every pattern is read before the first search.
    let models = properties.iter().map(|own| model(own.patterns()));
    let models = models.collect::<Result<Vec<_>, _>>()?;
    let (mut verdicts, mut warnings, mut whole) = (Vec::new(), Vec::new(), None);
    let mut is_idle = false;
    for (property, model) in properties.iter().zip(models) {
        let (verdict, searched) = match property {
            Property::Temporal(temporal) => {
                warnings.extend(temporal.warnings.iter().cloned());
                temporal.decide(program, &*model, how, budget)?
            }
            Property::Never(_) | Property::DeadlockFree => {
                let is_never = matches!(property, Property::Never(_));
                safe(program, &*model, is_never, how, budget)?
            }
            Property::Confluent | Property::Terminating => {
                let (space, model) = match &mut whole {
                    Some(known) => known,
                    None => whole.insert((explore_model(&*model, &how, budget)?, model)),
                };
                is_idle |= space.finals == [0];
                let found = Explored {
                    program,
                    model: &**model,
                    space,
                    budget,
                };
                verdicts.push(match property {
                    Property::Confluent => confluent(&found)?,
                    _ => terminating(&found)?,
                });
                continue;
            }
        };
        if let Verdict::Holds(1) = verdict {
            let first = model.successors(&searched.states[0])?;
            is_idle |= first.keys.is_empty() && first.limit.is_none();
        }
        let census = Census {
            count: searched.states.len(),
            state: &|number| model.key(&searched.states[number], budget).ok(),
            is_all: searched.is_all,
            absence_is_claimed: property.patterns().len() == 1
                && !matches!(verdict, Verdict::Fails(_)),
        };
        for pattern in searched
            .unmatched
            .iter()
            .map(|at| &property.patterns()[*at])
        {
            let lack = program.workbench().lack(pattern, &census, budget);
            warnings.extend(lack.map(|own| ("never-matches", Diagnostics::one(pattern, own))));
        }
        verdicts.push(verdict);
    }
    if is_idle {
        let warning = Diagnostic::warning("the program takes no step").note(
            "so the answers speak of its initial state alone; `why-not` says what stops each rule",
        );
        warnings.push(("no-step", Diagnostics::one(program.source(), warning)));
    }
    Ok((verdicts, warnings))
}

impl Property {
    fn patterns(&self) -> &[Source] {
        match self {
            Property::Never(pattern) => std::slice::from_ref(pattern),
            Property::Temporal(temporal) => &temporal.patterns,
            _ => &[],
        }
    }
}

/// The states that a model has been explored to.
struct Explored<'a> {
    program: &'a Program,
    model: &'a dyn Model,
    space: &'a Space,
    budget: &'a Budget,
}

impl Explored<'_> {
    fn fails(
        &self,
        transitions: &[(usize, usize)],
        summary: String,
        ends: &[usize],
    ) -> Result<Verdict, Error> {
        let (system, budget) = (self.program.system(), &self.budget.or_grace());
        let mut keys = FxHashMap::default();
        for state in transitions.iter().map(|(_, target)| *target).chain([0]) {
            keys.insert(state, self.model.key(self.space.key(state), budget)?);
        }
        let keyed = |(source, target): &(usize, usize)| (&*keys[source], &*keys[target]);
        Ok(Verdict::Fails(Counterexample {
            summary,
            states: ends.iter().map(|end| system.phrase(&keys[end])).collect(),
            claim: system.derive(&Vec::from_iter(transitions.iter().map(keyed)), budget)?,
            run: Vec::new(),
            cycle: None,
        }))
    }
}

fn holds_if_complete(space: &Space) -> Verdict {
    space
        .limit
        .map_or(Verdict::Holds(space.state_count()), Verdict::Undecided)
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

/// No reachable state matches the model's pattern, or unless `is_never`, none is final.
fn safe(
    program: &Program,
    model: &dyn Model,
    is_never: bool,
    how: Exploration,
    budget: &Budget,
) -> Result<(Verdict, Searched), Error> {
    let goal = |state: &[u8], is_final: bool| match is_never {
        true => model.holds(state, 0),
        false => Ok(is_final),
    };
    let goal = Some(&goal as _);
    let space = explore_model(model, &Exploration { goal, ..how }, budget)?;
    let verdict = match space.found {
        None => holds_if_complete(&space),
        Some(end) => {
            let path = space.path_to(end);
            let summary = match (is_never, count(path.len(), "step")) {
                (true, steps) => format!("it matches after {steps}, in"),
                (false, steps) => format!("after {steps}, no step is possible in"),
            };
            let found = Explored {
                program,
                model,
                space: &space,
                budget,
            };
            found.fails(&path, summary, &[end])?
        }
    };
    let searched = Searched {
        is_all: matches!(verdict, Verdict::Holds(_)),
        unmatched: Vec::from_iter((is_never && space.found.is_none()).then_some(0)),
        states: space.states,
    };
    Ok((verdict, searched))
}

/// Any two reachable states lead to a common one. With finitely many states, that is: just one
/// component has no way out. The fork ends in the nearest two such, from which no common state is in reach.
fn confluent(found: &Explored) -> Result<Verdict, Error> {
    let space = found.space;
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
    found.fails(&fork, summary, &[first, second])
}

/// Every path ends. The counterexample is a path into a cycle, with the fewest steps in all.
fn terminating(found: &Explored) -> Result<Verdict, Error> {
    let Explored { space, budget, .. } = found;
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
    found.fails(&[&path[..], &cycle].concat(), summary, &[cycle[0].0])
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

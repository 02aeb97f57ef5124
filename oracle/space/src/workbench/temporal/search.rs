//! The search for a bad run, in the product of a state space and an automaton.
//!
//! It goes by breadth, which finds short runs and cannot lose itself in an endless space. In a large
//! space a third of the work goes by depth, which reaches the far ends early. Each time that the
//! product has doubled, its strongly connected components are searched for an accepted cycle.

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use indexmap::IndexSet;
use lmno_budget::{Budget, Limit};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::automaton::Automaton;
use crate::Error;
use crate::explore::{Exploration, Growth, Model};
use crate::interface::system::Key;

/// The search goes by depth too once it has visited this many nodes,
const DIVE_FROM: usize = 512;
/// and no deeper than this.
const DEEPEST: usize = 1_000;
/// The cycles through several nodes are compared, as long as that visits about this many nodes.
const SHORTENING: usize = 100_000;

/// States by their numbers.
pub(super) struct Run {
    pub states: Vec<usize>,
    /// The position to which the last state steps back. Without one, the run is bad however it goes on.
    pub cycle: Option<usize>,
}

#[derive(Default)]
pub(super) struct State {
    /// Its truth values, as a letter of the automaton.
    pub letter: Option<usize>,
    /// A final state is its own successor.
    successors: Option<Rc<[usize]>>,
    pub is_final: bool,
}

/// A state, and the state of the automaton that is about to read it.
struct Pair {
    state: u32,
    duties: u32,
    expanded: bool,
    /// Whether the search by breadth has met it, and the search by depth.
    met: [bool; 2],
}

pub(super) struct Search<'a> {
    model: &'a dyn Model,
    /// For each proposition, its pattern in the model. One that has none is false.
    patterns: &'a [Option<usize>],
    exploration: Exploration<'a>,
    budget: &'a Budget,
    growth: Growth,
    pub automaton: Automaton<'a>,
    pub keys: IndexSet<Key, FxBuildHasher>,
    pub states: Vec<State>,
    product: DiGraph<Pair, ()>,
    nodes: FxHashMap<(u32, u32), NodeIndex>,
    /// Why some run may have been missed.
    pub limit: Option<Limit>,
}

impl<'a> Search<'a> {
    pub fn new(
        model: &'a dyn Model,
        patterns: &'a [Option<usize>],
        automaton: Automaton<'a>,
        exploration: Exploration<'a>,
        budget: &'a Budget,
    ) -> Result<Search<'a>, Error> {
        let initial = model.initial()?;
        Ok(Search {
            model,
            patterns,
            exploration,
            budget,
            growth: Growth::new(&initial, exploration.options),
            automaton,
            keys: IndexSet::from_iter([initial]),
            states: vec![State::default()],
            product: DiGraph::new(),
            nodes: FxHashMap::default(),
            limit: None,
        })
    }

    /// A bad run, if there is one among the states that the limits allow.
    pub fn run(&mut self) -> Result<Option<Run>, Error> {
        let root = self.node(0, 0);
        let mut frontiers = [VecDeque::from([(root, 0)]), VecDeque::from([(root, 0)])];
        let mut quota = 16;
        loop {
            let dives = if quota < DIVE_FROM { 0 } else { quota / 2 };
            let doomed = match self.visit(&mut frontiers[0], quota, false) {
                Ok(None) => self.visit(&mut frontiers[1], dives, true),
                other => other,
            };
            match doomed {
                Ok(Some(node)) => {
                    let path = self.path(root, |_| true, |own| own == node, true);
                    return Ok(path.map(|path| self.run_of(&path, None)));
                }
                Ok(None) => {}
                Err(Error::Undecided(limit)) => {
                    self.limit = Some(limit);
                    frontiers[0].clear();
                }
                Err(error) => return Err(error),
            }
            match self.lasso(root) {
                None if !frontiers[0].is_empty() => quota *= 2,
                found => return Ok(found),
            }
        }
    }

    /// Whether the states so far are all that the program has.
    pub fn is_complete(&self) -> bool {
        self.limit.is_none() && self.states.iter().all(|own| own.successors.is_some())
    }

    /// Visits up to `quota` nodes, and stops at one after which every run is bad.
    fn visit(
        &mut self,
        frontier: &mut VecDeque<(NodeIndex, usize)>,
        quota: usize,
        by_depth: bool,
    ) -> Result<Option<NodeIndex>, Error> {
        for _ in 0..quota {
            let next = match by_depth {
                true => frontier.pop_back(),
                false => frontier.pop_front(),
            };
            let Some((node, depth)) = next else { break };
            let key = &self.keys[self.product[node].state as usize];
            match self.growth.is_outgrown(key) {
                outgrown if by_depth && (outgrown || depth > DEEPEST) => continue,
                true => return Err(Limit::Growth.into()),
                false => self.budget.check()?,
            }
            if self.expand(node)? {
                return Ok(Some(node));
            }
            let mut targets = self.product.neighbors(node).detach();
            while let Some(target) = targets.next_node(&self.product) {
                let met = &mut self.product[target].met[usize::from(by_depth)];
                if !std::mem::replace(met, true) {
                    frontier.push_back((target, depth + 1));
                }
            }
        }
        Ok(None)
    }

    fn node(&mut self, state: usize, duties: usize) -> NodeIndex {
        let (state, duties) = (state as u32, duties as u32);
        *self.nodes.entry((state, duties)).or_insert_with(|| {
            self.product.add_node(Pair {
                state,
                duties,
                expanded: false,
                met: [false; 2],
            })
        })
    }

    /// Adds the edges of a node, unless every run through it is bad. Says whether that is so.
    fn expand(&mut self, node: NodeIndex) -> Result<bool, Error> {
        let pair = &mut self.product[node];
        if std::mem::replace(&mut pair.expanded, true) {
            return Ok(false);
        }
        let (state, duties) = (pair.state as usize, pair.duties as usize);
        let letter = self.letter(state)?;
        let ways = self.automaton.read(duties, letter, &self.budget.meter())?;
        let is_done = |way: &usize| self.automaton.states[*way].next.is_empty();
        if ways.is_empty() || ways.iter().any(is_done) {
            return Ok(!ways.is_empty());
        }
        // The graph lists a node's edges backwards.
        for &successor in self.successors(state)?.iter().rev() {
            for &way in ways.iter() {
                let target = self.node(successor, way);
                self.product.add_edge(node, target, ());
            }
        }
        Ok(false)
    }

    fn letter(&mut self, state: usize) -> Result<usize, Error> {
        if let Some(letter) = self.states[state].letter {
            return Ok(letter);
        }
        let holds = |own: &Option<usize>| {
            own.map_or(Ok(false), |own| self.model.holds(&self.keys[state], own))
        };
        let values = self.patterns.iter().map(holds).collect::<Result<_, _>>()?;
        let letter = self.automaton.letters.insert_full(values).0;
        Ok(*self.states[state].letter.insert(letter))
    }

    fn successors(&mut self, state: usize) -> Result<Rc<[usize]>, Error> {
        if let Some(known) = &self.states[state].successors {
            return Ok(known.clone());
        }
        let found = self.model.successors(&self.keys[state])?;
        self.limit = self.limit.or(found.limit);
        self.growth.add(&found.keys);
        self.states[state].is_final = found.keys.is_empty() && found.limit.is_none();
        let mut targets = Vec::from_iter(self.states[state].is_final.then_some(state));
        let most = self.exploration.options.most_states();
        for key in found.keys {
            match self.keys.len() >= most && !self.keys.contains(&key) {
                true => self.limit = Some(Limit::States),
                false => targets.push(self.keys.insert_full(key).0),
            }
        }
        self.states.resize_with(self.keys.len(), State::default);
        if let Some(report) = self
            .exploration
            .progress
            .filter(|_| state.is_multiple_of(256))
        {
            report(self.keys.len(), self.product.edge_count());
        }
        Ok(self.states[state].successors.insert(targets.into()).clone())
    }

    fn postponed(&self, node: NodeIndex) -> &BTreeSet<usize> {
        &self.automaton.states[self.product[node].duties as usize].postponed
    }

    /// A short path into an accepted cycle, among the nodes so far.
    fn lasso(&self, root: NodeIndex) -> Option<Run> {
        let mut component = FxHashMap::default();
        for (number, members) in kosaraju_scc(&self.product).into_iter().enumerate() {
            let always = |own| (members.iter()).all(|node| self.postponed(*node).contains(own));
            if (members.len() > 1 || self.product.contains_edge(members[0], members[0]))
                && !self.postponed(members[0]).iter().any(always)
            {
                component.extend(members.iter().map(|node| (*node, number)));
            }
        }
        let mut runs = Vec::new();
        let mut entries: BTreeSet<NodeIndex> = component.keys().copied().collect();
        for _ in 0..entries.len().min(1 + SHORTENING / self.nodes.len()).min(64) {
            let mut path = self.path(root, |_| true, |own| entries.contains(&own), true)?;
            let (start, entry) = (path.len() - 1, path[path.len() - 1]);
            entries.remove(&entry);
            let within = |own: NodeIndex| component.get(&own) == component.get(&entry);
            let mut waiting = self.postponed(entry).clone();
            while !waiting.is_empty() {
                let serves = |own: NodeIndex| !waiting.is_subset(self.postponed(own));
                path.extend(&self.path(path[path.len() - 1], within, serves, false)?[1..]);
                waiting = &waiting & self.postponed(path[path.len() - 1]);
            }
            path.extend(&self.path(path[path.len() - 1], within, |own| own == entry, false)?[1..]);
            runs.push(self.run_of(&path[..path.len() - 1], Some(start)));
        }
        runs.into_iter().min_by_key(|run| run.states.len())
    }

    /// A shortest path from `start` to a `goal`, which has no edge only if it `may_stay`.
    fn path(
        &self,
        start: NodeIndex,
        within: impl Fn(NodeIndex) -> bool,
        goal: impl Fn(NodeIndex) -> bool,
        may_stay: bool,
    ) -> Option<Vec<NodeIndex>> {
        if may_stay && goal(start) {
            return Some(vec![start]);
        }
        let mut parents = FxHashMap::from_iter([(start, None)]);
        let mut queue = VecDeque::from([start]);
        while let Some(node) = queue.pop_front() {
            for next in self.product.neighbors(node).filter(|next| within(*next)) {
                if goal(next) {
                    let back = std::iter::successors(Some(node), |at| parents[at]);
                    let mut path = Vec::from_iter([next].into_iter().chain(back));
                    path.reverse();
                    return Some(path);
                }
                parents.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    Some(node)
                });
            }
        }
        None
    }

    /// The run of the program along these nodes, without the rounds that only the automaton needed.
    fn run_of(&self, path: &[NodeIndex], mut cycle: Option<usize>) -> Run {
        let mut states = Vec::from_iter(path.iter().map(|node| self.product[*node].state as usize));
        if let Some(end) = states.iter().position(|own| self.states[*own].is_final) {
            states.truncate(end + 1);
            cycle = Some(end);
        }
        if let Some(start) = &mut cycle {
            let round = &states[*start..];
            let repeats =
                |period: &usize| round.chunks(*period).all(|own| own == &round[..*period]);
            let period = (1..round.len()).find(repeats).unwrap_or(round.len());
            states.truncate(*start + period);
            while *start > 0 && states[*start - 1] == states[states.len() - 1] {
                states.pop();
                *start -= 1;
            }
        }
        Run { states, cycle }
    }
}

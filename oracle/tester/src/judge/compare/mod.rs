//! Comparing two state spaces whose states are seen with the rules left out.
//!
//! Distinct states may then look alike, so states cannot be paired by their looks.
//! The spaces agree if they are bisimilar, with a state's look as its label, and
//! the engine has no more states of any one behaviour than the oracle.

use std::collections::VecDeque;

use indexmap::IndexSet;
use lmno_budget::{Limit, Meter};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A state with the rules left out, up to ≡.
pub(super) type Look = usize;

/// A state space. State 0 is the initial one.
#[derive(Debug)]
pub(super) struct Graph {
    looks: Vec<Look>,
    /// Each once, sorted by look.
    successors: Vec<Vec<usize>>,
    /// Whether all the successors of a state are listed.
    expanded: Vec<bool>,
}

/// How an engine tells states apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Identity<'a> {
    /// Engine states with different marks may be counted separately.
    pub marks: &'a [usize],
    /// Whether the engine must also keep apart the states that differ in their rules alone.
    pub exact: bool,
}

/// A certain difference. A `path` is the oracle's, from its initial state.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Difference {
    /// The initial states look different.
    Start,
    /// The engine's state `from` has no step like the oracle's from the end of `path` to `to`.
    Missing {
        path: Vec<usize>,
        from: usize,
        to: usize,
    },
    /// The oracle has no step from the end of `path` like the engine's to `to`.
    Invented { path: Vec<usize>, to: usize },
    /// The engine has these states where the oracle has only `expected`.
    Twice { states: Vec<usize>, expected: usize },
    /// The oracle has these states where the engine has only `found`.
    Merged { states: Vec<usize>, found: usize },
    /// The engine lists a state that none of its paths reach.
    Unreachable(usize),
}

impl Graph {
    pub fn new(
        looks: Vec<Look>,
        transitions: impl IntoIterator<Item = (usize, usize)>,
        expanded: Vec<bool>,
    ) -> Graph {
        let mut successors = vec![Vec::new(); looks.len()];
        for (source, target) in transitions {
            successors[source].push(target);
        }
        for targets in &mut successors {
            targets.sort_unstable_by_key(|&target| (looks[target], target));
            targets.dedup();
        }
        Graph {
            looks,
            successors,
            expanded,
        }
    }

    pub fn successors(&self, state: usize) -> &[usize] {
        &self.successors[state]
    }

    fn is_complete(&self) -> bool {
        self.expanded.iter().all(|&expanded| expanded)
    }

    /// The successors of `state` that have this look.
    pub fn successors_like(&self, state: usize, look: Look) -> &[usize] {
        let targets = &self.successors[state];
        let from = targets.partition_point(|&target| self.looks[target] < look);
        let to = targets.partition_point(|&target| self.looks[target] <= look);
        &targets[from..to]
    }

    pub fn look(&self, state: usize) -> Look {
        self.looks[state]
    }
}

/// The first certain difference. Only between complete spaces does `None` mean that they agree.
pub(super) fn compare(
    oracle: &Graph,
    engine: &Graph,
    identity: Identity,
    meter: &Meter,
) -> Result<Option<Difference>, Limit> {
    if oracle.looks[0] != engine.looks[0] {
        return Ok(Some(Difference::Start));
    }
    if oracle.is_complete() {
        let twice = counted_twice(&oracle.looks, &engine.looks, identity.marks);
        if twice.is_some() {
            return Ok(twice);
        }
    }
    let mut pairs = Pairs::reachable(oracle, engine, meter)?;
    pairs.refine(meter)?;
    if pairs.refuted[0].is_some() {
        return Ok(Some(pairs.difference()));
    }
    if !(oracle.is_complete() && engine.is_complete()) {
        return Ok(None);
    }
    let (oracle_classes, engine_classes) = pairs.classes();
    let unreachable = engine_classes
        .iter()
        .position(|&class| class >= oracle.looks.len());
    Ok(unreachable
        .map(Difference::Unreachable)
        .or_else(|| counted_twice(&oracle_classes, &engine_classes, identity.marks))
        .or_else(|| {
            identity
                .exact
                .then(|| merged(&oracle_classes, &engine_classes))?
        }))
}

fn tally<T: std::hash::Hash + Eq>(items: impl IntoIterator<Item = T>) -> FxHashMap<T, usize> {
    let mut counts = FxHashMap::default();
    for item in items {
        *counts.entry(item).or_insert(0) += 1;
    }
    counts
}

/// Engine states of one class and mark that outnumber the oracle's states of that class.
fn counted_twice(oracle: &[usize], engine: &[usize], marks: &[usize]) -> Option<Difference> {
    let expected = tally(oracle);
    let found = tally(engine.iter().zip(marks));
    let (class, mark) = (engine.iter().zip(marks)).find(|key| {
        expected
            .get(key.0)
            .is_some_and(|expected| found[key] > *expected)
    })?;
    let alike = |&state: &usize| (engine[state], marks[state]) == (*class, *mark);
    Some(Difference::Twice {
        states: (0..engine.len()).filter(alike).collect(),
        expected: expected[class],
    })
}

/// Oracle states of one class that outnumber the engine's.
fn merged(oracle: &[usize], engine: &[usize]) -> Option<Difference> {
    let (expected, found) = (tally(oracle), tally(engine));
    let class = oracle.iter().find(|class| expected[class] > found[class])?;
    Some(Difference::Merged {
        states: (0..oracle.len())
            .filter(|&state| oracle[state] == *class)
            .collect(),
        found: found[class],
    })
}

/// A step of one side, by its target, that the other side cannot answer.
#[derive(Clone, Copy, Debug)]
enum Unanswered {
    Oracle(usize),
    Engine(usize),
}

/// The pairs of an oracle state and an engine state that paths of equal looks reach.
struct Pairs<'a> {
    oracle: &'a Graph,
    engine: &'a Graph,
    all: IndexSet<(usize, usize), FxBuildHasher>,
    predecessors: Vec<Vec<usize>>,
    /// For a pair that behaves differently: how many pairs were refuted before it, and by which step.
    refuted: Vec<Option<(usize, Unanswered)>>,
}

impl<'a> Pairs<'a> {
    fn reachable(oracle: &'a Graph, engine: &'a Graph, meter: &Meter) -> Result<Pairs<'a>, Limit> {
        let mut all = IndexSet::from_iter([(0, 0)]);
        let mut predecessors = vec![Vec::new()];
        let mut next = 0;
        while let Some(&(o, e)) = all.get_index(next) {
            for &to in oracle.successors(o) {
                let answers = engine.successors_like(e, oracle.looks[to]);
                meter.spend(answers.len())?;
                for &answer in answers {
                    let (index, _) = all.insert_full((to, answer));
                    predecessors.resize(all.len(), Vec::new());
                    predecessors[index].push(next);
                }
            }
            next += 1;
        }
        let refuted = vec![None; all.len()];
        Ok(Pairs {
            oracle,
            engine,
            all,
            predecessors,
            refuted,
        })
    }

    /// The pairs that could answer `step` from the pair `(o, e)`.
    fn answers(&self, (o, e): (usize, usize), step: Unanswered) -> impl Iterator<Item = usize> {
        let others = match step {
            Unanswered::Oracle(to) => self.engine.successors_like(e, self.oracle.looks[to]),
            Unanswered::Engine(to) => self.oracle.successors_like(o, self.engine.looks[to]),
        };
        others.iter().filter_map(move |&other| {
            self.all.get_index_of(&match step {
                Unanswered::Oracle(to) => (to, other),
                Unanswered::Engine(to) => (other, to),
            })
        })
    }

    /// A step is certainly unanswered only if the other side has listed all of its own.
    fn unanswered(&self, pair @ (o, e): (usize, usize)) -> Option<Unanswered> {
        let missing = self
            .oracle
            .successors(o)
            .iter()
            .filter(|_| self.engine.expanded[e]);
        let invented = self
            .engine
            .successors(e)
            .iter()
            .filter(|_| self.oracle.expanded[o]);
        (missing.map(|&to| Unanswered::Oracle(to)))
            .chain(invented.map(|&to| Unanswered::Engine(to)))
            .find(|&step| {
                self.answers(pair, step)
                    .all(|answer| self.refuted[answer].is_some())
            })
    }

    /// Refutes pairs until the rest is the greatest bisimulation.
    fn refine(&mut self, meter: &Meter) -> Result<(), Limit> {
        let mut pending: VecDeque<usize> = (0..self.all.len()).collect();
        let mut count = 0;
        while let Some(index) = pending.pop_front().filter(|_| self.refuted[0].is_none()) {
            meter.spend(1)?;
            if self.refuted[index].is_none()
                && let Some(step) = self.unanswered(self.all[index])
            {
                self.refuted[index] = Some((count, step));
                count += 1;
                pending.extend(&self.predecessors[index]);
            }
        }
        Ok(())
    }

    /// Follows the refutation of the initial pair to a step that has no answer even by its look.
    /// Among the answers to a step, the one that held out longest is taken as the one meant.
    fn difference(&self) -> Difference {
        let (mut index, mut path) = (0, Vec::new());
        loop {
            let pair @ (o, from) = self.all[index];
            path.push(o);
            let (_, step) = self.refuted[index].expect("only refuted pairs are followed");
            let age = |answer: &usize| self.refuted[*answer].map(|(count, _)| count);
            match (self.answers(pair, step).max_by_key(age), step) {
                (Some(answer), _) => index = answer,
                (None, Unanswered::Oracle(to)) => return Difference::Missing { path, from, to },
                (None, Unanswered::Engine(to)) => return Difference::Invented { path, to },
            }
        }
    }

    /// The class of each oracle state and each engine state, named by its least member.
    /// Engine states are numbered after the oracle's.
    fn classes(&self) -> (Vec<usize>, Vec<usize>) {
        fn root(parents: &mut [usize], mut node: usize) -> usize {
            while parents[node] != node {
                parents[node] = parents[parents[node]];
                node = parents[node];
            }
            node
        }
        let offset = self.oracle.looks.len();
        let mut parents: Vec<usize> = (0..offset + self.engine.looks.len()).collect();
        for (&(o, e), refuted) in self.all.iter().zip(&self.refuted) {
            if refuted.is_none() {
                let (a, b) = (root(&mut parents, o), root(&mut parents, offset + e));
                parents[a.max(b)] = a.min(b);
            }
        }
        let mut classes: Vec<usize> = (0..parents.len())
            .map(|node| root(&mut parents, node))
            .collect();
        let engine = classes.split_off(offset);
        (classes, engine)
    }
}

#[cfg(test)]
mod tests;

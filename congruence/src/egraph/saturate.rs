//! One run of egg on a goal, tier by tier.

use std::time::Duration;

use egg::{
    Id, Language, Rewrite, RewriteScheduler, Runner, RunnerLimits, RunnerResult, SearchMatches,
    StopReason,
};
use indexmap::IndexSet;
use lmno_budget::{Budget, Limit};
use rustc_hash::FxBuildHasher;

use super::entry::{Entry, Tier};
use super::explain::{Use, uses};
use super::language::{Calculus, Goal, Graph, Node, Whole};

/// The e-graph of the goal `left` ≡ `right`.
pub(super) fn graph<C: Calculus>(goal: Goal<C>, sides: [&C::Term; 2]) -> Graph<C> {
    let mut graph = Graph::new(goal)
        .with_explanations_enabled()
        .without_explanation_length_optimization();
    for (side, term) in sides.into_iter().enumerate() {
        let (id, live) = (C::add(&mut graph, term), true);
        graph.add_uncanonical(Node::Top(id));
        graph.analysis.wholes.push(Whole { id, side, live });
    }
    graph
}

/// Rewrites until the two sides meet, and gives egg's explanation of why they do.
pub(super) fn saturate<C: Calculus>(
    mut graph: Graph<C>,
    table: Vec<Entry<C>>,
    budget: &Budget,
) -> Result<Vec<Use<C::Reason>>, Limit> {
    let tops = [0, 1].map(|side| graph.analysis.wholes[side].id);
    let tops = tops.map(|id| graph.add_uncanonical(Node::Top(id)));
    let schedule = Schedule {
        tops,
        tiers: table.iter().map(|entry| entry.tier).collect(),
        exhausted: None,
        explored: 0,
        budget: budget.clone(),
    };
    let rewrites: Vec<_> = table.into_iter().map(Entry::into_rewrite).collect();
    // The effort is a count, so that a search ends at the same point on every machine.
    let mut graph = Runner::<_, _, ()>::new(Goal::new(C::default(), [true; 2], 0))
        .with_egraph(graph)
        .with_iter_limit(usize::MAX)
        .with_node_limit(usize::MAX)
        .with_time_limit(Duration::MAX)
        .with_scheduler(schedule)
        .run(&rewrites)
        .egraph;
    if graph.find(tops[0]) != graph.find(tops[1]) {
        return budget.check().and(Err(Limit::Search));
    }
    let explanation = graph.explain_id_equivalence(tops[0], tops[1]);
    uses(&explanation, &graph.analysis.reasons)
}

/// Runs the first tier that has something to add, on the live whole terms alone.
struct Schedule {
    tops: [Id; 2],
    /// That of each rewrite.
    tiers: Vec<Tier>,
    /// The last tier that has been searched since the e-graph changed.
    exhausted: Option<Tier>,
    /// How many whole terms there were when [`Tier::Explore`] was last searched. It is done with those.
    explored: usize,
    budget: Budget,
}

type Classes = IndexSet<Id, FxBuildHasher>;

/// Adds the processes within these.
fn with_subterms<C: Calculus>(graph: &Graph<C>, mut classes: Classes) -> Classes {
    let mut next = 0;
    while let Some(&class) = classes.get_index(next) {
        for node in graph[class].iter() {
            classes.extend(match node {
                Node::Par(operands) => operands,
                Node::Membrane(_) | Node::Creation(_) | Node::Rule(_) => &node.children()[1..],
                _ => &[],
            });
        }
        next += 1;
    }
    classes
}

impl<C: Calculus> RewriteScheduler<Node, Goal<C>> for Schedule {
    fn can_stop(&mut self, _: usize) -> bool {
        false
    }

    fn search_rewrites<'a>(
        &mut self,
        _: usize,
        graph: &Graph<C>,
        rewrites: &[&'a Rewrite<Node, Goal<C>>],
        _: &RunnerLimits,
    ) -> RunnerResult<Vec<Vec<SearchMatches<'a, Node>>>> {
        let goal = &graph.analysis;
        if graph.find(self.tops[0]) == graph.find(self.tops[1]) {
            return Err(StopReason::Other("proved".into()));
        }
        goal.spend(graph.total_size() / 4);
        let live = goal.wholes.iter().filter(|whole| whole.live);
        let live: Classes = live.map(|whole| graph.find(whole.id)).collect();
        while let Some(&tier) = (self.tiers.iter())
            .filter(|tier| Some(**tier) > self.exhausted)
            .min()
        {
            self.exhausted = Some(tier);
            if tier == Tier::Explore {
                let sizes = live.iter().map(|class| graph[*class].data.size);
                goal.settled.get_or_init(|| sizes.max().unwrap_or(0));
            }
            let classes = match tier {
                Tier::Regroup => with_subterms(graph, live.clone()),
                _ => live.clone(),
            };
            let mut matches = Vec::from_iter(rewrites.iter().map(|_| Vec::new()));
            for at in (0..rewrites.len()).filter(|at| self.tiers[*at] == tier) {
                for &class in &classes {
                    let limit = goal.spend(0);
                    if limit == 0 || self.budget.check().is_err() {
                        return Err(StopReason::Other("undecided".into()));
                    }
                    let searcher = &rewrites[at].searcher;
                    matches[at].extend(searcher.search_eclass_with_limit(graph, class, limit));
                }
            }
            if matches.iter().any(|found| !found.is_empty()) {
                self.explored = goal.wholes.len() * usize::from(tier == Tier::Explore);
                return Ok(matches);
            }
        }
        Err(StopReason::Saturated)
    }

    fn apply_rewrite(
        &mut self,
        _: usize,
        graph: &mut Graph<C>,
        rewrite: &Rewrite<Node, Goal<C>>,
        matches: Vec<SearchMatches<Node>>,
    ) -> usize {
        let explored = &mut graph.analysis.wholes[..std::mem::take(&mut self.explored)];
        explored.iter_mut().for_each(|whole| whole.live = false);
        let united = rewrite.apply(graph, &matches).len();
        if united > 0 {
            self.exhausted = None;
        }
        united
    }
}

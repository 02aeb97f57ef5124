//! One path, by rewriting a single graph in place.
//!
//! The membranes in which a step may be possible wait on a stack, each above
//! those around it. So when a membrane's rules are tried, every membrane inside
//! it is stable, and a step costs nothing for the parts that it leaves alone.

use lmno_budget::{Budget, Limit, Meter};
use lmno_kernel::program::Program;
use rustc_hash::FxHashMap;

use crate::compile::{Code, OWN_LEVEL, Op, Register};
use crate::graph::{Graph, NONE, NodeId, ROOT};
use crate::machine::{MOST_NODES, Machine};
use crate::rewrite::Rewriter;
use crate::rules::RuleCopy;
use crate::search::{Match, Scene, Search};
use crate::write::write;
use crate::{Declined, Stop};

/// The end of one path.
#[derive(Clone, Debug)]
pub struct Run {
    /// The last state.
    pub state: Program,
    /// How many steps led to it.
    pub steps: usize,
    /// The limit that ended the path; `None` if the state is final.
    pub limit: Option<Limit>,
}

/// A process that takes one step after another.
pub struct Runner<'a> {
    machine: &'a Machine,
    pub graph: Graph,
    /// The restless membranes.
    stack: Vec<NodeId>,
    /// The plans of rules, by their first items.
    plans: FxHashMap<(u32, Option<Register>), Vec<Op>>,
    rewriter: Rewriter,
    found: Match,
    chosen: Match,
    /// The size at which the removed nodes are next cleared away.
    collect_at: u32,
}

/// Rewrites `graph` until it is final or a limit is reached.
pub fn run(
    machine: &Machine,
    graph: Graph,
    max_steps: usize,
    budget: &Budget,
) -> Result<Run, Declined> {
    let mut runner = Runner::new(machine, graph);
    let mut steps = 0;
    let limit = loop {
        match runner.step(steps < max_steps, &budget.meter()) {
            Ok(true) => steps += 1,
            Ok(false) => break None,
            Err(Stop::Declined(why)) => return Err(why),
            Err(Stop::Limit(limit)) => break Some(limit),
            Err(Stop::Enough | Stop::Chosen) => break Some(Limit::Steps),
        }
    };
    let state = write(machine, &runner.graph);
    Ok(Run {
        state,
        steps,
        limit,
    })
}

impl<'a> Runner<'a> {
    pub fn new(machine: &'a Machine, graph: Graph) -> Runner<'a> {
        let mut runner = Runner {
            machine,
            graph,
            stack: Vec::new(),
            plans: FxHashMap::default(),
            rewriter: Rewriter::default(),
            found: Match::default(),
            chosen: Match::default(),
            collect_at: 0,
        };
        (ROOT..runner.graph.size()).for_each(|node| runner.wake(node));
        runner
    }

    /// Takes a step if there is one. If there is and it is not `allowed`, stops.
    pub fn step(&mut self, allowed: bool, meter: &Meter) -> Result<bool, Stop> {
        let machine = self.machine;
        meter.spend(1)?;
        if self.graph.size() >= self.collect_at {
            self.collect()?;
        }
        let connector = self.graph.connector_steps(machine).next();
        if let Some(step) = connector {
            allowed.then_some(()).ok_or(Stop::Enough)?;
            self.rewriter.stirred.clear();
            self.graph
                .move_connector(step, machine, &mut self.rewriter.stirred);
            self.wake_stirred();
            return Ok(true);
        }
        while let Some(&membrane) = self.stack.last() {
            for rule in machine.rules.distinct(self.graph[membrane].rules()) {
                if self.choose(rule, membrane, allowed, meter)? {
                    self.rewriter
                        .apply(machine, rule, &self.chosen, &mut self.graph);
                    self.wake_stirred();
                    return Ok(true);
                }
            }
            self.graph[membrane].restless = false;
            self.stack.pop();
        }
        Ok(false)
    }

    /// Looks for a match of `rule`, starting from the item with the fewest candidates.
    fn choose(
        &mut self,
        rule: RuleCopy,
        membrane: NodeId,
        allowed: bool,
        meter: &Meter,
    ) -> Result<bool, Stop> {
        let code = self.machine.code(rule);
        let rarest = self.rarest(code, membrane);
        if rarest.is_some_and(|(candidates, _)| candidates == 0) {
            return Ok(false);
        }
        let anchor = rarest.map(|(_, item)| item);
        let plan = self.plans.entry((rule.code, anchor));
        let plan = plan.or_insert_with(|| code.plan_from(0, anchor));
        let mut sink = |_: &Graph, found: &Match| {
            self.chosen.copy_from(found);
            Err(if allowed { Stop::Chosen } else { Stop::Enough })
        };
        let scene = Scene {
            machine: self.machine,
            graph: &mut self.graph,
            meter,
            found: &mut self.found,
        };
        match Search::new(scene, (code, rule.history), membrane, &mut sink).matches(plan) {
            Err(Stop::Chosen) => Ok(true),
            result => result.map(|()| false),
        }
    }

    fn rarest(&self, code: &Code, membrane: NodeId) -> Option<(u32, Register)> {
        let counts = code.scopes[0].items.iter().filter_map(|&register| {
            let item = &code.items[register];
            let label = item.label().filter(|_| item.place == OWN_LEVEL)?;
            Some((self.graph.count(membrane, label), register))
        });
        counts.min()
    }

    fn wake_stirred(&mut self) {
        while let Some(node) = self.rewriter.stirred.pop() {
            self.wake(node);
        }
    }

    /// Makes restless the membranes around `node`, and the node if it is one.
    fn wake(&mut self, mut node: NodeId) {
        let start = self.stack.len();
        while node != NONE && !self.graph[node].restless {
            if self.graph[node].label.is_membrane() {
                self.graph[node].restless = true;
                self.stack.push(node);
            }
            node = self.graph[node].parent;
        }
        self.stack[start..].reverse();
    }

    /// Copies the graph without its removed nodes. That costs a constant for each node made since the last time.
    fn collect(&mut self) -> Result<(), Limit> {
        let live = self.graph.descendants(ROOT, |_| true);
        if live.len() > MOST_NODES as usize {
            return Err(Limit::Size);
        }
        let graph = self.graph.compacted(&live);
        self.stack = (ROOT..graph.size())
            .filter(|node| graph[*node].restless)
            .collect();
        self.collect_at = (graph.size() * 3 + 1024).min(2 * MOST_NODES);
        self.graph = graph;
        Ok(())
    }
}

//! One path, by rewriting a single graph in place.
//!
//! The membranes in which a step may be possible wait on a stack, each above
//! those around it. So when a membrane's rules are tried, every membrane inside
//! it is stable, and a step costs nothing for the parts that it leaves alone.
//! The first rule that applies is taken, in the order written.

mod agenda;
mod anchors;
mod watch;

use lmno_budget::{Budget, Limit};
use lmno_kernel::program::Program;
use lmno_kernel::role::{Place, Role, Timing};

use self::agenda::{Agenda, Site};
use self::anchors::{AnchorId, Anchors};
use self::watch::{List, Watch};
use crate::graph::{Graph, NodeId, ROOT};
use crate::machine::{MOST_NODES, Machine};
use crate::rewrite::Rewriter;
use crate::rules::{NO_RULES, RuleCopy};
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
    budget: &'a Budget,
    pub graph: Graph,
    anchors: Anchors,
    watch: Watch<'a>,
    rewriter: Rewriter,
    found: Match,
    chosen: Match,
}

/// Rewrites `graph` until it is final or a limit is reached.
pub fn run(
    machine: &Machine,
    graph: Graph,
    max_steps: usize,
    budget: &Budget,
) -> Result<Run, Declined> {
    let mut runner = Runner::new(machine, graph, budget);
    let mut steps = 0;
    let limit = loop {
        match runner.step(steps < max_steps) {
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
    pub fn new(machine: &'a Machine, mut graph: Graph, budget: &'a Budget) -> Runner<'a> {
        let (anchors, mut watch, labels) = (
            Anchors::new(machine),
            Watch::new(machine),
            machine.labels.count(),
        );
        for membrane in graph.membranes().collect::<Vec<NodeId>>() {
            if graph.wants_index(membrane, labels) || membrane == ROOT && !graph.is_indexed(ROOT) {
                graph.index(membrane, labels);
            }
            watch.wake(&anchors, &graph, membrane);
        }
        Runner {
            machine,
            budget,
            graph,
            anchors,
            watch,
            rewriter: Rewriter::default(),
            found: Match::default(),
            chosen: Match::default(),
        }
    }

    /// Takes a step, and the zero-steps after it, if there is one. If there is and it is not `allowed`, stops.
    pub fn step(&mut self, allowed: bool) -> Result<bool, Stop> {
        self.check()?;
        let connector = self.graph.connector_steps(self.machine).next();
        if let Some(step) = connector {
            allowed.then_some(()).ok_or(Stop::Enough)?;
            let trail = &mut self.rewriter.trail;
            trail.clear();
            self.graph.move_connector(step, self.machine, trail);
            self.watch.follow(&self.anchors, &mut self.graph, trail);
        } else if !self.counted_step(allowed)? {
            return Ok(false);
        }
        if !self.machine.zero_steps.is_empty() {
            let meter = self.budget.meter();
            while self.zero_step()? {
                meter.spend(1).and(self.check())?;
            }
        }
        Ok(true)
    }

    fn check(&self) -> Result<(), Limit> {
        match self.graph.population() > MOST_NODES {
            true => Err(Limit::Size),
            false => self.budget.check(),
        }
    }

    fn counted_step(&mut self, allowed: bool) -> Result<bool, Stop> {
        while let Some(&membrane) = self.watch.lists[List::Restless as usize].last() {
            if !self.watch.is_in(List::Restless, &self.graph, membrane) {
                self.watch.lists[List::Restless as usize].pop();
            } else if self.step_in(membrane, Timing::Counted, allowed)? {
                return Ok(true);
            } else {
                self.watch.pop(List::Restless, &self.graph);
                self.watch.offer(&self.anchors, &self.graph, membrane);
            }
        }
        Ok(false)
    }

    fn zero_step(&mut self) -> Result<bool, Stop> {
        for &timing in &self.machine.zero_steps {
            for at in (0..self.watch.lists[List::Unsettled as usize].len()).rev() {
                let membrane = self.watch.lists[List::Unsettled as usize][at];
                if self.watch.is_in(List::Unsettled, &self.graph, membrane)
                    && self.step_in(membrane, timing, true)?
                {
                    return Ok(true);
                }
            }
        }
        while self.watch.pop(List::Unsettled, &self.graph).is_some() {}
        Ok(false)
    }

    /// Takes a step by the first rule with this timing that applies in `membrane`.
    fn step_in(&mut self, membrane: NodeId, timing: Timing, allowed: bool) -> Result<bool, Stop> {
        let (machine, own) = (self.machine, self.graph[membrane].rules());
        let system = machine.system_in(&self.graph, membrane);
        if own == NO_RULES && system == NO_RULES {
            return Ok(false);
        }
        let mut agenda = self.watch.agenda(&self.graph, membrane).take();
        if self.graph.is_indexed(membrane)
            && agenda.as_ref().is_none_or(|agenda| agenda.rules != own)
        {
            agenda = Some(Agenda::new(own, machine).into());
        }
        let mut chosen = None;
        'rules: for (set, place) in [(own, Place::Here), (system, Place::Everywhere)] {
            for copies in machine.rules.members(set).chunk_by(|a, b| a.code == b.code) {
                let is_idle = |agenda: &Agenda| agenda.queues[copies[0].code as usize].is_idle();
                if !agenda.as_deref().is_some_and(is_idle)
                    && machine.code(copies[0]).role == (Role { timing, place })
                {
                    chosen = self.choose(copies, membrane, agenda.as_deref_mut(), allowed)?;
                    if chosen.is_some() {
                        break 'rules;
                    }
                }
            }
        }
        *self.watch.agenda(&self.graph, membrane) = agenda;
        if let Some(rule) = chosen {
            self.fire(rule, membrane);
        }
        Ok(chosen.is_some())
    }

    fn fire(&mut self, rule: RuleCopy, membrane: NodeId) {
        let (machine, code, graph) = (self.machine, self.machine.code(rule), &mut self.graph);
        let before = graph[membrane].rules();
        self.rewriter.apply(machine, rule, &self.chosen, graph);
        let after = graph[membrane].rules();
        // A longer history gives no rule a new match.
        if after != before
            && machine.rules.members(after).len() == machine.rules.members(before).len()
            && let Some(agenda) = self.watch.agenda(graph, membrane)
        {
            agenda.rules = after;
        }
        self.watch.wake(&self.anchors, graph, membrane);
        self.watch
            .follow(&self.anchors, graph, &self.rewriter.trail);
        if code.role.timing != Timing::Counted
            && code.items.iter().any(|item| item.cell().is_some())
        {
            self.watch.reorder(graph);
        }
    }

    /// Looks for a match of one of the `copies` of a rule.
    fn choose(
        &mut self,
        copies: &[RuleCopy],
        membrane: NodeId,
        agenda: Option<&mut Agenda>,
        allowed: bool,
    ) -> Result<Option<RuleCopy>, Stop> {
        let number = copies[0].code;
        let queue = agenda.map(|agenda| &mut agenda.queues[number as usize]);
        let Some(queue) =
            queue.and_then(|queue| queue.prepare(self.site(membrane), number).then_some(queue))
        else {
            return match self.anchors.rarest(number, &self.graph, membrane) {
                Some((0, _)) => Ok(None),
                rarest => self.search(
                    copies,
                    membrane,
                    rarest.map(|(_, anchor)| (None, anchor)),
                    allowed,
                ),
            };
        };
        while let Some((node, anchor)) = queue.next(self.site(membrane)) {
            let chosen = self.search(copies, membrane, Some((Some(node), anchor)), allowed)?;
            if chosen.is_some() {
                return Ok(chosen);
            }
            if self.found.looked_far {
                queue.dormant.push((node, anchor));
            }
        }
        Ok(None)
    }

    #[inline]
    fn site(&self, membrane: NodeId) -> Site<'_> {
        Site {
            machine: self.machine,
            anchors: &self.anchors,
            graph: &self.graph,
            membrane,
        }
    }

    /// Searches from an anchor if one is given, at its node if that is given too.
    fn search(
        &mut self,
        copies: &[RuleCopy],
        membrane: NodeId,
        start: Option<(Option<NodeId>, AnchorId)>,
        allowed: bool,
    ) -> Result<Option<RuleCopy>, Stop> {
        let (code, meter) = (self.machine.code(copies[0]), &self.budget.meter());
        (self.found.looked_far, self.found.counted) = (false, false);
        let mut scene = Scene {
            machine: self.machine,
            graph: &mut self.graph,
            meter,
            found: &mut self.found,
        };
        // A zero-step rule does not wait for the membranes beside it to be stable.
        let mut marked = Vec::new();
        if code.asks_stability && code.role.timing != Timing::Counted {
            marked = scene
                .graph
                .descendants(membrane, |node| node.label.is_membrane());
            scene.mark_restless(&marked)?;
            scene.found.looked_far = true;
        }
        let mut sink = |_: &Graph, found: &Match| {
            self.chosen.copy_from(found);
            Err(if allowed { Stop::Chosen } else { Stop::Enough })
        };
        let mut chosen = None;
        for &rule in copies {
            let result = match start {
                Some((node, anchor)) => {
                    let plan = self.anchors.all[anchor as usize].plan(code);
                    Search::new(scene.again(), (code, rule.history), membrane, &mut sink)
                        .matches(plan, node)
                }
                None => scene.each_match((code, rule.history), membrane, &mut sink),
            };
            if result == Err(Stop::Chosen) {
                chosen = Some(rule);
                break;
            }
            result?;
        }
        if !marked.is_empty() {
            self.graph.forget_restless();
        }
        if self.found.counted {
            self.watch.add(List::Counting, &self.graph, membrane);
        }
        Ok(chosen)
    }
}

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
use lmno_kernel::role::Timing;

use self::agenda::{Agenda, Site, rules_of};
use self::anchors::{AnchorId, Anchors};
use self::watch::{List, Watch};
use crate::graph::{Graph, NONE, NodeId, ROOT};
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
    anchors: Anchors<'a>,
    watch: Watch<'a>,
    rewriter: Rewriter,
    found: Match,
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
        // Molecules that are equal now will not stay so.
        graph.parts.iter_mut().for_each(|part| part.twin = NONE);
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
            self.watch
                .follow(&self.anchors, &mut self.graph, (ROOT, trail));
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
        if agenda
            .as_ref()
            .is_none_or(|agenda| agenda.sets != [own, system])
            && self.graph.is_indexed(membrane)
        {
            agenda = Some(Agenda::new([own, system], machine).into());
        }
        let chosen = match &mut agenda {
            Some(agenda) => self.choose_by(agenda, membrane, timing, allowed),
            None => {
                let mut due = rules_of([own, system], machine).filter(|rule| rule.timing == timing);
                let chosen = due
                    .find_map(|rule| self.search_all(rule.copies, membrane, allowed).transpose());
                chosen.transpose()
            }
        };
        *self.watch.agenda(&self.graph, membrane) = agenda;
        let chosen = chosen?;
        if let Some(rule) = chosen {
            self.fire(rule, membrane);
        }
        Ok(chosen.is_some())
    }

    fn fire(&mut self, rule: RuleCopy, membrane: NodeId) {
        let (machine, code, graph) = (self.machine, self.machine.code(rule), &mut self.graph);
        self.rewriter.apply(machine, rule, &self.found, graph);
        self.found.instance = None;
        if code.has_uniq
            && let Some(agenda) = self.watch.agenda(graph, membrane)
        {
            agenda.age(
                [graph[membrane].rules(), machine.system_in(graph, membrane)],
                machine,
            );
        }
        self.watch
            .follow(&self.anchors, graph, (membrane, &self.rewriter.trail));
        if code.role.timing != Timing::Counted
            && code.items.iter().any(|item| item.cell().is_some())
        {
            self.watch.reorder(graph);
        }
    }

    /// Looks for a match of the first rule that has one, at the nodes that are due.
    fn choose_by(
        &mut self,
        agenda: &mut Agenda,
        membrane: NodeId,
        timing: Timing,
        allowed: bool,
    ) -> Result<Option<RuleCopy>, Stop> {
        for rule in &agenda.rules {
            let queue = &mut agenda.queues[rule.code as usize];
            if queue.is_idle() || rule.timing != timing {
                continue;
            }
            if !queue.prepare(self.site(membrane), rule.code) {
                match self.search_all(rule.copies, membrane, allowed)? {
                    None => continue,
                    chosen => return Ok(chosen),
                }
            }
            while let Some((node, anchor)) = queue.next(self.site(membrane)) {
                let chosen =
                    self.search(rule.copies, membrane, Some((Some(node), anchor)), allowed)?;
                if chosen.is_some() {
                    return Ok(chosen);
                }
                if self.found.looked_far {
                    queue.dormant.push((node, anchor));
                }
            }
        }
        Ok(None)
    }

    /// Looks everywhere for a match of one of the `copies` of a rule, from the item with the fewest candidates.
    fn search_all(
        &mut self,
        copies: &[RuleCopy],
        membrane: NodeId,
        allowed: bool,
    ) -> Result<Option<RuleCopy>, Stop> {
        match self.anchors.rarest(copies[0].code, &self.graph, membrane) {
            Some((0, _)) => Ok(None),
            rarest => self.search(
                copies,
                membrane,
                rarest.map(|(_, anchor)| (None, anchor)),
                allowed,
            ),
        }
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
        let mut sink =
            |_: &Graph, _: &Match| Err(if allowed { Stop::Chosen } else { Stop::Enough });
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

//! Works out steps the long way: unpack, match, rewrite a copy, pack.

use lmno_budget::{Limit, Meter};
use lmno_kernel::role::Timing;
use smallvec::SmallVec;

use super::outcome::Outcomes;
use crate::Stop;
use crate::compile::Code;
use crate::compile::join::Component;
use crate::connectors::Trail;
use crate::faults::planted;
use crate::graph::{Graph, NodeId, ROOT};
use crate::machine::{MOST_NODES, Machine};
use crate::molecule::Reach;
use crate::rewrite::{Rewriter, history_after};
use crate::rules::{NO_HISTORY, RuleCopy, RuleSet};
use crate::search::{Match, Scene, Search, Sink};
use crate::state::{Entry, Packer, Unpacker, size};

/// How many steps of one rule are kept once they are known to be endlessly many.
const ENDLESS_SAMPLE: usize = 32;

/// One thread's graphs and working memory.
#[derive(Default)]
pub struct Direct {
    graph: Graph,
    /// The molecules that the graph was unpacked from.
    loaded: Vec<Entry>,
    copy: Graph,
    unpacker: Unpacker,
    pub packer: Packer,
    rewriter: Rewriter,
    found: Match,
}

/// What the work on one state shares.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub machine: &'a Machine,
    pub meter: &'a Meter<'a>,
    /// That of the steps which are sought.
    pub timing: Timing,
}

impl Job<'_> {
    fn scene<'s>(&'s self, graph: &'s mut Graph, found: &'s mut Match) -> Scene<'s> {
        Scene {
            machine: self.machine,
            graph,
            meter: self.meter,
            found,
        }
    }
}

impl Direct {
    /// Unpacks `entries` to work on.
    pub fn load(
        &mut self,
        job: Job,
        (rules, entries): (RuleSet, &[Entry]),
        reach: Reach,
    ) -> Result<(), Limit> {
        if size(entries, job.machine) > MOST_NODES.into() {
            return Err(Limit::Size);
        }
        self.loaded.clear();
        self.loaded.extend(entries);
        self.unpacker
            .unpack(job.machine, (rules, entries), reach, &mut self.graph);
        Ok(())
    }

    /// Unpacks what `code` can see of `entries`.
    pub fn load_for(
        &mut self,
        job: Job,
        code: &Code,
        state: (RuleSet, &[Entry]),
    ) -> Result<(), Stop> {
        let reach = if job.machine.is_entangled {
            Reach::ALL
        } else {
            code.full_reach()
        };
        self.load(job, state, reach)?;
        match code.asks_stability {
            true => self.mark_restless(job),
            false => Ok(()),
        }
    }

    /// Whether `code` matches at the top of `state`.
    pub fn applies(
        &mut self,
        job: Job,
        code: &Code,
        state: (RuleSet, &[Entry]),
    ) -> Result<bool, Stop> {
        self.load_for(job, code, state)?;
        job.scene(&mut self.graph, &mut self.found)
            .applies((code, NO_HISTORY), ROOT)
    }

    /// Passes each match of a component of `rule` to `sink`.
    pub fn probe(
        &mut self,
        job: Job,
        rule: RuleCopy,
        part: &Component,
        sink: Sink,
    ) -> Result<(), Stop> {
        let scene = job.scene(&mut self.graph, &mut self.found);
        let mut sink = |graph: &Graph, found: &Match| sink(graph, found);
        Search::new(scene, (job.machine.code(rule), NO_HISTORY), ROOT, &mut sink).probe(&part.plan)
    }

    /// Notes the steps of `rule` at the top of the graph, or in a membrane that holds it.
    /// A step counts only if it takes something from each of the first `needed` molecules.
    pub fn fire(
        &mut self,
        job: Job,
        (rule, membrane): (RuleCopy, NodeId),
        needed: usize,
        outcomes: &mut Outcomes,
    ) -> Result<(), Stop> {
        let Job { machine, meter, .. } = job;
        self.rewriter.partial = !machine.is_entangled;
        let code = machine.code(rule);
        let mut since_endless = 0;
        let mut sink = |graph: &Graph, found: &Match| {
            if graph
                .parts
                .iter()
                .skip(1)
                .take(needed)
                .any(|part| part.claims == 0)
            {
                return Ok(());
            }
            self.copy.copy_from(graph);
            self.rewriter.apply(machine, rule, found, &mut self.copy);
            self.packer.pack(machine, &mut self.copy, meter)?;
            let is_partial = |membrane: NodeId| membrane == ROOT && self.rewriter.partial;
            let loads = self.rewriter.loads.iter().filter(|load| is_partial(load.0));
            let outcome = outcomes.push(&self.loaded, &self.packer.bag, loads.map(|load| load.1));
            let history = history_after(machine, rule, found);
            outcome.aged =
                (is_partial(membrane) && history != rule.history).then_some((rule, history));
            outcome.endless = found.endless;
            since_endless += usize::from(found.endless || since_endless > 0);
            if since_endless < ENDLESS_SAMPLE {
                Ok(())
            } else {
                Err(Stop::Enough)
            }
        };
        let mut scene = job.scene(&mut self.graph, &mut self.found);
        match scene.each_match((code, rule.history), membrane, &mut sink) {
            Err(Stop::Enough) => Ok(()),
            result => result,
        }
    }

    /// Finds out which membranes of the graph are stable.
    fn mark_restless(&mut self, job: Job) -> Result<(), Stop> {
        let membranes: SmallVec<[NodeId; 32]> = self.graph.membranes().skip(1).collect();
        job.scene(&mut self.graph, &mut self.found)
            .mark_restless(&membranes)
    }

    /// Notes the steps of (R4) and (R5), and of the rules that work in the membranes from `first` on.
    pub fn steps_from(
        &mut self,
        job: Job,
        first: NodeId,
        outcomes: &mut Outcomes,
    ) -> Result<(), Stop> {
        let machine = job.machine;
        for step in self
            .graph
            .connector_steps(machine)
            .filter(|_| job.timing == Timing::Counted)
        {
            self.copy.copy_from(&self.graph);
            self.copy
                .move_connector(step, machine, &mut Trail::default());
            self.packer.pack(machine, &mut self.copy, job.meter)?;
            outcomes.push(&self.loaded, &self.packer.bag, []);
        }
        if planted!(machine.fault, LinkedMembranesIdle) {
            return Ok(());
        }
        let mut marked = false;
        let membranes = self.graph.membranes().filter(|membrane| *membrane >= first);
        for membrane in membranes.collect::<SmallVec<[NodeId; 32]>>() {
            let system = machine.system_in(&self.graph, membrane);
            for rule in machine.working(self.graph[membrane].rules(), system) {
                let code = machine.code(rule);
                if code.role.timing != job.timing {
                    continue;
                }
                if code.asks_stability && !std::mem::replace(&mut marked, true) {
                    self.mark_restless(job)?;
                }
                self.fire(job, (rule, membrane), 0, outcomes)?;
            }
        }
        Ok(())
    }
}

//! Works out steps the long way: unpack, match, rewrite a copy, pack.

use std::sync::atomic::Ordering::Relaxed;

use lmno_budget::{Limit, Meter};
use lmno_kernel::role::Timing;
use smallvec::SmallVec;

use super::outcome::Outcomes;
use crate::Stop;
use crate::compile::Code;
use crate::compile::join::Component;
use crate::faults::planted;
use crate::graph::{Graph, NONE, NodeId, Part, ROOT, Trail};
use crate::machine::{MOST_NODES, Machine};
use crate::molecule::Reach;
use crate::rewrite::{Rewriter, history_after};
use crate::rules::{NO_HISTORY, NO_RULES, RuleCopy, RuleSet};
use crate::search::{Match, Scene, Search, Sink};
use crate::state::{Bag, Entry, Packer, Unpacker, size};

/// How many steps of one rule are kept once they are known to be endlessly many.
const ENDLESS_SAMPLE: usize = 32;

/// One thread's graphs and working memory.
#[derive(Default)]
pub struct Direct {
    graph: Graph,
    /// What the graph was unpacked from, and how far.
    loaded: Bag,
    reach: Option<Reach>,
    /// Whether all its `restless` flags are set.
    marked: bool,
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
    /// Whether a molecule's `restless` flag tells the whole truth. It does once no zero-step rule applies.
    pub fn trusts_restless(&self) -> bool {
        let fault = self.machine.fault;
        self.timing == Timing::Counted
            && !planted!(fault, StabilityIsShallow)
            && !planted!(fault, StabilityIgnoresSystemRules)
    }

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
    /// Unpacks `entries` to work on, unless they are at hand.
    pub fn load(
        &mut self,
        job: Job,
        (rules, entries): (RuleSet, &[Entry]),
        reach: Reach,
    ) -> Result<(), Limit> {
        let is_far_enough = self.reach.is_some_and(|old| old.union(reach) == old);
        if is_far_enough && self.loaded.rules == rules && self.loaded.entries == entries {
            return Ok(());
        }
        if size(entries, job.machine) > MOST_NODES.into() {
            return Err(Limit::Size);
        }
        (self.loaded.rules, self.reach, self.marked) = (rules, Some(reach), false);
        entries.clone_into(&mut self.loaded.entries);
        self.unpacker
            .unpack(job.machine, (rules, entries), reach, &mut self.graph);
        Ok(())
    }

    /// Unpacks a tuple of molecules whose inner steps have been sought, at least as far as `reach`, for `code`.
    pub fn load_for(
        &mut self,
        job: Job,
        code: &Code,
        tuple: &[Entry],
        reach: Reach,
    ) -> Result<(), Stop> {
        if !code.asks_stability {
            return Ok(self.load(job, (NO_RULES, tuple), reach)?);
        }
        let molecules = &job.machine.molecules;
        let is_restless = |molecule: u32| molecules[molecule].restless.load(Relaxed);
        let is_told = |entry: &Entry| {
            !is_restless(entry.molecule)
                || molecules[entry.molecule].summary.is_membrane && !code.asks_inner_stability
        };
        if !(job.trusts_restless() && tuple.iter().all(is_told)) {
            self.load(job, (NO_RULES, tuple), Reach::ALL)?;
            return self.mark_restless(job);
        }
        self.load(job, (NO_RULES, tuple), reach)?;
        let graph = &mut self.graph;
        let outermost = graph
            .members(ROOT)
            .filter(|node| graph[*node].label.is_membrane());
        for membrane in outermost.collect::<SmallVec<[NodeId; 8]>>() {
            let molecule = graph.parts[graph[membrane].part as usize].molecule;
            graph.interior_mut(membrane).restless = is_restless(molecule);
        }
        Ok(())
    }

    /// Whether `code` matches at the top of `state`.
    pub fn applies(&mut self, job: Job, code: &Code, state: &Bag) -> Result<bool, Stop> {
        let is_whole = code.asks_stability || job.machine.is_entangled;
        let reach = if is_whole { Reach::ALL } else { code.reach };
        self.load(job, (state.rules, &state.entries), reach)?;
        if code.asks_stability {
            self.mark_restless(job)?;
        }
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
            if self.rewriter.partial {
                let molecule = |part: &Part| {
                    if part.claims == 0 {
                        part.molecule
                    } else {
                        NONE
                    }
                };
                self.packer.intact.extend(graph.parts.iter().map(molecule));
                for around in graph.ancestors(membrane).chain([membrane]) {
                    self.packer.intact[graph[around].part as usize] = NONE;
                }
            }
            self.packer.pack(machine, &mut self.copy, meter)?;
            let is_partial = |membrane: NodeId| membrane == ROOT && self.rewriter.partial;
            let loads = self.rewriter.loads.iter().filter(|load| is_partial(load.0));
            let outcome = outcomes.push(
                &self.loaded.entries,
                &self.packer.bag,
                loads.map(|load| load.1),
            );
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
        if self.marked {
            return Ok(());
        }
        let membranes: SmallVec<[NodeId; 32]> = self.graph.membranes().skip(1).collect();
        job.scene(&mut self.graph, &mut self.found)
            .mark_restless(&membranes)?;
        self.marked = true;
        Ok(())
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
            outcomes.push(&self.loaded.entries, &self.packer.bag, []);
        }
        if planted!(machine.fault, LinkedMembranesIdle) {
            return Ok(());
        }
        let membranes = self.graph.membranes().filter(|membrane| *membrane >= first);
        for membrane in membranes.collect::<SmallVec<[NodeId; 32]>>() {
            let system = machine.system_in(&self.graph, membrane);
            for rule in machine.working(self.graph[membrane].rules(), system) {
                let code = machine.code(rule);
                if code.role.timing != job.timing {
                    continue;
                }
                if code.asks_stability {
                    self.mark_restless(job)?;
                }
                self.fire(job, (rule, membrane), 0, outcomes)?;
            }
        }
        Ok(())
    }
}

//! Works out steps the long way: unpack, match, rewrite a copy, pack.

use std::ops::Range;

use lmno_budget::{Limit, Meter};

use crate::Stop;
use crate::compile::Code;
use crate::compile::join::Component;
use crate::faults::planted;
use crate::graph::{Graph, NodeId, ROOT};
use crate::machine::{MOST_NODES, Machine};
use crate::molecule::Reach;
use crate::rewrite::{Rewriter, history_after};
use crate::rules::{History, NO_HISTORY, NO_RULES, RuleCopy, RuleSet};
use crate::search::{Match, Scene, Search, Sink, mark_restless};
use crate::state::{Bag, Change, Entry, Packer, Unpacker, size};

/// How many steps of one rule are kept once they are known to be endlessly many.
const ENDLESS_SAMPLE: usize = 32;

/// Some consecutive items of a vector.
#[derive(Clone, Copy, Default)]
pub struct Span(u32, u32);

impl Span {
    /// The items from `start` to the end of `items`.
    pub fn since<T>(start: usize, items: &[T]) -> Span {
        Span(start as u32, items.len() as u32)
    }

    pub fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }

    pub fn is_empty(self) -> bool {
        self.0 == self.1
    }
}

/// What a step does to any bag that holds the molecules that it needs.
#[derive(Clone, Copy, Default)]
pub struct Outcome {
    changes: Span,
    /// The rules that it adds.
    added: RuleSet,
    /// The rule that took it and its new history, if that changes.
    aged: Option<(RuleCopy, History)>,
    /// Whether it is one of endlessly many.
    pub endless: bool,
}

/// The outcomes worked out so far.
#[derive(Default)]
pub struct Outcomes {
    pub all: Vec<Outcome>,
    changes: Vec<Change>,
}

impl Outcomes {
    /// Notes a step that turns the molecules `old` into the molecules and rules of `new`.
    pub fn push(
        &mut self,
        old: &[Entry],
        new: &Bag,
        aged: Option<(RuleCopy, History)>,
        endless: bool,
    ) {
        let start = self.changes.len();
        new.changes_from(old, &mut self.changes);
        self.all.push(Outcome {
            changes: Span::since(start, &self.changes),
            added: new.rules,
            aged,
            endless,
        });
    }

    /// The outcomes from `start` on, after dropping repeated ones.
    pub fn distinct_since(&mut self, start: usize) -> Span {
        if self.all.len() - start < 2 {
            return Span::since(start, &self.all);
        }
        let key = |o: &Outcome| (&self.changes[o.changes.range()], o.added, o.aged, o.endless);
        self.all[start..].sort_unstable_by(|a, b| key(a).cmp(&key(b)));
        let mut kept = start;
        for at in start..self.all.len() {
            if kept == start || key(&self.all[kept - 1]) != key(&self.all[at]) {
                self.all[kept] = self.all[at];
                kept += 1;
            }
        }
        self.all.truncate(kept);
        Span::since(start, &self.all)
    }

    /// Appends the encoding of what `outcome` turns `old` into.
    #[inline]
    pub fn apply(
        &self,
        outcome: &Outcome,
        old: &Bag,
        machine: &Machine,
        output: &mut Vec<u8>,
    ) -> Result<(), Limit> {
        let rules = match outcome.aged {
            Some((rule, history)) => machine.rules.with_history(old.rules, rule, history),
            None => old.rules,
        };
        let rules = machine.rules.union(rules, outcome.added);
        old.write_changed(rules, &self.changes[outcome.changes.range()], output)
    }

    pub fn clear(&mut self) {
        self.all.clear();
        self.changes.clear();
    }
}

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
    pub fn load(&mut self, job: Job, entries: &[Entry], reach: Reach) -> Result<(), Limit> {
        if size(entries, job.machine) > MOST_NODES.into() {
            return Err(Limit::Size);
        }
        self.loaded.clear();
        self.loaded.extend(entries);
        self.unpacker
            .unpack(job.machine, (NO_RULES, entries), reach, &mut self.graph);
        Ok(())
    }

    /// Unpacks what `code` can see of `entries`.
    pub fn load_for(&mut self, job: Job, code: &Code, entries: &[Entry]) -> Result<(), Stop> {
        self.load(job, entries, code.full_reach())?;
        match code.asks_stability {
            true => self.mark_restless(job),
            false => Ok(()),
        }
    }

    /// Whether `code` matches at the top of `state`.
    pub fn applies(&mut self, job: Job, code: &Code, state: &Bag) -> Result<bool, Stop> {
        self.load_for(job, code, &state.entries)?;
        let scene = job.scene(&mut self.graph, &mut self.found);
        Search::applies(scene, (code, NO_HISTORY), ROOT)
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
        let Job { machine, meter } = job;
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
            self.packer.pack(machine, &self.copy, meter)?;
            let history = history_after(machine, rule, found);
            let aged = (membrane == ROOT && history != rule.history).then_some((rule, history));
            outcomes.push(&self.loaded, &self.packer.bag, aged, found.endless);
            since_endless += usize::from(found.endless || since_endless > 0);
            if since_endless < ENDLESS_SAMPLE {
                Ok(())
            } else {
                Err(Stop::Enough)
            }
        };
        let scene = job.scene(&mut self.graph, &mut self.found);
        match Search::new(scene, (code, rule.history), membrane, &mut sink)
            .matches(&code.scopes[0].plan)
        {
            Err(Stop::Enough) => Ok(()),
            result => result,
        }
    }

    /// Finds out which membranes of the graph are stable.
    pub fn mark_restless(&mut self, job: Job) -> Result<(), Stop> {
        mark_restless(job.scene(&mut self.graph, &mut self.found))
    }

    /// Notes the steps that need no rule from outside: (R4), (R5) and those of local rules.
    pub fn inner_steps(&mut self, job: Job, outcomes: &mut Outcomes) -> Result<(), Stop> {
        let machine = job.machine;
        for step in self.graph.connector_steps(machine) {
            self.copy.copy_from(&self.graph);
            self.copy.move_connector(step, machine, &mut Vec::new());
            self.packer.pack(machine, &self.copy, job.meter)?;
            outcomes.push(&self.loaded, &self.packer.bag, None, false);
        }
        if planted!(machine.fault, LinkedMembranesIdle) {
            return Ok(());
        }
        let mut marked = false;
        for membrane in ROOT + 1..self.graph.size() {
            if !self.graph[membrane].label.is_membrane() {
                continue;
            }
            for rule in machine.rules.distinct(self.graph[membrane].rules()) {
                if machine.code(rule).asks_stability && !std::mem::replace(&mut marked, true) {
                    self.mark_restless(job)?;
                }
                self.fire(job, (rule, membrane), 0, outcomes)?;
            }
        }
        Ok(())
    }
}

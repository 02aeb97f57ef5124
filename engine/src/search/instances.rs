//! The matches of a rule with a [crossing](crate::compile::crossing): those of its instances.

use std::sync::Arc;

use lmno_budget::{Meter, deeper};
use lmno_kernel::term::Kind;

use super::{Match, Scene, Search, Sink, has_witness};
use crate::Stop;
use crate::compile::Code;
use crate::compile::crossing::Crossing;
use crate::faults::planted;
use crate::graph::{Graph, NodeId};
use crate::index::lock;
use crate::rules::History;

impl Scene<'_> {
    /// Passes each match of a rule in `membrane` to `sink`.
    pub fn each_match(
        &mut self,
        (code, history): (&Code, History),
        membrane: NodeId,
        sink: Sink,
    ) -> Result<(), Stop> {
        let Some(crossing) = &code.crossing else {
            let mut sink = |graph: &Graph, found: &Match| sink(graph, found);
            let mut search = Search::new(self.again(), (code, history), membrane, &mut sink);
            return search.matches(&code.scopes[0].plan, None);
        };
        // With more copies than nodes for them, one copy takes none, and can be repeated at will.
        let (least, most) = crossing.bounds();
        let enough = least.max(self.nodes_for(crossing, membrane)? + 1);
        let counts = match most {
            _ if crossing.is_denied() => {
                let count = most.map_or(enough, |most| most.min(enough));
                count..=count
            }
            _ if planted!(self.machine.fault, CrossingTakesFewest) => least..=least,
            most => least..=most.unwrap_or(enough),
        };
        for count in counts {
            let idle = most.is_none() && count == enough && !crossing.is_denied();
            let instance = self.instance(code, crossing, (count, idle))?;
            if instance.crossing.is_none() && !self.has_outline(&instance, history, membrane)? {
                break;
            }
            self.found.instance = Some(instance.clone());
            let result = deeper(|| self.each_match((&instance, history), membrane, sink));
            if result != Err(Stop::Chosen) {
                self.found.instance = None;
            }
            result?;
        }
        Ok(())
    }

    /// Whether the rule applies in `membrane`.
    pub fn applies(&mut self, rule: (&Code, History), membrane: NodeId) -> Result<bool, Stop> {
        has_witness(self.each_match(rule, membrane, &mut |_, _| Err(Stop::Enough)))
    }

    /// How many nodes in `membrane` the copies might begin with.
    fn nodes_for(&self, crossing: &Crossing, membrane: NodeId) -> Result<i64, Stop> {
        let labels = &mut lock(&self.machine.reader).labels;
        let mut wanted = Vec::new();
        for item in &crossing.taken {
            match item.kind() {
                Kind::Atom(atom) => wanted.push(labels.atom(&atom.name, atom.links.len())?.label),
                Kind::Membrane(membrane) => wanted.push(labels.membrane(membrane.name)),
                _ => {}
            }
        }
        let nodes = self.graph.descendants(membrane, |_| true);
        self.meter.spend(nodes.len())?;
        let fitting = nodes
            .iter()
            .filter(|node| wanted.contains(&self.graph[**node].label));
        Ok(fitting.count() as i64)
    }

    fn instance(
        &self,
        code: &Code,
        crossing: &Crossing,
        (count, idle): (i64, bool),
    ) -> Result<Arc<Code>, Stop> {
        // It is paid for each time, so that a limit is met whatever was compiled before.
        let (least, copies) = (crossing.bounds().0, count.max(0) as usize + 1);
        let denials = if crossing.is_denied() {
            (count - least).max(0) as usize + 1
        } else {
            1
        };
        let parts = copies
            .saturating_mul(denials)
            .saturating_mul(crossing.weight());
        self.meter.spend(parts.saturating_mul(Meter::PER_PART))?;
        let mut instances = lock(&crossing.instances);
        if let Some(known) = instances.get(&(count, idle)) {
            return Ok(known.clone());
        }
        let mut reader = lock(&self.machine.reader);
        let rule = crossing.instance((least, count), idle, &mut reader.names);
        let instance = Arc::new(reader.code(&rule, code.fires)?);
        instances.insert((count, idle), instance.clone());
        Ok(instance)
    }

    /// Whether the atoms and membranes under no quantifier can be matched. If not, no instance with more copies can.
    fn has_outline(
        &mut self,
        code: &Code,
        history: History,
        membrane: NodeId,
    ) -> Result<bool, Stop> {
        let (outline, mut sink) = (code.outline(), |_: &Graph, _: &Match| Err(Stop::Enough));
        has_witness(Search::new(self.again(), (code, history), membrane, &mut sink).probe(&outline))
    }
}

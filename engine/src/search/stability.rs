//! The `/` flag: whether any step is possible inside a membrane.

use super::Scene;
use crate::Stop;
use crate::faults::planted;
use crate::graph::{NodeId, ROOT};
use crate::rules::NO_RULES;

impl Scene<'_> {
    /// Sets the `restless` flag of each of `membranes` in which a step is possible.
    /// They must be all the membranes inside one, each after those around it.
    pub fn mark_restless(&mut self, membranes: &[NodeId]) -> Result<(), Stop> {
        let (machine, graph) = (self.machine, &mut *self.graph);
        for (connector, target) in graph.connector_steps(machine).collect::<Vec<_>>() {
            // The step belongs to the outer one of the two membranes.
            let source = graph[connector].parent;
            let outer = if graph[source].parent == target {
                target
            } else {
                source
            };
            graph.interior_mut(outer).restless = true;
        }
        for &membrane in membranes.iter().rev() {
            let system = match planted!(machine.fault, StabilityIgnoresSystemRules) {
                true => NO_RULES,
                false => machine.system_in(self.graph, membrane),
            };
            let mut restless = self.graph.interior(membrane).restless;
            for rule in machine.working(self.graph[membrane].rules(), system) {
                restless =
                    restless || self.applies((machine.code(rule), rule.history), membrane)?;
            }
            self.graph.interior_mut(membrane).restless = restless;
            let parent = self.graph[membrane].parent;
            if parent != ROOT && !planted!(machine.fault, StabilityIsShallow) {
                self.graph.interior_mut(parent).restless |= restless;
            }
        }
        Ok(())
    }
}

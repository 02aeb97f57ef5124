//! What becomes of connectors: their normal form, and the steps (R4) and (R5).

use crate::faults::planted;
use crate::graph::{Direction, Graph, NONE, NodeId, ROOT, Trail};
use crate::machine::Machine;

impl Graph {
    /// Brings the graph to its normal form, and stirs a node on each link that this joins.
    pub fn normalise(&mut self, silent: bool, machine: &Machine, trail: &mut Trail) {
        if self.connectors.is_empty() {
            return;
        }
        let fault = machine.fault;
        let mut connectors = std::mem::take(&mut self.connectors);
        connectors.retain(|&connector| {
            if self[connector].parent == NONE {
                return false;
            }
            let ends = [0, 1].map(|side| self.neighbour(self[connector].port + side));
            let free = ends.iter().all(|end| self[*end].label.is_free_link());
            let kept = if ends[0] == connector {
                planted!(fault, LoopsStay)
            } else if silent || planted!(fault, TurnsAbsorbed) {
                free
            } else {
                self.turn(connector).is_some()
            };
            if !kept {
                self.bypass(connector);
                trail.remove(self, connector);
                trail.stirred.push(ends[0]);
            } else if silent {
                self.detach(connector);
                self.attach(connector, ROOT);
            }
            kept
        });
        self.connectors = connectors;
    }

    /// Each connector that (R4) or (R5) can move, with the membrane that it would move to.
    pub fn connector_steps(&self, machine: &Machine) -> impl Iterator<Item = (NodeId, NodeId)> {
        let fault = machine.fault;
        self.connectors.iter().filter_map(move |&connector| {
            let target = match self.turn(connector)? {
                Direction::Into(_) if planted!(fault, NoR5) => NONE,
                Direction::Into(child) => child,
                _ if planted!(fault, NoR4) => NONE,
                _ => self[self[connector].parent].parent,
            };
            (target != NONE).then_some((connector, target))
        })
    }

    /// Takes one of the [`Graph::connector_steps`].
    pub fn move_connector(
        &mut self,
        (connector, target): (NodeId, NodeId),
        machine: &Machine,
        trail: &mut Trail,
    ) {
        trail.stirred.extend([self[connector].parent, target]);
        self.detach(connector);
        self.attach(connector, target);
        self.normalise(false, machine, trail);
    }
}

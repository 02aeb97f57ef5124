//! What a step has changed.

use super::{Graph, NodeId};

#[derive(Default)]
pub struct Trail {
    /// Nodes that are new, moved, renamed or newly linked. Some may be gone again.
    pub stirred: Vec<NodeId>,
    /// Nodes that were taken out. Some may be back.
    pub removed: Vec<NodeId>,
}

impl Trail {
    pub fn clear(&mut self) {
        self.stirred.clear();
        self.removed.clear();
    }

    #[inline]
    pub fn remove(&mut self, graph: &mut Graph, node: NodeId) {
        graph.detach(node);
        self.removed.push(node);
    }
}

//! Connectors: (E7)–(E10) as a normal form, and the steps (R4) and (R5).
//!
//! A graph in normal form keeps a connector only where a link turns back: both
//! ends leave the connector's membrane upwards, or both enter the same child.

use super::{Graph, NONE, NodeId, Port};
use crate::label::Label;

/// Where something lies, seen from a membrane.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Here,
    Up,
    Into(NodeId),
}

impl Direction {
    /// Whether the way between two ends in these directions passes through the membrane.
    pub fn passes(self, other: Direction) -> bool {
        self == Direction::Here || self != other
    }
}

impl Graph {
    /// Where `node` lies, seen from `membrane`. The far end of a free link is above everything.
    pub fn direction(&self, membrane: NodeId, node: NodeId) -> Direction {
        if self[node].label.is_free_link() {
            return Direction::Up;
        }
        let mut at = node;
        while at != NONE && self[at].parent != membrane {
            at = self[at].parent;
        }
        match at {
            NONE => Direction::Up,
            _ if at == node => Direction::Here,
            child => Direction::Into(child),
        }
    }

    /// Where both ends of `connector` lead, if its link turns back there.
    pub fn turn(&self, connector: NodeId) -> Option<Direction> {
        let node = &self[connector];
        let toward = |port| self.direction(node.parent, self.neighbour(port));
        let (a, b) = (toward(node.port), toward(node.port + 1));
        (!a.passes(b)).then_some(a)
    }

    /// Cuts the link at `port` with a new connector in `membrane`, whose first port faces `port`.
    /// With [`NONE`] for a port, the connector is a loop.
    pub fn cut(&mut self, membrane: NodeId, port: Port) -> NodeId {
        let connector =
            self.add_pointing(membrane, Label::CONNECTOR.into(), [NONE; 2].into_iter(), 0);
        let near = self[connector].port;
        if port == NONE {
            self.connect(near, near + 1);
        } else {
            self[connector].part = self[self.owner(port)].part;
            self.connect(near + 1, self.link(port));
            self.connect(near, port);
        }
        connector
    }

    /// Undoes the last [`Graph::cut`].
    pub fn uncut(&mut self) {
        let connector = self.size() - 1;
        self.bypass(connector);
        self.detach(connector);
        self.sockets.truncate(self[connector].port as usize);
        self.nodes.pop();
        self.connectors.pop();
    }

    /// Swaps the ends of a connector, by (E8), if `wanted`.
    pub fn flip(&mut self, connector: NodeId, wanted: bool) {
        let port = self[connector].port;
        let (a, b) = (self.link(port), self.link(port + 1));
        if wanted && a != port + 1 {
            self.connect(port, b);
            self.connect(port + 1, a);
        }
    }

    /// Joins the two links of a connector that is about to be removed.
    pub fn bypass(&mut self, connector: NodeId) {
        let port = self[connector].port;
        self.connect(self.link(port), self.link(port + 1));
    }
}

//! A canonical order of a graph's nodes: isomorphic graphs, so ordered, are identical.

mod key;
mod orbits;
mod search;

use lmno_budget::{Budget, Limit};

use crate::graph::{Graph, NodeId, PortId, ROOT};

/// One position of the canonical order.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub node: NodeId,
    /// Whether a connector's ports count in reverse, by (E8).
    flipped: bool,
    /// If the node lies at the top of a part that repeats the part just before it:
    /// how far into its part it stands, and the size of the part. Otherwise the size is 0.
    pub twin: (u32, u32),
}

/// The nodes of a graph in canonical order, the root first, and each node after its parent.
#[derive(Clone, Debug)]
pub struct Order {
    pub entries: Vec<Entry>,
    /// The position of each node.
    pub rank: Vec<u32>,
}

impl Order {
    /// Orders a graph that [`Graph::normalise`] has left no needless connector in.
    pub fn of(graph: &Graph, budget: &Budget) -> Result<Order, Limit> {
        search::order(graph, budget)
    }

    /// The order of a graph's own numbers, which is the canonical one if the graph comes from a key.
    pub(crate) fn as_numbered(graph: &Graph) -> Order {
        let mut order = Order {
            entries: Vec::with_capacity(graph.node_count()),
            rank: vec![0; graph.node_count()],
        };
        for node in std::iter::once(ROOT).chain(graph.nodes()) {
            order.rank[node as usize] = order.entries.len() as u32;
            order.entries.push(Entry {
                node,
                flipped: false,
                twin: (0, 0),
            });
        }
        order
    }

    /// The ports of a node in canonical order.
    pub(crate) fn ports(graph: &Graph, entry: Entry) -> impl Iterator<Item = PortId> {
        let ports = graph.ports(entry.node);
        (0..graph[entry.node].arity)
            .map(move |index| ports.start + (index ^ u32::from(entry.flipped)))
    }

    /// The position of a port among those of its node, in canonical order.
    fn position(&self, graph: &Graph, port: PortId) -> u32 {
        let entry = self.entries[self.rank[graph.owner(port) as usize] as usize];
        graph.position(port) ^ u32::from(entry.flipped)
    }

    /// Appends a description of the nodes from position `from` on that determines them up to isomorphism.
    fn describe(&self, graph: &Graph, from: usize, code: &mut Vec<u64>) {
        let pair =
            |node: NodeId, low: u32| u64::from(self.rank[node as usize]) << 32 | u64::from(low);
        for entry in &self.entries[from..] {
            let node = graph[entry.node];
            code.extend([node.label.bits(), pair(node.parent, node.arity)]);
            let peers = Order::ports(graph, *entry).map(|port| graph.peer(port));
            code.extend(peers.map(|peer| pair(graph.owner(peer), self.position(graph, peer))));
        }
    }
}

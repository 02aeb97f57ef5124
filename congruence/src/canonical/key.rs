//! A graph in canonical order as a few bytes, and back.

use super::Order;
use crate::graph::{Graph, NodeId, PortId};
use crate::label::Labels;
use crate::varint::{read, write};

impl Order {
    /// Bytes that are equal exactly for isomorphic graphs with the same [`Labels`].
    ///
    /// For each node: its label, its arity with whether its parent differs from the last node's,
    /// that parent if so, and for each port how far back its peer is, or 0 if the peer comes later.
    pub(crate) fn key(&self, graph: &Graph) -> Box<[u8]> {
        let mut bytes = Vec::with_capacity(5 * self.entries.len());
        let mut first_port: Vec<u32> = Vec::with_capacity(self.entries.len());
        first_port.push(0);
        let (mut ports, mut last_parent) = (0, 0);
        for entry in &self.entries[1..] {
            let node = graph[entry.node];
            let parent = self.rank[node.parent as usize];
            write(&mut bytes, node.label.compressed());
            write(
                &mut bytes,
                u64::from(node.arity) << 1 | u64::from(parent != last_parent),
            );
            if std::mem::replace(&mut last_parent, parent) != parent {
                write(&mut bytes, parent.into());
            }
            first_port.push(ports);
            for peer in Order::ports(graph, *entry).map(|port| graph.peer(port)) {
                let first = first_port.get(self.rank[graph.owner(peer) as usize] as usize);
                write(
                    &mut bytes,
                    first
                        .map_or(0, |first| {
                            ports.saturating_sub(first + self.position(graph, peer))
                        })
                        .into(),
                );
                ports += 1;
            }
        }
        bytes.into()
    }
}

impl Graph {
    /// The graph that has this key, with its nodes in canonical order.
    pub fn from_key(mut bytes: &[u8], labels: &Labels) -> Graph {
        let table = labels.table();
        let mut graph = Graph::default().with_room(bytes.len() / 2);
        let mut parent = 0;
        while !bytes.is_empty() {
            let label = table.expand(read(&mut bytes));
            let arity = read(&mut bytes);
            if arity & 1 == 1 {
                parent = read(&mut bytes) as NodeId;
            }
            let node = graph.add(label, parent, (arity >> 1) as u32);
            for port in graph.ports(node) {
                graph.link(port, port - read(&mut bytes) as PortId);
            }
        }
        graph
    }
}

//! Pieces of a graph, lifted out to be compared or copied.

use rustc_hash::FxHashMap;

use super::{Graph, NONE, NodeId, Port};
use crate::label::Tag;

/// Nodes and the links among them. Nodes and ports are numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fragment {
    nodes: Vec<Piece>,
    /// For each port, the other end of its link; [`NONE`] if that lies outside.
    links: Vec<Port>,
    /// The ports whose links lead outside, in the order that was asked for.
    pub border: Vec<Port>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Piece {
    tag: Tag,
    arity: u32,
    parent: NodeId,
    restless: bool,
}

impl Fragment {
    /// A copy of `nodes`, in which each membrane comes before its members.
    pub fn of(graph: &Graph, nodes: &[NodeId], border: &[Port]) -> Fragment {
        let mut numbers: FxHashMap<NodeId, (NodeId, Port)> = FxHashMap::default();
        numbers.reserve(nodes.len());
        let mut ports = 0;
        for (number, &node) in (0..).zip(nodes) {
            numbers.insert(node, (number, ports));
            ports += graph[node].arity;
        }
        let renumber = |port: Port| {
            let owner = graph.owner(port);
            let found = numbers.get(&owner);
            found.map_or(NONE, |(_, first)| first + (port - graph[owner].port))
        };
        let nodes = nodes.iter().map(|node| &graph[*node]);
        let ports = nodes.clone().flat_map(|node| node.ports());
        let pieces = nodes.map(|node| Piece {
            tag: node.tag(),
            arity: node.arity,
            parent: numbers.get(&node.parent).map_or(NONE, |found| found.0),
            restless: node.restless,
        });
        Fragment {
            nodes: pieces.collect(),
            links: ports.map(|port| renumber(graph.link(port))).collect(),
            border: border.iter().map(|port| renumber(*port)).collect(),
        }
    }

    /// Adds a copy to `membrane`, and gives the ports of its border, which are still to be linked.
    pub fn paste<'a>(
        &'a self,
        graph: &mut Graph,
        membrane: NodeId,
    ) -> impl Iterator<Item = Port> + use<'a> {
        let (first_node, first_port) = (graph.size(), graph.next_port());
        for piece in &self.nodes {
            let parent = match piece.parent {
                NONE => membrane,
                parent => first_node + parent,
            };
            let node = graph.add(parent, piece.tag, piece.arity);
            graph[node].restless = piece.restless;
        }
        for (port, &link) in (first_port..).zip(&self.links) {
            if link != NONE {
                graph.point(port, first_port + link);
            }
        }
        self.border.iter().map(move |port| first_port + port)
    }
}

//! Pieces of a graph, lifted out to be compared or copied.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Graph, NONE, NodeId, Port};
use crate::label::Tag;

type Ports = SmallVec<[Port; 16]>;

/// Nodes and the links among them. Nodes and ports are numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fragment {
    nodes: Vec<Piece>,
    /// For each port, the other end of its link; [`NONE`] if that lies outside.
    links: Vec<Port>,
    /// The ports whose links lead outside, in the order that was asked for.
    border: Vec<Port>,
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
        let nodes = nodes.iter().map(|at| (at, &graph[*at]));
        let ports = nodes.clone().flat_map(|(_, node)| node.ports());
        let pieces = nodes.map(|(at, node)| Piece {
            tag: node.tag(),
            arity: node.arity,
            parent: numbers.get(&node.parent).map_or(NONE, |found| found.0),
            restless: node.label.is_membrane() && graph.interior(*at).restless,
        });
        Fragment {
            nodes: pieces.collect(),
            links: ports.map(|port| renumber(graph.link(port))).collect(),
            border: border.iter().map(|port| renumber(*port)).collect(),
        }
    }

    /// Adds a copy to `membrane`, appends its nodes to `made`, and gives the ports of its border,
    /// which are still to be linked.
    pub fn paste(&self, graph: &mut Graph, membrane: NodeId, made: &mut Vec<NodeId>) -> Ports {
        let (first, mut ports) = (made.len(), Ports::new());
        for piece in &self.nodes {
            let parent = match piece.parent {
                NONE => membrane,
                parent => made[first + parent as usize],
            };
            let node = graph.add(parent, piece.tag, piece.arity);
            if piece.tag.label.is_membrane() {
                graph.interior_mut(node).restless = piece.restless;
            }
            ports.extend(graph[node].ports());
            made.push(node);
        }
        for (&port, &link) in ports.iter().zip(&self.links) {
            if link != NONE {
                graph.point(port, ports[link as usize]);
            }
        }
        self.border.iter().map(|at| ports[*at as usize]).collect()
    }

    pub fn tags(&self) -> impl Iterator<Item = Tag> {
        self.nodes.iter().map(|piece| piece.tag)
    }

    pub fn tags_mut(&mut self) -> impl Iterator<Item = &mut Tag> {
        self.nodes.iter_mut().map(|piece| &mut piece.tag)
    }
}

//! Numbers and writes the nodes whose order a root fixes.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::pack::{Note, Packer};
use super::put;
use crate::faults::{Planted, planted};
use crate::graph::{Graph, NONE, Node, NodeId};
use crate::label::Label;

/// A node to start from, and for a connector whether its ends are swapped.
pub type Root = (NodeId, bool);

pub fn mix(a: u64, b: u64) -> u64 {
    let product = (a.rotate_left(23) ^ b).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 29
}

/// A hash of what a node is, whatever it is linked to.
pub fn kind(node: &Node, note: &Note, bags: &[u8]) -> u64 {
    let value = match node.label.is_membrane() {
        true => FxBuildHasher.hash_one(note.bag(bags)),
        false => node.value,
    };
    mix(mix(1, node.label.index().into()), value)
}

/// Visits all that `root` fixes in a molecule of `home`, and appends its records.
/// `membranes` counts the membranes that have a number.
pub fn spread(
    graph: &Graph,
    packer: &mut Packer,
    (home, membranes): (NodeId, &mut u32),
    root: Root,
    fault: Planted,
) {
    let (output, bags) = (&mut packer.output, &packer.bags[..]);
    let mut next = packer.order.len();
    let mut walk = Walk {
        graph,
        notes: &mut packer.notes,
        order: &mut packer.order,
        home,
        membranes: *membranes,
        ports: 0,
    };
    walk.visit(root);
    while let Some(&at) = walk.order.get(next) {
        next += 1;
        let (node, note) = (&graph[at], walk.notes[at as usize]);
        put(output, node.label.index().into());
        match node.parent == home {
            true => output.push(0),
            false => put(output, walk.notes[node.parent as usize].number.into()),
        }
        if node.label.is_membrane() {
            output.extend_from_slice(note.bag(bags));
            for member in distinct_members(graph, walk.notes, bags, at) {
                walk.visit((member, false));
            }
        } else if node.label == Label::INT || node.label == Label::FLOAT {
            put(output, node.value);
        }
        for index in 0..node.arity {
            let far = graph.link(node.port + (index ^ u32::from(note.flipped)));
            let other = graph.owner(far);
            let position = far - graph[other].port;
            if walk.notes[other as usize].number == NONE {
                let flipped = graph[other].label == Label::CONNECTOR && position == 1;
                walk.visit((other, flipped && !planted!(fault, ConnectorsDirected)));
            }
            let other = &walk.notes[other as usize];
            put(
                output,
                (other.number + (position ^ u32::from(other.flipped))).into(),
            );
        }
    }
    output.push(0);
    *membranes = walk.membranes;
}

struct Walk<'a> {
    graph: &'a Graph,
    notes: &'a mut [Note],
    order: &'a mut Vec<NodeId>,
    home: NodeId,
    membranes: u32,
    /// How many ports have a number in this piece.
    ports: u32,
}

impl Walk<'_> {
    /// Gives a node its number and its place in the order, after the membranes around it.
    #[inline(always)]
    fn visit(&mut self, (at, flipped): Root) {
        let node = &self.graph[at];
        let (start, mut around) = (self.order.len(), node.parent);
        if around != self.home {
            while around != self.home && self.notes[around as usize].number == NONE {
                self.order.push(around);
                around = self.graph[around].parent;
            }
            self.order[start..].reverse();
            for &membrane in &self.order[start..] {
                self.notes[membrane as usize].number = self.membranes;
                self.membranes += 1;
            }
        }
        let note = &mut self.notes[at as usize];
        if node.label.is_membrane() {
            note.number = self.membranes;
            self.membranes += 1;
        } else {
            (note.number, note.flipped) = (self.ports, flipped);
            self.ports += node.arity;
        }
        self.order.push(at);
    }
}

/// The unvisited members of `membrane` that are the only ones of their kinds, in the order of those.
fn distinct_members(
    graph: &Graph,
    notes: &[Note],
    bags: &[u8],
    membrane: NodeId,
) -> SmallVec<[NodeId; 8]> {
    let mut kinds: SmallVec<[(u64, NodeId); 8]> = SmallVec::new();
    for member in graph.members(membrane) {
        let (node, note) = (&graph[member], &notes[member as usize]);
        if !note.packed && note.number == NONE && node.label != Label::CONNECTOR {
            kinds.push((kind(node, note, bags), member));
        }
    }
    kinds.sort_unstable();
    let alone = kinds
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|run| run.len() == 1);
    alone.map(|run| run[0].1).collect()
}

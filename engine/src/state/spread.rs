//! Numbers and writes the nodes whose order a root fixes.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::pack::{Note, Numbered, Packer};
use super::put;
use crate::faults::{Planted, planted};
use crate::graph::{Graph, NONE, NodeId, Port};
use crate::label::{Label, Tag};

/// A node to start from, and for a connector whether its ends are swapped.
pub type Root = (NodeId, bool);

pub fn mix(a: u64, b: u64) -> u64 {
    let product = (a.rotate_left(23) ^ b).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 29
}

impl Packer {
    /// A hash of what a node is, whatever it is linked to.
    #[inline]
    pub(super) fn kind(&self, graph: &Graph, at: NodeId) -> u64 {
        let node = &graph[at];
        let value = if node.label.is_membrane() {
            FxBuildHasher.hash_one(self.notes[at as usize].bag(&self.bags))
        } else if node.label.is_end() {
            let number = self.hyperlinks[node.tag().hyperlink() as usize].number;
            Tag::end(number, node.tag().attribute()).value
        } else {
            node.value
        };
        mix(mix(1, node.label.index().into()), value)
    }
}

/// Visits all that `root` fixes in a molecule of `home`, and appends its records.
/// After each it shows the output to `go_on`, and gives up if that says no.
pub(super) fn spread(
    graph: &Graph,
    packer: &mut Packer,
    (home, numbered): (NodeId, &mut Numbered),
    root: Root,
    fault: Planted,
    mut go_on: impl FnMut(&[u8]) -> bool,
) {
    let mut next = packer.order.len();
    let mut output = std::mem::take(&mut packer.output);
    let mut walk = Walk {
        graph,
        packer,
        home,
        numbered: *numbered,
        ports: 0,
    };
    walk.visit(root);
    while let Some(&at) = walk.packer.order.get(next)
        && go_on(&output)
    {
        next += 1;
        let (node, output) = (&graph[at], &mut output);
        put(output, node.label.index().into());
        match node.parent == home {
            true => output.push(0),
            false => put(output, walk.note(node.parent).number.into()),
        }
        if node.label.is_membrane() {
            output.extend_from_slice(walk.note(at).bag(&walk.packer.bags));
            walk.members(at);
        } else if node.label.is_numeric() {
            put(output, node.value);
        } else if node.label.is_end() {
            walk.hyperlink(node.tag(), output);
        }
        let flipped = u32::from(walk.note(at).flipped);
        for index in 0..node.arity {
            let far = graph.link(node.port + (index ^ flipped));
            let other = graph.owner(far);
            let position = far - graph[other].port;
            if walk.note(other).number == NONE {
                let flipped = graph[other].label == Label::CONNECTOR && position == 1;
                walk.visit((other, flipped && !planted!(fault, ConnectorsDirected)));
            }
            let other = walk.note(other);
            put(
                output,
                (other.number + (position ^ u32::from(other.flipped))).into(),
            );
        }
    }
    output.push(0);
    *numbered = walk.numbered;
    packer.output = output;
}

struct Walk<'a> {
    graph: &'a Graph,
    packer: &'a mut Packer,
    home: NodeId,
    numbered: Numbered,
    /// How many ports have a number in this piece.
    ports: u32,
}

/// Nodes, each with a hash.
type Kinds = SmallVec<[(u64, NodeId); 8]>;

impl Walk<'_> {
    #[inline(always)]
    fn note(&self, node: NodeId) -> &Note {
        &self.packer.notes[node as usize]
    }

    /// Gives a node its number and its place in the order, after the membranes around it.
    #[inline(always)]
    fn visit(&mut self, (at, flipped): Root) {
        let (node, Packer { notes, order, .. }) = (&self.graph[at], &mut *self.packer);
        let (start, mut around) = (order.len(), node.parent);
        if around != self.home {
            while around != self.home && notes[around as usize].number == NONE {
                order.push(around);
                around = self.graph[around].parent;
            }
            order[start..].reverse();
            for &membrane in &order[start..] {
                notes[membrane as usize].number = self.numbered.membranes;
                self.numbered.membranes += 1;
            }
        }
        let note = &mut notes[at as usize];
        if node.label.is_membrane() {
            note.number = self.numbered.membranes;
            self.numbered.membranes += 1;
        } else {
            (note.number, note.flipped) = (self.ports, flipped);
            self.ports += node.arity;
        }
        order.push(at);
    }

    /// Visits those of `kinds` that are the only ones of their kinds, in the order of those.
    #[inline]
    fn visit_distinct(&mut self, kinds: &mut [(u64, NodeId)]) {
        if let [(_, only)] = *kinds {
            return self.visit((only, false));
        }
        kinds.sort_unstable();
        for run in kinds.chunk_by(|a, b| a.0 == b.0) {
            if let [(_, node)] = *run {
                self.visit((node, false));
            }
        }
    }

    fn members(&mut self, membrane: NodeId) {
        let (graph, mut kinds) = (self.graph, Kinds::new());
        for member in graph.members(membrane) {
            let note = self.note(member);
            if !note.packed && note.number == NONE && graph[member].label != Label::CONNECTOR {
                kinds.push((0, member));
            }
        }
        if kinds.len() > 1 {
            kinds
                .iter_mut()
                .for_each(|entry| entry.0 = self.packer.kind(graph, entry.1));
        }
        self.visit_distinct(&mut kinds);
    }

    /// Writes the hyperlink of an end. If it is new, goes on to its other ends, told apart by what they are linked to.
    fn hyperlink(&mut self, end: Tag, output: &mut Vec<u8>) {
        let number = &mut self.packer.hyperlinks[end.hyperlink() as usize].number;
        if *number != NONE {
            return put(output, (*number).into());
        }
        *number = self.numbered.hyperlinks;
        self.numbered.hyperlinks += 1;
        put(output, (*number).into());
        put(output, end.attribute().into());

        let (graph, mut kinds) = (self.graph, Kinds::new());
        for other in graph.hyperlinks.ends(end.hyperlink()) {
            if self.note(other).number == NONE {
                let far = graph.link(graph[other].port);
                let holder = graph.owner(far);
                let kind = mix(self.packer.kind(graph, holder), position(graph, far));
                kinds.push((mix(kind, self.note(holder).number.into()), other));
            }
        }
        self.visit_distinct(&mut kinds);
    }
}

/// Which port of its node this is. Those of a connector are alike.
pub fn position(graph: &Graph, port: Port) -> u64 {
    match &graph[graph.owner(port)] {
        owner if owner.label == Label::CONNECTOR => 0,
        owner => (port - owner.port).into(),
    }
}

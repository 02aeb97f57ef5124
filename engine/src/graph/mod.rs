//! The mutable hierarchical port graph that rules match and rewrite.
//!
//! A link is a pair of ports that name each other, whatever membranes lie
//! between them: its way is the path between its ends in the membrane tree.
//! Nodes and ports live in flat vectors, so copying a graph is a few `memcpy`s.

mod connector;
mod fragment;
mod hyperlink;
mod members;
mod node;
mod trail;

use std::ops::{Index, IndexMut};

pub use self::connector::Direction;
pub use self::fragment::Fragment;
pub use self::node::{Interior, Node, RuleSet};
pub use self::trail::Trail;

use self::hyperlink::Hyperlinks;
use self::members::Shelves;
use crate::label::{Label, Tag};

/// The position of a node in its graph.
pub type NodeId = u32;

/// The position of a port in its graph.
pub type Port = u32;

/// No node, or no port.
pub const NONE: u32 = u32::MAX;

/// The membrane that holds the whole process.
pub const ROOT: NodeId = 0;

/// One unpacked copy of a molecule.
#[derive(Clone, Copy)]
pub struct Part {
    /// The molecule's number.
    pub molecule: u32,
    /// The membrane that it lies in.
    pub home: NodeId,
    /// An earlier copy of the same molecule in the same membrane, or [`NONE`].
    pub twin: u32,
    /// How many of its nodes the match in progress has claimed.
    pub claims: u32,
}

#[derive(Clone, Copy)]
struct Socket {
    owner: NodeId,
    link: Port,
}

/// A process.
#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
    sockets: Vec<Socket>,
    interiors: Vec<Interior>,
    /// Every connector, and perhaps some removed ones.
    pub connectors: Vec<NodeId>,
    pub hyperlinks: Hyperlinks,
    shelves: Shelves,
    /// Part 0 stands for the nodes that belong to no other.
    pub parts: Vec<Part>,
    /// The first node that may be used again, for each [`shape`]. The others follow it as its `next`.
    spare: Vec<NodeId>,
    spares: u32,
}

/// What a new node must have in common with the removed one whose memory it takes.
#[inline]
fn shape(label: Label, arity: u32) -> usize {
    arity as usize + usize::from(!label.is_membrane())
}

impl Graph {
    /// The null process.
    pub fn new() -> Graph {
        let mut graph = Graph::default();
        graph.reset();
        graph
    }

    /// Makes this the null process, and keeps its memory.
    pub fn reset(&mut self) {
        self.nodes.clear();
        self.sockets.clear();
        self.interiors.clear();
        self.connectors.clear();
        self.hyperlinks.clear();
        self.shelves.clear();
        self.spare.clear();
        self.spares = 0;
        self.parts.clear();
        self.parts.push(Part {
            molecule: NONE,
            home: NONE,
            twin: NONE,
            claims: 0,
        });
        self.push(Label::UNNAMED.into(), std::iter::empty(), 0);
    }

    /// Makes this a copy of `other` to rewrite and pack, not to search or to recycle in.
    pub fn copy_from(&mut self, other: &Graph) {
        self.nodes.clone_from(&other.nodes);
        self.sockets.clone_from(&other.sockets);
        self.interiors.clone_from(&other.interiors);
        self.connectors.clone_from(&other.connectors);
        self.hyperlinks.copy_from(&other.hyperlinks);
    }

    /// How many nodes it has room for, the removed ones too.
    pub fn size(&self) -> u32 {
        self.nodes.len() as u32
    }

    /// How many nodes it has, if every removed one is recycled.
    pub fn population(&self) -> u32 {
        self.size() - self.spares
    }

    /// The first port of the next node that [`Graph::add_pointing`] makes.
    pub fn next_port(&self) -> Port {
        self.sockets.len() as Port
    }

    /// Makes a node in `parent`, with its ports still to be linked.
    #[inline]
    pub fn add(&mut self, parent: NodeId, tag: Tag, arity: u32) -> NodeId {
        let node = match self.spare.get_mut(shape(tag.label, arity)) {
            Some(first) if *first != NONE => {
                let spare = &mut self.nodes[*first as usize];
                (spare.label, spare.value) = (tag.label, tag.value);
                self.spares -= 1;
                std::mem::replace(first, spare.next)
            }
            _ => self.push(tag, (0..arity).map(|_| NONE), 0),
        };
        self.admit(node, parent)
    }

    /// Makes a node of `part` in `parent`, after all others, with one half of each of its links.
    #[inline(always)]
    pub fn add_pointing(
        &mut self,
        parent: NodeId,
        tag: Tag,
        links: impl Iterator<Item = Port>,
        part: u32,
    ) -> NodeId {
        let node = self.push(tag, links, part);
        self.admit(node, parent)
    }

    #[inline(always)]
    fn push(&mut self, tag: Tag, links: impl Iterator<Item = Port>, part: u32) -> NodeId {
        let (owner, mut port) = (self.size(), self.next_port());
        for link in links {
            self.sockets.push(Socket { owner, link });
        }
        let arity = self.next_port() - port;
        if tag.label.is_membrane() {
            port = self.interiors.len() as u32;
            self.interiors.push(Interior::new(owner));
        }
        self.nodes.push(Node {
            label: tag.label,
            value: tag.value,
            parent: NONE,
            previous: NONE,
            next: NONE,
            port,
            arity,
            claim: 0,
            part,
        });
        owner
    }

    #[inline(always)]
    fn admit(&mut self, node: NodeId, parent: NodeId) -> NodeId {
        if self[node].label == Label::CONNECTOR {
            self.connectors.push(node);
        }
        self.attach(node, parent);
        node
    }

    /// Lets a later node take the memory of `node`, unless it is in the graph or has been recycled.
    #[inline]
    pub fn recycle(&mut self, node: NodeId) {
        let old = self[node];
        if old.parent != NONE || old.label == Label::PACKED {
            return;
        }
        let shape = shape(old.label, old.arity);
        if self.spare.len() <= shape {
            self.spare.resize(shape + 1, NONE);
        }
        let next = std::mem::replace(&mut self.spare[shape], node);
        (self[node].label, self[node].next) = (Label::PACKED, next);
        self.spares += 1;
    }

    #[inline]
    pub fn interior(&self, membrane: NodeId) -> &Interior {
        &self.interiors[self[membrane].port as usize]
    }

    #[inline]
    pub fn interior_mut(&mut self, membrane: NodeId) -> &mut Interior {
        &mut self.interiors[self.nodes[membrane as usize].port as usize]
    }

    /// Clears every `restless` flag.
    pub fn forget_restless(&mut self) {
        self.interiors
            .iter_mut()
            .for_each(|interior| interior.restless = false);
    }

    /// Every membrane, the root first, in the order in which their memory was first used.
    pub fn membranes(&self) -> impl DoubleEndedIterator<Item = NodeId> {
        let nodes = self.interiors.iter().map(|interior| interior.node);
        nodes.filter(|node| *node == ROOT || self[*node].parent != NONE)
    }

    /// Marks an unclaimed node with the number of its claim, or a claimed one with 0,
    /// and adds `count` to the claims on its part.
    #[inline(always)]
    pub fn set_claim(&mut self, node: NodeId, claim: u32, count: i32) {
        let node = &mut self[node];
        node.claim = claim;
        let Node { parent, part, .. } = *node;
        match claim {
            0 => self.interior_mut(parent).unclaimed += 1,
            _ => self.interior_mut(parent).unclaimed -= 1,
        }
        let claims = &mut self.parts[part as usize].claims;
        *claims = claims.wrapping_add_signed(count);
    }

    /// The port at the other end of the link.
    #[inline]
    pub fn link(&self, port: Port) -> Port {
        self.sockets[port as usize].link
    }

    #[inline]
    pub fn owner(&self, port: Port) -> NodeId {
        self.sockets[port as usize].owner
    }

    /// The node at the other end of the link.
    #[inline]
    pub fn neighbour(&self, port: Port) -> NodeId {
        self.owner(self.link(port))
    }

    /// Makes one half of a link.
    #[inline]
    pub fn point(&mut self, from: Port, to: Port) {
        self.sockets[from as usize].link = to;
    }

    #[inline]
    pub fn connect(&mut self, a: Port, b: Port) {
        self.point(a, b);
        self.point(b, a);
    }
}

impl Index<NodeId> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }
}

impl IndexMut<NodeId> for Graph {
    #[inline]
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node as usize]
    }
}

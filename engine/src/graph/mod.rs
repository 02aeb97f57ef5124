//! The mutable hierarchical port graph that rules match and rewrite.
//!
//! A link is a pair of ports that name each other, whatever membranes lie
//! between them: its way is the path between its ends in the membrane tree.
//! Nodes and ports live in flat vectors, so copying a graph is a few `memcpy`s.

mod connector;
mod fragment;
mod node;

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

pub use self::node::{Node, RuleSet};
pub use connector::Direction;
pub use fragment::Fragment;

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

/// The members of one membrane that have one label. They are adjacent in its list.
#[derive(Clone, Copy)]
struct Shelf {
    first: NodeId,
    last: NodeId,
    count: u32,
}

/// A process.
#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
    sockets: Vec<Socket>,
    /// Every connector, and perhaps some removed ones.
    pub connectors: Vec<NodeId>,
    /// The index by functor. A small graph is quicker to scan without it.
    shelves: Option<FxHashMap<(NodeId, Label), Shelf>>,
    /// Part 0 stands for the nodes that belong to no other.
    pub parts: Vec<Part>,
}

impl Graph {
    /// The null process.
    pub fn new(indexed: bool) -> Graph {
        let mut graph = Graph::default();
        graph.reset(indexed);
        graph
    }

    /// Makes this the null process, and keeps its memory.
    pub fn reset(&mut self, indexed: bool) {
        self.nodes.clear();
        self.sockets.clear();
        self.connectors.clear();
        self.shelves = indexed.then(FxHashMap::default);
        self.parts.clear();
        self.parts.push(Part {
            home: NONE,
            twin: NONE,
            claims: 0,
        });
        self.nodes.push(Node::new(Label::UNNAMED.into(), 0..0));
    }

    /// Makes this a copy of `other` to rewrite and pack, not to search.
    pub fn copy_from(&mut self, other: &Graph) {
        self.nodes.clone_from(&other.nodes);
        self.sockets.clone_from(&other.sockets);
        self.connectors.clone_from(&other.connectors);
        self.shelves = None;
    }

    /// An indexed copy with only the `live` nodes, in which each membrane comes before its members.
    pub fn compacted(&self, live: &[NodeId]) -> Graph {
        let mut moved: Vec<(NodeId, Port)> = vec![(ROOT, 0); self.nodes.len()];
        let mut ports = 0;
        for (number, &node) in (ROOT + 1..).zip(live) {
            moved[node as usize] = (number, ports);
            ports += self[node].arity;
        }
        let mut graph = Graph::new(true);
        (graph[ROOT].value, graph[ROOT].restless) = (self[ROOT].value, true);
        for old in live.iter().map(|node| &self[*node]) {
            let links = old.ports().map(|port| {
                let far = self.neighbour(port);
                moved[far as usize].1 + (self.link(port) - self[far].port)
            });
            let node = graph.add_pointing(moved[old.parent as usize].0, old.tag(), links, 0);
            graph[node].restless = old.restless;
        }
        graph
    }

    /// How many nodes were ever made, the removed ones too.
    pub fn size(&self) -> u32 {
        self.nodes.len() as u32
    }

    /// The first port of the next node to be made.
    pub fn next_port(&self) -> Port {
        self.sockets.len() as Port
    }

    /// Makes a node in `parent`, with its ports still to be linked.
    #[inline]
    pub fn add(&mut self, parent: NodeId, tag: Tag, arity: u32) -> NodeId {
        self.add_pointing(parent, tag, (0..arity).map(|_| NONE), 0)
    }

    /// Makes a node of `part` in `parent`, with one half of each of its links.
    #[inline(always)]
    pub fn add_pointing(
        &mut self,
        parent: NodeId,
        tag: Tag,
        links: impl Iterator<Item = Port>,
        part: u32,
    ) -> NodeId {
        let (owner, port) = (self.size(), self.next_port());
        for link in links {
            self.sockets.push(Socket { owner, link });
        }
        if tag.label == Label::CONNECTOR {
            self.connectors.push(owner);
        }
        let mut node = Node::new(tag, port..self.next_port());
        node.part = part;
        if self.shelves.is_some() {
            self.nodes.push(node);
            self.attach(owner, parent);
            return owner;
        }
        let membrane = &mut self[parent];
        membrane.unclaimed += 1;
        (node.parent, node.previous) = (parent, std::mem::replace(&mut membrane.last, owner));
        match node.previous {
            NONE => membrane.first = owner,
            previous => self[previous].next = owner,
        }
        self.nodes.push(node);
        owner
    }

    /// Puts a removed node into `parent`, after the members with its label.
    #[inline]
    pub fn attach(&mut self, node: NodeId, parent: NodeId) {
        let (mut previous, mut next) = (self[parent].last, NONE);
        if self.shelves.is_some()
            && let Some(last) = self.shelve(node, parent)
        {
            (previous, next) = (last, self[last].next);
        }
        let entry = &mut self[node];
        (entry.parent, entry.previous, entry.next) = (parent, previous, next);
        self.chain(parent, previous, node);
        self.chain(parent, node, next);
        self[parent].unclaimed += 1;
    }

    /// Makes `node` the last of its shelf, and gives the one that was.
    fn shelve(&mut self, node: NodeId, parent: NodeId) -> Option<NodeId> {
        let key = (parent, self[node].label);
        let shelf = self.shelves.as_mut()?.entry(key).or_insert(Shelf {
            first: node,
            last: NONE,
            count: 0,
        });
        shelf.count += 1;
        Some(std::mem::replace(&mut shelf.last, node)).filter(|last| *last != NONE)
    }

    /// Takes `node` out of its membrane. Its members and its ports stay as they are.
    #[inline]
    pub fn detach(&mut self, node: NodeId) {
        let old = self[node];
        self.chain(old.parent, old.previous, old.next);
        self[old.parent].unclaimed -= u32::from(old.claim == 0);
        self[node].parent = NONE;
        let key = (old.parent, old.label);
        if let Some(shelves) = &mut self.shelves
            && let Some(shelf) = shelves.get_mut(&key)
        {
            shelf.count -= 1;
            if shelf.count == 0 {
                shelves.remove(&key);
            } else if shelf.first == node {
                shelf.first = old.next;
            } else if shelf.last == node {
                shelf.last = old.previous;
            }
        }
    }

    #[inline]
    fn chain(&mut self, parent: NodeId, previous: NodeId, next: NodeId) {
        match previous {
            NONE => self[parent].first = next,
            _ => self[previous].next = next,
        }
        match next {
            NONE => self[parent].last = previous,
            _ => self[next].previous = previous,
        }
    }

    /// Marks an unclaimed node with the number of its claim, or a claimed one with 0,
    /// and adds `count` to the claims on its part.
    #[inline(always)]
    pub fn set_claim(&mut self, node: NodeId, claim: u32, count: i32) {
        let node = &mut self[node];
        node.claim = claim;
        let Node { parent, part, .. } = *node;
        match claim {
            0 => self[parent].unclaimed += 1,
            _ => self[parent].unclaimed -= 1,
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

    /// The nodes at the other ends of the links of `node`.
    #[inline]
    pub fn neighbours(&self, node: &Node) -> impl Iterator<Item = NodeId> {
        let sockets = &self.sockets[node.port as usize..][..node.arity as usize];
        sockets.iter().map(|socket| self.owner(socket.link))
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

    pub fn members(&self, membrane: NodeId) -> impl Iterator<Item = NodeId> {
        let some = |node: NodeId| (node != NONE).then_some(node);
        std::iter::successors(some(self[membrane].first), move |at| some(self[*at].next))
    }

    /// The nodes inside `membrane` at every depth, outer ones first, without what `keep` rejects or holds.
    pub fn descendants(&self, membrane: NodeId, keep: impl Fn(&Node) -> bool) -> Vec<NodeId> {
        let kept = |parent: NodeId| self.members(parent).filter(|node| keep(&self[*node]));
        let mut found: Vec<NodeId> = kept(membrane).collect();
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            found.extend(kept(node));
            next += 1;
        }
        found
    }

    /// The membranes around `node`, innermost first.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let up = |at: &NodeId| Some(self[*at].parent).filter(|parent| *parent != NONE);
        std::iter::successors(up(&node), up)
    }

    /// The first member of `membrane` with `label`, or [`NONE`].
    #[inline]
    pub fn first_with(&self, membrane: NodeId, label: Label) -> NodeId {
        match &self.shelves {
            Some(shelves) => shelves.get(&(membrane, label)).map_or(NONE, |s| s.first),
            None => self.scan(self[membrane].first, label),
        }
    }

    /// The next member with the label of `node`, or [`NONE`].
    #[inline]
    pub fn next_like(&self, node: NodeId) -> NodeId {
        let Node { next, label, .. } = self[node];
        match self.shelves {
            Some(_) if next != NONE && self[next].label != label => NONE,
            _ => self.scan(next, label),
        }
    }

    #[inline]
    fn scan(&self, mut node: NodeId, label: Label) -> NodeId {
        while node != NONE && self[node].label != label {
            node = self[node].next;
        }
        node
    }

    /// How many members of `membrane` have `label`, in an indexed graph.
    pub fn count(&self, membrane: NodeId, label: Label) -> u32 {
        let shelf = self
            .shelves
            .as_ref()
            .and_then(|s| s.get(&(membrane, label)));
        shelf.map_or(0, |shelf| shelf.count)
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

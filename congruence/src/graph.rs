//! A process as a hierarchical port graph.

use crate::label::{Class, Label};

/// The index of a node.
pub type NodeId = u32;
/// The index of a port among all the ports of a graph.
pub type PortId = u32;

/// The membrane that holds everything.
pub const ROOT: NodeId = 0;

/// An atom, membrane or rule, or the far end of a free link.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub label: Label,
    pub parent: NodeId,
    first: PortId,
    pub arity: u32,
}

/// Where something lies, seen from within a membrane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Here,
    Up,
    /// Within this child.
    Down(NodeId),
}

/// Nodes in a tree of membranes, with their ports linked in pairs.
#[derive(Clone, Debug)]
pub struct Graph {
    nodes: Vec<Node>,
    /// For each port, its node and the port that it is linked to.
    ports: Vec<(NodeId, PortId)>,
}

impl Default for Graph {
    /// The null process.
    fn default() -> Graph {
        Graph {
            nodes: vec![Node {
                label: Label::ROOT,
                parent: ROOT,
                first: 0,
                arity: 0,
            }],
            ports: Vec::new(),
        }
    }
}

impl std::ops::Index<NodeId> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }
}

impl Graph {
    /// A copy with room to grow.
    pub fn with_room(&self, extra: usize) -> Graph {
        let mut copy = Graph {
            nodes: Vec::with_capacity(self.nodes.len() + extra),
            ports: Vec::with_capacity(self.ports.len() + 3 * extra),
        };
        copy.nodes.extend_from_slice(&self.nodes);
        copy.ports.extend_from_slice(&self.ports);
        copy
    }

    /// One more than the greatest node index.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// One more than the greatest port index.
    pub fn port_count(&self) -> usize {
        self.ports.len()
    }

    /// The nodes that are there, without the root.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + '_ {
        (1..self.nodes.len() as NodeId).filter(|node| self.class(*node) != Class::Gone)
    }

    #[inline]
    pub fn class(&self, node: NodeId) -> Class {
        self[node].label.class()
    }

    #[inline]
    pub fn ports(&self, node: NodeId) -> std::ops::Range<PortId> {
        self[node].first..self[node].first + self[node].arity
    }

    #[inline]
    pub fn port(&self, node: NodeId, index: u32) -> PortId {
        self[node].first + index
    }

    #[inline]
    pub fn owner(&self, port: PortId) -> NodeId {
        self.ports[port as usize].0
    }

    /// The position of a port among those of its node.
    #[inline]
    pub fn position(&self, port: PortId) -> u32 {
        port - self[self.owner(port)].first
    }

    #[inline]
    pub fn peer(&self, port: PortId) -> PortId {
        self.ports[port as usize].1
    }

    /// The node at the other end of the link at `port`.
    #[inline]
    pub fn neighbour(&self, port: PortId) -> NodeId {
        self.owner(self.peer(port))
    }

    /// A new node whose ports are not yet linked.
    pub fn add(&mut self, label: Label, parent: NodeId, arity: u32) -> NodeId {
        let (node, first) = (self.nodes.len() as NodeId, self.ports.len() as PortId);
        self.nodes.push(Node {
            label,
            parent,
            first,
            arity,
        });
        self.ports
            .extend((first..first + arity).map(|port| (node, port)));
        node
    }

    #[inline]
    pub fn link(&mut self, a: PortId, b: PortId) {
        self.ports[a as usize].1 = b;
        self.ports[b as usize].1 = a;
    }

    pub fn set_parent(&mut self, node: NodeId, parent: NodeId) {
        self.nodes[node as usize].parent = parent;
    }

    pub fn set_label(&mut self, node: NodeId, label: Label) {
        self.nodes[node as usize].label = label;
    }

    /// Takes a node away. The caller sees to its links and its contents.
    pub fn remove(&mut self, node: NodeId) {
        self.set_label(node, Label::GONE);
    }

    /// Cuts the link at `port` with a new connector in `membrane`, whose first port faces `port`.
    pub fn cut(&mut self, port: PortId, membrane: NodeId) -> NodeId {
        let far = self.peer(port);
        let connector = self.add(Label::CONNECTOR, membrane, 2);
        self.link(port, self.port(connector, 0));
        self.link(far, self.port(connector, 1));
        connector
    }

    /// Adds `X=X`.
    pub fn add_loop(&mut self, membrane: NodeId) -> NodeId {
        let connector = self.add(Label::CONNECTOR, membrane, 2);
        self.link(self.port(connector, 0), self.port(connector, 1));
        connector
    }

    /// Takes a connector away and joins its two links.
    pub(crate) fn splice(&mut self, connector: NodeId) {
        let [a, b] = [0, 1].map(|side| self.peer(self.port(connector, side)));
        self.link(a, b);
        self.remove(connector);
    }

    /// Undoes the [`cut`](Graph::cut) or the loop that added the last node.
    pub fn uncut(&mut self) {
        let last = self.nodes.len() as NodeId - 1;
        self.splice(last);
        self.ports.truncate(self[last].first as usize);
        self.nodes.pop();
    }

    /// Where `node` lies, seen from within `membrane`. Free links end outside the root.
    pub(crate) fn way(&self, membrane: NodeId, node: NodeId) -> Way {
        let mut at = node;
        while at != ROOT && self.class(node) != Class::Free {
            if self[at].parent == membrane {
                return if at == node { Way::Here } else { Way::Down(at) };
            }
            at = self[at].parent;
        }
        Way::Up
    }

    /// Whether the link at `port` runs for some of its way directly within `membrane`.
    pub fn passes(&self, port: PortId, membrane: NodeId) -> bool {
        let [a, b] = [self.owner(port), self.neighbour(port)].map(|node| self.way(membrane, node));
        a != b || a == Way::Here
    }

    /// Where a link turns back at this connector, both its ends lie the same way: that way.
    ///
    /// (E9) and (E10) remove every other connector (reading 2). One that turns is a redex of
    /// (R4) if the way is up, unless it lies in the root, and of (R5) if the way is down.
    pub fn turn(&self, connector: NodeId) -> Option<Way> {
        let [a, b] = [0, 1].map(|side| {
            self.way(
                self[connector].parent,
                self.neighbour(self.port(connector, side)),
            )
        });
        (a == b && a != Way::Here).then_some(a)
    }

    /// Removes the connectors that ≡ can remove. If `silent`, takes every (R4) and (R5) step as well.
    pub fn normalise(&mut self, silent: bool) {
        for node in 1..self.nodes.len() as NodeId {
            if self.class(node) != Class::Connector {
                continue;
            }
            let between_free_links = self
                .ports(node)
                .all(|port| self.class(self.neighbour(port)) == Class::Free);
            if silent && between_free_links {
                self.set_parent(node, ROOT);
            } else if silent || self.turn(node).is_none() {
                self.splice(node);
            }
        }
    }

    /// Removes the rules, at every depth.
    pub fn remove_rules(&mut self) {
        for node in self
            .nodes
            .iter_mut()
            .filter(|node| node.label.class() == Class::Rule)
        {
            node.label = Label::GONE;
        }
    }

    /// The children of each membrane, in the order of their indices.
    pub fn children(&self) -> Children {
        let mut starts = vec![0u32; self.nodes.len() + 1];
        self.nodes()
            .for_each(|node| starts[self[node].parent as usize] += 1);
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut nodes = vec![ROOT; starts[self.nodes.len()] as usize];
        for node in self.nodes().rev() {
            let start = &mut starts[self[node].parent as usize];
            *start -= 1;
            nodes[*start as usize] = node;
        }
        Children { starts, nodes }
    }
}

/// The tree of membranes, read downwards.
#[derive(Clone, Debug)]
pub struct Children {
    starts: Vec<u32>,
    nodes: Vec<NodeId>,
}

impl Children {
    /// What lies directly in `membrane`. A node added since has nothing in it.
    #[inline]
    pub fn of(&self, membrane: NodeId) -> &[NodeId] {
        match self.starts.get(membrane as usize..membrane as usize + 2) {
            Some(&[start, end]) => &self.nodes[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The given nodes and all that lies within them, each after its parent.
    pub fn closure(&self, mut nodes: Vec<NodeId>) -> Vec<NodeId> {
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            nodes.extend_from_slice(self.of(node));
            next += 1;
        }
        nodes
    }

    /// Orders the children of each membrane.
    pub fn sort_by_key<K: Ord>(&mut self, key: impl Fn(NodeId) -> K) {
        for range in self
            .starts
            .windows(2)
            .filter(|range| range[1] - range[0] > 1)
        {
            self.nodes[range[0] as usize..range[1] as usize]
                .sort_unstable_by_key(|node| key(*node));
        }
    }
}

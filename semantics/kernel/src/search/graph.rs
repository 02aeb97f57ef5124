//! A process or a head as a graph.
//!
//! In the graph of a process, (E7), (E9) and (E10) have absorbed every connector that they can. One is
//! left just where a link turns back at a membrane (reading 2), so congruence is plain isomorphism.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::name::Link;
use crate::term::{Kind, Term};

/// The node at which each free link ends.
pub const OUTSIDE: usize = 0;
/// The node that holds the outermost items.
pub const ROOT: usize = 1;

#[derive(Default)]
pub struct Node {
    /// An atom, membrane, context, rule or quantified template.
    pub item: Term,
    pub parent: usize,
    pub children: Vec<usize>,
    pub ports: Range<usize>,
    /// Its own number. A cut has the higher rank of its neighbours, whatever else cuts that link.
    pub rank: usize,
    /// What it is matched with in the other graph.
    pub mate: Option<usize>,
}

/// One end of a link.
pub struct Port {
    pub node: usize,
    /// The other end, or this port itself once its connector is absorbed.
    pub peer: usize,
    pub name: Link,
    pub mate: Option<usize>,
}

/// Nodes, each after its parent.
pub struct Graph {
    pub nodes: Vec<Node>,
    pub ports: Vec<Port>,
}

impl Graph {
    pub fn new() -> Graph {
        let (mut nodes, ports) = (vec![Node::default(), Node::default()], Vec::new());
        nodes[ROOT].mate = Some(ROOT);
        Graph { nodes, ports }
    }

    pub fn of_process(process: &Term) -> Graph {
        let mut graph = Graph::new();
        graph.add(vec![(ROOT, process)]);
        // To absorb one connector does not change whether a link turns at another, so one pass is enough.
        for node in 0..graph.nodes.len() {
            if graph.is_connector(node) {
                let (own, parent) = (graph.nodes[node].ports.start, graph.nodes[node].parent);
                let (a, b) = (graph.peer(own), graph.peer(own + 1));
                if graph.passes(a, b, parent) {
                    graph.join(a, b, graph.ports[a].name);
                    (graph.ports[own].peer, graph.ports[own + 1].peer) = (own, own + 1);
                    graph.nodes[node].item = Term::null();
                }
            }
        }
        for node in 0..graph.nodes.len() {
            let mut children = std::mem::take(&mut graph.nodes[node].children);
            children.retain(|child| !graph.nodes[*child].item.is_null());
            graph.nodes[node].children = children;
        }
        graph
    }

    /// Adds terms that share their link names, each in its membrane, the last one first.
    pub fn add(&mut self, mut terms: Vec<(usize, &Term)>) {
        let start = self.ports.len();
        while let Some((parent, term)) = terms.pop() {
            match term.kind() {
                Kind::Null => {}
                Kind::Par(p, q) => terms.extend([(parent, q), (parent, p)]),
                Kind::Membrane(m) => terms.push((self.push(term, parent), &m.contents)),
                _ => drop(self.push(term, parent)),
            }
        }
        let mut first: FxHashMap<Link, usize> = FxHashMap::default();
        for port in start..self.ports.len() {
            let name = self.ports[port].name;
            self.join(*first.entry(name).or_insert(port), port, name);
        }
        for port in start..self.ports.len() {
            if self.peer(port) == port {
                let (end, name) = (self.ports.len(), self.ports[port].name);
                self.push_port(OUTSIDE, name);
                self.join(port, end, name);
            }
        }
    }

    fn push(&mut self, item: &Term, parent: usize) -> usize {
        let (node, start) = (self.nodes.len(), self.ports.len());
        for name in item.own_links() {
            self.push_port(node, *name);
        }
        self.nodes[parent].children.push(node);
        self.nodes.push(Node {
            item: item.clone(),
            parent,
            ports: start..self.ports.len(),
            rank: node,
            ..Node::default()
        });
        node
    }

    fn push_port(&mut self, node: usize, name: Link) {
        let (peer, mate) = (self.ports.len(), None);
        self.ports.push(Port {
            node,
            peer,
            name,
            mate,
        });
    }

    /// Drops the nodes from `len` on, with their ports.
    pub fn truncate(&mut self, len: usize) {
        while self.nodes.len() > len
            && let Some(node) = self.nodes.pop()
        {
            self.nodes[node.parent].children.pop();
            self.ports.truncate(node.ports.start);
        }
    }

    fn join(&mut self, a: usize, b: usize, name: Link) {
        (self.ports[a].peer, self.ports[a].name) = (b, name);
        (self.ports[b].peer, self.ports[b].name) = (a, name);
    }

    /// Puts a connector in `membrane`: by (E9) and (E10) on the link at `port`, whose far part is then
    /// called `fresh`, or with no port by (E7) on a loop. Returns its end of the link at `port`.
    pub fn cut(&mut self, port: Option<usize>, membrane: usize, fresh: Link) -> usize {
        let (near, far) = (self.ports.len(), self.ports.len() + 1);
        let cut = self.push(&Term::connector(fresh, fresh), membrane);
        let (a, b) = port.map_or((far, near), |port| (port, self.peer(port)));
        let rank = |port: usize| self.nodes[self.ports[port].node].rank;
        self.nodes[cut].rank = port.map_or(0, |_| rank(a).max(rank(b)));
        self.join(a, near, self.ports[a].name);
        self.join(b, far, fresh);
        near
    }

    /// Takes back the last cut.
    pub fn uncut(&mut self) {
        let (a, b) = (
            self.peer(self.ports.len() - 2),
            self.peer(self.ports.len() - 1),
        );
        self.join(a, b, self.ports[a].name);
        self.truncate(self.nodes.len() - 1);
    }

    pub fn kind(&self, node: usize) -> &Kind {
        self.nodes[node].item.kind()
    }

    pub fn is_connector(&self, node: usize) -> bool {
        self.nodes[node].item.as_connector().is_some()
    }

    /// Whether a node is a membrane, or an atom other than a connector.
    pub fn is_solid(&self, node: usize) -> bool {
        matches!(self.kind(node), Kind::Atom(_) | Kind::Membrane(_)) && !self.is_connector(node)
    }

    pub fn peer(&self, port: usize) -> usize {
        self.ports[port].peer
    }

    /// The node at the other end of the link at `port`.
    pub fn neighbour(&self, port: usize) -> usize {
        self.ports[self.peer(port)].node
    }

    /// The names of the links at a node.
    pub fn links(&self, node: usize) -> Vec<Link> {
        let ports = &self.ports[self.nodes[node].ports.clone()];
        ports.iter().map(|port| port.name).collect()
    }

    /// A node and the membranes around it, from the inside out.
    pub fn around(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |node| Some(self.nodes[*node].parent))
            .take_while(|node| *node != OUTSIDE)
    }

    /// Whether the straight way between two ports leads through `membrane`.
    pub fn passes(&self, a: usize, b: usize, membrane: usize) -> bool {
        let (a, b) = (self.ports[a].node, self.ports[b].node);
        let toward = |node| {
            self.around(node)
                .find(|at| self.nodes[*at].parent == membrane)
        };
        toward(a) == Some(a) || toward(a) != toward(b)
    }

    /// Numbers the items that have no link at any depth, so that congruent ones get one number.
    pub fn shapes(&self) -> Vec<Option<usize>> {
        let mut numbers = FxHashMap::default();
        let mut shapes = vec![None; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            let inside: Option<Vec<usize>> = node.children.iter().map(|c| shapes[*c]).collect();
            if let Some(mut inside) = inside.filter(|_| node.ports.is_empty()) {
                inside.sort_unstable();
                let label = node.item.as_membrane().map(|m| m.name).ok_or(&node.item);
                let next = numbers.len();
                shapes[id] = Some(*numbers.entry((label, inside)).or_insert(next));
            }
        }
        shapes
    }
}

//! A process or a head as a graph in which congruence is plain isomorphism.
//!
//! Each link passes a *gate* at every membrane that it crosses. It thus falls into
//! *spans*, each within one membrane, and connectors dissolve into the spans.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Limit, Meter};
use crate::name::{Ident, Link, Name, Symbol};
use crate::term::{Kind, Term};

pub(super) const ROOT: usize = 0;

/// A node, and the number of one of its ports.
pub(super) type Port = (usize, usize);

pub(super) enum Sort {
    /// An item of the term: an atom, membrane, context, rule or quantified template.
    Item(Term),
    /// A crossing of its parent's boundary. Port 0 faces out, and port 1 in.
    Gate,
    /// A point on a span. In a head it stands for a link with no atom or gate at either end.
    Cut {
        /// Whether the head has a connector there, so that the two sides are two links.
        connector: bool,
    },
    /// The root, or a dissolved connector.
    Nothing,
}

pub(super) struct Node {
    pub sort: Sort,
    pub parent: usize,
    depth: usize,
    /// The other end of the span at each port; `None` is a free link.
    pub peers: Vec<Option<Port>>,
    pub children: Vec<usize>,
}

/// Nodes, each after its parent.
pub(super) struct Flat(pub Vec<Node>);

impl Flat {
    pub fn new() -> Flat {
        Flat(vec![Node {
            sort: Sort::Nothing,
            parent: ROOT,
            depth: 0,
            peers: Vec::new(),
            children: Vec::new(),
        }])
    }

    pub fn of_process(process: &Term, meter: &Meter) -> Result<Flat, Limit> {
        let mut flat = Flat::new();
        flat.add(&[(ROOT, process.clone())], true, meter.budget())?;
        Ok(flat)
    }

    pub fn kind(&self, node: usize) -> &Kind {
        match &self.0[node].sort {
            Sort::Item(item) => item.kind(),
            _ => &Kind::Null,
        }
    }

    pub fn is_gate(&self, node: usize) -> bool {
        matches!(self.0[node].sort, Sort::Gate)
    }

    /// Whether a node is an atom or a membrane.
    pub fn is_solid(&self, node: usize) -> bool {
        matches!(self.kind(node), Kind::Atom(_) | Kind::Membrane(_))
    }

    pub fn peer(&self, (node, port): Port) -> Option<Port> {
        self.0[node].peers[port]
    }

    /// The other end of the span, if it is at an atom or a gate.
    pub fn firm_peer(&self, port: Port) -> Option<Port> {
        self.peer(port)
            .filter(|(node, _)| self.is_solid(*node) || self.is_gate(*node))
    }

    pub fn ports(&self) -> impl Iterator<Item = Port> + '_ {
        self.0
            .iter()
            .enumerate()
            .flat_map(|(id, node)| (0..node.peers.len()).map(move |port| (id, port)))
    }

    /// The membrane in which the span at this port lies.
    pub fn area(&self, (node, port): Port) -> usize {
        let parent = self.0[node].parent;
        if self.is_gate(node) && port == 0 {
            self.0[parent].parent
        } else {
            parent
        }
    }

    /// Whether the span at this port joins two gates of one membrane: a redex of (R4) or (R5).
    pub fn turns(&self, port: Port) -> bool {
        self.is_gate(port.0)
            && self.peer(port).is_some_and(|(other, _)| {
                self.is_gate(other) && self.0[other].parent == self.0[port.0].parent
            })
    }

    pub fn has_turn(&self) -> bool {
        self.ports().any(|port| self.turns(port))
    }

    /// Numbers the link-free atoms and membranes so that equal ones, which are interchangeable, get one number.
    pub fn shapes(&self) -> Vec<Option<usize>> {
        // An atom's name or a membrane's, and the numbers of its contents.
        type Shape<'a> = (Result<&'a Name, Option<Symbol>>, Vec<usize>);
        let mut numbers: FxHashMap<Shape, usize> = FxHashMap::default();
        let mut shapes = vec![None; self.0.len()];
        for (id, node) in self.0.iter().enumerate().rev() {
            let name = match self.kind(id) {
                Kind::Atom(atom) if atom.links.is_empty() => Ok(&atom.name),
                Kind::Membrane(m) => Err(m.name),
                _ => continue,
            };
            if let Some(mut inside) = node
                .children
                .iter()
                .map(|child| shapes[*child])
                .collect::<Option<Vec<usize>>>()
            {
                inside.sort_unstable();
                let next = numbers.len();
                shapes[id] = Some(*numbers.entry((name, inside)).or_insert(next));
            }
        }
        shapes
    }

    fn push(&mut self, sort: Sort, parent: usize, arity: usize) -> usize {
        let (id, depth) = (self.0.len(), self.0[parent].depth + 1);
        self.0[parent].children.push(id);
        self.0.push(Node {
            sort,
            parent,
            depth,
            peers: vec![None; arity],
            children: Vec::new(),
        });
        id
    }

    /// Drops the nodes from `len` on.
    pub fn truncate(&mut self, len: usize) {
        for id in (len..self.0.len()).rev() {
            let parent = self.0[id].parent;
            self.0[parent].children.pop();
        }
        self.0.truncate(len);
    }

    pub fn join(&mut self, a: Option<Port>, b: Option<Port>) {
        for (end, other) in [(a, b), (b, a)] {
            if let Some((node, port)) = end {
                self.0[node].peers[port] = other;
            }
        }
    }

    /// Puts a new cut on the span between `a` and `b`.
    pub fn cut(&mut self, area: usize, a: Option<Port>, b: Option<Port>) -> usize {
        let cut = self.push(Sort::Cut { connector: false }, area, 2);
        self.join(a, Some((cut, 0)));
        self.join(b, Some((cut, 1)));
        cut
    }

    /// Adds terms that share their link names, each in its membrane.
    /// A free link runs up to the root if `to_root`, and otherwise ends where it starts.
    pub fn add(
        &mut self,
        terms: &[(usize, Term)],
        to_root: bool,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let start = self.0.len();
        let mut ends: IndexMap<Link, Vec<Port>> = IndexMap::new();
        let mut pending: Vec<(usize, Term)> = terms.iter().rev().cloned().collect();
        while let Some((parent, term)) = pending.pop() {
            let links: &[Link] = match term.kind() {
                Kind::Null => continue,
                Kind::Par(p, q) => {
                    pending.extend([(parent, q.clone()), (parent, p.clone())]);
                    continue;
                }
                Kind::Atom(atom) => &atom.links,
                Kind::Context(context) => &context.links,
                _ => &[],
            };
            let node = self.push(Sort::Item(term.clone()), parent, links.len());
            links
                .iter()
                .zip(0..)
                .for_each(|(link, port)| ends.entry(*link).or_default().push((node, port)));
            if let Kind::Membrane(m) = term.kind() {
                pending.push((node, m.contents.clone()));
            }
        }

        for ends in ends.values() {
            budget.check()?;
            let (mut a, mut b) = (ends[0], ends.get(1).copied());
            let goal = |flat: &Flat, a: Port, b: Option<Port>| match b {
                Some(b) => flat.area(b),
                None if to_root => ROOT,
                None => flat.area(a),
            };
            while self.area(a) != goal(self, a, b) {
                let a_is_deeper = self.0[self.area(a)].depth >= self.0[goal(self, a, b)].depth;
                let inner = b.as_mut().filter(|_| !a_is_deeper).unwrap_or(&mut a);
                let gate = self.push(Sort::Gate, self.area(*inner), 2);
                self.join(Some(*inner), Some((gate, 1)));
                *inner = (gate, 0);
            }
            self.join(Some(a), b);
        }
        (start..self.0.len()).for_each(|node| self.dissolve(node));
        (start..self.0.len()).for_each(|node| self.pin_context_links(node));
        Ok(())
    }

    /// Merges a connector into its span, by (E7) or (E9). With nothing to merge into, it becomes a cut.
    fn dissolve(&mut self, node: usize) {
        if !matches!(self.kind(node), Kind::Atom(atom) if atom.as_connector().is_some()) {
            return;
        }
        if self
            .firm_peer((node, 0))
            .or(self.firm_peer((node, 1)))
            .is_none()
        {
            self.0[node].sort = Sort::Cut { connector: true };
            return;
        }
        self.join(self.peer((node, 0)), self.peer((node, 1)));
        self.0[node].sort = Sort::Nothing;
        self.0[node].peers.clear();
    }

    /// Gives each listed link of a context an atom, a gate or a cut at its other end.
    fn pin_context_links(&mut self, node: usize) {
        if let Kind::Context(context) = self.kind(node) {
            for port in (0..context.links.len()).map(|port| (node, port)) {
                let peer = self.peer(port);
                if peer.is_none_or(|(other, _)| matches!(self.kind(other), Kind::Context(_))) {
                    self.cut(self.area(port), Some(port), peer);
                }
            }
        }
    }
}

/// A name for the link at a port, which no other port has.
pub(super) fn link_name((node, port): Port) -> Link {
    let stem = if port == 0 {
        "L".into()
    } else {
        format!("L{port}_").into()
    };
    Ident::numbered(stem, node as u32)
}

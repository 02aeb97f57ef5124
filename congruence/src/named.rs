//! Between terms and graphs: a graph together with the names of its links.

use lmno_budget::deeper;
use lmno_kernel::name::{Ident, Link, Symbol};
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::Fresh;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::graph::{Children, Graph, NodeId, PortId, ROOT};
use crate::label::{Class, Labels, Meaning};

/// A graph, and the name of the link at each port.
#[derive(Clone, Debug)]
pub struct Named {
    pub graph: Graph,
    pub names: Vec<Link>,
}

impl Named {
    /// The graph of a well-formed process, with every connector. Nodes come in the order written.
    pub fn read(process: &Term, labels: &Labels) -> Named {
        let size = |(nodes, ports), part: &Term| (nodes + 1, ports + part.own_links().len());
        let (nodes, ports) = process.parts().fold((0, 0), size);
        let mut graph = Graph::default().with_room(nodes.max(ports / 3));
        let mut names: Vec<Link> = Vec::with_capacity(ports);
        let mut open =
            FxHashMap::<Link, PortId>::with_capacity_and_hasher(ports / 2, FxBuildHasher);
        let mut pending = Vec::with_capacity(nodes + 1);
        pending.push((ROOT, process));
        while let Some((parent, term)) = pending.pop() {
            match term.kind() {
                Kind::Par(p, q) => pending.extend([(parent, q), (parent, p)]),
                Kind::Atom(atom) => {
                    let node = graph.add(
                        labels.of_atom(&atom.name, atom.links.len()),
                        parent,
                        atom.links.len() as u32,
                    );
                    for (port, link) in graph.ports(node).zip(&atom.links) {
                        if let Some(other) = open.insert(*link, port) {
                            graph.link(port, other);
                        }
                    }
                    names.extend(&atom.links);
                }
                Kind::Membrane(m) => pending.push((
                    graph.add(labels.label(Meaning::Membrane(m.name)), parent, 0),
                    &m.contents,
                )),
                Kind::Rule(rule) => {
                    graph.add(labels.label(Meaning::Rule(rule.clone())), parent, 0);
                }
                Kind::Null
                | Kind::Quantified(..)
                | Kind::Context(_)
                | Kind::RuleContext(_)
                | Kind::Aggregate(..) => {}
            }
        }
        for port in 0..graph.port_count() as PortId {
            if graph.peer(port) == port {
                let link = names[port as usize];
                let end = graph.add(labels.label(Meaning::Free(link)), ROOT, 1);
                graph.link(port, graph.port(end, 0));
                names.push(link);
            }
        }
        Named { graph, names }
    }

    /// Names the links of a graph. A free link has its own name; a local one takes the name
    /// that `old` gives one of its two ports, if that is still to be had, or else a new one.
    pub fn new(graph: Graph, old: &[Link], labels: &Labels) -> Named {
        let model = Ident::new("L");
        let mut names: Vec<Option<Link>> = vec![None; graph.port_count()];
        let mut taken: FxHashSet<Link> = FxHashSet::default();
        let mut fresh = Fresh::default();
        // Only a name with the model's stem could be handed out again.
        fresh.extend(
            old.iter()
                .copied()
                .filter(|name| name.stem() == model.stem()),
        );
        for end in graph
            .nodes()
            .filter(|node| graph.class(*node) == Class::Free)
        {
            if let Meaning::Free(link) = labels.meaning(graph[end].label) {
                let port = graph.port(end, 0);
                (names[port as usize], names[graph.peer(port) as usize]) = (Some(link), Some(link));
                fresh.avoid(link);
                taken.insert(link);
            }
        }
        for port in graph.nodes().flat_map(|node| graph.ports(node)) {
            let ends = [port as usize, graph.peer(port) as usize];
            if names[ends[0]].is_none() {
                let kept = ends
                    .iter()
                    .filter_map(|end| old.get(*end).copied())
                    .find(|name| taken.insert(*name));
                let name = kept.unwrap_or_else(|| fresh.like(model));
                ends.iter().for_each(|end| names[*end] = Some(name));
            }
        }
        Named {
            names: names
                .into_iter()
                .map(|name| name.unwrap_or(model))
                .collect(),
            graph,
        }
    }

    /// The links of a node.
    pub(crate) fn links(&self, node: NodeId) -> &[Link] {
        let ports = self.graph.ports(node);
        &self.names[ports.start as usize..ports.end as usize]
    }

    /// The whole process, in the order of its nodes.
    pub fn term(&self, labels: &Labels) -> Term {
        let children = self.graph.children();
        self.terms(children.of(ROOT).iter().copied(), &children, labels)
    }

    /// These nodes, with their contents, as a process.
    pub(crate) fn terms(
        &self,
        nodes: impl IntoIterator<Item = NodeId>,
        children: &Children,
        labels: &Labels,
    ) -> Term {
        let name = |port: PortId| self.names[port as usize];
        Writer {
            graph: &self.graph,
            children,
            labels,
            name: &name,
        }
        .terms(nodes)
    }
}

/// Writes parts of a graph as terms.
#[derive(Clone, Copy)]
pub struct Writer<'a> {
    pub graph: &'a Graph,
    pub children: &'a Children,
    pub labels: &'a Labels,
    /// The name of the link at a port.
    pub name: &'a dyn Fn(PortId) -> Link,
}

impl Writer<'_> {
    /// The name of a membrane, if it has one.
    pub fn membrane_name(&self, membrane: NodeId) -> Option<Symbol> {
        match self.labels.meaning(self.graph[membrane].label) {
            Meaning::Membrane(name) => name,
            _ => None,
        }
    }

    /// These nodes, with their contents, in the order of their indices.
    pub fn terms(&self, nodes: impl IntoIterator<Item = NodeId>) -> Term {
        let item = |node: NodeId| {
            let links = || self.graph.ports(node).map(self.name).collect::<Vec<Link>>();
            match self.labels.meaning(self.graph[node].label) {
                Meaning::Atom(name) => Some(Term::atom(name, links())),
                Meaning::Connector => Some(Term::connector(links()[0], links()[1])),
                Meaning::Membrane(name) => {
                    let inside = self.children.of(node).iter().copied();
                    Some(Term::membrane(name, deeper(|| self.terms(inside))))
                }
                Meaning::Rule(rule) => Some(Kind::Rule(rule).into()),
                Meaning::Free(_) => None,
            }
        };
        let mut nodes: Vec<NodeId> = nodes.into_iter().collect();
        nodes.sort_unstable();
        // A run of equal atoms without links shares one term.
        let same = |a: &NodeId, b: &NodeId| {
            let [first, second] = [self.graph[*a], self.graph[*b]];
            first.label == second.label
                && first.label.class() == Class::Atom
                && first.arity + second.arity == 0
        };
        let runs = nodes
            .chunk_by(same)
            .filter_map(|run| Some(std::iter::repeat_n(item(run[0])?, run.len())));
        Term::list(runs.flatten())
    }
}

//! What a typed context stands for.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::graph::{Fragment, Graph, NodeId, Port};
use crate::label::{Label, Tag};

/// A ground graph. Values are equal exactly when the graphs have the same structure.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Unary(Tag),
    /// Its atoms are in the order of [`ground`].
    Graph(Arc<Fragment>),
    /// An integer that 64 bits do not hold.
    TooBig,
}

impl Value {
    /// The value of `atoms`, as [`ground`] found them behind the ports `outside`.
    pub fn of(graph: &Graph, atoms: &[NodeId], outside: &[Port]) -> Value {
        let first = &graph[atoms[0]];
        if atoms.len() == 1 && first.arity == 1 {
            return Value::Unary(first.tag());
        }
        let border: Vec<Port> = match first.label {
            Label::CONNECTOR => first.ports().collect(),
            _ => outside.iter().map(|port| graph.link(*port)).collect(),
        };
        Value::Graph(Arc::new(Fragment::of(graph, atoms, &border)))
    }

    /// The ends of hyperlinks in it, in order.
    pub fn ends(&self) -> impl Iterator<Item = Tag> {
        let (unary, graph) = match self {
            Value::Unary(tag) => (Some(*tag), None),
            Value::Graph(fragment) => (None, Some(fragment.tags())),
            Value::TooBig => (None, None),
        };
        let tags = unary.into_iter().chain(graph.into_iter().flatten());
        tags.filter(|tag| tag.label == Label::END)
    }

    /// This value with each of those replaced in turn.
    pub fn renamed(&self, mut change: impl FnMut(Tag) -> Tag) -> Value {
        let mut value = self.clone();
        let mut rename = |tag: &mut Tag| {
            if tag.label == Label::END {
                *tag = change(*tag);
            }
        };
        match &mut value {
            Value::Unary(tag) => rename(tag),
            Value::Graph(fragment) => Arc::make_mut(fragment).tags_mut().for_each(rename),
            Value::TooBig => {}
        }
        value
    }
}

/// The connected graph whose free links end at exactly the ports `outside`, if
/// `admits` accepts all its atoms. They come in the order in which a walk from
/// the first free link meets them.
pub fn ground(
    graph: &Graph,
    outside: &[Port],
    admits: impl Fn(NodeId) -> bool,
) -> Option<Vec<NodeId>> {
    let start = graph.neighbour(*outside.first()?);
    let mut atoms = vec![start];
    let mut met = FxHashSet::from_iter([start]);
    let (mut next, mut reached) = (0, 0);
    while let Some(&atom) = atoms.get(next) {
        if !graph[atom].label.is_atom() || !admits(atom) {
            return None;
        }
        for port in graph[atom].ports() {
            if outside.contains(&graph.link(port)) {
                reached += 1;
            } else if met.insert(graph.neighbour(port)) {
                atoms.push(graph.neighbour(port));
            }
        }
        next += 1;
    }
    (reached == outside.len()).then_some(atoms)
}

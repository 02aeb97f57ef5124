//! A canonical order of a graph's vertices, from that of hierarchical port graphs.
//!
//! A link with one tail is a link of LMNtal. One with more is a membrane that holds
//! its head and a unary atom for each tail, so that the tails have no order.

use std::sync::LazyLock;

use lmno_budget::{Budget, Limit};
use lmno_kernel::name::Name;

use super::graph::Graph;
use crate::canonical::Order;
use crate::graph::{self as ports, ROOT};
use crate::label::{Label, Labels, Meaning};

static LABELS: LazyLock<Labels> = LazyLock::new(Labels::default);
static HYPERLINK: LazyLock<Label> = LazyLock::new(|| LABELS.label(Meaning::Membrane(None)));

fn number(number: i64) -> Label {
    LABELS.label(Meaning::Atom(Name::Int(number.into())))
}

impl Graph {
    /// Bytes that two graphs of one signature share exactly when their processes are congruent.
    pub fn key(&self, budget: &Budget) -> Result<Box<[u8]>, Limit> {
        Ok(self.encode(&order(self, budget)?))
    }
}

/// The vertices, ordered so that isomorphic graphs become identical.
pub(super) fn order(graph: &Graph, budget: &Budget) -> Result<Vec<u32>, Limit> {
    let mut indegrees = vec![0u32; graph.vertices.len()];
    let targets = graph.vertices.iter().flat_map(|vertex| &vertex.ports);
    targets.for_each(|&to| indegrees[to as usize] += 1);

    // Vertex `v` is node `v + 1`. With one tail, it has one more port, at the end.
    let mut encoded = ports::Graph::default().with_room(2 * indegrees.len());
    for (vertex, &indegree) in graph.vertices.iter().zip(&indegrees) {
        let label = number(i64::from(vertex.label) << 2 | i64::from(indegree.min(2)));
        encoded.add(
            label,
            ROOT,
            vertex.ports.len() as u32 + u32::from(indegree == 1),
        );
    }
    for (node, _) in (1..).zip(&indegrees).filter(|(_, indegree)| **indegree > 1) {
        let hyperlink = encoded.add(*HYPERLINK, ROOT, 0);
        encoded.set_parent(node, hyperlink);
    }
    let tail = number(-1);
    for (node, vertex) in (1..).zip(&graph.vertices) {
        for (port, &to) in (0..).zip(&vertex.ports) {
            let end = match indegrees[to as usize] {
                1 => to + 1,
                _ => encoded.add(tail, encoded[to + 1].parent, 1),
            };
            encoded.link(encoded.port(node, port), encoded.ports(end).end - 1);
        }
    }
    let entries = Order::of(&encoded, budget)?.entries.into_iter();
    let vertices = entries.filter_map(|entry| entry.node.checked_sub(1));
    Ok(vertices
        .filter(|&vertex| (vertex as usize) < indegrees.len())
        .collect())
}

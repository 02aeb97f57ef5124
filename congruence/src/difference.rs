//! What tells two processes apart.

use std::collections::BTreeMap;

use lmno_budget::{Budget, Limit};
use lmno_kernel::term::Term;

use crate::canonical::Order;
use crate::graph::{Graph, NodeId, ROOT};
use crate::label::{Class, Labels, Meaning};
use crate::named::Named;

/// What is counted, and how many each side has.
type Tally = (String, [usize; 2]);

/// Something that ≡ preserves and that the two processes have different numbers of, in words;
/// `None` if they are congruent.
pub fn difference(left: &Term, right: &Term, budget: &Budget) -> Result<Option<String>, Limit> {
    let labels = Labels::default();
    let [left, right] = [left, right].map(|process| {
        let Named { mut graph, names } = Named::read(process, &labels);
        graph.normalise(false);
        Named::new(graph, &names, &labels)
    });
    let mut census: BTreeMap<(usize, Box<[u8]>), Tally> = BTreeMap::new();
    for (side, named) in [&left, &right].into_iter().enumerate() {
        let mut count = |rank: usize, key: Box<[u8]>, what: &dyn Fn() -> String| {
            census
                .entry((rank, key))
                .or_insert_with(|| (what(), [0, 0]))
                .1[side] += 1;
        };
        for (rank, what) in features(&named.graph, &labels) {
            count(rank, what.as_bytes().into(), &|| what.clone());
        }
        let children = named.graph.children();
        for part in parts(&named.graph) {
            let graph = restricted(&named.graph, &part);
            let top = || {
                part.iter()
                    .copied()
                    .filter(|node| named.graph[*node].parent == ROOT)
            };
            let what = || {
                format!(
                    "connected parts congruent to `{}`",
                    named.terms(top(), &children, &labels)
                )
            };
            count(
                4 + part.len(),
                Order::of(&graph, budget)?.key(&graph),
                &what,
            );
        }
    }
    let unequal = census
        .into_values()
        .find(|(_, [left, right])| left != right);
    Ok(unequal
        .map(|(what, [left, right])| format!("{what}: {left} on the left, {right} on the right")))
}

/// A description of each node, with a rank that puts the plainest kinds first.
fn features(graph: &Graph, labels: &Labels) -> Vec<(usize, String)> {
    let mut depths = vec![0usize; graph.node_count()];
    let describe = |node: NodeId| {
        depths[node as usize] = depths[graph[node].parent as usize] + 1;
        let place = match depths[node as usize] - 1 {
            0 => "at the top".to_owned(),
            depth => format!("at depth {depth}"),
        };
        match labels.meaning(graph[node].label) {
            Meaning::Free(link) => (0, format!("free links called {link}")),
            Meaning::Membrane(None) => (1, format!("unnamed membranes {place}")),
            Meaning::Membrane(Some(name)) => (1, format!("membranes called {name} {place}")),
            Meaning::Atom(name) => (2, format!("atoms {name}/{} {place}", graph[node].arity)),
            Meaning::Rule(rule) => (2, format!("rules `{rule}` {place}")),
            Meaning::Connector => (
                3,
                format!("connectors {place} that (E9) and (E10) cannot remove"),
            ),
        }
    };
    graph.nodes().map(describe).collect()
}

/// The nodes, grouped by what links and membranes hold together. Each group is in ascending order.
fn parts(graph: &Graph) -> Vec<Vec<NodeId>> {
    let children = graph.children();
    let mut met = vec![false; graph.node_count()];
    met[ROOT as usize] = true;
    let mut parts = Vec::new();
    for start in graph.nodes() {
        let (mut part, mut pending) = (Vec::new(), vec![start]);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut met[node as usize], true) {
                part.push(node);
                pending.push(graph[node].parent);
                pending.extend(graph.ports(node).map(|port| graph.neighbour(port)));
                pending.extend(children.of(node));
            }
        }
        part.sort_unstable();
        parts.extend(
            part.iter()
                .any(|node| graph.class(*node) != Class::Free)
                .then_some(part),
        );
    }
    parts
}

/// One of the [`parts`] as a graph of its own.
fn restricted(graph: &Graph, part: &[NodeId]) -> Graph {
    let image = |node: NodeId| {
        part.binary_search(&node)
            .map_or(ROOT, |index| index as NodeId + 1)
    };
    let mut copy = Graph::default();
    for &node in part {
        copy.add(
            graph[node].label,
            image(graph[node].parent),
            graph[node].arity,
        );
    }
    for port in part.iter().flat_map(|node| graph.ports(*node)) {
        let [a, b] = [port, graph.peer(port)]
            .map(|end| copy.port(image(graph.owner(end)), graph.position(end)));
        copy.link(a, b);
    }
    copy
}

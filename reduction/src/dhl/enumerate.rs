//! Every small process over some atoms.

use lmno_congruence::dhl::{Graph, Ports, Signature, Vertex};
use lmno_semantics::budget::{Budget, Limit};
use rustc_hash::FxHashSet;

/// The closed processes of exactly `size` atoms with the labels of `signature`, each once up to ≡.
///
/// They come as they are found, and a limit comes last.
pub fn processes<'a>(
    signature: &'a Signature,
    size: usize,
    budget: &'a Budget,
) -> impl Iterator<Item = Result<Graph, Limit>> + 'a {
    let labels = signature.labels().len() as u32;
    let first = (size == 0 || labels > 0).then(|| wired(signature, &vec![0; size]));
    let mut candidates = std::iter::successors(first, move |graph| next(signature, graph));
    let (meter, mut seen, mut failed) = (budget.meter(), FxHashSet::default(), false);
    std::iter::from_fn(move || {
        while !failed {
            let graph = candidates.next()?;
            match meter.spend(1).and_then(|()| graph.key(budget)) {
                Ok(key) if seen.contains(&key) => {}
                Ok(key) => return seen.insert(key).then_some(Ok(graph)),
                Err(limit) => {
                    failed = true;
                    return Some(Err(limit));
                }
            }
        }
        None
    })
}

/// These atoms, with every port pointing to the first.
fn wired(signature: &Signature, labels: &[u32]) -> Graph {
    let vertex = |&label: &u32| Vertex {
        label,
        ports: Ports::from_elem(0, signature.labels()[label as usize].arity),
    };
    Graph {
        vertices: labels.iter().map(vertex).collect(),
        rules: Vec::new(),
    }
}

/// The next wiring of the same atoms, or else the next multiset of atoms.
fn next(signature: &Signature, graph: &Graph) -> Option<Graph> {
    let mut graph = graph.clone();
    let size = graph.vertices.len() as u32;
    for port in graph
        .vertices
        .iter_mut()
        .flat_map(|vertex| &mut vertex.ports)
    {
        *port = (*port + 1) % size;
        if *port > 0 {
            return Some(graph);
        }
    }
    let mut labels: Vec<u32> = graph.vertices.iter().map(|vertex| vertex.label).collect();
    let raised = labels
        .iter()
        .rposition(|&label| label + 1 < signature.labels().len() as u32)?;
    let label = labels[raised] + 1;
    labels[raised..].fill(label);
    Some(wired(signature, &labels))
}

//! Every small process over some atoms.

use lmno_budget::{Budget, Limit};
use lmno_congruence::dhl::{Graph, Ports, Signature, Vertex};
use rustc_hash::FxHashSet;

/// The closed processes of exactly `size` atoms with the labels of `signature`, each once up to ≡.
pub fn processes(signature: &Signature, size: usize, budget: &Budget) -> Result<Vec<Graph>, Limit> {
    let first =
        (size == 0 || !signature.labels().is_empty()).then(|| wired(signature, &vec![0; size]));
    let (meter, mut seen, mut found) = (budget.meter(), FxHashSet::default(), Vec::new());
    for graph in std::iter::successors(first, |graph| next(signature, graph)) {
        meter.spend(size)?;
        if seen.insert(graph.key(budget)?) {
            found.push(graph);
        }
    }
    Ok(found)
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

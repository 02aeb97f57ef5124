//! Cycles, among states or among atoms.

use petgraph::algo::toposort;
use petgraph::graph::DiGraph;

/// Whether a path along these edges comes back to where it began.
pub(crate) fn has_cycle(edges: impl Iterator<Item = (usize, usize)>) -> bool {
    toposort(&DiGraph::<(), (), usize>::from_edges(edges), None).is_err()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_is_a_cycle_and_a_diamond_is_not() {
        let cyclic = |edges: &[(usize, usize)]| has_cycle(edges.iter().copied());
        assert!(cyclic(&[(1, 1)]) && cyclic(&[(0, 1), (1, 2), (2, 1)]));
        assert!(!cyclic(&[]) && !cyclic(&[(0, 1), (0, 1), (0, 2), (1, 3), (2, 3)]));
        assert!(!has_cycle((0..200_000).map(|node| (node, node + 1))));
    }
}

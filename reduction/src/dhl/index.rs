//! What the matcher looks up in a state.

use lmno_congruence::dhl::{Graph, Ports};
use rustc_hash::FxHashMap;

/// A port: a vertex, and a position among its ports from 0.
pub(super) type Port = (u32, u32);

pub(super) struct Index<'g> {
    pub graph: &'g Graph,
    /// Every vertex, by label and then by number.
    by_label: Vec<u32>,
    /// Every port, by the vertex that it points to; those of `v` start at `starts[v]`.
    pointers: Vec<Port>,
    starts: Vec<u32>,
    /// The root of each vertex's tree, if it lies in one. Nothing points to a root, and one port to each other member.
    pub roots: Vec<Option<u32>>,
    /// For each root, the last root before it with which it can swap places, tree and all.
    pub twins: Vec<Option<u32>>,
}

impl<'g> Index<'g> {
    pub fn new(graph: &'g Graph) -> Index<'g> {
        let count = graph.vertices.len();
        let mut by_label: Vec<u32> = (0..count as u32).collect();
        by_label.sort_by_key(|&vertex| graph.vertices[vertex as usize].label);
        let mut starts = vec![0; count + 1];
        let targets = graph.vertices.iter().flat_map(|vertex| &vertex.ports);
        targets.for_each(|&to| starts[to as usize] += 1);
        (0..count).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
        let mut pointers = vec![(0, 0); starts[count] as usize];
        for (from, vertex) in graph.vertices.iter().enumerate().rev() {
            for (port, &to) in vertex.ports.iter().enumerate().rev() {
                starts[to as usize] -= 1;
                pointers[starts[to as usize] as usize] = (from as u32, port as u32);
            }
        }
        let mut index = Index {
            graph,
            by_label,
            pointers,
            starts,
            roots: vec![None; count],
            twins: vec![None; count],
        };
        index.find_twins();
        index
    }

    /// The vertices with this label, or with any.
    pub fn labelled(&self, label: Option<u32>) -> &[u32] {
        let Some(label) = label else {
            return &self.by_label;
        };
        let before = |bound: u32| {
            (self.by_label).partition_point(|&v| self.graph.vertices[v as usize].label < bound)
        };
        &self.by_label[before(label)..before(label + 1)]
    }

    /// The ports that point to `vertex`.
    pub fn pointers(&self, vertex: u32) -> &[Port] {
        let vertex = vertex as usize;
        &self.pointers[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    /// Two trees can swap when they have the same labels and point to the same vertices outside.
    fn find_twins(&mut self) {
        const INSIDE: u32 = u32::MAX;
        let mut last: FxHashMap<Vec<u32>, u32> = FxHashMap::default();
        for root in 0..self.roots.len() as u32 {
            if !self.pointers(root).is_empty() {
                continue;
            }
            let (mut shape, mut pending) = (Vec::new(), Ports::from_elem(root, 1));
            while let Some(member) = pending.pop() {
                self.roots[member as usize] = Some(root);
                let vertex = &self.graph.vertices[member as usize];
                shape.push(vertex.label);
                for &to in &vertex.ports {
                    let inside = self.pointers(to).len() == 1;
                    shape.push(if inside { INSIDE } else { to });
                    pending.extend(inside.then_some(to));
                }
            }
            self.twins[root as usize] = last.insert(shape, root);
        }
    }
}

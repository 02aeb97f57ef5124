//! What the automorphisms found so far say about where a search need not start again.

use rustc_hash::FxHashMap;

use super::Entry;
use crate::graph::NodeId;

/// A node, and whether it is flipped.
pub(super) type Start = (NodeId, bool);

/// The starts that automorphisms map to each other, as a union-find forest.
#[derive(Default)]
pub(super) struct Orbits {
    parent: FxHashMap<Start, Start>,
    tried: Vec<Start>,
}

impl Orbits {
    fn root(&mut self, start: Start) -> Start {
        let mut at = start;
        while let Some(&parent) = self.parent.get(&at) {
            let above = self.parent.get(&parent).copied().unwrap_or(parent);
            self.parent.insert(at, above);
            at = above;
        }
        at
    }

    /// Whether `start` is in an orbit not yet tried. It counts as tried from now on.
    pub fn visit(&mut self, start: Start) -> bool {
        let root = self.root(start);
        let new = (0..self.tried.len()).all(|index| self.root(self.tried[index]) != root);
        self.tried.extend(new.then_some(start));
        new
    }

    /// Records the automorphism that maps one order to the other.
    pub fn merge(&mut self, from: &[Entry], to: &[Entry]) {
        for (a, b) in from.iter().zip(to) {
            let (a, b) = (
                self.root((a.node, a.flipped)),
                self.root((b.node, b.flipped)),
            );
            if a != b {
                self.parent.insert(a, b);
            }
        }
    }
}

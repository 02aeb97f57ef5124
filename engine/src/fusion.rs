//! `><`: two hyperlinks become one.

use crate::faults::planted;
use crate::graph::{Graph, NodeId, Trail};
use crate::label::{Label, Tag};
use crate::machine::Machine;

impl Graph {
    /// Fuses the hyperlinks at the two links of `sign`, if both lead to ends in its membrane.
    pub fn fuse(&mut self, sign: NodeId, machine: &Machine, trail: &mut Trail) {
        let (home, fault) = (self[sign].parent, machine.fault);
        let ends = [0, 1].map(|side| self.neighbour(self[sign].port + side));
        if !(ends.iter()).all(|end| self[*end].label == Label::END && self[*end].parent == home) {
            return;
        }
        let [mut kept, mut lost] = ends.map(|end| self[end].tag());
        for node in [sign, ends[0], ends[1]] {
            trail.remove(self, node);
        }
        // The left attribute wins. Where both have the same, it is quicker to rename the fewer ends.
        let count = |tag: Tag| self.hyperlinks.count(tag.hyperlink());
        if kept.attribute() == lost.attribute() && count(kept) < count(lost)
            || planted!(fault, RightAttributeWins)
        {
            (kept, lost) = (lost, kept);
        }
        if kept == lost {
            return;
        }
        let first = trail.stirred.len();
        let ends = self.hyperlinks.ends(lost.hyperlink());
        let reached =
            |end: &NodeId| !planted!(fault, FusionStaysInside) || self[*end].parent == home;
        trail.stirred.extend(ends.filter(reached));
        for &end in &trail.stirred[first..] {
            self.rename(end, kept.value);
        }
        if machine.remembers_hyperlinks && !planted!(fault, HistoriesNotFused) {
            for membrane in self.membranes().collect::<Vec<NodeId>>() {
                let renamed = machine.rules.renamed(self[membrane].rules(), lost, kept);
                self[membrane].value = renamed.into();
            }
        }
    }
}

//! From molecules to a graph.

use lmno_budget::deeper;

use super::bag::read_each;
use super::{Bag, Entry, Input, size};
use crate::graph::{Graph, NONE, NodeId, Part, ROOT};
use crate::label::{Label, Labels, Tag};
use crate::machine::Machine;
use crate::molecule::Reach;
use crate::rules::RuleSet;

/// The size from which a graph gets an index by functor.
const INDEXED_FROM: u64 = 96;

/// Working memory for unpacking.
#[derive(Default)]
pub struct Unpacker {
    /// The molecules still to be put in a membrane, with the depth of that.
    pending: Vec<(Entry, NodeId, u32)>,
    /// The membranes that the piece at hand can refer to, with their depths.
    membranes: Vec<(NodeId, u32)>,
}

impl Bag {
    /// The process that this stands for, with nothing left packed.
    pub fn graph(&self, machine: &Machine) -> Graph {
        let mut graph = Graph::default();
        Unpacker::default().unpack(machine, (self.rules, &self.entries), Reach::ALL, &mut graph);
        graph
    }
}

impl Unpacker {
    /// Makes `graph` the process of `rules` and `entries`. The parts of those entries come first.
    pub fn unpack(
        &mut self,
        machine: &Machine,
        (rules, entries): (RuleSet, &[Entry]),
        reach: Reach,
        graph: &mut Graph,
    ) {
        graph.reset(size(entries, machine) >= INDEXED_FROM);
        graph[ROOT].value = rules.into();
        self.pending.clear();
        self.pending
            .extend(entries.iter().map(|entry| (*entry, ROOT, 0)));
        let mut next = 0;
        while let Some(&(mut entry, home, depth)) = self.pending.get(next) {
            next += 1;
            let molecule = &machine.molecules[entry.molecule];
            let seen = depth < reach.depth && molecule.summary.labels & reach.labels != 0;
            let copies = if seen {
                entry.count.min(reach.copies)
            } else {
                0
            };
            for copy in 0..copies {
                let part = graph.parts.len() as u32;
                graph.parts.push(Part {
                    home,
                    twin: if copy == 0 { NONE } else { part - 1 },
                    claims: 0,
                });
                self.membranes.clear();
                self.membranes.push((home, depth));
                self.piece(&machine.labels, Input(&molecule.bytes), graph);
            }
            entry.count -= copies;
            if entry.count > 0 {
                graph.add(home, entry.packed(), 0);
            }
        }
    }

    /// Unpacks the piece at the start of `input`, and gives the rest.
    fn piece<'i>(&mut self, labels: &Labels, mut input: Input<'i>, graph: &mut Graph) -> Input<'i> {
        let (first_port, known) = (graph.next_port(), self.membranes.len());
        let part = graph.parts.len() as u32 - 1;
        while let index @ 1.. = input.number() {
            let (label, arity) = labels.at(index as u32);
            let (parent, depth) = self.membranes[input.number() as usize];
            let value = if label.is_membrane() {
                let node = graph.size();
                self.membranes.push((node, depth + 1));
                read_each(&mut input, |entry| {
                    self.pending.push((entry, node, depth + 1))
                })
                .into()
            } else if label == Label::INT || label == Label::FLOAT {
                input.number()
            } else {
                0
            };
            let links = (0..arity).map(|_| first_port + input.number() as u32);
            graph.add_pointing(parent, Tag { label, value }, links, part);
        }
        for _ in 0..input.number() {
            input = deeper(|| self.piece(labels, input, graph));
        }
        self.membranes.truncate(known);
        input
    }
}

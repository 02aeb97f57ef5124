//! From molecules to a graph.

use lmno_budget::deeper;

use super::bag::read_each;
use super::{Bag, Entry, Input};
use crate::graph::{Graph, NONE, NodeId, Part, ROOT};
use crate::label::{Labels, Tag};
use crate::machine::Machine;
use crate::molecule::Reach;
use crate::rules::RuleSet;

/// The size from which a graph's large membranes get an index by label.
const INDEXED_FROM: u32 = 96;

/// Working memory for unpacking.
#[derive(Default)]
pub struct Unpacker {
    /// The molecules still to be put in a membrane, with the depth of that.
    pending: Vec<(Entry, NodeId, u32)>,
    /// The membranes that the piece at hand can refer to, with their depths.
    membranes: Vec<(NodeId, u32)>,
    /// An end of each hyperlink that it can refer to.
    hyperlinks: Vec<Tag>,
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
        graph.reset();
        graph[ROOT].value = rules.into();
        self.pending.clear();
        self.pending
            .extend(entries.iter().map(|entry| (*entry, ROOT, 0)));
        let mut next = 0;
        while let Some(&(mut entry, home, depth)) = self.pending.get(next) {
            next += 1;
            let molecule = &machine.molecules[entry.molecule];
            let seen = depth < reach.depth && molecule.summary.labels.outer & reach.labels != 0;
            let copies = if seen {
                entry.count.min(reach.copies)
            } else {
                0
            };
            for copy in 0..copies {
                let part = graph.parts.len() as u32;
                graph.parts.push(Part {
                    molecule: entry.molecule,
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
        if machine.remembers_hyperlinks {
            graph.close_ledgers(machine);
        }
        if graph.size() >= INDEXED_FROM {
            let labels = machine.labels.count();
            let large = graph.membranes().filter(|m| graph.wants_index(*m, labels));
            for membrane in large.collect::<Vec<NodeId>>() {
                graph.index(membrane, labels);
            }
        }
    }

    /// Unpacks the piece at the start of `input`, and gives the rest.
    fn piece<'i>(&mut self, labels: &Labels, mut input: Input<'i>, graph: &mut Graph) -> Input<'i> {
        let (first_port, known) = (graph.next_port(), self.membranes.len());
        let (part, hyperlinks) = (graph.parts.len() as u32 - 1, self.hyperlinks.len());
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
            } else if label.is_numeric() {
                input.number()
            } else if label.is_end() {
                let number = input.number() as usize;
                if number == self.hyperlinks.len() {
                    let end = Tag::end(graph.hyperlinks.make(), input.number() as u32);
                    self.hyperlinks.push(end);
                }
                self.hyperlinks[number].value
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
        self.hyperlinks.truncate(hyperlinks);
        input
    }
}

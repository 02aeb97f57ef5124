//! The graph that a match is rewritten to.

use lmno_budget::Limit;
use lmno_congruence::graph::{Graph, NodeId, PortId};
use lmno_congruence::label::{Label, Meaning};
use lmno_kernel::guard::Value;
use lmno_kernel::quantifier::simp;
use lmno_kernel::term::Form;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::matcher::Matcher;
use crate::pattern::body::{Body, Piece};
use crate::pattern::{LEVEL, Role};

/// The first end of a link, waiting for the second.
#[derive(Clone, Copy)]
enum Loose {
    Nothing,
    New(PortId),
    /// A port of the head, whose link the second end takes over.
    Old(PortId),
}

fn tie(graph: &mut Graph, loose: &mut Loose, port: PortId) {
    match *loose {
        Loose::Nothing => *loose = Loose::New(port),
        Loose::New(other) => graph.link(port, other),
        Loose::Old(old) => graph.link(port, graph.peer(old)),
    }
}

impl Matcher<'_> {
    /// The result of a finished match, connectors and all. `rule_node` is the rule itself.
    pub fn rewrite(&self, rule_node: NodeId) -> Result<Graph, Limit> {
        let (labels, rule) = (&self.reducer.labels, &self.compiled.rule);
        let known = &self.copies.last.body;
        let body = match known.get() {
            Some(body) => body,
            None => {
                let unrolled = simp(&self.copies.unrolled(rule)?.body);
                known.get_or_init(|| Body::new(&unrolled, &self.pattern, labels))
            }
        };
        let mut graph = self.graph.with_room(body.pieces.len() + 4);
        self.taken().for_each(|node| graph.remove(node));
        for (index, slot) in self.pattern.slots.iter().enumerate() {
            match slot.role {
                Role::Context(_, Form::Closed | Form::Bundle(_)) => self
                    .region(slot.parent)
                    .into_iter()
                    .for_each(|node| graph.remove(node)),
                Role::Membrane(cell) if cell.rule_context.is_some() => self
                    .site
                    .rules(self.image(index))
                    .for_each(|node| graph.remove(node)),
                _ => {}
            }
        }
        let tuples = self.values.uniq_tuples(rule);
        if !tuples.is_empty() {
            graph.set_label(
                rule_node,
                labels.label(Meaning::Rule(self.compiled.written.remembering(&tuples))),
            );
        }

        let old =
            |end: &Option<usize>| end.map_or(Loose::Nothing, |end| Loose::Old(self.port_of(end)));
        let mut links: SmallVec<[Loose; 32]> = body.links.iter().map(old).collect();
        let bundle = |&(slot, in_head): &(usize, bool)| -> Vec<Loose> {
            self.bundle(slot)
                .into_iter()
                .map(|port| {
                    if in_head {
                        Loose::Old(port)
                    } else {
                        Loose::Nothing
                    }
                })
                .collect()
        };
        let mut bundles: Vec<Vec<Loose>> = body.bundles.iter().map(bundle).collect();
        let mut made: SmallVec<[NodeId; 32]> = SmallVec::new();
        for (piece, parent) in &body.pieces {
            let parent = parent.map_or(self.image(LEVEL), |piece| made[piece]);
            made.push(graph.node_count() as NodeId);
            let mut add = |label: Label, numbers: &[usize]| {
                let node = graph.add(label, parent, numbers.len() as u32);
                graph
                    .ports(node)
                    .zip(numbers)
                    .for_each(|(port, link)| tie(&mut graph, &mut links[*link], port));
            };
            match piece {
                Piece::Node(label, numbers) => add(*label, numbers),
                Piece::Output(name, link) => {
                    if let Some(Value::Unary(atom)) = self.values.get(*name) {
                        add(labels.of_atom(atom, 1), &[*link]);
                    }
                }
                Piece::Rules(slot) => self
                    .site
                    .rules(self.image(*slot))
                    .for_each(|rule| add(self.graph[rule].label, &[])),
                Piece::Move(slot) => self
                    .leftover(*slot)
                    .for_each(|node| graph.set_parent(node, parent)),
                Piece::Copy(slot, numbers, None) if numbers.len() == 1 && self.is_unary(*slot) => {
                    add(self.graph[self.image(*slot)].label, numbers)
                }
                Piece::Copy(slot, numbers, bundle) => {
                    let copy = self.copy_context(*slot, parent, &mut graph);
                    for (end, link) in self.pattern.slots[*slot].ends.clone().zip(numbers) {
                        tie(&mut graph, &mut links[*link], copy[&self.port_of(end)]);
                    }
                    if let Some(bundle) = bundle {
                        for (port, loose) in self.bundle(*slot).iter().zip(&mut bundles[*bundle]) {
                            tie(&mut graph, loose, copy[port]);
                        }
                    }
                }
                Piece::Aggregate(label, columns) => {
                    for row in 0..bundles[columns[0]].len() {
                        let node = graph.add(*label, parent, columns.len() as u32);
                        graph.ports(node).zip(columns).for_each(|(port, column)| {
                            tie(&mut graph, &mut bundles[*column][row], port)
                        });
                    }
                }
            }
        }
        Ok(graph)
    }

    fn is_unary(&self, slot: usize) -> bool {
        let place = &self.pattern.slots[slot];
        matches!(place.role, Role::Typed(..))
            && self.graph[self.graph.owner(self.port_of(place.ends.start))].arity == 1
    }

    /// The ports at which the unlisted links of an untyped context leave it.
    fn bundle(&self, slot: usize) -> Vec<PortId> {
        let mut ports = self.boundary(self.pattern.slots[slot].parent);
        ports.retain(|port| self.end_of(*port).is_none());
        ports
    }

    /// Adds a copy of a context with its own links tied, and maps each of its ports to the copy's.
    fn copy_context(
        &self,
        slot: usize,
        parent: NodeId,
        graph: &mut Graph,
    ) -> FxHashMap<PortId, PortId> {
        let nodes: Vec<NodeId> = match self.pattern.slots[slot].role {
            Role::Typed(..) => self
                .taken()
                .filter(|node| self.slot_of(*node) == Some(slot))
                .collect(),
            _ => self.region(self.pattern.slots[slot].parent),
        };
        let mut membranes: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        let mut ports: FxHashMap<PortId, PortId> = FxHashMap::default();
        for node in nodes {
            let original = self.graph[node];
            let copy = graph.add(
                original.label,
                membranes.get(&original.parent).copied().unwrap_or(parent),
                original.arity,
            );
            if original.arity == 0 {
                membranes.insert(node, copy);
            }
            for (port, new) in self.graph.ports(node).zip(graph.ports(copy)) {
                if let Some(other) = ports.get(&self.graph.peer(port)) {
                    graph.link(new, *other);
                }
                ports.insert(port, new);
            }
        }
        ports
    }
}

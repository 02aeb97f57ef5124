//! The graph that a match is rewritten to.

use lmno_congruence::graph::{Graph, NodeId, PortId};
use lmno_congruence::label::{Label, Labels, Meaning};
use lmno_semantics::budget::Limit;
use lmno_semantics::guard::Value;
use lmno_semantics::name::{Ident, Link};
use lmno_semantics::quantifier::simp;
use lmno_semantics::term::{Form, Kind, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::matcher::Matcher;
use crate::pattern::{LEVEL, Pattern, Role};

/// A body without its quantified templates, compiled against the pattern of its head.
#[derive(Debug, Default)]
pub(crate) struct Body {
    /// Each with the index of the piece that holds it, or `None` at the top.
    pieces: Vec<(Piece, Option<usize>)>,
    /// For each link, the end at which it is free in the head, if it is.
    links: Vec<Option<usize>>,
    /// For each bundle, the slot of a context that shows its size, and whether the head has this bundle.
    bundles: Vec<(usize, bool)>,
}

#[derive(Debug)]
enum Piece {
    Node(Label, Vec<usize>),
    /// The leftover of this membrane's slot, moved here.
    Move(usize),
    /// A copy of the context in this slot, with its links and its bundle.
    Copy(usize, Vec<usize>, Option<usize>),
    /// An output of the guard.
    Output(Ident, usize),
    /// The rules of this membrane's slot.
    Rules(usize),
    Aggregate(Label, Vec<usize>),
}

impl Body {
    pub fn new(body: &Term, pattern: &Pattern, labels: &Labels) -> Body {
        let mut compiled = Body::default();
        let mut links: FxHashMap<Link, usize> = FxHashMap::default();
        for (index, end) in pattern
            .ends
            .iter()
            .enumerate()
            .filter(|(_, end)| end.peer.is_none())
        {
            links.insert(end.link, compiled.links.len());
            compiled.links.push(Some(index));
        }
        let (mut contexts, mut rule_contexts) = (FxHashMap::default(), FxHashMap::default());
        let mut bundles: FxHashMap<Ident, usize> = FxHashMap::default();
        for (index, slot) in pattern.slots.iter().enumerate() {
            match slot.role {
                Role::Context(name, _) | Role::Typed(name, _) => {
                    contexts.entry(name).or_insert(index);
                }
                Role::Membrane(cell) => {
                    rule_contexts.extend(cell.rule_context.map(|name| (name, index)))
                }
                _ => {}
            }
            if let Role::Context(_, Form::Bundle(bundle)) = slot.role {
                bundles.insert(bundle, compiled.bundles.len());
                compiled.bundles.push((index, true));
            }
        }
        for part in body.parts() {
            if let Kind::Context(p) = part.kind()
                && let (Form::Bundle(bundle), Some(slot)) = (p.form, contexts.get(&p.name))
            {
                bundles.entry(bundle).or_insert_with(|| {
                    compiled.bundles.push((*slot, false));
                    compiled.bundles.len() - 1
                });
            }
        }

        let mut pending = vec![(None, body)];
        while let Some((parent, term)) = pending.pop() {
            let mut number = |link: &Link| {
                *links.entry(*link).or_insert_with(|| {
                    compiled.links.push(None);
                    compiled.links.len() - 1
                })
            };
            let piece = match term.kind() {
                Kind::Null | Kind::Quantified(..) => continue,
                Kind::Par(p, q) => {
                    pending.extend([(parent, q), (parent, p)]);
                    continue;
                }
                Kind::Atom(atom) => Piece::Node(
                    labels.of_atom(&atom.name, atom.links.len()),
                    atom.links.iter().map(number).collect(),
                ),
                Kind::Rule(rule) => {
                    Piece::Node(labels.label(Meaning::Rule(rule.clone())), Vec::new())
                }
                Kind::Membrane(m) => {
                    pending.push((Some(compiled.pieces.len()), &m.contents));
                    Piece::Node(labels.label(Meaning::Membrane(m.name)), Vec::new())
                }
                Kind::Context(p) => match (contexts.get(&p.name), p.form) {
                    (None, _) => Piece::Output(p.name, number(&p.links[0])),
                    (Some(slot), Form::Plain) => Piece::Move(pattern.slots[*slot].parent),
                    (Some(slot), Form::Bundle(bundle)) => Piece::Copy(
                        *slot,
                        p.links.iter().map(number).collect(),
                        Some(bundles[&bundle]),
                    ),
                    (Some(slot), _) => {
                        Piece::Copy(*slot, p.links.iter().map(number).collect(), None)
                    }
                },
                Kind::RuleContext(name) => Piece::Rules(rule_contexts[name]),
                Kind::Aggregate(name, columns) => Piece::Aggregate(
                    labels.of_atom(name, columns.len()),
                    columns.iter().map(|bundle| bundles[bundle]).collect(),
                ),
            };
            compiled.pieces.push((piece, parent));
        }
        compiled
    }
}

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
        let unrolled: Body;
        let body = match &self.compiled.body {
            Some(body) => body,
            None => {
                unrolled = Body::new(
                    &simp(&self.copies.unrolled(rule)?.body),
                    &self.pattern,
                    labels,
                );
                &unrolled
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

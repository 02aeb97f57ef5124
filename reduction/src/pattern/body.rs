//! A rule's body, compiled against its head.

use lmno_congruence::label::{Label, Labels, Meaning};
use lmno_kernel::extension::with_requests;
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::term::{Form, Kind, Term};
use rustc_hash::FxHashMap;

use super::{Pattern, Role};

/// A body without its quantified templates, compiled against the pattern of its head.
#[derive(Debug, Default)]
pub(crate) struct Body {
    /// Each with the index of the piece that holds it, or `None` at the top.
    pub pieces: Vec<(Piece, Option<usize>)>,
    /// For each link, the end at which it is free in the head, if it is.
    pub links: Vec<Option<usize>>,
    /// For each bundle, the slot of a context that shows its size, and whether the head has this bundle.
    pub bundles: Vec<(usize, bool)>,
}

#[derive(Debug)]
pub(crate) enum Piece {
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
        // A request that the kernel leaves out, for want of a hyperlink or a module, comes to nothing.
        let body = &with_requests(body, true, &|_| true);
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

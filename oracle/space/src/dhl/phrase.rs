//! Terms for the renderers.

use std::any::Any;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::Arc;

use lmno_congruence::dhl::{Head, Net};
use lmno_figures::picture::{Edge, Node, Picture, Shape};
use lmno_figures::tree::{Phrase, Syntax};
use lmno_kernel::dhl::{Kind, Term};
use lmno_syntax::dhl::{Notation, Written};
use rustc_hash::FxBuildHasher;

struct Shown {
    written: Written,
    /// The atoms to mark, counted from the left.
    marked: Vec<u32>,
}

/// `term` in `notation`.
pub fn phrase(term: &Term, notation: Notation) -> Phrase {
    marked(term, notation, Vec::new())
}

/// `term` in `notation`, drawn with these of its atoms marked.
pub(super) fn marked(term: &Term, notation: Notation, marked: Vec<u32>) -> Phrase {
    Arc::new(Shown {
        written: Written(term.clone(), notation),
        marked,
    })
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.written.fmt(f)
    }
}

impl Syntax for Shown {
    fn term(&self) -> Option<&dyn Any> {
        Some(&self.written.0)
    }

    fn wrapped(&self, width: usize) -> String {
        self.written.wrapped(width)
    }

    fn is_rule(&self) -> bool {
        matches!(self.written.0.kind(), Kind::Rule(_))
    }

    /// An arrow leads from each port to the atom that it points to. Rules are not drawn.
    fn picture(&self) -> Option<Picture> {
        if self.is_rule() {
            return None;
        }
        let net = Net::of(&self.written.0);
        let mut picture = Picture::default();
        let arrow = |from, to| Edge {
            from,
            to: (to, None),
            directed: true,
        };
        let node = |shape, text| Node::new(shape, text, None);
        let loose = |link: Option<_>| {
            node(
                Shape::FreeLink,
                link.iter().map(ToString::to_string).collect(),
            )
        };
        let mut atoms = Vec::new();
        for (at, from) in net.nodes.iter().enumerate() {
            let is_atom = matches!(from.head, Head::Atom(_));
            atoms.extend(is_atom.then_some(at));
            picture.nodes.push(match &from.head {
                Head::Atom(name) => Node {
                    links: FxBuildHasher.hash_one(from.link),
                    ..node(Shape::Atom, name.to_string())
                },
                Head::Indirection | Head::Outside => loose(from.link),
            });
            let ports = from.ports.iter().enumerate();
            picture
                .links
                .extend(ports.map(|(port, &to)| arrow((at, is_atom.then_some(port)), to as usize)));
        }
        self.marked
            .iter()
            .for_each(|&atom| picture.nodes[atoms[atom as usize]].marked = true);
        for at in atoms.into_iter().filter(|&at| net.nodes[at].free) {
            picture.links.push(arrow((picture.nodes.len(), None), at));
            picture.nodes.push(loose(net.nodes[at].link));
        }
        Some(picture)
    }
}

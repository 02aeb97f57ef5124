//! Terms as e-nodes, and link occurrences as the e-class analysis.

use egg::{Analysis, DidMerge, EGraph, Id, Language, define_language};
use indexmap::IndexSet;
use lmno_kernel::name::Link;
use lmno_kernel::term::{Form, Kind, Term};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

define_language! {
    /// An e-node. `(membrane m P)` is `P` inside `m`, a leaf that holds the empty membrane.
    pub(super) enum Node {
        "0" = Null,
        "," = Par([Id; 2]),
        "=" = Connector([Id; 2]),
        "membrane" = Membrane([Id; 2]),
        "top" = Top(Id),
        Leaf(usize),
    }
}

/// What no rewrite looks into.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Leaf {
    Link(Link),
    Term(Term),
}

/// The link occurrences that all the terms of an e-class share.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Occurrences {
    /// Sorted. Empty for a `top` class, whose terms differ in their local links.
    links: SmallVec<[Link; 4]>,
    /// Whether a process context may have more links than these.
    open: bool,
}

impl Occurrences {
    /// Those of `term`.
    pub fn of(term: &Term) -> Occurrences {
        let mut links: SmallVec<_> = term.links().collect();
        links.sort_unstable();
        let open = term.parts().any(|part| match part.kind() {
            Kind::Context(context) => matches!(context.form, Form::Plain | Form::Bundle(_)),
            _ => false,
        });
        Occurrences { links, open }
    }

    /// How often `link` occurs.
    pub fn count(&self, link: Link) -> usize {
        self.links.iter().filter(|other| **other == link).count()
    }

    /// The side condition of (E10) on `{X=Y, P}`, where these are the occurrences
    /// of `P`: exactly one of `X` and `Y` is free in `P`, whatever its contexts stand for.
    ///
    /// `free` lists the free links of the whole term. A context can hold no other of its links.
    pub fn admit_e10(&self, x: Link, y: Link, free: &[Link]) -> bool {
        let unknown = self.open && (free.contains(&x) || free.contains(&y));
        !unknown && (self.count(x) == 1) != (self.count(y) == 1)
    }
}

/// The analysis, and the table of leaves that it needs.
#[derive(Debug, Default)]
pub(super) struct Links {
    pub leaves: IndexSet<Leaf, FxBuildHasher>,
    /// The free links of the goal.
    pub free: Vec<Link>,
}

impl Analysis<Node> for Links {
    type Data = Occurrences;

    fn make(egraph: &mut EGraph<Node, Links>, node: &Node, _: Id) -> Occurrences {
        let mut sum = Occurrences::default();
        match node {
            Node::Top(_) => {}
            Node::Leaf(index) => match &egraph.analysis.leaves[*index] {
                Leaf::Link(link) => sum.links.push(*link),
                Leaf::Term(term) => sum = Occurrences::of(term),
            },
            _ => {
                for child in node.children() {
                    sum.links.extend_from_slice(&egraph[*child].data.links);
                    sum.open |= egraph[*child].data.open;
                }
                sum.links.sort_unstable();
            }
        }
        sum
    }

    fn merge(&mut self, kept: &mut Occurrences, other: Occurrences) -> DidMerge {
        debug_assert_eq!(*kept, other, "a rewrite below `top` changed the links");
        DidMerge(false, false)
    }
}

/// The link of the e-class `id`, which stands under a connector.
pub(super) fn link(egraph: &EGraph<Node, Links>, id: Id) -> Link {
    egraph[id].data.links[0]
}

//! Terms as e-nodes, free links as the e-class analysis, and the rules that are patterns.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use egg::{Analysis, DidMerge, EGraph, Id, Rewrite, Subst, Var, define_language, rewrite};
use lmno_kernel::dhl::Term;
use lmno_kernel::dhl::derivation::{Axiom, Step};
use lmno_kernel::name::Link;

define_language! {
    /// `(new x P)` is `\X.P`.
    pub(super) enum Node {
        "0" = Null,
        "," = Molecule([Id; 2]),
        "new" = Creation([Id; 2]),
        Leaf(usize),
    }
}

/// What no rewrite looks into.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Leaf {
    Link(Link),
    Item(Term),
}

/// The analysis `fn`, and the table of leaves that it needs.
#[derive(Default)]
pub(super) struct FreeLinks(pub Vec<Leaf>);

impl Analysis<Node> for FreeLinks {
    type Data = BTreeSet<Link>;

    fn make(egraph: &mut EGraph<Node, FreeLinks>, node: &Node, _: Id) -> BTreeSet<Link> {
        match *node {
            Node::Null => BTreeSet::new(),
            Node::Molecule([p, q]) => &egraph[p].data | &egraph[q].data,
            Node::Creation([x, p]) => &egraph[p].data - &egraph[x].data,
            Node::Leaf(leaf) => match &egraph.analysis.0[leaf] {
                Leaf::Link(x) => [*x].into(),
                Leaf::Item(item) => item.own_links().collect(),
            },
        }
    }

    fn merge(&mut self, kept: &mut BTreeSet<Link>, other: BTreeSet<Link>) -> DidMerge {
        debug_assert_eq!(*kept, other, "a rewrite changed the free links");
        DidMerge(false, false)
    }
}

/// The rules that are patterns. Both sides of a goal are rewritten, so (E1) needs one direction only.
pub(super) static PATTERNS: LazyLock<[(Step, Rewrite<Node, FreeLinks>); 7]> = LazyLock::new(|| {
    let forward = |axiom| Step::forward(axiom, 0);
    let backward = |axiom| forward(axiom).inverse();
    [
        (forward(Axiom::E1), rewrite!("E1"; "(, 0 ?p)" => "?p")),
        (
            forward(Axiom::E2),
            rewrite!("E2"; "(, ?p ?q)" => "(, ?q ?p)"),
        ),
        (
            forward(Axiom::E3),
            rewrite!("E3"; "(, ?p (, ?q ?r))" => "(, (, ?p ?q) ?r)"),
        ),
        (
            backward(Axiom::E3),
            rewrite!("E3 backward"; "(, (, ?p ?q) ?r)" => "(, ?p (, ?q ?r))"),
        ),
        (
            forward(Axiom::E8),
            rewrite!("E8"; "(new ?x (new ?y ?p))" => "(new ?y (new ?x ?p))"),
        ),
        (
            forward(Axiom::E9),
            rewrite!("E9"; "(new ?x (, ?p ?q))" => "(, (new ?x ?p) ?q)" if x_is_not_free_in_q()),
        ),
        (
            backward(Axiom::E9),
            rewrite!("E9 backward"; "(, (new ?x ?p) ?q)" => "(new ?x (, ?p ?q))" if x_is_not_free_in_q()),
        ),
    ]
});

fn x_is_not_free_in_q() -> impl Fn(&mut EGraph<Node, FreeLinks>, Id, &Subst) -> bool {
    let [x, q] = ["?x", "?q"].map(|name| name.parse::<Var>().expect("a variable"));
    move |egraph, _, subst| egraph[subst[x]].data.is_disjoint(&egraph[subst[q]].data)
}

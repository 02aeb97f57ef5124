//! The rules of Fig. 5 that keep link occurrences, as rewrites that may fire anywhere.

use std::sync::LazyLock;

use egg::{EGraph, Id, Rewrite, Subst, Var, rewrite};
use lmno_kernel::derivation::{Axiom, Step};

use super::language::{Links, Node, link};

/// Each rewrite, with the step that it is.
///
/// (E1) and (E3) need only one direction: both sides of a goal are rewritten,
/// and (E2) turns (E3) round.
pub(super) static LOCAL: LazyLock<[(Step, Rewrite<Node, Links>); 6]> = LazyLock::new(|| {
    let forward = |axiom| Step::forward(axiom, 0);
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
            forward(Axiom::E8),
            rewrite!("E8"; "(= ?x ?y)" => "(= ?y ?x)"),
        ),
        (
            forward(Axiom::E10),
            rewrite!("E10"; "(membrane ?m (, (= ?x ?y) ?p))" => "(, (= ?x ?y) (membrane ?m ?p))"
                if exactly_one_is_free()),
        ),
        (
            forward(Axiom::E10).inverse(),
            rewrite!("E10 backward"; "(, (= ?x ?y) (membrane ?m ?p))" => "(membrane ?m (, (= ?x ?y) ?p))"
                if exactly_one_is_free()),
        ),
    ]
});

fn exactly_one_is_free() -> impl Fn(&mut EGraph<Node, Links>, Id, &Subst) -> bool {
    let [x, y, p] = ["?x", "?y", "?p"].map(|name| name.parse::<Var>().expect("a variable"));
    move |egraph, _, subst| {
        let (x, y) = (link(egraph, subst[x]), link(egraph, subst[y]));
        egraph[subst[p]].data.admit_e10(x, y, &egraph.analysis.free)
    }
}

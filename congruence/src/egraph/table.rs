//! The rules of congruence as egg rewrites. The side conditions, and the right sides that substitute,
//! are in the file of each calculus.
//!
//! Both sides of a goal are rewritten, so a rule that shrinks a term needs only that direction.

use lmno_kernel::derivation::{Axiom, Step};
use lmno_kernel::dhl::derivation as directed;

use super::dhl::{self, Dhl};
use super::entry::Tier::{Close, Explore, Regroup, Simplify};
use super::entry::{Entry, pattern};
use super::language::Calculus;
use super::lmntal::{self, Lmntal, Reason};

/// (E1)–(E3), which all the calculi share. (E2) turns (E3) round.
#[rustfmt::skip]
fn commas<C: Calculus>([e1, e2, e3]: [C::Reason; 3]) -> Vec<Entry<C>> {
    vec![
        Entry::new("E1", "(, 0 ?p)", "?p", e1),
        Entry::new("E2", "(, ?p ?q)", "(, ?q ?p)", e2),
        Entry::new("E3", "(, ?p (, ?q ?r))", "(, (, ?p ?q) ?r)", e3),
    ]
}

fn forward(axiom: Axiom) -> Reason {
    Step::forward(axiom, 0).into()
}

fn backward(axiom: Axiom) -> Reason {
    Step::forward(axiom, 0).inverse().into()
}

/// Fig. 5, on processes.
#[rustfmt::skip]
pub(super) fn processes() -> Vec<Entry<Lmntal>> {
    use {Axiom::*, lmntal::*};
    let (inside, outside) = ("(membrane ?m (, (= ?x ?y) ?p))", "(, (= ?x ?y) (membrane ?m ?p))");
    let mut table = commas([E1, E2, E3].map(forward));
    table.extend([
        Entry::computed("E4", Close, pattern("?whole"), rename).when(has_the_other_sides_form),
        Entry::computed("E7", Simplify, pattern("(= ?x ?x)"), drop_loop),
        Entry::new("E8", "(= ?x ?y)", "(= ?y ?x)", forward(E8)),
        Entry::computed("E9", Simplify, pattern("(, (= ?x ?y) ?p)"), absorb).when(p_is_an_atom_with_x),
        Entry::computed("E9 backward", Explore, pattern("?p"), cut).when(p_is_an_atom_with_room),
        Entry::new("E10", inside, outside, forward(E10)).when(exactly_one_is_free_in_p),
        Entry::new("E10 backward", outside, inside, backward(E10)).when(exactly_one_is_free_in_p),
    ]);
    table
}

/// For when (E2) cannot turn (E3) round at every place.
pub(super) fn e3_backward<C: Calculus>(reason: C::Reason) -> Entry<C> {
    Entry::new(
        "E3 backward",
        "(, (, ?p ?q) ?r)",
        "(, ?p (, ?q ?r))",
        reason,
    )
}

/// For assumed laws, whose contexts may stand for `()`.
pub(super) fn e1_backward() -> Entry<Lmntal> {
    Entry::new("E1 backward", "?p", "(, 0 ?p)", backward(Axiom::E1))
}

/// Section 5.1, on rules. Rules that differ only in their names are equal, so that takes no step.
#[rustfmt::skip]
pub(super) fn rules() -> Vec<Entry<Lmntal>> {
    use {Axiom::*, lmntal::*};
    let mut table = commas([E1, E2, E3].map(forward));
    table.extend([
        Entry::computed("EQ", Simplify, pattern("(:- ?guard ?head ?body)"), unroll).when(is_above_a_floor),
        Entry::computed("names", Close, pattern("?whole"), respell).when(has_the_other_sides_form),
    ]);
    table
}

/// Fig. 3 of Directed HyperFlatLMNtal, and the renaming of its rules.
#[rustfmt::skip]
pub(super) fn dhl_processes() -> Vec<Entry<Dhl>> {
    use {dhl::*, directed::Axiom::*};
    let forward = |axiom| vec![directed::Step::forward(axiom, 0)];
    let backward = |axiom, depth| vec![directed::Step::forward(axiom, depth).inverse()];
    let (wide, narrow) = ("(new ?x (, ?p ?q))", "(, (new ?x ?p) ?q)");
    let mut table = commas([E1, E2, E3].map(forward));
    table.extend([
        Entry::new("E1 backward", "(new ?x ?p)", "(new ?x (, 0 ?p))", backward(E1, 1)).when(e6_or_e7_lacks_a_null),
        Entry::computed("E5", Close, pattern("?whole"), rename).when(has_the_other_sides_form),
        Entry::computed("E5 apart", Explore, pattern("?whole"), rename_apart),
        Entry::computed("E6", Simplify, pattern("(new ?x (, ?q ?p))"), drop_alias).when(q_is_an_alias_from_x),
        Entry::computed("E7", Simplify, pattern("(new ?x 0)"), drop_creation),
        Entry::new("E8", "(new ?x (new ?y ?p))", "(new ?y (new ?x ?p))", forward(E8)),
        Entry::new("E9", wide, narrow, forward(E9)).when(x_is_not_free_in_q),
        Entry::new("E9 backward", narrow, wide, backward(E9, 0)).when(x_is_not_free_in_q),
        Entry::computed(directed::RENAME, Regroup, pattern("?p"), respell).when(p_is_a_rule),
    ]);
    table
}

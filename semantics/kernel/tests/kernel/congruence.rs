use lmno_budget::Budget;
use lmno_kernel::check::{CheckError, congruence};
use lmno_kernel::derivation::Axiom;
use lmno_kernel::derivation::Axiom::{E1, E2, E3, E8, E10};
use lmno_kernel::derivation::Step;
use lmno_kernel::name::Name;
use lmno_kernel::term::Term;

use crate::{id, rejected, term};

fn e4(x: &str, y: &str) -> Axiom {
    Axiom::E4 { x: id(x), y: id(y) }
}

fn e7(x: &str) -> Axiom {
    Axiom::E7 { x: id(x) }
}

fn e9(x: &str, port: u32) -> Axiom {
    Axiom::E9 { x: id(x), port }
}

fn take(from: &str, axiom: Axiom, backward: bool, depth: u32) -> Result<Term, CheckError> {
    congruence(
        &term(from),
        &[Step {
            axiom,
            backward,
            depth,
        }],
        &Budget::default(),
    )
}

/// One instance of each rule.
fn instances() -> Vec<(&'static str, Axiom, &'static str)> {
    vec![
        ("(), a", E1, "a"),
        ("a, b", E2, "b, a"),
        ("a, (b, c)", E3, "(a, b), c"),
        ("a(X), b(X)", e4("X", "Y"), "a(Y), b(Y)"),
        ("X=X", e7("X"), "()"),
        ("X=Y", E8, "Y=X"),
        ("X=Y, p(Z,X)", e9("X", 1), "p(Z,Y)"),
        ("m{X=Y, a(X)}", E10, "X=Y, m{a(X)}"),
    ]
}

#[test]
fn each_rule_holds_both_ways_and_under_e5_and_e6() {
    for (left, axiom, right) in instances() {
        assert_eq!(take(left, axiom, false, 0), Ok(term(right)), "{axiom:?}");
        assert_eq!(take(right, axiom, true, 0), Ok(term(left)), "{axiom:?}");
        let nested = |inner: &str| format!("{{({inner}), q}}, r");
        assert_eq!(
            take(&nested(left), axiom, false, 3),
            Ok(term(&nested(right))),
            "{axiom:?}"
        );
    }
}

#[test]
fn no_rule_passes_under_the_name_of_another() {
    for (left, axiom, right) in instances() {
        for (_, other, _) in instances()
            .into_iter()
            .filter(|(_, other, _)| *other != axiom)
        {
            for backward in [false, true] {
                assert_ne!(
                    take(left, other, backward, 0),
                    Ok(term(right)),
                    "{other:?} for {axiom:?}"
                );
            }
        }
    }
}

#[test]
fn e1_e2_e3_and_e8_need_their_shapes() {
    rejected(take("a, ()", E1, false, 0), "(E1)");
    rejected(take("{}, a", E1, false, 0), "(E1)");
    rejected(take("0, a", E1, false, 0), "(E1)");
    rejected(take("{a, b}", E2, false, 0), "(E2)");
    rejected(take("(a, b), c", E3, false, 0), "(E3)");
    rejected(take("a, (b, c)", E3, true, 0), "(E3)");
    rejected(take("p(X,Y)", E8, false, 0), "(E8)");
    rejected(take("'='(X,Y,Z)", E8, false, 0), "(E8)");
}

#[test]
fn e4_needs_a_local_link_and_a_name_new_to_the_whole_term() {
    rejected(take("a(X)", e4("X", "Y"), false, 0), "local link");
    rejected(take("a(X), b(X)", e4("X", "Y"), false, 1), "local link");
    rejected(take("a(X), b(X)", e4("Z", "Y"), false, 0), "local link");
    rejected(
        take("a(X), b(X), c(Y)", e4("X", "Y"), false, 0),
        "Link Condition",
    );
    rejected(
        take("(a(X), b(X)), (c(Y), d(Y))", e4("X", "Y"), false, 1),
        "Link Condition",
    );
}

#[test]
fn each_step_of_a_run_of_e4_is_checked() {
    let run = |steps: &[Axiom]| {
        let steps: Vec<Step> = steps.iter().map(|axiom| Step::forward(*axiom, 0)).collect();
        congruence(&term("p(X,Y), q(X,Y)"), &steps, &Budget::default())
    };
    assert_eq!(
        run(&[e4("X", "T"), e4("Y", "X"), e4("T", "Y")]),
        Ok(term("p(Y,X), q(Y,X)"))
    );
    rejected(run(&[e4("X", "Y"), e4("Y", "X")]), "Link Condition");
    rejected(run(&[e4("X", "T"), e4("Y", "T")]), "Link Condition");
    rejected(run(&[e4("X", "T"), e4("X", "U")]), "local link");
}

#[test]
fn e5_and_e6_reach_neither_into_atoms_nor_into_rules() {
    rejected(take("a, b", E1, true, 2), "(E5)");
    rejected(take("{(a, b :- c)}", E2, false, 2), "(E5)");
}

#[test]
fn e7_needs_a_closed_connector_and_a_new_name() {
    rejected(take("X=Y", e7("X"), false, 0), "(E7)");
    rejected(take("p(X,X)", e7("X"), false, 0), "(E7)");
    rejected(take("a", e7("X"), true, 0), "(E7)");
    rejected(take("(), a(X)", e7("X"), true, 1), "Link Condition");
}

#[test]
fn e9_needs_an_atom_that_has_the_link() {
    rejected(take("X=Y, {a(X)}", e9("X", 0), false, 0), "(E9)");
    rejected(take("X=Y, (a(X), b)", e9("X", 0), false, 0), "(E9)");
    rejected(take("X=Y, a(Z)", e9("X", 0), false, 0), "(E9)");
    rejected(take("Y=X, a(X)", e9("X", 0), false, 0), "(E9)");
    rejected(take("X=Y, p(Z,X)", e9("X", 0), false, 0), "(E9)");
    rejected(take("a(Y)", e9("X", 1), true, 0), "(E9)");
    rejected(take("a(Y), b(X)", e9("X", 0), true, 1), "Link Condition");
    rejected(take("a(Y)", e9("Y", 0), true, 0), "Link Condition");
}

#[test]
fn e10_needs_exactly_one_free_link() {
    for inside in ["a", "a(X,Y)"] {
        rejected(
            take(&format!("{{X=Y, {inside}}}"), E10, false, 0),
            "exactly one",
        );
        rejected(
            take(&format!("X=Y, {{{inside}}}"), E10, true, 0),
            "exactly one",
        );
    }
    rejected(take("{X=X, a}", E10, false, 0), "exactly one");
    rejected(take("{p(X,Y), a(X)}", E10, false, 0), "(E10)");
}

#[test]
fn a_new_link_is_spelled_as_a_link() {
    let why = "not a name of its kind";
    rejected(take("p(X), q(X)", e4("X", "a"), false, 0), why);
    rejected(take("()", e7("a"), true, 0), why);
    rejected(take("p(Y)", e9("a", 0), true, 0), why);
}

#[test]
fn a_term_that_breaks_the_link_condition_is_congruent_to_nothing() {
    let thrice = Term::atom(Name::symbol("p"), vec![id("X"); 3]);
    rejected(
        congruence(&thrice, &[], &Budget::default()),
        "Link Condition",
    );
}

//! Goals that egg is given whole, and proofs from which it takes rules out.

use lmno_budget::{Budget, Limit};
use lmno_congruence::egraph::{self, Effort};
use lmno_congruence::{avoid, prove};
use lmno_kernel::check;
use lmno_kernel::derivation::Step;
use lmno_kernel::term::Term;

use crate::text::term;

fn assert_proves(left: &Term, steps: &[Step], right: &Term, without: &[&str]) {
    let end = check::congruence(left, steps, &Budget::default());
    assert_eq!(&end.unwrap(), right);
    assert!(!(steps.iter()).any(|step| without.contains(&step.axiom.name())));
}

/// The length of the checked proof that the search finds.
fn length(left: &str, right: &str, without: &[&str]) -> Result<usize, Limit> {
    let (left, right) = (term(left), term(right));
    let steps = egraph::steps(&left, &right, without, Effort::Full, &Budget::default())?;
    assert_proves(&left, &steps, &right, without);
    Ok(steps.len())
}

#[test]
fn each_axiom_is_one_step() {
    for (left, right) in [
        ("(), a", "a"),
        ("a, b", "b, a"),
        ("a, (b, c)", "a, b, c"),
        ("a(X), b(X)", "a(Y), b(Y)"),
        ("X=Y, a(X)", "Z=Y, a(Z)"),
        ("X=X", "()"),
        ("X=Y", "Y=X"),
        ("X=Y, a(X)", "a(Y)"),
        ("m{X=Y, a(X)}", "X=Y, m{a(X)}"),
    ] {
        assert_eq!(length(left, right, &[]), Ok(1), "{left}");
        assert_eq!(length(right, left, &[]), Ok(1), "{right}");
    }
}

#[test]
fn e8_and_e4_follow_from_the_other_rules() {
    assert_eq!(length("X=Y", "Y=X", &["E8", "E4"]), Ok(3));
    assert_eq!(length("p(X,X)", "p(Y,Y)", &["E4"]), Ok(3));
    assert_eq!(length("p(X,X)", "p(Y,Y)", &["E4", "E8"]), Ok(5));
    assert!(length("{a(X)}, b(X)", "{a(Y)}, b(Y)", &["E4", "E8"]).is_ok());
}

#[test]
fn small_goals_mix_the_rules() {
    for (left, right) in [
        ("a, b, c, d, e", "e, d, c, b, a"),
        ("a(X,Y), a(Y,Z), a(Z,X)", "a(B,A), a(C,B), a(A,C)"),
        ("{{a(X)}, X=Y}, Y=Z, b(Z)", "b(W), {{a(W)}}"),
        ("{(a :- b), c}", "{c, (a :- b)}"),
        // Each link holds the name that another needs.
        ("a(X,Y), b(Y,Z), c(Z,X)", "a(Y,Z), b(Z,X), c(X,Y)"),
        ("{X=Y}, Y=X", "A=B, {A=B}"),
        (
            "a(A,B), b(B1,C1), c(C,D), d(D1,E1), e(E,F), f(F1,A1), B=B1, D1=D, F=F1, A=A1, C=C1, E=E1",
            "b(Q,R), f(U,P), d(S,T), a(P,Q), e(T,U), c(R,S)",
        ),
    ] {
        assert!(length(left, right, &[]).is_ok(), "{left}");
    }
}

#[test]
fn a_rule_that_is_needed_cannot_be_left_out() {
    for (left, right, needed) in [
        ("(), a", "a", "E1"),
        ("a, b", "b, a", "E2"),
        ("a, {b, (c, d)}", "a, {b, c, d}", "E2"),
        ("a, (b, c)", "a, b, c", "E3"),
        ("{a, b}, c", "{b, a}, c", "E5"),
        ("{a, b}, c", "{b, a}, c", "E6"),
        ("X=X", "()", "E7"),
        ("X=Y, a(X)", "a(Y)", "E9"),
        ("{X=Y, a(X)}", "X=Y, {a(X)}", "E10"),
    ] {
        assert!(length(left, right, &[]).is_ok(), "{left}");
        assert_eq!(length(left, right, &[needed]), Err(Limit::Search), "{left}");
    }
}

#[test]
fn false_goals_are_not_proved() {
    for (left, right) in [
        // Provable if (E4) or (E9) could unite subterms.
        ("a(X), b(X), c(Y), d(Y)", "a(X), c(X), b(Y), d(Y)"),
        ("{a(X), b(Y)}, X=Y", "{a(X), b(X)}"),
        ("{X=Y}, a(X,Y)", "{}, a(X,X)"),
        ("a(X)", "a(Y)"),
        ("m{a}", "{a}"),
        ("a, b, c, d, e, f, g", "g, f, e, d, c, b, b"),
    ] {
        assert_eq!(length(left, right, &[]), Err(Limit::Search), "{left}");
    }
    // Nor when links may be cut.
    let cut = length("{X=Y}, a(X,Y)", "{}, a(X,X)", &["E8"]);
    assert_eq!(cut, Err(Limit::Search));
    for without in ["E4", "E8"] {
        let rewired = length(
            "a(X), b(X), c(Y), d(Y)",
            "a(X), c(X), b(Y), d(Y)",
            &[without],
        );
        assert_eq!(rewired, Err(Limit::Search));
    }
}

#[test]
fn a_large_ring_is_renamed_without_e4_and_e8() {
    let ring = |stem: &str| {
        let node = |i: usize| format!("{{n({stem}{i}, {stem}{})}}", (i + 1) % 60);
        term(&Vec::from_iter((0..60).map(node)).join(", "))
    };
    let (left, right, without) = (ring("X"), ring("Y"), ["E4", "E8"]);
    let budget = Budget::default();
    assert_eq!(
        egraph::steps(&left, &right, &without, Effort::Full, &budget),
        Err(Limit::Search)
    );
    let planned = prove(&left, &right, &budget).unwrap().unwrap();
    let steps = avoid(&left, &planned, &without, &budget).unwrap();
    assert_proves(&left, &steps, &right, &without);
    for also in ["E5", "E6", "E9", "E10"] {
        let found = avoid(&left, &planned, &["E4", also], &budget);
        assert_eq!(found, Err(Limit::Search), "{also}");
    }
}

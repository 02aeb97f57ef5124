//! Goals and laws under further laws that are assumed.

use lmno_budget::{Budget, Limit};
use lmno_congruence::decide::{self, Method, Verdict};
use lmno_congruence::law::{self, LawError};
use lmno_kernel::assumption::{Law, congruence};

use crate::text::term;

fn admit(text: &str) -> Result<Law, LawError> {
    let (left, right) = text.split_once("==").unwrap();
    law::admit(term(left), term(right))
}

/// What tells the two apart; `None` if the checker accepts a proof that they are congruent.
fn difference(
    left: &str,
    right: &str,
    laws: &[&str],
    without: &[&str],
) -> Result<Option<String>, Limit> {
    let with = &Vec::from_iter(laws.iter().map(|text| admit(text).unwrap()));
    let (left, right, budget) = (term(left), term(right), Budget::default());
    let method = Method {
        with,
        without,
        by: None,
    };
    Ok(match decide::processes(&left, &right, method, &budget)? {
        Verdict::Congruent(steps) => {
            assert_eq!(congruence(&left, &steps, with, &budget), Ok(right));
            None
        }
        Verdict::Distinct(why) => Some(why),
    })
}

const FLATTEN: &str = "{{$p}} == {$p}";

#[test]
fn a_law_joins_the_published_rules() {
    for (left, right, laws) in [
        ("{{{a}}}", "{a}", &[FLATTEN][..]),
        ("{{a(X), b}}, c(X)", "c(Y), {{{b, a(Y)}}}", &[FLATTEN]),
        // The connector must leave before the law fits.
        ("{X=Y, {a(X)}}, b(Y)", "{a(Z)}, b(Z)", &[FLATTEN]),
        ("{a}, b, {c}", "b, {c, a}", &["{$p}, {$q} == {$p, $q}"]),
        // A context stands for `()`.
        ("{a}", "a, {}", &["{a, $p} == a, {$p}"]),
        (
            "e(X,Y), e(Y,Z), f(Z)",
            "e(A,X), e(B,A), f(B)",
            &["e(X,Y) == e(Y,X)"],
        ),
        // The link must be cut, for the law's two links are distinct.
        ("e(X,X)", "f(Y,Y)", &["e(X,Y) == f(Y,X)"]),
        ("a(X,X)", "()", &["a(X,Y) == X=Y"]),
        ("c, c", "a(X), b(Y), a(Y), b(X)", &["c == a(X), b(X)"]),
        (
            "add(zero, s(zero), R)",
            "s(zero, R)",
            &["add(zero, Y, R) == R=Y"],
        ),
        ("{a(X), b(X)}, c(Y)", "c(Y)", &["{$p[]} == ()"]),
        (
            "m{a(X), b(Y)}",
            "m{a(Y), b(X)}",
            &["m{$p[X,Y]} == m{$p[Y,X]}"],
        ),
        ("a, a, a", "b", &["a, a == a", "a == b"]),
        // Only by way of a larger term.
        ("x, y", "z, w", &["x == a, b", "b, y == c, w", "a, c == z"]),
        ("{(a :- b)}", "{(c :- d)}", &["(a :- b) == (c :- d)"]),
    ] {
        assert_eq!(difference(left, right, laws, &[]), Ok(None), "{left}");
        assert_eq!(difference(right, left, laws, &[]), Ok(None), "{right}");
    }
}

#[test]
fn a_law_can_replace_a_forbidden_rule() {
    let (left, right) = ("{X=Y, a(X)}", "X=Y, {a(X)}");
    assert_eq!(difference(left, right, &[], &["E10"]), Err(Limit::Search));
    assert_eq!(
        difference(left, right, &["{X=Y, $p} == X=Y, {$p}"], &["E10"]),
        Ok(None)
    );
    let (left, right) = ("{{a}}, b", "{a}, b");
    assert_eq!(difference(left, right, &[FLATTEN], &["E6"]), Ok(None));
    assert_eq!(
        difference(left, right, &[FLATTEN], &["E5"]),
        Err(Limit::Search)
    );
}

#[test]
fn an_invariant_of_every_law_tells_processes_apart() {
    for (left, right, law, why) in [
        (
            "{{a}}",
            "{b}",
            FLATTEN,
            "atoms a/0: 1 on the left, 0 on the right",
        ),
        ("{a}", "a", FLATTEN, "no assumed law applies"),
        (
            "a, a",
            "b",
            "a == b",
            "atoms: 2 on the left, 1 on the right",
        ),
        ("a(X)", "a(Y)", "$p[] == ()", "X is free on the left only"),
        (
            "a(X), b(X), c(Y), d(Y)",
            "a(X), c(X), b(Y), d(Y)",
            FLATTEN,
            "no assumed law applies",
        ),
    ] {
        let found = difference(left, right, &[law], &[]).unwrap().unwrap();
        assert!(found.contains(why), "{left}: {found}");
    }
    let found = difference("a, a, b", "b, b", &["a, a == a", "b, b == b"], &[]);
    assert!(
        found
            .unwrap()
            .unwrap()
            .contains("only one side has atoms a/0")
    );
}

#[test]
fn saturation_without_a_proof_is_no_disproof() {
    for (left, right, law) in [
        ("{a}, {b}", "{a, b}", FLATTEN),
        (
            "a(X), b(X), c(Y), d(Y)",
            "a(X), c(X), b(Y), d(Y)",
            "a(X), b(X) == b(Y), a(Y)",
        ),
        // `$p[]` is no process with a free link.
        ("{a(X)}, b(X)", "a(X), b(X)", "{$p[]} == $p[]"),
    ] {
        assert_eq!(
            difference(left, right, &[law], &[]),
            Err(Limit::Search),
            "{left}"
        );
    }
}

#[test]
fn a_law_that_loses_or_copies_links_is_refused_with_an_instance() {
    for (law, why) in [
        (
            "a(X) == b",
            "X is free on the left only, in the instance `a(X) == b`",
        ),
        ("a(X), b(X) == c(X)", "X is free on the right only"),
        (
            "$p == $p, $p",
            "in the instance `p(L1) == p(L1), p(L1)`, where `$p` is `p(L1)`",
        ),
        ("{$p} == ()", "changes the free links"),
        ("{$p, $q} == {$p}", "`$q` is `q(L1)`"),
        ("$p, $p == ()", "Link Condition: L1 occurs more than twice"),
        ("$p[] == $p[], $p[]", "`$p[]` is `p(L1,L1)`"),
        ("$p[X], $p[Y] == $p[X], a(Y)", "Link Condition"),
        ("{@p} == {}", "rule context"),
    ] {
        let refusal = admit(law).unwrap_err().to_string();
        assert!(refusal.contains(why), "{law}: {refusal}");
    }
}

#[test]
fn a_law_follows_from_another_only_if_it_does_in_every_instance() {
    let verdict = |left: &str, right: &str, assumed: &str| {
        let (with, budget) = (&[admit(assumed).unwrap()], Budget::default());
        let method = Method {
            with,
            ..Method::default()
        };
        Ok::<_, LawError>(
            match law::decide(&term(left), &term(right), method, &budget)? {
                law::Verdict::Derived(proof) => {
                    assert_eq!(
                        congruence(&proof.left, &proof.steps, with, &budget),
                        Ok(proof.right)
                    );
                    true
                }
                law::Verdict::Refuted(_) => false,
            },
        )
    };
    assert_eq!(verdict("{{{$q, $p}}}", "{$p, $q}", FLATTEN), Ok(true));
    assert_eq!(
        verdict("{$p}, {}", "{$p}", "{$p}, {$q} == {$p, $q}"),
        Ok(true)
    );
    assert_eq!(verdict("{$q[]}, a", "a", "{$p[]} == ()"), Ok(true));
    assert_eq!(verdict("{$p}", "$p", FLATTEN), Ok(false));
    // `$q` may have links, which the assumed law does not allow.
    assert_eq!(verdict("{$q}, a(X)", "a(X)", "{$p[]} == ()"), Ok(false));
}

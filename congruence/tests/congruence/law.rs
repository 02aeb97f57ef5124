//! Proposed congruence laws, true and false.

use lmno_budget::Budget;
use lmno_congruence::decide::Method;
use lmno_congruence::law::{LawError, Verdict, decide};
use lmno_kernel::check;

use crate::text::term;

fn verdict(left: &str, right: &str) -> Result<Verdict, LawError> {
    let [left, right] = [left, right].map(term);
    decide(&left, &right, Method::default(), &Budget::default())
}

#[test]
fn true_laws_are_derived() {
    for (left, right) in [
        ("$p, ()", "$p"),
        ("{$p, $q, @r}, $s", "$s, {@r, $q, $p}"),
        ("$p[X], a(X)", "a(Y), $p[Y]"),
        ("X=Y, $p[X]", "$p[Y]"),
        ("{X=Y, $p[X]}", "X=Y, {$p[X]}"),
        ("{X=Y, a(X), $p}, b(Y)", "{a(Z), $p}, b(Z)"),
        ("'$p', $p", "$p, '$p'"),
        ("$a,$b,$c,$d,$e,$f,$g,$h,$i", "$i,$g,$e,$c,$a,$b,$d,$f,$h"),
    ] {
        let Ok(Verdict::Derived(proof)) = verdict(left, right) else {
            panic!("{left} is not derived");
        };
        let steps = Vec::from_iter(proof.steps.iter().map(|step| step.axiom().unwrap()));
        let end = check::congruence(&proof.left, &steps, &Budget::default());
        assert_eq!(end.unwrap(), proof.right, "{left}");
    }
}

#[test]
fn false_laws_are_refuted_by_a_smallest_instance() {
    for (left, right, theta) in [
        ("{$p}, {$q}", "{$p, $q}", &["()", "()"][..]),
        ("$p, $p", "$p", &["p"]),
        ("{$p}, $q", "{$q}, $p", &["()", "q"]),
        ("$p, {p}", "{$p}, p", &["()"]),
        ("{@p}", "{}, @p", &["(p :- ())"]),
        ("$p[X,Y]", "$p[Y,X]", &["p(X,Y)"]),
        ("a", "b", &[]),
        // These hold for every atom in place of `$p` that has just the links shown.
        ("X=Y, $p[X,Y]", "$p[Z,Z]", &["{p(X,Y)}"]),
        ("{X=Y, a(X), $p}", "X=Y, {a(X), $p}", &["p(Y)"]),
    ] {
        let Ok(Verdict::Refuted(instance)) = verdict(left, right) else {
            panic!("{left} is not refuted");
        };
        let found = Vec::from_iter(instance.theta.into_iter().map(|(_, process)| process));
        let expected = Vec::from_iter(theta.iter().map(|text| term(text)));
        assert_eq!(found, expected, "{left}");
    }
}

#[test]
fn a_true_law_with_no_uniform_proof_is_undecided() {
    // The connector crosses the membrane only in those instances in which `$p` lacks `Y`,
    // which are all that meet the Link Condition, as `$p` occurs twice.
    let verdict = verdict("{X=Y, a(X), $p}, $p", "X=Y, {a(X), $p}, $p");
    assert!(
        matches!(verdict, Err(LawError::Undecided(_))),
        "{verdict:?}"
    );
}

#[test]
fn long_and_deep_laws_get_a_verdict() {
    let contexts = Vec::from_iter((0..3000).map(|i| format!("$p{i}[X{i}]"))).join(", ");
    let nest = |inner: &str| format!("{}{inner}{}", "{".repeat(3000), "}".repeat(3000));
    for side in [contexts, nest("$p, $q")] {
        let with_null = verdict(&format!("{side}, ()"), &side);
        assert!(matches!(with_null, Ok(Verdict::Derived(_))));
        let with_atom = verdict(&format!("{side}, a"), &side);
        assert!(matches!(with_atom, Ok(Verdict::Refuted(_))));
    }
}

#[test]
fn what_is_no_law_is_refused() {
    for (left, right, message) in [
        ("<2>a", "a, a", "a law cannot have a quantifier"),
        ("$p[|*X]", "()", "a law cannot have a bundle"),
        ("$p[X]", "$p", "`$p` must list the same number of links"),
    ] {
        let error = verdict(left, right).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

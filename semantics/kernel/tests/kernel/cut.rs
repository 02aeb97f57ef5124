//! (lmno-Cut): a context holds a loose connector only where the match needs one.

use lmno_budget::Budget;
use lmno_kernel::check::{CheckError, instance};

use crate::reduction::theta;
use crate::{rejected, rule};

fn allows(text: &str, given: &[(&str, &str)]) -> Result<(), CheckError> {
    let theta = theta(&[given, &[("γ", "")]].concat());
    instance(
        &rule(text),
        &theta,
        true,
        &Default::default(),
        &Budget::default(),
    )
    .map(drop)
}

#[test]
fn a_link_that_turns_keeps_its_connector() {
    let (one, two) = ("{$p} :- $p", "{$p, {$q}} :- $p, $q");
    assert_eq!(allows(one, &[("p", "X=Y")]), Ok(()));
    assert_eq!(allows(one, &[("p", "X=A, B=Y, B=A")]), Ok(()));
    assert_eq!(allows(two, &[("p", "X=Y"), ("q", "a(X,Y)")]), Ok(()));
    // The link only passes through, however many connectors cut it.
    for p in [
        "X=Y",
        "Y=X",
        "X=A, A=Y",
        "A=B, X=A, Y=B",
        "c, A=X, Y=B, C=B, A=C",
    ] {
        rejected(allows(two, &[("p", p), ("q", "a(X)")]), "(lmno-Cut)");
    }
    let three = "{$p, {$q}, {$r}} :- $p, $q, $r";
    rejected(
        allows(three, &[("p", "X=Y"), ("q", "a(X)"), ("r", "b(Y)")]),
        "(lmno-Cut)",
    );
}

#[test]
fn a_connector_that_the_context_can_absorb_is_not_loose() {
    for p in [
        "X=Y, a(X)",
        "X=Y, {a(Y)}",
        "X=X",
        "X=Y, Y=X",
        "X=Y, {a(X,Y)}",
    ] {
        assert_eq!(allows("{$p, {}} :- $p", &[("p", p)]), Ok(()), "{p}");
    }
}

#[test]
fn a_listed_link_may_pass_through() {
    for p in ["X=Y", "A=X"] {
        assert_eq!(
            allows("{a(X), $p[X|*Z]} :- $p[X|*Z], b(X)", &[("p", p)]),
            Ok(()),
            "{p}"
        );
    }
    rejected(
        allows("{a(X), $p[|*Z]} :- $p[|*Z], a(X)", &[("p", "X=Y")]),
        "(lmno-Cut)",
    );
}

#[test]
fn two_links_of_the_head_are_parted_at_the_level_of_the_rule_if_they_pass_there() {
    let given = [("p", "X=Y")];
    assert_eq!(allows("{a(X), b(Y), $p} :- c(X,Y), $p", &given), Ok(()));
    assert_eq!(allows("{{a(X), $p}, b(Y)} :- c(X,Y), $p", &given), Ok(()));
    rejected(
        allows("{a(X), $p}, b(Y) :- c(X,Y), $p", &given),
        "(lmno-Cut)",
    );
    rejected(
        allows("{a(X), $p}, {b(Y)} :- c(X,Y), $p", &given),
        "(lmno-Cut)",
    );
    let twice = [("p", "X=A"), ("q", "A=Y")];
    rejected(
        allows("{{a(X), $p}, b(Y), $q} :- c(X,Y), $p, $q", &twice),
        "(lmno-Cut)",
    );
}

//! Congruence between rules (Section 5.1).

use lmno_budget::{Budget, Limit};
use lmno_congruence::decide::{self, Method, Prover, Verdict};
use lmno_kernel::check;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::Kind;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::text::term;

fn rule(text: &str) -> Rule {
    match term(&format!("({text})")).kind() {
        Kind::Rule(rule) => rule.clone(),
        _ => panic!("{text} is not a rule"),
    }
}

/// What tells the rules apart; `None` if the checker accepts a proof that they are congruent.
fn answer(left: &str, right: &str, method: Method) -> Result<Option<String>, Limit> {
    let (left, right, budget) = (rule(left), rule(right), Budget::default());
    Ok(match decide::rules(&left, &right, method, &budget)? {
        Verdict::Congruent([down, up]) => {
            let end = |rule, steps| check::rule_congruence(rule, steps, &budget).unwrap();
            assert_eq!(end(&left, &down), end(&right, &up));
            None
        }
        Verdict::Distinct(difference) => Some(difference),
    })
}

fn by(prover: Prover) -> Method<'static> {
    Method {
        by: Some(prover),
        ..Method::default()
    }
}

/// The answer to rules that saturation alone must leave undecided.
fn difference(left: &str, right: &str, without: &[&str]) -> Result<Option<String>, Limit> {
    let method = Method {
        without,
        ..by(Prover::Egraph)
    };
    assert_eq!(answer(left, right, method), Err(Limit::Search), "{left}");
    answer(left, right, Method { by: None, ..method })
}

fn assert_congruent(left: &str, right: &str) {
    for method in [by(Prover::Egraph), by(Prover::Planner)] {
        assert_eq!(answer(left, right, method), Ok(None), "{left} {method:?}");
        assert_eq!(answer(right, left, method), Ok(None), "{right} {method:?}");
    }
}

#[test]
fn the_example_of_section_5_1() {
    let rules = [
        "<0,∞>{a(X),<3,3>b,$c} :- <0,∞>{a(X),$c}",
        "<-1,∞>{a(X),<3,3>b,$c}, {a(X1),M<3,3>b,$c1} :- <-1,∞>{a(X),$c}, {a(X1),$c1}",
        "<-1,∞>{a(X),<3,3>b,$c}, {a(X1),M<0,0>b,b,b,b,$c1} :- <-1,∞>{a(X),$c}, {a(X1),$c1}",
    ];
    for (left, right) in [(0, 1), (1, 2), (0, 2)] {
        assert_congruent(rules[left], rules[right]);
    }
}

#[test]
fn neither_order_nor_names_matter() {
    for (left, right) in [
        ("a :- b", "a :- b"),
        ("<2>a :- <2>b", "<0>a,a,a :- <0>b,b,b"),
        ("<2>a :- <2>b", "a,(K<0>a,a),() :- b,b,K<0>b"),
        (
            "<2>a(X) :- <2>b(X)",
            "a(P),<0>a(Q),a(R) :- b(R),b(P),<0>b(Q)",
        ),
        (
            "a(X,Y),{b(Y),$p},{} :- c(X),$p",
            "{},{$q,b(B)},a(A,B) :- $q,c(A)",
        ),
        ("a(X),b(Y) :- X>Y | c(X,Y)", "b(Q),a(P) :- P>Q | c(P,Q)"),
        // Each side has unrolled what the other has not.
        ("M<1>a,N<0>b,b :- ok", "M<0>a,a,N<1>b :- ok"),
        // Unrolling must not make the two quantifiers one.
        ("<1,2>a,<0,1>b :- ok", "M<0,1>a,a,N<0,1>b :- ok"),
        ("<2><2>a :- ok", "<0><2>a, M<0>a, N<1>a, a, a, a :- ok"),
        // The same bounds, on other templates.
        ("{M<1>a},m{N<0>a,a} :- ok", "{M<0>a,a},m{N<1>a} :- ok"),
        // What both have alike need not be unrolled.
        ("M<1000000>a,N<1>a :- ok", "M<1000000>a,N<0>a,a :- ok"),
        ("M<1000000000>a,N<0>a :- ok", "<0>a,<1000000000>a :- ok"),
        (
            "M<2>N<2>a(X) :- M<2>N<2>b(X)",
            "M<0>N<2>a(X),K<0>a(A),L<0>a(B),a(C),a(D),a(E),a(F) \
             :- b(D),b(C),L<0>b(B),b(F),K<0>b(A),b(E),M<0>N<2>b(X)",
        ),
    ] {
        assert_congruent(left, right);
    }
}

#[test]
fn many_copies_are_unrolled_at_once() {
    let copies = |atom: &str| Vec::from_iter((0..300).map(|i| format!("{atom}(X{i})"))).join(",");
    let unrolled = format!("{}, <0>a(X) :- <0>b(X), {}", copies("a"), copies("b"));
    assert_eq!(
        difference("<300>a(X) :- <300>b(X)", &unrolled, &[]),
        Ok(None)
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_two_shuffled_unrollings_of_a_rule_meet(left in unrolled(), right in unrolled()) {
        assert_congruent(&left, &right);
    }
}

/// `<2,3>{a(X),<2>b,$p}, K<1,∞>c(Y) :- <2,3>{d(X),$p}, K<1,∞>{+Y}`, partly unrolled and shuffled.
fn unrolled() -> impl Strategy<Value = String> {
    (vec(0..4, 0..4), 0..4).prop_flat_map(|(inner, linked): (Vec<i32>, i32)| {
        let outer = format!("<{},{}>", 2 - inner.len() as i32, 3 - inner.len() as i32);
        let other = format!("K<{},∞>", 1 - linked);
        let mut head = vec![format!("{outer}{{a(X),<2>b,$p}}"), format!("{other}c(Y)")];
        let mut body = vec![format!("{outer}{{d(X),$p}}"), format!("{other}{{+Y}}")];
        for (i, copies) in inner.into_iter().enumerate() {
            let (left, bs) = (2 - copies, "b,".repeat(copies as usize));
            head.push(format!("{{$p{i},{bs}M{i}<{left},{left}>b,a(X{i})}}"));
            body.push(format!("{{d(X{i}),$p{i}}}"));
        }
        head.extend((0..linked).map(|i| format!("c(Y{i})")));
        body.extend((0..linked).map(|i| format!("{{+Y{i}}}")));
        (Just(head).prop_shuffle(), Just(body).prop_shuffle())
            .prop_map(|(head, body)| format!("{} :- {}", head.join(","), body.join(",")))
    })
}

#[test]
fn an_invariant_tells_rules_apart() {
    for (left, right, why) in [
        ("r@@ a :- b", "s@@ a :- b", "different names"),
        ("a(X) :- X>0 | b(X)", "a(X) :- X>1 | b(X)", "guards"),
        (
            "<2>a :- <2>b",
            "a,a :- b,b",
            "only one head has a quantifier",
        ),
        ("<1,3>a :- b", "<1,2>a :- b", "bounds are 1 apart"),
        (
            "<2>a :- <2>b",
            "<0>a,a,a :- <0>b,b",
            "the left body has 2 of `b` and the right one has 1",
        ),
        ("<1000000000>a :- b", "<0>a :- b", "has 1000000000 of `a`"),
        ("{a} :- b", "{}, a :- b", "of `a`"),
        ("a(X,Y) :- b(X,Y)", "a(X,Y) :- b(Y,X)", "no renaming"),
        (
            "a,a,a,a,a,a,a,a,a,a,a,a,a,a,p(X,Y) :- q(X,Y)",
            "p(X,Y),a,a,a,a,a,a,a,a,a,a,a,a,a,a :- q(Y,X)",
            "no renaming",
        ),
    ] {
        let found = difference(left, right, &[]).unwrap().unwrap();
        assert!(found.contains(why), "{left}: {found}");
    }
}

#[test]
fn anything_else_is_undecided() {
    for (left, right, without) in [
        ("<2>a :- <2>b", "<0>a,a,a :- <0>b,b,b", &["EQ"][..]),
        ("a,b :- c", "b,a :- c", &["E2"]),
        ("<2>(a,b) :- c", "<2>(b,a) :- c", &[]),
        ("M<1>a,M<1>b :- c", "M<1>a,N<1>b :- c", &[]),
        // True by the letter of (EQ), which would make the two quantifiers one (reading 20).
        ("M<1,2>a,N<0,1>b :- ok", "N<0,1>a,a,N<0,1>b :- ok", &[]),
        ("<1,2>a,<0,1>b :- ok", "M<0,1>a,a,N<0,1>b :- ok", &["E4"]),
        ("a(X) :- b(X)", "a(X) :- X=Y, b(Y)", &[]),
    ] {
        assert_eq!(
            difference(left, right, without),
            Err(Limit::Search),
            "{left}"
        );
    }
}

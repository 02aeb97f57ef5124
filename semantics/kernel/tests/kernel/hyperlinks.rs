use lmno_budget::Budget;
use lmno_kernel::check::applies;
use lmno_kernel::claim::{Congruence, same_state};
use lmno_kernel::derivation::Completion::{Forget, Fuse};
use lmno_kernel::derivation::Derivation;
use lmno_kernel::name::{Hyperlink, Name};
use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use lmno_kernel::wellformed::{self, Condition};
use lmno_syntax::TermExt;

use crate::reduction::theta;
use crate::roles::{by, program, r1, r6, whole};
use crate::{id, rejected, rule, term};

fn fires(process: &str, text: &str) -> bool {
    let budget = Budget::default();
    applies(
        &term(process),
        &rule(text),
        Semantics::default(),
        &budget.meter(),
    )
    .unwrap()
}

/// The state after `go` has made `body` beside `rest`.
fn made(body: &str, rest: &str) -> Program {
    let state = program(&format!("go, ({rest})"), &[("", &format!("go :- {body}"))]);
    by(&state, 0, r1(r6())).unwrap()
}

fn tidy(state: Program) -> String {
    state.process.filtered(&|_| true).to_string()
}

#[test]
fn guards_tell_hyperlinks_by_name_attribute_and_ends() {
    for (text, yes, no) in [
        ("a(X) :- hlink(X) |", "a(!H)", "a(h)"),
        ("a(!X), b(!X) :-", "a(!H), b(!H)", "a(!H), b(!K)"),
        ("a(!X:1) :-", "a(!H:1)", "a(!H:2)"),
        ("a(!X:1) :-", "b(!H:1), a(!H)", "a(!H)"),
        (
            "a(!X) :- num(!X) =:= 3 |",
            "a(!H), {b(!H), {c(!H)}}",
            "a(!H), {b(!H), {c(!K)}}",
        ),
        ("a(X) :- num(X) > 0 |", "a(!H)", "a(1)"),
        ("p(X,Y) :- X = Y |", "p(f(!H),f(!H))", "p(f(!H),f(!K))"),
        (
            "{$p,@p}/ :- $p,@p",
            "{a(!H), (a(!X) :- num(!X) =:= 1 |)}, b(!H)",
            "{a(!H), (a(!X) :- num(!X) =:= 1 |)}, b(!K)",
        ),
    ] {
        assert_eq!((fires(yes, text), fires(no, text)), (true, false), "{text}");
    }
}

#[test]
fn new_names_differ_from_each_other_and_from_all_of_the_state() {
    let after = made("a(!A), b(!B:1), c(!A)", "{!H1(K)}, !H3(K)");
    let ends = after.process.parts().filter_map(Term::as_end);
    let ends: Vec<String> = ends
        .map(|end| Name::Hyperlink(end.clone()).to_string())
        .collect();
    assert_eq!(ends, ["!H2", "!H4:1", "!H2", "!H1", "!H3"]);
}

#[test]
fn a_fusion_renames_the_right_hyperlink_everywhere() {
    let state = program(
        "j(X,Y), (!H:1(X), !K:2(Y), {!K(Z), b(Z)})",
        &[("", "j(X,Y) :- X >< Y")],
    );
    let asked = by(&state, 0, r1(r6())).unwrap();
    let fused = whole(&asked, Fuse).unwrap();
    assert_eq!(tidy(fused.clone()), "{!H:1(Z), b(Z)}");
    rejected(whole(&fused, Fuse), "(lmno-Fuse)");
    rejected(whole(&state, Fuse), "(lmno-Fuse)");
}

#[test]
fn a_fusion_needs_two_ends_in_its_own_membrane() {
    let fused = |rest: &str| {
        let state = program(
            &format!("j(X,Y), (!H(X), {rest})"),
            &[("", "j(X,Y) :- X >< Y")],
        );
        whole(&by(&state, 0, r1(r6())).unwrap(), Fuse)
    };
    for rest in ["1(Y)", "{!K(Y)}", "f(Z,Y), !K(Z)"] {
        let inert = fused(rest).unwrap();
        assert_eq!(inert.process, term(&format!("'><'(X,Y), (!H(X), {rest})")));
        rejected(whole(&inert, Fuse), "(lmno-Fuse)");
    }
    rejected(fused("Y=Z, !K(Z)"), "(E9)");
}

#[test]
fn a_history_forgets_a_hyperlink_with_its_last_end_and_not_before() {
    let used = |rest: &str| {
        let rules = [
            ("", "a(X), $h[X] :- hlink($h), uniq($h) | b"),
            ("", "b :- c"),
        ];
        let state = program(&format!("(a(X), !H(X)), {rest}"), &rules);
        by(&state, 0, r1(Derivation::R6(theta(&[("h", "!H(X)")])))).unwrap()
    };
    let (alive, dead) = (used("{k(!H)}"), used("k"));
    rejected(whole(&alive, Forget), "(lmno-Forget)");
    assert!(by(&alive, 1, r1(r6())).is_ok());
    rejected(by(&dead, 1, r1(r6())), "(lmno-Forget) first");
    assert_eq!(dead.rules[0].history.len(), 1);
    assert!(whole(&dead, Forget).unwrap().rules[0].history.is_empty());
}

#[test]
fn eh_is_a_permutation_that_keeps_attributes() {
    let congruent = |left, right| {
        Congruence::check(term(left), Vec::new(), term(right), &Budget::default()).is_ok()
    };
    assert!(congruent("a(!H,!K), {b(!H)}", "a(!K,!H), {b(!K)}"));
    assert!(congruent("a(!H:1)", "a(!K:1)"));
    for (left, right) in [
        ("a(!H,!K)", "a(!H,!H)"),
        ("a(!H), {b(!H)}", "a(!H), {b(!K)}"),
        ("a(!H:1)", "a(!K:2)"),
        ("a(!H:1)", "a(!H)"),
        ("a(!H,!K)", "b(!K,!H)"),
    ] {
        assert!(!congruent(left, right) && !congruent(right, left), "{left}");
    }
}

#[test]
fn eh_renames_the_histories_too() {
    let state = |process, known: &str| {
        program(
            process,
            &[("", &format!("a(!X) :- uniq(!X), applied({known}) |"))],
        )
    };
    assert!(same_state(
        &state("a(!H), b(!K)", "!H"),
        &state("a(!K), b(!H)", "!K")
    ));
    assert!(!same_state(
        &state("a(!H), b(!K)", "!H"),
        &state("a(!K), b(!H)", "!H")
    ));
    assert!(!same_state(&state("a(!H)", "!K"), &state("a(!K)", "!K")));
}

#[test]
fn an_end_is_unary_has_one_attribute_and_stands_in_no_rule() {
    let end = |attribute: Option<i32>, links: &[&str]| {
        let attribute = attribute.map(|n| Name::Int(n.into()).into());
        let name = Name::Hyperlink(Hyperlink {
            id: id("H"),
            attribute,
        });
        Term::atom(name, links.iter().map(|link| id(link)).collect())
    };
    let broken = |term: Term| wellformed::process(&term).err().map(|all| all[0].condition);
    assert_eq!(
        broken(Term::par(end(Some(1), &["X"]), end(Some(1), &["X"]))),
        None
    );
    assert_eq!(
        broken(Term::par(end(Some(1), &["X"]), end(None, &["X"]))),
        Some(Condition::End)
    );
    assert_eq!(broken(end(None, &["X", "X"])), Some(Condition::End));
    let in_rule = Rule::new(term("a(X)"), end(None, &["X"]));
    assert_eq!(
        broken(Kind::Rule(in_rule).into()),
        Some(Condition::OnlyInStates)
    );
}

#[test]
fn bit_operations_are_those_of_twos_complement() {
    for (expression, value) in [
        ("abs(-3)", 3),
        ("abs(3)", 3),
        ("lognot(5)", -6),
        ("-4 logand 7", 4),
        ("4 logior -7", -3),
        ("6 logxor 3", 5),
        ("-5 ash -1", -3),
        ("5 ash -1", 2),
        ("-5 ash 2", -20),
        ("-1 ash -99999999999999999999999", -1),
        ("0 ash 99999999999", 0),
        ("(1 ash 64) ash -63", 2),
    ] {
        for (given, holds) in [(value, true), (value + 1, false)] {
            assert_eq!(
                fires("go", &format!("go :- ({expression}) =:= {given} |")),
                holds,
                "{expression}"
            );
        }
    }
    assert!(!fires("a(1.0)", "a(X) :- Y = abs(X) | b(Y)"));
    let huge = rule("go :- X = 1 ash 99999999 | b(X)");
    assert!(
        applies(
            &term("go"),
            &huge,
            Semantics::default(),
            &Budget::default().meter()
        )
        .is_err()
    );
}

//! The checker's own matcher, asked through the `/` flag: a membrane is stable just if its rule does not apply.

use lmno_budget::{Budget, Limit};
use lmno_kernel::check::{self, CheckError};
use lmno_kernel::derivation::Derivation;
use lmno_kernel::program::Semantics;

use crate::QLMNTAL;
use crate::reduction::{take, theta};

fn applies(process: &str, rule: &str, semantics: Semantics) -> bool {
    let (cell, given) = (
        format!("{{({process}), ({rule})}}"),
        [("p", process), ("@p", rule), ("γ", "")],
    );
    let (cell, derivation) = match semantics.quantified {
        true => (format!("{cell}, ()"), Derivation::Rq(theta(&given))),
        false => (cell, Derivation::R6(theta(&given[..2]))),
    };
    match take(&cell, "{$p, @p}/ :- {$p}", derivation, semantics) {
        Ok(_) => false,
        Err(CheckError::Rejected(why)) if why.starts_with("(lmno-Stable)") => true,
        Err(other) => panic!("{other}"),
    }
}

#[track_caller]
pub fn table(semantics: Semantics, rows: &[(&str, &str, &str)]) {
    for (rule, yes, no) in rows {
        assert!(applies(yes, rule, semantics), "`{rule}` applies to `{yes}`");
        assert!(
            !applies(no, rule, semantics),
            "`{rule}` does not apply to `{no}`"
        );
    }
}

#[test]
fn in_both_calculi() {
    let rows = [
        ("a, a :-", "a, b, a", "a, {a}"),
        ("a(X), b(X) :-", "a(X), X=Y, b(Y)", "a(X), b(Y)"),
        ("a(X), b(X) :-", "b(X), a(X)", "a(X), c(X)"),
        ("p(X,Y), q(X,Y) :-", "p(X,Y), q(X,Y)", "p(X,Y), q(Y,X)"),
        ("p(X,Y) :- q(X,Y)", "p(Z,Z)", "p(Z)"),
        ("{a(X), b(Y)} :- c(X,Y)", "{a(X), b(Y)}", "{a(Z), b(Z)}"),
        ("{a(X)}, b(Y) :- c(X,Y)", "{a(Z)}, b(Z)", "{a(Z), c}, b(Z)"),
        (
            "{{a(X)}, b(Y)} :- c(X,Y)",
            "{{a(X)}, b(Y)}",
            "{{a(Z)}, b(Z)}",
        ),
        ("{a} :-", "{a}", "m{a}"),
        ("{$p} :- $p", "{a}", "{a, (b :- c)}"),
        ("{{$p}} :- $p", "{{a(X)}}, b(X)", "{{a}, b}"),
        ("{$p[]} :-", "{a(X), b(X)}", "{a(X)}, b(X)"),
        ("{a(X), $p[X]} :-", "{a(b)}", "{a(X)}, b(X)"),
        (
            "{a(X), $p[X|*Z]} :- {a(X), $p[X|*Z]}",
            "{a(X)}, b(X)",
            "{c}",
        ),
        ("{f(X,Y), $p[X,Y]} :-", "{f(Z,Z)}", "{f(X,Y)}"),
        ("{$p[X|*Z]} :- a(X), k(*Z)", "{b(X,Y)}", "{b(X,X)}"),
        ("{$p[X,Y|*Z]} :- a(X,Y), k(*Z)", "{b(X,Y)}", "{b(X)}"),
        ("{$p[X]} :- a(X)", "{b(X)}", "{b(X,Y)}"),
        ("{a(X), X=Y} :- b(Y)", "{a(X)}", "{a(X), c(X)}"),
        ("a(X) :- X > 1 |", "a(1), a(2)", "a(1), a(X), {2(X)}"),
        ("a(X) :- ground(X) |", "a(f(Y,Y))", "a(f(Y))"),
        (
            "a(X), b(Y) :- X = Y |",
            "a(f(g)), b(f(g))",
            "a(f(g)), b(f(h))",
        ),
        ("a(X,Y), $g[X,Y] :- ground($g) |", "a(Z,Z)", "a(t,t)"),
        ("$n[X] :- int($n) | a(X)", "b(1)", "b(c)"),
        ("{$p} :- \\+($p=(a,$q)) | $p", "{b}", "{a, b}"),
        ("m{$p, @p}/ :- $p", "m{b, (a :- b)}", "{b, (a :- b)}"),
    ];
    for semantics in [Semantics::default(), QLMNTAL] {
        table(semantics, &rows);
    }
}

#[test]
fn any_step_at_any_depth_makes_a_membrane_unstable() {
    for process in [
        "{{a, (a :- b)}}",
        "{X=Y}, a(X,Y)",
        "{X=Y, {a(X,Y)}}",
        "{X=Y}",
        "X=Y, {a(X,Y)}",
    ] {
        assert!(
            applies(process, "never :-", Semantics::default()),
            "{process}"
        );
    }
    for process in ["{{b, (a :- b)}}", "X=Y", "X=Y, {a(X)}, {b(Y)}", "{X=X}"] {
        assert!(
            !applies(process, "never :-", Semantics::default()),
            "{process}"
        );
    }
}

#[test]
fn reading_4_tells_the_calculi_apart() {
    for (rule, process) in [
        ("{a(X), $p} :- {b(X), $p}", "{a(Z), c(Z)}"),
        ("{a(X,Y), $p} :- {b(X,Y), $p}", "{a(Z,Z)}"),
    ] {
        assert!(
            applies(process, rule, QLMNTAL) && !applies(process, rule, Semantics::default()),
            "{rule}"
        );
    }
}

#[test]
fn quantifiers() {
    let rows = [
        ("<2,3>a(X) :- <2,3>b(X)", "a(X), a(X)", "a(X), b(X)"),
        (
            "{a(X), b(Y), $p[W|*Z]} :- k(X,Y,W), k(*Z)",
            "{a(X), b(Y)}",
            "{a(X), b(X)}",
        ),
        ("<2><2>a :-", "a, a, a, a", "a, a, a"),
        ("a :- <1,3>b", "a", "b"),
        ("<1,>a, <^>a :-", "a, a, a", "b"),
        ("<0,2>a, <^>a :-", "a, a", "a, a, a"),
        ("<^>a, <^>b :-", "a", "a, b"),
        ("M<^>a, N<^>b :-", "c", "a"),
        ("M<^>{N<^>a, $p} :-", "{a, b}", "{a}, {b}"),
        ("<^><2>a :-", "a", "a, a"),
        (
            "L<1,>a(X), {L<1,>b(X), $p} :- {$p}",
            "a(X), {b(X), c}",
            "a(X), {b(Y), c}",
        ),
        ("{<?>(a(X), X=Y)} :- <?>c(Y)", "{a(X)}", "{a(X), b}"),
        ("{<?>a} :-", "{a, a}", "{a, b}"),
        ("<?><?>a, b :-", "a, a, b", "a, a"),
        ("{<^>a} :-", "{}, {b}", "{}, {a}"),
    ];
    table(QLMNTAL, &rows);
    assert!(!applies("a", "a :- <3,2>b", QLMNTAL));
    assert!(applies(
        "{}, {a}",
        "{<^>a} :-",
        Semantics {
            anchor_membranes: true,
            ..QLMNTAL
        }
    ));
}

#[test]
fn equal_atoms_are_not_tried_in_every_order() {
    assert!(!applies(&["a"; 60].join(", "), "<61>a :-", QLMNTAL));
}

#[test]
fn a_copy_that_is_only_a_connector_can_cut_a_link() {
    for range in ["?", "0,1", "1"] {
        let head = format!("<{range}>(X=Y), <^>(a(W), b(W))");
        assert!(
            applies("a(Z), b(Z)", &format!("{head} :- <{range}>c(X,Y)"), QLMNTAL),
            "{head}"
        );
        let denied = format!("M<^>({head}) :-");
        assert!(!applies("a(Z), b(Z)", &denied, QLMNTAL), "{head}");
        assert_eq!(
            applies("a(b), a(b)", &denied, QLMNTAL),
            range != "?",
            "{head}"
        );
    }
    // No number of cuts helps here, and the search knows when to stop.
    let links = ["a(b)"; 12].join(", ");
    assert!(!applies(&links, "<?>(X=Y), <^>a(W) :- <?>c(X,Y)", QLMNTAL));
    assert!(!applies(
        "c, a(b), a(b)",
        "<?>(X=Y), M<^>(a(W), b(W)), N<^>c :- <?>c(X,Y)",
        QLMNTAL
    ));
}

#[test]
fn a_guard_sees_the_connectors_that_a_match_leaves_to_a_context() {
    let rows = [
        (
            "{a(X,Y), $p} :- \\+($p=()) | $p, c(X,Y)",
            "{a(Z,Z)}",
            "{a(X,Y)}",
        ),
        (
            "{$p, {$q}} :- \\+($p=()) | $p, $q",
            "{c, {a(Z)}}, b(Z)",
            "{{a(Z)}}, b(Z)",
        ),
        (
            "{<?>(X=Y), $p} :- \\+($p=(<0,2>(A=B))) | $p, <?>c(X,Y)",
            "{}",
            "a",
        ),
    ];
    table(QLMNTAL, &rows);
}

#[test]
fn to_run_out_of_blind_copies_is_undecided() {
    let rule = crate::rule("{<?>(X=Y), $p} :- \\+($p=(<0,3>(A=B))) | $p, <?>c(X,Y)");
    let budget = Budget::default();
    let verdict = check::applies(&crate::term("{}"), &rule, QLMNTAL, &budget.meter());
    assert_eq!(verdict, Err(Limit::Search));
    let bounded = "{<0,2>(X=Y), $p} :- \\+($p=(<0,3>(A=B))) | $p, <0,2>c(X,Y)";
    assert!(!applies("{}", bounded, QLMNTAL));
}

#[test]
fn cxt_keeps_the_rules_of_membranes() {
    let rows = [
        (
            "{$p, @p, <^>a} :- {$p, @p}",
            "{b, (b :- c)}",
            "{a, (c :- d)}",
        ),
        // The membrane that `@p` fills is not the empty one that `<^>` looks for.
        (
            "{@p}, <^>{} :- {@p}",
            "{(a :- b)}, {(c :- d)}",
            "{(a :- b)}, {}",
        ),
    ];
    table(QLMNTAL, &rows);
}

#[test]
fn copies_are_tried_in_one_order_and_only_where_they_can_matter() {
    let few = Budget::default().with_search(100_000);
    let applies = |process: &str, rule: &str| {
        check::applies(
            &crate::term(process),
            &crate::rule(rule),
            QLMNTAL,
            &few.meter(),
        )
    };
    let atoms = |count| vec!["a(b)"; count].join(", ");
    assert_eq!(applies(&atoms(9), "<10>a(X) :- <10>c(X)"), Ok(false));
    // Each listed link has one place, and no cut is tried beside it.
    let cells = ["{a(b)}"; 10].join(", ");
    assert_eq!(applies(&cells, "<10>{a(X), $p[X]}, <^>() :-"), Ok(false));
    assert_eq!(
        applies(
            &atoms(3),
            "a(X), a(Y), a(Z), <^>() :- ground(X), ground(Y), ground(Z) |"
        ),
        Ok(false)
    );
    // A copy that takes nothing is no use, even where loose connectors would show.
    assert_eq!(applies("{}", "{<?>(), $p} :- \\+($p=()) | $p"), Ok(false));
    assert_eq!(applies("{X=Y, A=B}", "{<?>(X=Y)} :- <?>c(X,Y)"), Ok(true));
    assert_eq!(
        applies("X=Y, {a(X,Y)}, {b}", "{A=B, b} :- c(A,B)"),
        Ok(false)
    );
}

#[test]
fn connectors_that_can_be_absorbed_leave_no_trace() {
    let rows = [
        ("<^>(b(W), {a(W)}) :-", "b(X), {a(Y)}", "X=Y, {a(X)}, b(Y)"),
        ("<^>(b(W), {a(W)}) :-", "b(X), {a(Y)}", "Y=X, {a(X)}, b(Y)"),
        (
            "X=Y, <1>(b(W), a(W)) :- c(X,Y)",
            "a(X), X=Y, b(Y)",
            "a(X), b(Y)",
        ),
        ("{X=Y} :- c(X,Y)", "{X=Y}", "{Z=Z}"),
        (
            "{a(X), b(X), $p} :- $p",
            "{a(X), X=Y, b(Y)}",
            "{a(X)}, {b(X)}",
        ),
    ];
    table(QLMNTAL, &rows);
}

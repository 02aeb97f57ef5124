//! Hyperlinks, and the corners in which the reader follows the LMNtal compiler.

use lmno_syntax::print::compact;
use lmno_syntax::source::Source;
use lmno_syntax::{parse_pattern, parse_program};

use crate::notation::expands;
use crate::{complaints, read};

#[test]
fn hyperlinks_in_a_process_are_ends() {
    expands(&[
        ("a(!H), {b(!H)}", "a(L1), !H(L1), {b(L2), !H(L2)}"),
        (
            "a(H), b(!H:'red')",
            "a(L1), !H:'red'(L1), b(L2), !H:'red'(L2)",
        ),
        ("a(!H), b(!H:1)", "a(L1), !H(L1), b(L2), !H(L2)"),
        ("!H >< !K", "'><'(L1,L2), !H(L1), !K(L2)"),
        // The kernel's form leaves a link of the same name a link.
        ("!H(H), a(H)", "!H(H), a(H)"),
    ]);
    assert_eq!(
        compact(&read("a(X), {!H:1(X)}, b(!H)")),
        "a(X), {X=!H:1}, b(!H:1)"
    );
    assert_eq!(complaints("!H"), ["a hyperlink is not a process"]);
}

#[test]
fn hyperlinks_in_a_rule_are_typed_contexts() {
    expands(&[
        (
            "a(!X,X) :- b(!Y)",
            "a(L1,L2), $x[L1], $x[L2] :- hlink($x), new($y) | b(L3), $y[L3]",
        ),
        (
            "a(!X:1):-b(!Y:2)",
            "a(L1), $x[L1] :- hlink($x,1), new($y,2) | b(L2), $y[L2]",
        ),
        ("a(!X) \\ :- ", "a(L1), $x[L1] :- hlink($x) | a(L2), $x[L2]"),
        ("a(H) :- applied(!H) | b(H)", "a(H) :- applied(!H) | b(H)"),
        ("a :- new(H) | b(!H)", "a :- new($h) | b(L1), $h[L1]"),
        (
            "a :- N = num(!H) | b(!H)",
            "a :- new($h), $n = num($h) | b(L1), $h[L1]",
        ),
        (
            "a($x), b($x) :-",
            "a(L1), $x[L1], b(L2), $x[L2] :- unary($x) | ()",
        ),
        (
            "a(!X) :- (b :- c(!X))",
            "a(L1), $x[L1] :- hlink($x) | (b :- new($x) | c(L1), $x[L1])",
        ),
    ]);
}

#[test]
fn only_a_unary_atom_is_a_string_or_has_a_value() {
    expands(&[
        (
            r#""."(X,Y,Z), "a", b("a")"#,
            r#"'.'(X,Y,Z), a, b(L1), "a"(L1)"#,
        ),
        (r#""3"(X,Y), 7, 1.5, -3"#, "3(X,Y), 7, 1.5, -3"),
        (
            "007, 1.50, 0x10(X,Y)",
            r#"symbol"007", symbol"1.50", symbol"0x10"(X,Y)"#,
        ),
        ("007(X), a(1.50)", "7(X), a(L1), '1.5'(L1)"),
        ("m.a(X), 'm.a', m.mod", "m.a(X), 'm.a', m.mod"),
    ]);
}

#[test]
fn a_sign_and_a_number_that_are_two_atoms_print_as_two() {
    assert_eq!(compact(&read("a(X), '-'(Y,X), 3(Y)")), "a('-'(Y)), 3(Y)");
}

#[test]
fn layout_and_flags() {
    expands(&[
        ("a. #\"x\" is a note\nb(#\"x\")", "a, b(L1), 120(L1)"),
        ("{a}/, (b :- {c}/)", "{a}, (b :- {c})"),
        (
            "a(1<<2, (<<))",
            "a(L1,L2), '<<'(L3,L4,L1), 1(L3), 2(L4), '<<'(L2)",
        ),
    ]);
}

#[test]
fn a_link_with_both_ends_in_a_membrane_leaves_its_name_free() {
    expands(&[
        ("{a(X,X)}, {b(X), {c(X)}}", "{a(X1,X1)}, {b(X2), {c(X2)}}"),
        ("{a(X,X)}, b(X), {c(X)}", "{a(X1,X1)}, b(X), {c(X)}"),
        ("a(X) :- b(X), {c(X,X)}", "a(X) :- b(X), {c(X1,X1)}"),
    ]);
}

#[test]
fn what_seldom_means_what_it_says_gets_a_caution() {
    for (kind, doubtful, plain) in [
        ("split-neck", "a : - b.", "a : -1. b(a : - c)."),
        ("split-neck", "{a, b(X) : - X = c, d}", "{a : b - c}"),
        ("idle-slash", "{a}/", "{a}/ \\ b :- c"),
        (
            "ignored-attribute",
            "a(!H), b(!H:1)",
            "a(!H:1), b(!H:1), c(!H)",
        ),
        (
            "ignored-attribute",
            "a(!X) :- b(!X:1)",
            "a(!X:1) :- b(!X:1)",
        ),
        (
            "ignored-attribute",
            "a :- b(!X:1,!X:2)",
            "a :- b(!X:1,!X:1)",
        ),
        (
            "unary-assignment",
            "a(X) :- ground(X), Y=X | b(Y)",
            "a(X) :- unary(X), Y=X | b(Y)",
        ),
        (
            "unary-assignment",
            "a(X) :- Y=X | b(Y)",
            "a(X) :- Z=X+1, Y=Z, W=X | b(Y,W)",
        ),
        ("missing-module", "nd_conf{a}", "nd_conf, {a}"),
    ] {
        let kinds = |text| {
            let parsed = parse_program(&Source::new("test.lmn", text)).unwrap();
            Vec::from_iter(parsed.cautions.iter().map(|(kind, _)| *kind))
        };
        assert_eq!(kinds(doubtful), [kind], "{doubtful}");
        assert_eq!(kinds(plain), [""; 0], "{plain}");
    }
}

#[test]
fn a_pattern_needs_no_body() {
    let pattern = |text| parse_pattern(&Source::new("-e", text)).map(|rule| rule.to_string());
    assert_eq!(pattern("{a(X), $p}").unwrap(), "{a(X), $p} :- ()");
    assert_eq!(
        pattern("a(!H).").unwrap(),
        "a(L1), $h[L1] :- hlink($h) | ()"
    );
    assert_eq!(
        pattern("a(N) :- N > 0 | b").unwrap(),
        "a(L1), $n[L1] :- $n > 0 | ()"
    );
    for wrong in ["a(X,X,X)", "$p", "a :- X > 0 |", "a :- b. c :- d"] {
        pattern(wrong).unwrap_err();
    }
}

//! Reading and printing Directed HyperFlatLMNtal, and the errors for its conditions.

use lmno_kernel::dhl::{Kind, Name, Term};
use lmno_kernel::name::Link;
use lmno_syntax::dhl::{Notation, Written, abbreviated, hidden_link, parse_process, parse_program};
use lmno_syntax::source::{Diagnostics, Source};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn process(text: &str) -> Term {
    Term::clone(&parse_process(&Source::new("test", text)).unwrap())
}

fn errors(text: &str) -> Diagnostics {
    parse_program(&Source::new("test.dhl", text)).unwrap_err()
}

/// Each message, with the text that it underlines first and where that starts.
fn blamed(text: &str) -> Vec<(String, &str, usize)> {
    let errors = errors(text);
    let blamed = errors.iter().map(|error| {
        let span = error.labels[0].0.clone();
        (error.message.clone(), &text[span.clone()], span.start)
    });
    blamed.collect()
}

#[test]
fn abbreviations_expand_to_the_terms_of_figure_1() {
    for (text, literal) in [
        ("", "()"),
        ("a", r"\_1.(_1 -> a)"),
        ("X -> a(Y, b)", r"\_1.(X -> a(Y, _1), _1 -> b)"),
        ("a(b(_1))", r"\_2 _3.(_2 -> a(_3), _3 -> b(_1))"),
        ("X -> [A|T]", "X -> '.'(A, T)"),
        ("X -> [A]", r"\_1.(X -> '.'(A, _1), _1 -> [])"),
        ("X -> '[]', Y -> 'a'", "X -> [], Y -> a"),
        ("X -> A + B * C", r"\_1.(X -> '+'(A, _1), _1 -> '*'(B, C))"),
        ("X -> -3, Y -> 0x1F, Z -> 0o17", "X -> -3, Y -> 31, Z -> 15"),
        (
            r#"X -> "a\n\"\SOH\12354\&1\x41""#,
            r#"X -> "a\n\"\1\&あ1A""#,
        ),
        (r"\X Y.X -> a, Z -> b", r"\X Y.(X -> a), Z -> b"),
        ("X -> a. % one\n/* /* two */ */ Y -> (Z).", "X -> a, Y -> Z"),
        ("X -> a, (Y -> b(), Z -> c)", "X -> a, (Y -> b, Z -> c)"),
        (
            "r @@ X -> a :- X -> b, (:-)",
            "r @@ X -> a :- X -> b, (() :- ())",
        ),
        ("X\u{a0}->\u{3000}a'", "X -> a'"),
    ] {
        assert_eq!(format!("{:?}", process(text)), literal, "{text}");
    }
}

#[test]
fn what_was_abbreviated_prints_as_it_was_written() {
    for text in [
        "append([a, b], [c | T]), R -> cons(H, append(T, L))",
        r"\X.(X -> cons(a, cons(b, X)))",
        r"\_1.(X -> a(_1, _1), _1 -> b)",
        r"\_1.(X -> a(_1), _1 -> Y)",
        "a, (go @@ a :- b, (b :- ()))",
        r#"'A b'('it''s here', "a\\b", -1, [], '[]'(a), '.'(a))"#,
    ] {
        assert_eq!(abbreviated(&process(text)).to_string(), text);
    }
    let brief = Written(process("a. a :- b. b :- c."), Notation::Brief);
    assert_eq!(brief.to_string(), "a, (2 rules)");
}

#[test]
fn each_condition_is_named_at_its_link() {
    for (text, condition, link, at) in [
        (r"\X.(X -> X)", "no circular aliasing condition", "X", 4),
        (
            "a(Z), Z -> X, X -> Y, Y -> X",
            "no circular aliasing condition",
            "X",
            14,
        ),
        (r"\X.(X -> a, X -> b)", "functional condition", "X", 12),
        ("X -> a :- X -> b, X -> c", "functional condition", "X", 18),
        (r"\X.a(X)", "serial condition", "X", 5),
        (r"\X.X -> a, b(X)", "serial condition", "X", 13),
        (r"\X.(X -> a, \X.b(X))", "serial condition", "X", 17),
        (r"a :- \Y.b(c(Y))", "serial condition", "Y", 12),
        ("a :- b(X)", "condition 1 on rules", "X", 7),
        ("a(X) :- (b :- c(X))", "condition 1 on rules", "X", 16),
        ("(a :- b) :- c", "condition 2 on rules", "a :- b", 1),
        ("b(X), X -> a :- b(X)", "condition 3 on rules", "X", 6),
        (r"X -> a :- \X.X -> a", "condition 3 on rules", "X", 0),
    ] {
        let [(message, underlined, start)] = &blamed(text)[..] else {
            panic!("{text}: {}", errors(text));
        };
        assert!(message.ends_with(condition), "{text}: {message}");
        assert_eq!((*underlined, *start), (link, at), "{text}");
    }
}

#[test]
fn near_misses_of_the_conditions_are_processes() {
    for text in [
        r"\X.a",
        r"\X.X -> a(X)",
        r"\X.(X -> a, \X.X -> b)",
        r"\X.X -> a :- b",
        "a(X) :- X -> b",
        "X -> a(Y) :- X -> Y",
        "X -> Y, Y -> a",
    ] {
        assert!(parse_program(&Source::new("test", text)).is_ok(), "{text}");
    }
}

#[test]
fn a_program_closes_its_free_links() {
    let (program, _) = parse_program(&Source::new("test", "a(X), X -> b(Y). Y -> c.")).unwrap();
    assert_eq!(
        abbreviated(&program).to_string(),
        r"\X Y.(a(X), X -> b(Y), Y -> c)"
    );
}

#[test]
fn guards_and_contexts_are_refused_by_name() {
    for (text, feature) in [
        ("R -> $p + $q :- $r := $p + $q | R -> $r.", "guards"),
        ("a :- 1 < 2 | b", "guards"),
        ("a($p:int) :- b", "process contexts"),
    ] {
        let errors = errors(text);
        assert!(
            errors.to_string().contains("not supported") && errors.to_string().contains(feature),
            "{errors}"
        );
        assert_eq!(errors.iter().count(), 1, "{errors}");
    }
}

#[test]
fn several_errors_are_reported_together() {
    let text = "a b. X → c.\n\\Y.(d(Y) e, \\Z.f).\ng(−1). ﬁn. (W).\nh :- i(V).\n{j}. k(\"l";
    insta::assert_snapshot!(errors(text));
}

#[test]
fn substitution_avoids_capture() {
    let [x, y] = ["X", "Y"].map(Link::new);
    for (text, result) in [
        ("X -> a(X, Z)", "Y -> a(Y, Z)"),
        (r"\X.X -> a, b(X)", r"\X.(X -> a), b(Y)"),
        (r"\Y.Y -> a(X, Y1)", r"\Y2.(Y2 -> a(Y, Y1))"),
        (r"\Y.Y -> a", r"\Y.(Y -> a)"),
        ("a(X) :- b(X)", "a(X) :- b(X)"),
    ] {
        assert_eq!(
            abbreviated(&process(text).substitute(y, x)).to_string(),
            result
        );
    }
    let free = process(r"\X.X -> a(Y), Z -> Y, (a(W) :- b(W))").free_links();
    assert_eq!(Vec::from_iter(free.iter().map(Link::to_string)), ["Y", "Z"]);
}

#[test]
fn deep_and_long_terms_read_and_print() {
    let nested =
        |open: &str, middle, close: &str| open.repeat(10_000) + middle + &close.repeat(10_000);
    let list = format!("[{}]", vec!["a"; 100_000].join(", "));
    for text in [
        nested("s(", "z", ")"),
        nested("a, (", "a, a", ")"),
        nested("a :- (", "a :- a", ")"),
        list,
    ] {
        let term = process(&text);
        assert!(abbreviated(&term).to_string() == text);
        assert!(Written(term, Notation::Abbreviated).wrapped(80).len() < 20 * text.len());
    }
}

#[test]
fn what_is_too_deep_is_refused() {
    for text in ["(".repeat(300_000), format!("[{}1]", "1,".repeat(300_000))] {
        assert!(errors(&text).to_string().contains("deeper than 250000"));
    }
}

fn terms() -> impl Strategy<Value = Term> {
    let link = || {
        prop::sample::select(vec![
            Link::new("X"),
            hidden_link(1),
            hidden_link(2),
            hidden_link(3),
        ])
    };
    let name = prop::sample::select(vec![".", "[]", "a", "A", "", "'"])
        .prop_map(|name| Name::Symbol(name.into()));
    let leaf = prop_oneof![
        1 => Just(Term::null()),
        1 => (link(), link()).prop_map(|(x, y)| Term::indirection(x, y)),
        6 => (link(), name, prop::collection::vec(link(), 0..3)).prop_map(|(x, p, ys)| Term::atom(x, p, ys)),
    ];
    leaf.prop_recursive(5, 12, 2, move |part| {
        let rule = |(left, right)| {
            Kind::Rule(lmno_kernel::dhl::Rule {
                name: None,
                left,
                right,
            })
            .into()
        };
        prop_oneof![
            4 => (part.clone(), part.clone()).prop_map(|(p, q)| Term::molecule(p, q)),
            6 => (link(), part.clone()).prop_map(|(x, p)| Term::creation(x, p)),
            1 => (part.clone(), part).prop_map(rule),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() })]

    #[test]
    fn printed_text_reads_back(term in terms(), width in 1..40usize) {
        let read = |notation| {
            let source = Source::new("test", Written(term.clone(), notation).wrapped(width));
            lmno_syntax::dhl::parse_schema(&source, &mut |_| Term::null()).unwrap()
        };
        prop_assert_eq!(&read(Notation::Literal), &term);
        let stated = Source::new("test", format!("{term:?}"));
        prop_assert_eq!(&lmno_syntax::dhl::parse_schema(&stated, &mut |_| Term::null()).unwrap(), &term);
        let as_rule = |right| lmno_kernel::dhl::Rule { name: None, left: Term::null(), right };
        prop_assert!(as_rule(read(Notation::Abbreviated)).is_variant_of(&as_rule(term.clone())));
    }

    #[test]
    fn no_text_panics_the_reader(text in r#"([aX_1(),.\\\[\]|'"$%+ é→]|:-|->|@@|/\*|\\x){0,16}"#) {
        if let Err(errors) = parse_program(&Source::new("test", text)) {
            prop_assert!(errors.to_string().starts_with("error"));
        }
    }
}

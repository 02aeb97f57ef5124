//! What a person sees when a text is refused.

use lmno_syntax::source::{Diagnostic, Diagnostics, Source};

use crate::{complaints, refusal};

fn shown(texts: &[&str]) -> String {
    let messages: Vec<_> = texts.iter().map(|text| refusal(text).to_string()).collect();
    messages.join("\n\n")
}

#[test]
fn syntax_errors() {
    insta::assert_snapshot!(shown(&[
        "a(b, c",
        "{a. b :- c.",
        "a(b].",
        "a :- b\nc :- d",
        "a :- b, c :- d",
        "a(X), 'b :- c",
        "a. /* b",
        "X",
        "<1,x>a :- b",
        "<>a :- b",
        "a((b :- c))",
        "a(X) :- shiny(X) | b",
        "a.b{c}",
        "n(N) :- N <= 3 | a",
        "n(N) :- M is N+1 | m(M)",
        "a -> b",
        "n(N) : - N > 0 | b",
        "n(N) :- N != 0 | b",
    ]));
}

#[test]
fn violations() {
    insta::assert_snapshot!(shown(&[
        "a(X),\nb(X),\nc,\nd,\ne,\nf(X).",
        "M<+>{a(X), $p} :- M<+>{$p}",
        "a(X), <^>b(X) :- c",
        "a(X,X) :- <2>b(X), c(X)",
        "M<2>N<2>M<2>a :- b",
        "a(N) :- M > N | b(M)",
        "{a :- b} :- {}",
    ]));
}

#[test]
fn pasted_characters() {
    insta::assert_snapshot!(shown(&["a :− b", "a(‘b’)", "a（b）", "café", "a\u{1b}[2J"]));
}

#[test]
fn columns_count_characters_and_underlines_count_cells() {
    insta::assert_snapshot!(shown(&["'日本語'(X,\tY) :- a(X)"]));
}

#[test]
fn long_lines_and_names_are_clipped() {
    let padding = "é".repeat(5000);
    let line = format!("a(X), '{padding}', b(X), '{padding}', c(X)");
    insta::assert_snapshot!(shown(&[&line]));
    assert!(shown(&[&format!("a '{padding}'")]).len() < 2000);
}

#[test]
fn several_errors_come_together_in_order() {
    let found = complaints("a(X) :- b.\nc d.\ntypedef.\nf :- X>0 | g.\nh(Y,Y,Y).");
    let expected = [
        "`X` occurs only once",
        "unexpected `d`",
        "`typedef`",
        "determines `X`",
        "`Y` occurs more",
    ];
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for (message, part) in found.iter().zip(expected) {
        assert!(message.contains(part), "{found:?}");
    }
    assert!(shown(&[&"a b.\n".repeat(1000)]).ends_with("only the first 20 messages are shown"));
}

#[test]
fn each_statement_of_a_membrane_gets_its_own_error() {
    for (text, wrong) in [
        ("{a b. ok. c d. {e f. ok}. ok :- g h}, x. i j.", "bdfhj"),
        ("{{a b. ok}. c d}/ :- ok. e f", "bdf"),
        ("m({a b. {ok. ok}. ok}, ok) :- ok. ok.", "b"),
        ("{a b}, {ok. ok}, ok. c d", "bd"),
    ] {
        let unexpected = wrong.chars().map(|name| format!("unexpected `{name}`"));
        assert_eq!(complaints(text), Vec::from_iter(unexpected), "{text}");
    }
    assert_eq!(complaints("{a b. c(}. ok").len(), 2);
}

#[test]
fn any_span_can_be_shown() {
    let source = Source::new("test.lmn", "é\n\n日本");
    for start in 0..12 {
        for end in 0..12 {
            let message = Diagnostic::warning("odd")
                .label(start..end, "here")
                .label(end..start, "");
            let messages = Diagnostics::one(&source, message);
            assert!(messages.render(false).starts_with("warning: odd"));
            assert!(messages.render(true).contains('\u{1b}'));
        }
    }
}

//! Large and deep texts, on the small stack of a test thread.

use lmno_kernel::spelling::MAX_DIGITS;
use lmno_kernel::term::Term;
use lmno_syntax::MAX_DEPTH;
use lmno_syntax::print::{compact, wrapped};
use lmno_syntax::source::MAX_BYTES;

use crate::{complaints, read};

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn ten_thousand_levels_read_and_print() {
    let deep = |open, core, close| nested(open, core, close, 10_000);
    for text in [
        deep("{", "a", "}"),
        deep("(a,", "a", ")"),
        deep("f(", "a", ")"),
        deep("f({", "a", "})"),
        deep("[", "a", "]"),
        deep("k:", "a", ""),
        deep("(a :- ", "a", ")"),
        deep("<1>", "a(X)", "") + ":-" + &deep("<1>", "b(X)", ""),
        format!("a(X) :- Y={} | b(Y)", deep("1+(", "X", ")")),
        format!("a(X) :- {} | b", deep("(", "X>0", ")")),
        format!("a(X) :- {} | b", deep("", "0<X", "-1")),
    ] {
        let term = read(&text);
        let (line, lines) = (term.to_string(), wrapped(&term, 80));
        assert!(
            read(&line) == term && read(&lines) == term,
            "{}",
            &text[..20]
        );
        assert!(lines.len() < 20 * line.len());
        let size = |term: &Term| {
            term.parts()
                .filter(|part| part.as_connector().is_none())
                .count()
        };
        assert_eq!(size(&read(&compact(&term))), size(&term));
    }
}

#[test]
fn a_list_of_a_hundred_thousand_is_flat() {
    let numbers: Vec<String> = (0..100_000).map(|n| n.to_string()).collect();
    let text = format!("r([{}])", numbers.join(","));
    let term = read(&text);
    assert!(compact(&term) == text);
    assert!(read(&term.to_string()) == term);
}

#[test]
fn a_long_guard_is_ordered_from_its_end() {
    let steps: Vec<String> = (0..20_000).map(|n| format!("X{n}=X{}+1", n + 1)).collect();
    let rule = read(&format!("a(X20000) :- {} | b(X0)", steps.join(","))).to_string();
    assert!(rule.contains(":- $x19999 = $x20000 + 1, $x19998 = $x19999 + 1,"));
}

#[test]
fn sixteen_mebibytes_are_read() {
    let line = format!("a. % {}\n", "-".repeat(250));
    assert_eq!(read(&line.repeat(1 << 16)).items().count(), 1 << 16);
}

#[test]
fn rules_nested_in_kept_heads_are_not_copied() {
    let found = complaints(&nested("(", "a", " \\ b :-)", 100));
    assert!(
        found
            .iter()
            .all(|message| message == "a rule occurs in a head")
    );
}

#[test]
fn past_a_limit_comes_one_refusal() {
    for (text, part) in [
        (" ".repeat(MAX_BYTES + 1), "longer than 32 MiB"),
        ("{".repeat(MAX_DEPTH + 1), "nesting is deeper"),
        ("<1>".repeat(MAX_DEPTH + 1), "nesting is deeper"),
        (nested("", "a", "+1", MAX_DEPTH + 2), "nesting is deeper"),
        ("1*".repeat(MAX_DEPTH + 1), "nesting is deeper"),
        ("7".repeat(MAX_DIGITS + 1), "digits"),
        (nested("<*>", "a :- b", "", 100), "copy more than"),
        ("<9223372036854775808>a :- b".to_owned(), "not a quantifier"),
    ] {
        let found = complaints(&text);
        assert!(
            matches!(&found[..], [message] if message.contains(part)),
            "{found:?}"
        );
    }
}

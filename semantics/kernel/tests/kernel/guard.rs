//! The value of each constraint (readings 14–16), with its near miss.

use lmno_budget::{Budget, Limit};
use lmno_kernel::check;

use crate::{QLMNTAL, rule, term};

fn applies(process: &str, text: &str) -> Result<bool, Limit> {
    check::applies(
        &term(process),
        &rule(text),
        QLMNTAL,
        &Budget::default().meter(),
    )
}

fn holds(guard: &str) -> bool {
    applies("go", &format!("go :- {guard} |")).unwrap()
}

#[test]
fn operations() {
    let integers = [
        ("7 + 2", "9"),
        ("7 - 2", "5"),
        ("7 * 2", "14"),
        ("7 / 2", "3"),
        ("-7 / 2", "-3"),
        ("7 mod 4", "3"),
        ("-7 mod 2", "-1"),
        ("'+'(7)", "7"),
        ("'-'(7)", "-7"),
        ("int(-2.5)", "-2"),
    ];
    for (expression, value) in integers {
        assert!(holds(&format!("{expression} =:= {value}")), "{expression}");
        assert!(
            !holds(&format!("{expression} =\\= {value}")),
            "{expression}"
        );
    }
    let floats = [
        ("7.0 +. 2.0", "9.0"),
        ("7.0 -. 2.0", "5.0"),
        ("7.0 *. 2.0", "14.0"),
        ("7.0 /. 2.0", "3.5"),
        ("'+.'(7.0)", "7.0"),
        ("'-.'(7.0)", "-7.0"),
        ("float(7)", "7.0"),
    ];
    for (expression, value) in floats {
        assert!(holds(&format!("{expression} =:=. {value}")), "{expression}");
        assert!(
            !holds(&format!("{expression} =\\=. {value}")),
            "{expression}"
        );
    }
    for undefined in [
        "1 / 0",
        "1 mod 0",
        "1.0 /. 0.0",
        "1 +. 1",
        "1.0 + 1.0",
        "int(1)",
    ] {
        assert!(!holds(&format!("$x = {undefined}")), "{undefined}");
    }
}

#[test]
fn comparisons() {
    let relations = [
        ("<", [true, false, false]),
        ("=<", [true, true, false]),
        (">", [false, false, true]),
        (">=", [false, true, true]),
        ("=:=", [false, true, false]),
        ("=\\=", [true, false, true]),
    ];
    for (relation, verdicts) in relations {
        assert_eq!(
            [1, 2, 3].map(|n| holds(&format!("{n} {relation} 2"))),
            verdicts,
            "{relation}"
        );
        assert_eq!(
            [1, 2, 3].map(|n| holds(&format!("{n}.0 {relation}. 2.0"))),
            verdicts,
            "{relation}"
        );
    }
    for (relation, same) in [("=", true), ("==", true), ("\\=", false), ("\\==", false)] {
        let text = format!("a(X), b(Y) :- X {relation} Y |");
        assert_eq!(applies("a(c), b(c)", &text), Ok(same), "{relation}");
        assert_eq!(applies("a(c), b(d)", &text), Ok(!same), "{relation}");
    }
}

#[test]
fn typed_contexts() {
    for (text, yes, no) in [
        (
            "a($x), b($x) :- ground($x) |",
            "a(f(c)), b(f(c))",
            "a(f(c)), b(f(d))",
        ),
        ("a(X) :- unary(X) |", "a(c)", "a(f(Y,Y))"),
        ("a(X) :- ground(X) |", "a(f(c))", "a(f(Y)), {c(Y)}"),
        ("a(X) :- ground(X) |", "a(c)", "a(X), {c(X)}"),
        (
            "{a($x), b($x), $p}/ :- ground($x) | $p",
            "{a(f(L7)), c(L7), b(f(L8)), c(L8)}",
            "{a(f(c)), b(c)}",
        ),
    ] {
        assert_eq!(
            (applies(yes, text), applies(no, text)),
            (Ok(true), Ok(false)),
            "{text}"
        );
    }
}

#[test]
fn the_copy_of_a_typed_context_shares_no_link_with_the_process() {
    let text = "{a($x), b($x), $p, @p}/ :- ground($x) | $p";
    let cell = |last| {
        format!("{{a(A), f(C,A), c(C), b(B), f(D,B), c(D), d(L9), {last}(L9), (d(X), e(X) :-)}}")
    };
    assert_eq!(applies(&cell("g"), text), Ok(true));
    assert_eq!(applies(&cell("e"), text), Ok(false));
}

#[test]
fn a_product_of_more_than_a_million_bits_is_undecided() {
    // 2 to the power of 2^n has 2^n + 1 bits.
    let squares = |n: usize| {
        let steps: Vec<String> = (1..=n)
            .map(|i| format!("$x{i} = $x{0} * $x{0}", i - 1))
            .collect();
        applies("go", &format!("go :- $x0 = 2, {} |", steps.join(", ")))
    };
    assert_eq!((squares(19), squares(20)), (Ok(true), Err(Limit::Size)));
}

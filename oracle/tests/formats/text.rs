//! Trees on a terminal.

use unicode_width::UnicodeWidthStr;

use crate::{NAMES, awkward_program, lmno, lmno_command, run};

fn assert_plain(text: &str) {
    assert!(
        !text.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'),
        "{text:?}"
    );
}

#[test]
fn names_cannot_steer_the_terminal() {
    for command in ["step", "run", "states"] {
        let printed = lmno(&[command, "-"], &awkward_program());
        assert_plain(&printed);
        for (_, shown) in NAMES {
            assert!(printed.contains(shown), "{shown} is not in {printed}");
        }
    }
    assert_plain(&lmno(&["equiv", "'\u{1b}c'", "b"], ""));
    assert_plain(&lmno(&["why-not", "-"], "a. '\u{1b}c' :- b."));
    assert_plain(&lmno(&["check", "-"], "a. '\u{1b}c' :- b."));
}

#[test]
fn errors_cannot_steer_the_terminal() {
    for arguments in [["step", "no\u{1b}[2Jfile"], ["step", "-"]] {
        let (code, _, errors) = run(lmno_command().args(arguments), "'\u{1b}c'(X,X,X).");
        assert_eq!(code, 2);
        assert_plain(&errors);
    }
}

#[test]
fn a_long_term_is_written_once() {
    let long = ["a"; 20].join(", ");
    let printed = lmno(&["step", "-", "--full"], &format!("{long}. <+>a :- ok."));
    assert_eq!(printed.matches("ρ₁ = ").count(), 1, "{printed}");
    assert!(printed.matches("ρ₁").count() > 1, "{printed}");
}

#[test]
fn a_deep_tree_goes_on_below_rather_than_off_the_edge() {
    let program = format!("{}a, (a :- b){}.", "{".repeat(16), "}".repeat(16));
    let printed = lmno(&["step", "-", "--full", "--width", "72"], &program);
    assert!(printed.lines().all(|line| line.width() <= 72), "{printed}");
    assert!(
        printed.contains("D₁, below") && printed.contains("\nD₁:\n"),
        "{printed}"
    );
    assert_eq!(printed.matches("(R2)").count(), 16);
}

#[test]
fn a_state_nests_its_atoms_as_the_program_does() {
    for engine in ["oracle", "fast"] {
        let printed = lmno(
            &["states", "-", "--engine", engine],
            "{flag(cracked)}, go. go :- x(y), z(b).",
        );
        assert!(
            printed.contains("x(y)")
                && printed.contains("z(b)")
                && printed.contains("{flag(cracked)}"),
            "{printed}"
        );
    }
}

#[test]
fn a_match_whose_guard_fails_shows_no_result() {
    let printed = lmno(
        &["why-not", "-", "--full"],
        "n(0). n($x) :- $y = 1 / $x | n($y).",
    );
    assert!(printed.contains("n(L1), 0(L1)  ↛  …\n"), "{printed}");
}

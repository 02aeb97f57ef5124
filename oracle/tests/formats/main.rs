//! The text, LaTeX, DOT, HTML and Coq formats, held against the programs that read them.
//!
//! A test that needs `pdflatex`, `dot`, `chromium` or `coqc` says so and passes if that is not on the `PATH`,
//! unless `LMNO_REQUIRE_TOOLS=1`.

#[cfg(unix)]
mod browser;
mod coq;
mod dot;
#[cfg(unix)]
mod html;
mod latex;
#[cfg(unix)]
mod live;
mod text;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// Names that mean something to one of the formats or to a terminal, as written and as shown.
const NAMES: [(&str, &str); 13] = [
    ("'</script>'", "'</script>'"),
    (r"'a_b%\x'", r"'a_b%\x'"),
    (r#"s("\"")"#, r#""\"""#),
    ("'--> <!--'", "'--> <!--'"),
    ("'<img src=x onerror=f()>'", "'<img src=x onerror=f()>'"),
    (r"'\N&lt;}{$#~^^41'", r"'\N&lt;}{$#~^^41'"),
    ("'p^id () :- !`'", "'p^id () :- !`'"),
    (r"'\'", r"'\'"),
    (r#"s("two\nlines")"#, r#""two\nlines""#),
    ("'\u{1b}[2J\u{7}\u{7f}'", r"'\u{1b}[2J\u{7}\u{7f}'"),
    ("'\u{9b}\t\u{202e}'", r"'\u{9b}\t\u{202e}'"),
    ("'日本'", "'日本'"),
    ("'éßж😀'", "'éßж😀'"),
];

/// A program that has all the [`NAMES`] in its process, its rule and its guard's values.
fn awkward_program() -> String {
    let names = NAMES.map(|(written, _)| written).join(", ");
    format!("{names}, v('</script>'). {names}, v($x) :- unary($x) | {{{names}}}, w($x).")
}

/// One use of each command that shows a result, with its standard input.
fn every_command() -> Vec<(Vec<&'static str>, String)> {
    let counter = "n(2). n($x) :- $x > 0, $y = $x - 1 | n($y).";
    let fork = "a, a. a :- b. a, b :- c.";
    let case = r#"{"name": "a_b%\u001b", "program": "a. a :- b.", "states": 2}"#;
    let directed = "X -> a(Y), Y -> b. X -> a(Y) :- X -> c(Y, Y).";
    let certificate = lmno(&["step", "-", "--format", "json"], fork);
    let commands: [(&[&str], &str); 18] = [
        (&["run", "-", "--trace"], counter),
        (&["states", "-", "--graph"], counter),
        (&["paper", "--list"], ""),
        (&["step", "-"], counter),
        (&["run", "-"], counter),
        (
            &["run", "-", "--max-steps", "0"],
            "{}, m{a(X,X), {b(Y)}}, c(Y,Z). c(X,Y) :- d(X,Y).",
        ),
        (&["states", "-"], fork),
        (&["states", "-", "--calculus", "dhlmntal"], directed),
        (&["equiv", "X=Y, {a(X)}", "{a(Y)}", "--full"], ""),
        (&["equiv", "a", "b"], ""),
        (&["verify", "-"], &certificate),
        (&["test", "-"], case),
        (&["diff", "-", "--engine", "fast"], fork),
        (&["check", "-", "--confluent"], fork),
        (
            &["why-not", "-"],
            "n(0), {a. a :- b}. n($x) :- $x > 0 | ok. {$p, @p}/ :- {$p}. <^>n(X) :- ok.",
        ),
        (&["compare", "@-", "a :- c", "--up-to", "1"], "a :- b."),
        (&["law", "$p, ()", "$p"], ""),
        (&["law", "{$p}, {$q}", "{$p, $q}"], ""),
    ];
    commands
        .map(|(arguments, input)| (arguments.to_vec(), input.to_owned()))
        .into()
}

/// Runs a command to its end, and gives its exit code, its output and its errors.
fn run(command: &mut Command, input: &str) -> (i32, String, String) {
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A command need not read its input.
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into());
    (output.status.code().unwrap(), out, errors)
}

fn lmno_command() -> Command {
    Command::new(env!("CARGO_BIN_EXE_lmno"))
}

/// What lmno prints, which must be an answer: yes, no or undecided.
fn lmno(arguments: &[&str], input: &str) -> String {
    let (code, output, errors) = run(lmno_command().args(arguments), input);
    assert!(
        matches!(code, 0 | 1 | 3) && !output.is_empty(),
        "{arguments:?}: {code} {errors}"
    );
    output
}

fn shown(format: &str, arguments: &[&str], input: &str) -> String {
    lmno(&[arguments, &["--format", format]].concat(), input)
}

/// What `lmno step` prints for a file with this name.
#[cfg(unix)]
fn shown_for_file(format: &str, name: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), "a. a :- b.").unwrap();
    run(
        lmno_command()
            .current_dir(&folder)
            .args(["step", name, "--format", format]),
        "",
    )
    .1
}

/// The first of these programs that is on the `PATH`.
fn tool(names: &[&str]) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let places = |name| std::env::split_paths(&path).map(move |folder| folder.join(name));
    let found = names.iter().flat_map(places).find(|place| place.is_file());
    if found.is_none() {
        let required = std::env::var_os("LMNO_REQUIRE_TOOLS").is_some_and(|value| value == "1");
        assert!(!required, "{} is not on the PATH", names[0]);
        // The test harness would swallow `eprintln!`.
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        let notice = format!("SKIPPED {test}: {} is not on the PATH\n", names[0]);
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    found
}

#[test]
fn options_that_do_not_fit_the_format_are_refused() {
    for (options, complaint) in [
        (&["--fragment"][..], "--fragment needs --format latex"),
        (
            &["--engine", "fast", "--format", "dot"],
            "leave out --engine fast",
        ),
        (&["--width", "3"], "--width"),
    ] {
        let (code, output, errors) = run(lmno_command().args(["states", "-"]).args(options), "a.");
        assert!(
            code == 2 && output.is_empty() && errors.contains(complaint),
            "{errors}"
        );
    }
}

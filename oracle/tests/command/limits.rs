use std::process::{Command, Stdio};

use serde_json::json;

use crate::{LMNO, lmno, piped};

#[test]
fn a_limit_gives_what_was_found_marked_incomplete() {
    let counter = "n(0). n(X) :- Y = X+1 | n(Y).";
    let found = lmno(&[
        "states",
        "-e",
        counter,
        "--max-states",
        "10",
        "--format",
        "json",
    ])
    .is(3, &[])
    .json();
    assert_eq!(
        (&found["complete"], &found["states"], &found["finals"]),
        (&json!(false), &json!(10), &json!([]))
    );
    lmno(&["run", "-e", counter, "--max-steps", "5"]).is(3, &["after 5 steps: n(5)", "incomplete"]);
    lmno(&["run", "-e", "a. a :- b. b :- a."]).is(3, &["comes back"]);
    lmno(&["step", "-e", "go. go :- <?>a.", "--max-steps", "3"])
        .is(3, &["3 successors:\n  ()\n  a\n  a, a\n", "incomplete"]);
}

#[test]
fn a_limit_that_is_just_met_is_no_limit() {
    lmno(&["states", "-e", "a, a. a :- b.", "--max-states", "3"]).is(0, &["states: 3"]);
    lmno(&["run", "-e", "a, a. a :- b.", "--max-steps", "2"]).is(0, &["final state"]);
}

#[test]
fn searches_obey_time_and_memory() {
    let endless = [
        "-e",
        "n(0). n(X) :- Y = X+1 | n(Y).",
        "--max-states",
        "1000000000",
        "--max-steps",
        "1000000000",
    ];
    for command in [
        &["states"][..],
        &["states", "--engine", "fast"],
        &["run"],
        &["check", "--terminating"],
    ] {
        lmno(&[command, &endless, &["--timeout", "0.2"]].concat()).is(3, &["time limit"]);
    }
    lmno(&[&["states"][..], &endless, &["--max-memory", "1"]].concat()).is(3, &["memory limit"]);
}

#[test]
fn huge_counts_and_numbers_end_quickly() {
    lmno(&["step", "-e", "a. <1000000000>a :- b."]).is(0, &["0 successors"]);
    lmno(&["step", "-e", "go. go :- <1000000000>a."]).is(3, &["size limit"]);
    lmno(&["states", "-e", "n(2). n(X) :- Y = X*X | n(Y)."]).is(3, &["incomplete"]);
}

#[test]
fn deeply_nested_quantifiers_end_as_undecided() {
    for quantifier in ["<1>", "<^>"] {
        let program = format!("a. {}a :- b.", quantifier.repeat(10_000));
        piped(program.as_bytes(), &["step", "-"]).is(3, &["one search"]);
    }
}

#[test]
fn deep_and_long_terms_take_a_checked_step() {
    let deep = format!("{}a. a :- b{}", "{".repeat(10_000), "}".repeat(10_000));
    let long = format!("go, r([{}]). go :- done.", ["1"; 20_000].join(","));
    for program in [deep, long] {
        let certificate = piped(program.as_bytes(), &["step", "-", "--format", "json"]);
        piped(certificate.is(0, &[]).out.as_bytes(), &["verify", "-"]).is(0, &["1 judgement"]);
    }
}

#[test]
fn the_fast_engine_prints_the_same_on_any_number_of_threads() {
    let program = "p(1), p(2), p(3), p(4), p(5), p(6), t(0). \
                   p(X), t(N) :- M = N + 1, Y = X * 7 + N | q(Y), t(M).";
    let on = |threads| {
        lmno(&[
            "states",
            "--engine",
            "fast",
            "-e",
            program,
            "--threads",
            threads,
        ])
    };
    let alone = on("1").is(0, &["final states: 720"]).out.clone();
    assert!(
        ["2", "3", "8"]
            .iter()
            .all(|threads| on(threads).out == alone)
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_text_too_dense_for_the_system_s_limit_is_undecided() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("dense.lmn");
    std::fs::write(&file, "a(1),".repeat(3 << 20)).unwrap();
    let script = r#"ulimit -v 500000 && exec "$0" check "$1""#;
    let output = Command::new("sh")
        .args(["-c", script, LMNO])
        .arg(file)
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(3) && message.contains("memory"),
        "{output:?}"
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = Command::new(LMNO)
        .args(["paper", "--full"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &b""[..])
    );
}

#[test]
fn messages_have_no_colour_in_a_pipe() {
    assert!(
        !lmno(&["step", "-e", "a(X,X,X)"])
            .is(2, &["Link Condition", "^"])
            .err
            .contains('\x1b')
    );
}

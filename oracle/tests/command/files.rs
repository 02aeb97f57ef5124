use std::fs;

use crate::{lmno, piped};

#[test]
fn the_readings_hold_on_both_engines() {
    lmno(&["test", "tests/cases"]).is(0, &[" passed, 0 failed"]);
    lmno(&["test", "tests/cases/readings.jsonl", "--engine", "fast"]).is(0, &[" passed, 0 failed"]);
}

#[test]
fn each_expectation_of_a_case_can_fail() {
    for (expectation, words) in [
        (r#""states": 2"#, "expected 2 states, found 3"),
        (r#""transitions": 3"#, "expected 3 transitions, found 2"),
        (r#""final_count": 0"#, "expected 0 final states"),
        (r#""finals": ["b"]"#, "missing final state `b`"),
        (r#""finals": []"#, "unexpected final state `b, b`"),
        (r#""refused": "why""#, "to be refused"),
    ] {
        let case = format!(r#"{{"name": "x", "program": "a, a. a :- b.", {expectation}}}"#);
        piped(case.as_bytes(), &["test", "-"]).is(1, &[words, "0 passed, 1 failed"]);
    }
    piped(br#"{"name": "x", "program": "a(X,X,X)"}"#, &["test", "-"]).is(1, &["Link Condition"]);
    piped(
        br#"{"name": "x", "program": "a. a :- a, a.", "finals": []}"#,
        &["test", "-", "--max-states", "9"],
    )
    .is(3, &["UNDECIDED"]);
    piped(b"\n", &["test", "-"]).is(2, &["no case"]);
    piped(b"\n{\"name\": \"x\"", &["test", "-"]).is(2, &[":2:"]);
}

#[test]
fn slim_tests_and_known_differences() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    fs::write(path("one.lmntest"), "a. a :- b. a :- c.\r\nc\r\nok\r\n").unwrap();
    fs::write(path("two.lmntest"), "a. a :- .\n\nok").unwrap();
    fs::write(path("three.lmntest"), "a. a :- b.\nb\nng\n").unwrap();
    fs::write(
        path("known"),
        r#"{"name": "three", "verdict": "ok", "reason": "b is final"}"#,
    )
    .unwrap();
    lmno(&["test", &path("")]).is(1, &["FAILED three", "2 passed, 1 failed"]);
    lmno(&["test", &path(""), "--known-differences", &path("known")]).is(
        0,
        &["known difference three: b is final", "3 passed, 0 failed"],
    );
    for (known, words) in [
        (
            r#"{"name": "three", "verdict": "ok"}"#,
            "a name and a reason",
        ),
        (
            r#"{"name": "three", "verdict": "OK", "reason": ""}"#,
            "neither",
        ),
    ] {
        let arguments = ["test", &path(""), "--known-differences", "-"];
        piped(known.as_bytes(), &arguments).is(2, &[words]);
    }
}

#[test]
fn documents_are_read_as_people_save_them() {
    let case = "{\"name\": \"x\", \"program\": \"a. a :- b.\", \"states\": 2}".to_owned();
    let certificate = lmno(&["step", "-e", "a. a :- b.", "--format", "json"]).out;
    for (command, text) in [("test", case), ("verify", certificate)] {
        let saved = format!("\u{feff}\r\n{}\r\n\r\n", text.trim());
        let utf16: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [saved.as_bytes(), &utf16] {
            piped(bytes, &[command, "-"]).is(0, &[]);
        }
    }
}

#[test]
fn an_encoding_that_would_change_a_name_must_be_given() {
    piped(b"a. % \x93\xfa\x96\x7b\na :- b", &["states", "-"]).is(0, &["states: 2"]);
    piped(b"'\x93\xfa\x96\x7b'", &["states", "-"]).is(2, &["--encoding"]);
    piped(
        b"'\x93\xfa\x96\x7b'",
        &["states", "-", "--encoding", "shift_jis"],
    )
    .is(0, &["日本"]);
    lmno(&["states", "no/such/file"]).is(2, &["cannot read no/such/file"]);
}

#[test]
fn an_output_file_is_replaced_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out").to_str().unwrap().to_owned();
    fs::write(&file, "old").unwrap();
    lmno(&["step", "-e", "a(", "-o", &file]).is(2, &[]);
    assert_eq!(fs::read_to_string(&file).unwrap(), "old");
    assert_eq!(lmno(&["step", "-e", "a", "-o", &file]).is(0, &[]).out, "");
    assert_eq!(
        fs::read_to_string(&file).unwrap(),
        lmno(&["step", "-e", "a"]).out
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

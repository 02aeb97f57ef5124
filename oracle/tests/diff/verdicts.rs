//! Each verdict, on one program.

use serde_json::Value;

use crate::{Desk, Ran, canned, scripted};

const FORK: &str = "a. a :- b. a :- c.";

fn judged(program: &str, keys: &str) -> Ran {
    Desk::new().diff(
        &canned(keys),
        &["-e", program, "--shrink", "0", "--max-states", "20"],
    )
}

#[test]
fn states_are_compared_up_to_congruence_and_in_any_order() {
    judged(
        FORK,
        r#""states":["a","(), c","X=X, b"],"transitions":[[0,2],[0,1],[0,1]]"#,
    )
    .shows(0, &["-e: agrees"]);
    judged("p(X), q(X).", r#""states":["q(p)"],"transitions":[]"#).shows(0, &[]);
}

#[test]
fn equal_counts_are_not_enough() {
    judged(
        FORK,
        r#""states":["a","b","d"],"transitions":[[0,1],[0,2]]"#,
    )
    .shows(1, &["missing step", "to   c", "instead to\n      d"]);
    judged(
        FORK,
        r#""states":["a","b","c"],"transitions":[[0,1],[1,2]]"#,
    )
    .shows(1, &["missing step"]);
}

#[test]
fn a_missing_step_comes_with_its_certificate_and_a_case_that_replays() {
    let (desk, engine) = (
        Desk::new(),
        canned(r#""states":["a","b"],"transitions":[[0,1]]"#),
    );
    let report = desk
        .diff(
            &engine,
            &["-e", "a. a :- b. b :- c.", "--shrink=0", "--format=json"],
        )
        .shows(1, &[])
        .json();
    let file = |key: &str| report["groups"][0][key].as_str().unwrap();
    assert_eq!(report["groups"][0]["verdict"], "missing_step");
    desk.lmno(&["verify", file("certificate_file")])
        .shows(0, &["b :- c"]);
    desk.lmno(&["test", file("case_file")])
        .shows(0, &["1 passed, 0 failed"]);
    desk.lmno(&["test", "lmno-failures", "--engine", &engine])
        .shows(1, &["missing step", "0 passed, 1 failed"]);
    let reproduce = shell_words::split(file("reproduce")).unwrap();
    desk.lmno(
        &reproduce[1..]
            .iter()
            .map(String::as_str)
            .collect::<Vec<_>>(),
    )
    .shows(1, &["missing step"]);
}

#[test]
fn an_invented_step_comes_with_the_successors_that_exist() {
    let keys = r#""states":["a","b","c"],"transitions":[[0,1],[0,2],[0,0]]"#;
    judged(FORK, keys).shows(
        1,
        &[
            "invented step",
            "the successors that exist are\n      b\n      c",
        ],
    );
    judged("a.", r#""states":["b"],"transitions":[]"#).shows(1, &["the initial state differs"]);
}

#[test]
fn states_that_differ_in_their_rules_are_not_counted_twice() {
    let twins = r#""states":["a","a"],"transitions":[[0,1]]"#;
    judged("a. a :- uniq | a.", twins).shows(0, &[]);
    judged("a. a :- a.", twins).shows(1, &["one state counted twice"]);
}

#[test]
fn a_single_path_must_end_in_a_final_state() {
    judged(FORK, r#""final":"c""#).shows(0, &[]);
    judged(FORK, r#""final":"a""#).shows(1, &["wrong final state", "which has a step to"]);
    judged(FORK, r#""final":"d""#).shows(1, &["wrong final state", "the final states are"]);
}

#[test]
fn ill_formed_output_is_named() {
    for (keys, sign) in [
        (
            r#""states":["a("],"transitions":[]"#,
            "a state is not a process",
        ),
        (
            r#""states":["a(X,X,X)"],"transitions":[]"#,
            "Link Condition",
        ),
        (r#""states":["a"],"transitions":[[0,1]]"#, "not listed"),
        (r#""states":[],"transitions":[]"#, "no initial state"),
        (
            r#""states":["a","z"],"transitions":[]"#,
            "no transition leads to a state",
        ),
        (r#""states":["a"]"#, "holds no answer"),
        (r#""states":7"#, "not a reply"),
    ] {
        judged("a.", keys).shows(1, &["ill-formed output", sign]);
    }
    Desk::new()
        .diff(&scripted(r#"id=77; keys='"final":"a"'"#), &["-e", "a."])
        .shows(1, &["wrong id"]);
}

#[test]
fn a_run_that_compared_nothing_fails() {
    judged(FORK, r#""unsupported":"too hard""#)
        .shows(1, &["declined: too hard", "nothing was compared"]);
    judged(
        FORK,
        r#""states":["a","b"],"transitions":[[0,1]],"complete":false"#,
    )
    .shows(1, &["declined"]);
    Desk::new()
        .diff("fast", &["--generate", "0"])
        .shows(1, &["nothing was compared"]);
}

#[test]
fn an_endless_program_is_undecided_unless_a_difference_is_certain() {
    let endless = "a. a :- a, a.";
    judged(
        endless,
        r#""states":["a","a,a"],"transitions":[[0,1]],"complete":false"#,
    )
    .shows(3, &["oracle undecided"]);
    judged(endless, r#""final":"b""#).shows(3, &["oracle undecided"]);
    judged(
        endless,
        r#""states":["a","b"],"transitions":[[0,1]],"complete":false"#,
    )
    .shows(1, &["invented step"]);
    judged(endless, r#""states":["a"],"transitions":[]"#).shows(1, &["missing step"]);
}

#[test]
fn only_the_start_of_an_endless_space_is_asked_for() {
    let (desk, engine) = (
        Desk::new(),
        scripted(r#"echo "$line" > log; keys='"final":"b"'"#),
    );
    let counter = "t(0). t(X) :- Y = X + 1 | t(Y).";
    desk.diff(&engine, &["-e", counter, "--timeout", "2"])
        .shows(3, &["oracle undecided"]);
    assert!(desk.read("log").contains(r#""max_states":200}"#));
}

#[test]
fn the_engine_is_started_once_and_gets_files_as_written() {
    let (desk, text) = (Desk::new(), "% a comment\na.  <1,2>b :- c.\n");
    std::fs::write(desk.path("p.lmn"), text).unwrap();
    let engine = scripted(r#"printf '%s\n' "$line" >> log; keys='"final":"a"'"#)
        .replace("cmd:", "cmd:echo >> starts; ");
    desk.diff(
        &engine,
        &[
            "p.lmn",
            "-e",
            "a.",
            "--silent-connectors",
            "--max-states",
            "50",
        ],
    )
    .shows(0, &["2 agreed"]);
    let log = desk.read("log");
    let mut requests = log
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let request = requests.find(|request| request["program"] == text).unwrap();
    assert_eq!(
        (
            &request["calculus"],
            &request["silent_connectors"],
            &request["max_states"]
        ),
        (&"qlmntal".into(), &true.into(), &50.into())
    );
    assert_eq!(desk.read("starts"), "\n");
}

#[test]
fn an_ill_formed_program_is_bad_input_unless_a_case_says_so() {
    let desk = Desk::new();
    desk.diff("fast", &["-e", "a(X,X,X)."])
        .shows(2, &["Link Condition"]);
    std::fs::write(
        desk.path("c.jsonl"),
        r#"{"name": "bad", "program": "a(X,X,X).", "refused": "three ends"}"#,
    )
    .unwrap();
    desk.diff("fast", &["c.jsonl"]).shows(0, &["bad: agrees"]);
    desk.diff(&canned(r#""final":"a""#), &["c.jsonl"])
        .shows(1, &["an ill-formed program is run"]);
}

#[test]
fn a_case_that_the_oracle_cannot_settle_does_not_pass_because_one_path_is_right() {
    let desk = Desk::new();
    let case = r#"{"name": "endless", "program": "a. a :- b. a :- a, a.", "states": 7000}"#;
    std::fs::write(desk.path("c.jsonl"), case).unwrap();
    let engine = canned(r#""final":"b""#);
    desk.lmno(&["test", "c.jsonl", "--max-states", "20", "--engine", &engine])
        .shows(3, &["UNDECIDED endless", "0 passed"]);
}

#[test]
fn the_commands_of_a_finding_keep_its_limits_and_its_folder() {
    let engine = canned(r#""states":["a"],"transitions":[]"#);
    let limits = ["--max-states=300", "--max-steps=40"];
    let arguments = [
        &["-e", "a. a :- b.", "--shrink=0", "--save=-x"],
        &limits[..],
    ]
    .concat();
    Desk::new().diff(&engine, &arguments).shows(
        1,
        &[
            "lmno verify ./-x/",
            "lmno diff ./-x/",
            "--max-states 300 --max-steps 40",
        ],
    );
}

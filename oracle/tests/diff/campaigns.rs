//! Campaigns: shrinking, grouping, shards, resuming, and the stored formats.

use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::{Desk, fixture, scripted};

/// An engine that dies on any program with `uniq` or a named membrane `m`, and declines the others.
fn fragile() -> String {
    scripted(r#"case $line in *uniq*|*m{*) exit 9;; esac; keys='"unsupported":"no"'"#)
}

#[test]
fn the_fast_engine_agrees_with_the_oracle_on_a_seeded_campaign() {
    let report = Desk::new()
        .diff(
            "fast",
            &[
                "--generate",
                "600",
                "--enumerate",
                "3",
                "--seed",
                "1",
                "--format",
                "json",
            ],
        )
        .shows(0, &[])
        .json();
    let count = |key: &Value| key.as_u64().unwrap();
    let agreed = count(&report["verdicts"]["agrees"]);
    assert!(agreed > 680, "{report}");
    assert!(
        count(&report["stepping"]) > agreed * 2 / 3 && count(&report["rewritings"]) == agreed,
        "{report}"
    );
    let rules: Vec<&String> = report["rules"].as_object().unwrap().keys().collect();
    assert_eq!(rules, ["CardCond", "NegCond", "R2", "R4", "R5", "R6", "RQ"]);
}

#[test]
fn failures_are_shrunk_and_each_bug_is_reported_once() {
    let report = Desk::new()
        .diff(&fragile(), &["--generate", "60", "--format", "json"])
        .shows(1, &[])
        .json();
    let groups = report["groups"].as_array().unwrap();
    let programs: Vec<&str> = groups
        .iter()
        .map(|group| group["program"].as_str().unwrap())
        .collect();
    assert!(report["verdicts"]["crash"].as_u64() > Some(5), "{report}");
    assert_eq!(programs.len(), 2, "{programs:?}");
    assert!(
        programs.contains(&"m{}.") && programs.iter().all(|program| program.len() < 20),
        "{programs:?}"
    );
}

#[test]
fn merged_shards_are_the_whole_campaign() {
    let (desk, engine) = (Desk::new(), fragile());
    let campaign = |more: &[&str]| {
        desk.diff(
            &engine,
            &[
                &[
                    "-e",
                    "a.",
                    "--enumerate",
                    "2",
                    "--generate",
                    "25",
                    "--format",
                    "json",
                ],
                more,
            ]
            .concat(),
        )
    };
    for shard in ["0", "1", "2"] {
        campaign(&[
            "--shard",
            &format!("{shard}/3"),
            "--report",
            shard,
            "--threads",
            "1",
        ]);
    }
    let mut whole = campaign(&[]).shows(1, &[]).json();
    let mut merged = desk
        .lmno(&["diff", "--merge", "2", "0", "1", "--format", "json"])
        .shows(1, &[])
        .json();
    assert_ne!(whole["shards"].take(), merged["shards"].take());
    assert_eq!(whole, merged);

    desk.lmno(&["diff", "--merge", "1", "1"])
        .shows(2, &["shard 1/3 is given twice"]);
    campaign(&["--shard", "2/3", "--report", "2", "--seed", "5"]);
    desk.lmno(&["diff", "--merge", "1", "2"])
        .shows(2, &["another campaign"]);
}

#[test]
fn a_merge_that_lacks_a_shard_is_undecided() {
    let desk = Desk::new();
    desk.diff(
        "fast",
        &["--generate", "10", "--shard", "1/2", "--report", "half"],
    )
    .shows(0, &[]);
    desk.lmno(&["diff", "--merge", "half", "--junit", "out.xml"])
        .shows(3, &["only shard 1/2"]);
    assert!(desk.read("out.xml").contains("the campaign is incomplete"));

    let mut doubled: Value = serde_json::from_str(&desk.read("half")).unwrap();
    let again = serde_json::json!({"shard": 1, "of": 2, "done": 0, "total": 0});
    doubled["shards"].as_array_mut().unwrap().push(again);
    std::fs::write(desk.path("doubled"), doubled.to_string()).unwrap();
    desk.lmno(&["diff", "--merge", "doubled"])
        .shows(2, &["not a report"]);

    desk.diff("fast", &["-e", "a.", "--shard", "2/2", "--report", "empty"])
        .shows(1, &["nothing was compared"]);
    desk.lmno(&["diff", "--merge", "empty"])
        .shows(3, &["only shard 2/2"]);
    desk.diff("fast", &["--shard", "3/2"])
        .shows(2, &["expected I/N"]);
}

#[test]
fn a_campaign_that_is_killed_resumes_where_it_was() {
    let desk = Desk::new();
    let engine =
        scripted(r#"echo >> asked; test -e quick || sleep 0.05; keys='"unsupported":"no"'"#);
    let arguments = [
        "diff",
        "--engine",
        &engine,
        "--generate",
        "400",
        "--format",
        "json",
        "--threads",
        "1",
        "--report",
        "report",
    ];
    let mut lmno = desk
        .command(&arguments)
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let done = || {
        serde_json::from_str::<Value>(&desk.read("report"))
            .map_or(0, |report| report["shards"][0]["done"].as_u64().unwrap())
    };
    while done() == 0 && lmno.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(20));
    }
    lmno.kill().unwrap();
    lmno.wait().unwrap();
    let done = done();
    desk.diff("fast", &["--generate", "1", "--report", "report"])
        .shows(2, &["unfinished"]);
    desk.lmno(&[
        "diff",
        "--merge",
        &fixture("report.json"),
        "--report",
        "report",
    ])
    .shows(2, &["unfinished"]);
    for _ in 0..2 {
        desk.lmno(&["diff", "--merge", "report", "--report", "so-far"])
            .shows(3, &["incomplete"]);
    }

    std::fs::write(desk.path("quick"), "").unwrap();
    std::fs::write(desk.path("asked"), "").unwrap();
    let resumed = desk
        .lmno(&arguments)
        .shows(1, &[&format!("resuming after {done} of 400")])
        .json();
    assert_eq!(desk.read("asked").len() as u64, 400 - done);
    assert_eq!(resumed, desk.lmno(&arguments).json());
}

#[test]
fn a_file_that_is_no_report_is_not_overwritten() {
    let desk = Desk::new();
    std::fs::write(desk.path("notes"), "mine").unwrap();
    desk.diff("fast", &["--generate", "1", "--report", "notes"])
        .shows(2, &["not a report"]);
    desk.lmno(&[
        "diff",
        "--merge",
        &fixture("report.json"),
        "--report",
        "notes",
    ])
    .shows(2, &["not a report"]);
    assert_eq!(desk.read("notes"), "mine");
}

#[test]
fn an_unknown_feature_is_refused() {
    let desk = Desk::new();
    desk.diff("fast", &["--without", "wings"])
        .shows(2, &["`wings` is no feature", "membranes"]);
}

#[test]
fn junit_keeps_an_engines_text_as_text() {
    let desk = Desk::new();
    desk.diff(
        &scripted(r"printf '<b>&\033\0' >&2; exit"),
        &["-e", "'</failure>'.", "--shrink", "0", "--junit", "out.xml"],
    )
    .shows(1, &[]);
    let xml = desk.read("out.xml");
    assert!(
        xml.contains(r#"tests="2" failures="1""#) && xml.contains("&#60;b&#62;&#38;"),
        "{xml}"
    );
    assert_eq!(xml.matches("</failure>").count(), 1);
    assert!(!xml.contains(|c: char| c.is_control() && c != '\n'));
}

#[test]
fn junit_has_times_and_a_name_for_each_program() {
    let desk = Desk::new();
    let arguments = ["-e", "a.", "-e", "b.", "-e", "a.", "--junit", "out.xml"];
    desk.diff("fast", &arguments).shows(0, &[]);
    let xml = desk.read("out.xml");
    for name in ["a.", "b.", "a. (2)"] {
        assert!(xml.contains(&format!(r#"name="{name}" time=""#)), "{xml}");
    }
    assert_eq!(xml.matches(" time=").count(), xml.matches("<test").count());
}

#[test]
fn an_engine_outside_gets_the_extensions_only_on_request() {
    let (desk, engine) = (
        Desk::new(),
        scripted(r#"echo "$line" >> log; keys='"unsupported":"no"'"#),
    );
    let has_hyperlinks = |more: &[&str]| {
        desk.diff(&engine, &[&["--generate", "40"], more].concat());
        desk.read("log").contains("!H")
    };
    assert!(!has_hyperlinks(&[]) && has_hyperlinks(&["--with", "hyperlinks"]));
}

#[test]
fn stored_reports_and_cases_are_still_read() {
    let desk = Desk::new();
    let merged = desk
        .lmno(&[
            "diff",
            "--merge",
            &fixture("report.json"),
            "--format",
            "json",
        ])
        .shows(1, &[])
        .json();
    assert_eq!(
        merged,
        serde_json::from_str::<Value>(&desk.read(&fixture("report.json"))).unwrap()
    );
    let file = |key: &str| merged["groups"][0][key].as_str().unwrap();
    assert_eq!(
        desk.read(file("case_file")),
        desk.read(&fixture("failure.jsonl"))
    );
    desk.lmno(&["verify", file("certificate_file")])
        .shows(0, &[]);
    desk.lmno(&["test", &fixture("failure.jsonl")])
        .shows(0, &["1 passed"]);
}

#[test]
fn the_example_engine_agrees_and_a_slip_in_it_is_found() {
    if Command::new("python3").arg("--version").output().is_err() {
        return eprintln!("skipped: python3 is not installed");
    }
    let desk = Desk::new();
    let example = desk.read(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../examples/engine.py"
    ));
    let arguments = [
        "--generate",
        "60",
        "--without",
        "links,membranes,quantifiers,guards,body-rules,rule-names,quoted-names",
    ];
    std::fs::write(desk.path("right.py"), &example).unwrap();
    desk.diff("cmd:python3 right.py", &arguments)
        .shows(0, &[" 0 failed"]);
    std::fs::write(
        desk.path("wrong.py"),
        example.replace("if head - state:", "if set(head) - set(state):"),
    )
    .unwrap();
    desk.diff("cmd:python3 wrong.py", &arguments)
        .shows(1, &["invented step", "a. a, a :- ()."]);
}

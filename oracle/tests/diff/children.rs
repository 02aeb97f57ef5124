//! Engines that hang, die, flood their output or are not there.

use std::process::Stdio;
use std::time::Duration;

use crate::{Desk, canned, scripted};

/// Starts a grandchild that adds to the file `beats` for as long as it lives, and waits for it.
const HANGS: &str = "(while echo >> beats; do sleep 0.02; done) & wait";

fn assert_nothing_is_left(desk: &Desk) {
    let beats = || {
        std::thread::sleep(Duration::from_millis(300));
        desk.read("beats").len()
    };
    assert!(
        (0..10).any(|_| beats() == beats()),
        "the engine's child lives on"
    );
    assert_ne!(desk.read("beats"), "");
}

#[test]
fn an_engine_that_hangs_is_ended_with_all_that_it_started() {
    let desk = Desk::new();
    desk.diff(
        &scripted(HANGS),
        &["-e", "a.", "--timeout", "1", "--shrink", "0"],
    )
    .shows(1, &["time-out", "--timeout 1"]);
    assert_nothing_is_left(&desk);
}

#[test]
fn so_it_is_when_lmno_is_killed() {
    let desk = Desk::new();
    let mut lmno = desk
        .command(&["diff", "--engine", &scripted(HANGS), "-e", "a."])
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while desk.read("beats").is_empty() && lmno.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(10));
    }
    lmno.kill().unwrap();
    lmno.wait().unwrap();
    assert_nothing_is_left(&desk);
}

#[test]
fn a_campaign_gives_up_on_an_engine_that_never_answers() {
    let arguments = [
        "--enumerate",
        "2",
        "--without",
        "membranes",
        "--generate",
        "1000",
        "--timeout",
        "0.1",
        "--shrink",
        "0",
    ];
    Desk::new()
        .diff(&scripted("sleep 60"), &arguments)
        .shows(1, &["time-out", "incomplete: stopped after"]);
}

#[test]
fn an_engine_that_dies_is_quoted_and_started_again() {
    let dies_once =
        scripted(r#"test -e died || { touch died; echo oops >&2; exit 7; }; keys='"final":"a"'"#);
    let arguments = ["-e", "a.", "-e", "a.", "--shrink", "0"];
    Desk::new().diff(&dies_once, &arguments).shows(
        1,
        &["crash", "exit status: 7", "oops", "1 agreed, 1 failed"],
    );
}

#[test]
fn floods_are_cut_short() {
    let desk = Desk::new();
    desk.diff(&scripted("yes"), &["-e", "a."])
        .shows(1, &["ill-formed output", "debugging text"]);
    desk.diff(&scripted("cat /dev/zero"), &["-e", "a.", "--shrink", "0"])
        .shows(1, &["floods its output"]);
    let noisy = canned(r#""final":"a""#).replace("cmd:", "cmd:head -c 3000000 /dev/zero >&2; ");
    desk.diff(&noisy, &["-e", "a."]).shows(0, &["agrees"]);
}

#[test]
fn an_engine_that_is_not_there_is_bad_input() {
    let desk = Desk::new();
    desk.diff("cmd:./no-such-engine", &["-e", "a."])
        .shows(2, &["cannot start the engine `./no-such-engine`"]);
    desk.diff("quick", &["-e", "a."])
        .shows(2, &["expected fast, slim"]);
}

#[test]
fn an_engine_that_fails_on_a_trivial_program_is_told_why() {
    let desk = Desk::new();
    for (engine, why) in [
        ("cmd:echo no such file >&2; exit 2", "no such file"),
        (
            "cmd:echo loading; cat",
            "debugging text belongs on standard error",
        ),
        (
            &format!("{} | sort", canned(r#""final":"b""#)),
            "must flush",
        ),
    ] {
        desk.diff(engine, &["--generate", "50", "--timeout", "1"])
            .shows(2, &["cannot run even the program", why]);
    }
    assert!(!desk.path("lmno-failures").exists());
}

#[test]
fn a_failure_on_a_rewriting_counts_even_if_it_does_not_repeat() {
    let dies_second = scripted(r#"test $id = 2 && exit 7; keys='"final":"a"'"#);
    Desk::new()
        .diff(&dies_second, &["-e", "a.", "--rewritings", "1"])
        .shows(1, &["crash", "exit status: 7"]);
}

#[test]
fn a_campaign_that_gave_up_goes_on_when_the_engine_is_mended() {
    let desk = Desk::new();
    let engine = scripted(r#"test -e mended || sleep 60; keys='"unsupported":"no"'"#);
    let arguments = [
        "--enumerate=3",
        "--without=membranes,quantifiers",
        "--timeout=0.2",
        "--shrink=0",
        "--threads=1",
        "--report=report",
    ];
    desk.diff(&engine, &arguments).shows(1, &["incomplete"]);
    std::fs::write(desk.path("mended"), "").unwrap();
    desk.diff(&engine, &arguments)
        .shows(1, &["resuming", "declined: no"]);
    assert!(desk.read("report").contains(r#""complete": true"#));
}

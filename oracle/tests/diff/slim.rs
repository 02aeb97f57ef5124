//! The SLIM driver: with scripts that replay recorded output, and with the real engine if it is installed.

use std::os::unix::fs::PermissionsExt;

use crate::{Desk, Ran};

const RECORDED: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tester/src/engines/slim/recorded"
);

/// Runs the program `name` with an `LMNTAL_HOME` whose compiler and SLIM log their arguments and replay the recording.
fn replayed(desk: &Desk, name: &str, arguments: &[&str]) -> Ran {
    let slim = format!(
        "case \"$*\" in *--dump-json*) kind=json;; *--nd*) kind=nd;; *) kind=run;; esac; cat '{RECORDED}/{name}.'$kind.txt"
    );
    std::fs::create_dir_all(desk.path("bin")).unwrap();
    for (program, body) in [("bin/lmntal", "echo code"), ("bin/slim", &slim)] {
        std::fs::write(
            desk.path(program),
            format!("#!/bin/sh\necho \"$*\" >> log\n{body}\n"),
        )
        .unwrap();
        std::fs::set_permissions(desk.path(program), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let mut command = desk.command(&[
        "diff",
        "--engine",
        "slim",
        "--shrink",
        "0",
        &format!("{RECORDED}/{name}.lmn"),
    ]);
    Ran::of(command.args(arguments).env("LMNTAL_HOME", desk.path("")))
}

#[test]
fn both_modes_run_with_the_given_flags() {
    let desk = Desk::new();
    replayed(
        &desk,
        "names",
        &[
            "--compiler-flags",
            "-O3 --use-swaplink",
            "--slim-flags",
            "--delta-mem",
        ],
    )
    .shows(0, &["agrees"]);
    let log = desk.read("log");
    for wanted in [
        "--slimcode -O3 --use-swaplink /",
        "--delta-mem --nd -t --show-proxy /",
        "--delta-mem --show-proxy /",
    ] {
        assert_eq!(log.matches(wanted).count(), 1, "{wanted} in {log}");
    }
}

#[test]
fn a_failure_names_its_mode() {
    let desk = Desk::new();
    replayed(&desk, "connector", &[]).shows(1, &["missing step (--nd): a connector's step"]);
    replayed(&desk, "connector", &["--slim-mode", "run"]).shows(0, &[]);
    replayed(&desk, "cut", &["--slim-mode", "nd"]).shows(1, &["a link is printed with one end"]);
}

#[test]
fn what_cannot_work_is_said_at_once() {
    let desk = Desk::new();
    replayed(&desk, "names", &["--slim-flags", "--dump-dot"]).shows(2, &["changes the output"]);
    replayed(&desk, "names", &["--slim", "nowhere/slim"]).shows(2, &["SLIM is not installed"]);
    replayed(&desk, "names", &["--calculus", "qlmntal"]).shows(1, &["declined"]);
    let mut bare = desk.command(&["diff", "--engine", "slim", "-e", "a."]);
    Ran::of(bare.env_remove("LMNTAL_HOME").env("PATH", ""))
        .shows(2, &["compiler is not installed", "LMNTAL_HOME"]);
}

#[test]
fn an_installed_slim_agrees_on_plain_programs_whether_compiled_alone_or_together() {
    let (desk, names) = (Desk::new(), format!("{RECORDED}/names.lmn"));
    let equal_rules = format!("{RECORDED}/equal-rules.lmn");
    let ran = desk.diff(
        "slim",
        &[
            &names,
            &equal_rules,
            "--generate",
            "20",
            "--without",
            "membranes,links,guards",
        ],
    );
    if ran.err.contains("is not installed") {
        return eprintln!("skipped: {}", ran.err);
    }
    ran.shows(
        0,
        &["names.lmn: agrees", "equal-rules.lmn: agrees", " 0 failed"],
    );
}

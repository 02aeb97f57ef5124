//! The SLIM driver: with scripts that replay recorded output, and with the real engine if it is installed.

use std::os::unix::fs::PermissionsExt;

use crate::{Desk, Ran};

const RECORDED: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tester/src/engines/slim/recorded"
);

/// Runs the program `name` with an `LMNTAL_HOME` whose compiler and SLIM log their arguments and replay the recording.
/// The compiler copies its input, and both first run the script `before`, if there is one.
fn replayed(desk: &Desk, name: &str, arguments: &[&str]) -> Ran {
    let slim = format!(
        "case \"$*\" in *--dump-json*) kind=json;; *--nd*) kind=nd;; *) kind=run;; esac; cat '{RECORDED}/{name}.'$kind.txt"
    );
    std::fs::create_dir_all(desk.path("bin")).unwrap();
    for (program, body) in [
        (
            "bin/lmntal",
            r#"echo code; test -f "$last" && command cat "$last""#,
        ),
        ("bin/slim", &slim),
    ] {
        std::fs::write(
            desk.path(program),
            format!("#!/bin/sh\necho \"$*\" >> log\nfor last; do :; done\ntest -e before && . ./before\n{body}\n"),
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
        assert!(log.contains(wanted), "{wanted} in {log}");
    }
}

#[test]
fn a_finding_says_under_which_flags_it_shows_and_can_be_sent_as_it_is() {
    let desk = Desk::new();
    std::fs::write(
        desk.path("before"),
        r#"case "$*" in *--delta-mem*) grep -q big "$last" && kill -SEGV $$;; esac"#,
    )
    .unwrap();
    let flags = [
        "--slim-flags",
        "",
        "--slim-flags",
        "--delta-mem",
        "--slim-flags",
        "--mem-enc",
    ];
    let under = "shows under -O0 --delta-mem, and not under -O0; -O3; -O0 --mem-enc";
    replayed(&desk, "names", &flags).shows(
        1,
        &["crash (--nd)", under, "to send:   lmno-failures/crash-"],
    );
    let commands =
        "lmntal --slimcode -O0 bug.lmn > bug.il\nslim --delta-mem --nd -t --show-proxy bug.il";
    replayed(&desk, "names", &[&flags[..], &["--markdown"]].concat()).shows(
        1,
        &[
            "# crash (--nd)",
            commands,
            "big(5000000000)",
            "States: 2. Transitions: 1.",
        ],
    );
    replayed(&desk, "connector", &["--markdown"])
        .shows(1, &["It prints:", "$in(L1", "## The derivation", "(R4)"]);
}

#[test]
fn output_with_crlf_is_read() {
    let desk = Desk::new();
    std::fs::write(desk.path("before"), r#"cat() { sed 's/$/\r/' "$1"; }"#).unwrap();
    replayed(&desk, "names", &[]).shows(0, &["agrees"]);
}

#[test]
fn a_broken_installation_is_no_finding() {
    let desk = Desk::new();
    let broken = |script: &str, texts| {
        std::fs::write(desk.path("before"), script).unwrap();
        replayed(&desk, "names", &["--slim-flags", "--quick"]).shows(2, texts);
    };
    broken(
        "echo java: not found >&2; exit 127",
        &["the LMNtal compiler cannot run", "java: not found"],
    );
    broken(
        "test $1 = --quick && echo what is $1 >&2 && exit 1",
        &["SLIM --quick cannot run", "what is --quick"],
    );
}

#[test]
fn a_restriction_of_the_compiler_is_no_finding_and_an_exception_is_one() {
    let desk = Desk::new();
    let says = |message: &str| {
        let script = format!(r#"grep -qs big "$last" && printf '{message}' >&2 && exit 1"#);
        std::fs::write(desk.path("before"), script).unwrap();
        replayed(&desk, "names", &[])
    };
    says("COMPILE ERROR: too hard: $p")
        .shows(1, &["declined: the compiler refuses it", "0 failed"]);
    says(r"java.lang.Error\n\tat a.B.c(B.java:1)")
        .shows(1, &["crash: the compiler throws an exception in a.B.c"]);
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

//! The `lmno` command, run as a user would.

mod calculus;
mod derivations;
#[cfg(unix)]
mod docs;
mod extensions;
mod files;
mod limits;
mod silent;
mod stepping;
mod stored;
mod temporal;
mod workbench;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const LMNO: &str = env!("CARGO_BIN_EXE_lmno");

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

#[derive(Debug)]
struct Run {
    code: i32,
    out: String,
    err: String,
}

fn lmno(arguments: &[&str]) -> Run {
    piped(b"", arguments)
}

fn piped(input: &[u8], arguments: &[&str]) -> Run {
    let mut command = Command::new(LMNO);
    command
        .args(arguments)
        .current_dir(repository())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // A command that refuses its arguments does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run {
        code: output.status.code().expect("no signal"),
        out,
        err,
    }
}

impl Run {
    /// Asserts the exit code, and that each of `words` was printed.
    #[track_caller]
    fn is(&self, code: i32, words: &[&str]) -> &Run {
        let all = format!("{}{}", self.out, self.err);
        let shown: String = all.chars().take(3000).collect();
        assert_eq!(self.code, code, "{shown}");
        words
            .iter()
            .for_each(|word| assert!(all.contains(word), "no `{word}` in:\n{shown}"));
        self
    }

    fn json(&self) -> serde_json::Value {
        let json: serde_json::Value = serde_json::from_str(&self.out).unwrap();
        assert_eq!(json["format"], 1);
        json
    }
}

/// Runs a command for its certificate, and returns what `verify` says that it proves.
#[track_caller]
fn verified(code: i32, arguments: &[&str]) -> String {
    let run = lmno(&[arguments, &["--format", "json"]].concat());
    run.is(code, &[]).json();
    piped(run.out.as_bytes(), &["verify", "-"])
        .is(0, &["valid"])
        .out
        .clone()
}

#[test]
fn each_command_has_an_example_in_its_help() {
    let help = lmno(&["--help"]).out;
    let commands = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = commands
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(commands.len() >= 13, "{commands:?}");
    for command in commands {
        lmno(&[command, "--help"]).is(0, &["Example", &format!("lmno {command}")]);
    }
    lmno(&["completions", "bash"]).is(0, &["why-not"]);
}

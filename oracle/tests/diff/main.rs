//! `lmno diff` from the command line, against engines that are shell scripts.

#![cfg(unix)]

mod campaigns;
mod children;
mod slim;
mod verdicts;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A folder to run lmno in.
struct Desk(TempDir);

/// What a run of lmno gave.
struct Ran {
    code: i32,
    out: String,
    err: String,
}

/// An engine that answers each `$line` with the keys that the shell code `answer` puts in `$keys`.
/// It declines the trivial program that comes first.
fn scripted(answer: &str) -> String {
    format!(
        r#"cmd:while read -r line; do id=${{line#*\"id\":}}; id=${{id%%,*}}; if [ $id = 0 ]; then keys='"unsupported":""'; else {answer}; fi; echo "{{\"id\":$id,$keys}}"; done"#
    )
}

/// An engine that always answers with these keys.
fn canned(keys: &str) -> String {
    scripted(&format!("keys='{keys}'"))
}

fn fixture(name: &str) -> String {
    format!("{}/tests/diff/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

impl Desk {
    fn new() -> Desk {
        Desk(TempDir::new().unwrap())
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lmno"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    fn lmno(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// `lmno diff --engine ENGINE …`
    fn diff(&self, engine: &str, arguments: &[&str]) -> Ran {
        self.lmno(&[&["diff", "--engine", engine], arguments].concat())
    }
}

impl Ran {
    fn of(command: &mut Command) -> Ran {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            code: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    /// Asserts the exit code, and that the output or the errors hold each of `texts`.
    #[track_caller]
    fn shows(self, code: i32, texts: &[&str]) -> Ran {
        let all = format!("{}{}", self.out, self.err);
        assert_eq!(self.code, code, "{all}");
        for text in texts {
            assert!(all.contains(text), "no `{text}` in\n{all}");
        }
        self
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

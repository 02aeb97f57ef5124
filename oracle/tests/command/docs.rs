//! Runs the commands in the `console` blocks of the README and the manual.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::{LMNO, repository};

/// Each command of a page, with the lines that must appear in its output, in order.
fn examples(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut examples: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in page
        .split("```console\n")
        .skip(1)
        .flat_map(|block| block.split("```").next().unwrap().lines())
    {
        match line.strip_prefix("$ ") {
            Some(command) => examples.push((command, Vec::new())),
            None => examples
                .last_mut()
                .unwrap()
                .1
                .extend((line.trim() != "...").then_some(line.trim())),
        }
    }
    examples
}

#[test]
fn the_commands_in_the_docs_do_what_is_shown() {
    // The repository as seen from a folder that the commands may write to.
    let folder = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(repository()).unwrap().map(Result::unwrap) {
        std::os::unix::fs::symlink(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    let path = format!(
        "{}:{}",
        Path::new(LMNO).parent().unwrap().display(),
        env::var("PATH").unwrap()
    );
    let pages = fs::read_dir(repository().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([repository().join("README.md")]);
    let mut count = 0;
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        for (command, expected) in examples(&fs::read_to_string(&page).unwrap()) {
            let output = Command::new("sh")
                .args(["-c", &format!("exec 2>&1; {command}")])
                .env("PATH", &path)
                .current_dir(&folder)
                .output()
                .unwrap();
            let printed = String::from_utf8(output.stdout).unwrap();
            let context = format!("{}: {command}\n{printed}", page.display());
            assert!(
                output.status.success()
                    || !expected.is_empty() && matches!(output.status.code(), Some(1..=3)),
                "{context}"
            );
            expected.iter().fold(&*printed, |rest, line| {
                rest.split_once(line)
                    .unwrap_or_else(|| panic!("no `{line}` in {context}"))
                    .1
            });
            count += 1;
        }
    }
    assert!(count >= 15, "only {count} commands were found");
}

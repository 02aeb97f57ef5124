//! What `lmno paper` prints, kept in `paper-examples/derivations/`.

use std::process::Command;

use lmno::Example;
use unicode_width::UnicodeWidthStr;

fn paper(arguments: &[&str]) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lmno"));
    let output = command.arg("paper").args(arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn assert_kept(name: &str, printed: &str) {
    insta::with_settings!({
        snapshot_path => "../../paper-examples/derivations",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, printed) });
}

#[test]
fn each_example_has_the_derivation_on_file() {
    for example in Example::all() {
        assert_kept(example.name(), &paper(&[example.name(), "--width", "80"]));
    }
}

#[test]
fn a_small_example_has_each_format_on_file() {
    let shown = |options: &[&str]| paper(&[&["reduction", "--format"], options].concat());
    assert_kept("reduction.full", &shown(&["text", "--full"]));
    assert_kept("reduction.tex", &shown(&["latex", "--fragment"]));
    assert_kept("reduction.dot", &shown(&["dot"]));
    // The style sheet and the script are the same on every page.
    let page = shown(&["html"]);
    assert_kept(
        "reduction.html",
        &page[page.find("<main>").unwrap()..page.find("<script>").unwrap()],
    );
}

#[test]
fn every_tree_fits_eighty_columns() {
    for detail in [&[][..], &["--full"]] {
        let printed = paper(&[&["--width", "80"], detail].concat());
        // A resulting state stays on one line, for scripts to read.
        let is_result =
            |line: &str| line.starts_with("1 successor: ") || line.starts_with("final state");
        for line in printed.lines().filter(|line| !is_result(line)) {
            assert!(line.width() <= 80, "{line}");
        }
    }
}

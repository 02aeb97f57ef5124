//! LaTeX, as pdflatex sets it.

use std::path::Path;
use std::process::Command;

use crate::{awkward_program, every_command, run, shown, tool};

const SCALED: &str = "A tree was scaled";

/// Compiles a document in which nothing may run off the page or lack a glyph, and gives the log.
fn compile(pdflatex: &Path, source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("figure.tex"), source).unwrap();
    let options = [
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "figure.tex",
    ];
    let (code, output, _) = run(
        Command::new(pdflatex).current_dir(&folder).args(options),
        "",
    );
    assert!(code == 0 && output.contains("Output written"), "{output}");
    let log = std::fs::read(folder.path().join("figure.log")).unwrap();
    let log = String::from_utf8_lossy(&log).into_owned();
    for fault in ["Overfull", "Missing character", "Float too large"] {
        assert!(!log.contains(fault), "{fault}: {log}");
    }
    log
}

/// Fragments in a document that has only the packages which their first line asks for.
fn article(class_options: &str, fragments: &str) -> String {
    let needs = fragments.lines().next().unwrap();
    let packages = &needs[needs.find(r"\usepackage").unwrap()..];
    format!(
        "\\documentclass[{class_options}]{{article}}\n{packages}\n\\begin{{document}}\n{fragments}\\end{{document}}\n"
    )
}

fn fragment(arguments: &[&str], input: &str) -> String {
    shown("latex", &[arguments, &["--fragment"]].concat(), input)
}

#[test]
fn every_paper_example_fits_its_page() {
    let Some(pdflatex) = tool(&["pdflatex"]) else {
        return;
    };
    assert!(!compile(&pdflatex, &shown("latex", &["paper"], "")).contains(SCALED));
    assert!(!compile(&pdflatex, &article("", &fragment(&["paper"], ""))).contains(SCALED));
}

#[test]
fn a_tree_in_a_narrower_column_is_scaled_with_a_warning() {
    let Some(pdflatex) = tool(&["pdflatex"]) else {
        return;
    };
    let source = article("twocolumn", &fragment(&["paper", "program-2"], ""));
    assert!(compile(&pdflatex, &source).contains(SCALED));
}

#[test]
fn every_command_compiles() {
    let Some(pdflatex) = tool(&["pdflatex"]) else {
        return;
    };
    let fragments = every_command()
        .into_iter()
        .map(|(arguments, input)| fragment(&arguments, &input));
    assert!(!compile(&pdflatex, &article("", &fragments.collect::<String>())).contains(SCALED));
}

#[test]
fn a_fragment_can_stand_in_a_figure() {
    let Some(pdflatex) = tool(&["pdflatex"]) else {
        return;
    };
    let figure =
        fragment(&["step", "-"], "a, a. <+>a :- <+>b.").replacen('\n', "\n\\begin{figure}\n", 1);
    compile(
        &pdflatex,
        &article("", &(figure + "\\caption{A step}\\end{figure}\n")),
    );
}

#[test]
fn wide_tall_and_deep_derivations_stay_on_the_page() {
    let Some(pdflatex) = tool(&["pdflatex"]) else {
        return;
    };
    let programs = [
        format!(
            "{}. <+>{{a, <+>b, $p}} :- <+>{{$p}}.",
            ["{a, b}"; 30].join(", ")
        ),
        format!("{}a, (a :- b){}.", "{".repeat(16), "}".repeat(16)),
        format!("{0}. {0} :- b.", "w".repeat(9_000)),
        format!("a([{}]). a(X) :- b(X).", ["1"; 600].join(",")),
        format!("a, a. L{0}<2>a :- L{0}<2>b.", "M".repeat(90)),
        format!("a({}). a($x) :- $x > 0 | b.", "9".repeat(300)),
    ];
    let fragments = programs
        .each_ref()
        .map(|program| fragment(&["step", "-"], program));
    let deep = fragment(&["step", "-", "--full"], &programs[1]);
    assert!(deep.contains(r"\mathcal{D}_{1}"));
    assert!(fragments[2].contains("more characters"));
    assert!(!compile(&pdflatex, &article("", &(fragments.concat() + &deep))).contains(SCALED));
}

#[test]
fn names_stay_text() {
    let source = shown("latex", &["run", "-"], &awkward_program());
    let plain = source
        .replace(r"\lmnoinner{}", "")
        .replace(r"\allowbreak{}", "");
    assert!(plain.contains(r"a\symbol{95}b\symbol{37}\symbol{92}x"));
    assert!(plain.contains(r"p\symbol{94}id () :- !\symbol{18}"));
    assert!(plain.contains(r"\lmnochar{65E5}\lmnochar{672C}"));
    assert!(plain.contains(r"éß\lmnochar{0436}\lmnochar{1F600}"));
    assert!(!source.contains(|c: char| c.is_control() && c != '\n'));
    let Some(pdflatex) = tool(&["pdflatex"]) else {
        return;
    };
    compile(&pdflatex, &source);

    let all = ('\u{1}'..'\u{400}')
        .filter(|c| !"'\n\r".contains(*c))
        .collect::<String>();
    let program = format!("'{all}∞≤≥≠∧∨¬≡→↛×…∀∃∈⟨⟩'. <^>'é' :- ok.");
    compile(&pdflatex, &shown("latex", &["step", "-"], &program));
}

#[test]
fn the_notation_is_the_papers() {
    let source = shown("latex", &["paper", "program-3", "--full"], "");
    for notation in [
        r"\lmnonull{}",
        r"p\lmnoraised{id}",
        r"\lmnoraised{ct}",
        r"\gamma",
        r"\theta",
        r"\equiv",
    ] {
        assert!(source.contains(notation), "{notation}");
    }
    // The outer (NegCond) holds, and the inner one fails.
    let arrow_of = |label: &str| source.lines().find(|line| line.contains(label)).unwrap();
    assert!(arrow_of(r"(NegCond)\\").contains(r"\lmnonostep"));
    assert!(arrow_of("(NegCond) fails").contains(r"\lmnostep"));
}

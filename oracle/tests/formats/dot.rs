//! DOT, as Graphviz reads it.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::{NAMES, awkward_program, every_command, run, shown, tool};

/// The graph as Graphviz has drawn it, without a warning.
fn drawn(dot: &Path, source: &str) -> Value {
    let (code, json, errors) = run(Command::new(dot).arg("-Tjson"), source);
    assert!(code == 0 && errors.is_empty(), "{errors}\n{source}");
    serde_json::from_str(&json).unwrap()
}

/// The labels of the nodes and clusters whose statements have `attribute`, in order.
fn labels_with<'a>(source: &'a str, attribute: &str) -> Vec<&'a str> {
    let statements = source.lines().filter(|line| line.contains(attribute));
    statements
        .filter_map(|line| line.split_once("label=\"")?.1.split('"').next())
        .collect()
}

/// What is marked before a program's first step, and after it. A membrane has the empty label.
fn marked(program: &str) -> [String; 2] {
    let source = shown("dot", &["run", "-", "--max-steps", "1"], program);
    let (before, after) = source.split_once('→').unwrap();
    [before, after].map(|side| labels_with(side, "penwidth=2").join(","))
}

#[test]
fn what_the_rule_spells_out_is_marked_and_what_theta_gives_is_not() {
    assert_eq!(marked("c, m{b, a}. m{a, $p} :- d, n{$p}."), ["m,a", "d,n"]);
    assert_eq!(marked("x, m{y, n{a, z. a :- b}}."), ["a", "b"]);
    assert_eq!(
        marked("c, a, m{a, b}. <+>a, m{<+>b, $p} :- <+>d, $p."),
        ["a,m,b", "d"]
    );
    assert_eq!(
        marked("n(3), 4. n($x) :- $y = $x - 1 | n($y)."),
        ["n,3", "n,2"]
    );
    assert_eq!(marked("m{a, (x :- y)}. m{a, @p} :- n{@p}."), ["m,a", "n"]);
    // Once it has moved, (E9) absorbs the connector.
    assert_eq!(marked("a(X,Y), m{b, X=Y}."), ["m,=", "m"]);
    assert_eq!(marked("m{a(X,Y)}, X=Y."), ["m,=", "m"]);
}

#[test]
fn a_connector_is_drawn_only_where_the_process_needs_it() {
    let connectors = |program| {
        let source = shown("dot", &["run", "-", "--max-steps", "1"], program);
        source.matches(r#"label="=""#).count()
    };
    // The match cuts a link in two.
    assert_eq!(connectors("a(Z,Z). a(X,Y) :- b(X), c(Y)."), 0);
    assert_eq!(connectors("a, X=Y. a :- b."), 2);
}

#[test]
fn ports_are_numbered() {
    let source = shown("dot", &["run", "-"], "f(X,Y,Z), g(Z,X), h(Y).");
    let ports = |link: &str| {
        let mut ports: Vec<char> = link
            .split("label=")
            .skip(1)
            .filter_map(|rest| rest.chars().next())
            .collect();
        ports.sort();
        ports
    };
    let mut pairs: Vec<Vec<char>> = source
        .lines()
        .filter(|line| line.contains(" -> "))
        .map(ports)
        .collect();
    pairs.sort();
    assert_eq!(pairs, [vec!['1', '2'], vec!['1', '3'], vec!['2']]);
}

#[test]
fn a_state_space_marks_initial_final_and_incomplete_states() {
    let program = "a. a :- b. a :- c. c :- d. d :- e.";
    let whole = shown("dot", &["states", "-"], program);
    assert!(whole.contains("start -> s0") && whole.contains(r#"s0 [label="a"]"#));
    assert_eq!(labels_with(&whole, "peripheries=2"), ["b", "e"]);
    assert!(labels_with(&whole, "dashed").is_empty());

    let cut = shown("dot", &["states", "-", "--max-states", "4"], program);
    assert_eq!(labels_with(&cut, "peripheries=2"), ["b"]);
    assert_eq!(labels_with(&cut, "dashed"), ["d"]);
    assert!(cut.contains("incomplete: the limit on states"));
}

#[test]
fn verdicts_stay_beside_derivations() {
    for (arguments, input, verdict) in [
        (
            &["check", "-", "--confluent"][..],
            "a. a :- b. a :- c.",
            "confluent: no",
        ),
        (
            &["why-not", "-"],
            "a, b. a, <^>b :- ok. a :- c.",
            "Rule 2 fires",
        ),
        (&["compare", "-", "a :- c"], "a :- b.", "only OLD"),
    ] {
        let source = shown("dot", arguments, input);
        assert!(source.contains(verdict), "{source}");
    }
}

#[test]
fn graphviz_draws_every_example_and_every_command() {
    let Some(dot) = tool(&["dot"]) else { return };
    assert!(
        drawn(&dot, &shown("dot", &["paper"], ""))["objects"]
            .as_array()
            .unwrap()
            .len()
            > 500
    );
    for (arguments, input) in every_command() {
        drawn(&dot, &shown("dot", &arguments, &input));
    }
}

#[test]
fn a_large_process_is_left_to_graphviz_and_a_huge_one_is_not_drawn() {
    let atoms = |count| format!("b, {{}}, {}. b :- c.", vec!["a"; count].join(", "));
    assert!(shown("dot", &["step", "-"], &atoms(3_000)).contains("too large to draw: 3002 atoms"));
    let large = shown("dot", &["step", "-"], &atoms(200));
    assert!(!large.contains("pos="));
    assert_eq!(large.matches(r#"label="a""#).count(), 400);
    let Some(dot) = tool(&["dot"]) else { return };
    drawn(&dot, &large);
}

#[test]
fn names_stay_text() {
    let Some(dot) = tool(&["dot"]) else { return };
    let graph = drawn(&dot, &shown("dot", &["step", "-"], &awkward_program()));
    let operations = graph["objects"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|o| o["_ldraw_"].as_array());
    let texts: Vec<&str> = operations
        .flatten()
        .filter_map(|op| op["text"].as_str())
        .collect();
    for (_, name) in NAMES {
        assert_eq!(
            texts.iter().filter(|text| **text == name).count(),
            2 + 2 * usize::from(name == NAMES[0].1),
            "{name}"
        );
    }
    drawn(&dot, &shown("dot", &["states", "-"], &awkward_program()));
    #[cfg(unix)]
    assert!(
        drawn(&dot, &crate::shown_for_file("dot", "\"{\n\\"))["name"]
            .as_str()
            .unwrap()
            .starts_with("\"{")
    );
}

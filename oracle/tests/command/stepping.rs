//! The stages of a step, and the ways to follow a program: `--at`, `--trace` and `--graph`.

use serde_json::json;

use crate::{lmno, verified};

const SORT: &str = "r=[3,1,2]. L=[X,Y|T] :- X>Y | L=[Y,X|T].";
const APPEND: &str = "r = append([1,2], [3]).
    R = append([], L) :- R = L. % the end
    go @@ R = append([H|T], L) :- /* a cell */ R = [H|append(T, L)].";

/// Each row of a stage, with what is underlined in `«»`.
fn stage(arguments: &[&str], name: &str) -> Vec<String> {
    let printed = lmno(&[arguments, &["--width", "500"]].concat()).out;
    let (mut rows, mut inside) = (Vec::<String>::new(), false);
    for line in printed.lines() {
        let margin: String = line.chars().take(12).collect();
        inside = margin.trim() == name || inside && margin == " ".repeat(12);
        let row: String = line.chars().skip(14).collect();
        match rows.last_mut().filter(|_| row.contains('‾')) {
            _ if !inside => {}
            None => rows.push(row),
            Some(above) => {
                let marks = row
                    .chars()
                    .map(|c| c == '‾')
                    .chain(std::iter::repeat(false));
                let (mut marked, mut open) = (String::new(), false);
                for (c, mark) in above.chars().map(Some).chain([None]).zip(marks) {
                    marked.extend((mark != open).then_some(if mark { '«' } else { '»' }));
                    marked.extend(c);
                    open = mark;
                }
                *above = marked;
            }
        }
    }
    rows
}

/// The state after the first step.
fn result(program: &str) -> String {
    stage(&["step", "-e", program], "Result").remove(0)
}

#[test]
fn a_step_is_told_in_the_stages_of_the_appendix() {
    let told = |name| stage(&["paper", "program-1"], name);
    assert_eq!(told("Rule")[0], "M<*>a(X), N<*>b(Y) :- M<*>c(X), N<*>d(Y)");
    assert_eq!(
        told("Expanded")[0],
        "M<0,∞>a(X), M<^>a(X1), N<0,∞>b(Y), N<^>b(Y1) :- M<0,∞>c(X), N<0,∞>d(Y)"
    );
    assert_eq!(
        told("(EQ)")[2],
        "M<-1,∞>a(X), «a(X2)», M<^>a(X1), N<-2,∞>b(Y), «b(Y2), b(Y3)», N<^>b(Y1) :- \
         M<-1,∞>c(X), «c(X2)», N<-2,∞>d(Y), «d(Y2), d(Y3)»"
    );
    let matches = told("Match");
    assert_eq!(
        matches[..2],
        ["«a(X)», b(X), b(Y), c(Y)", "θ = [(b(X), b(Y), c(Y))/$γ]"]
    );
    for row in ["«a(X), b(X), b(Y)», c(Y)", "θ = [c(Y)/$γ]"] {
        assert!(matches.contains(&row.into()), "{matches:?}");
    }
    assert!(told("(NegCond)")[3].starts_with("for N<^> FAILS"));
    assert_eq!(
        told("Result")[..2],
        ["no step by this match", "«c(X), d(X), d(Y)», c(Y)"]
    );
}

#[test]
fn a_stage_that_would_say_nothing_is_left_out() {
    let program = "a(X), b(X), c. a(X), b(X) :- b(X), a(X).";
    let printed = lmno(&["step", "-e", program]).out;
    for idle in ["Expanded", "(EQ)", "θ", "()", "(E1"] {
        assert!(!printed.contains(idle), "{printed}");
    }
    lmno(&["step", "--full", "-e", SORT]).is(0, &["(E9)", "'.'(L3,L4,L2)"]);
}

#[test]
fn states_keep_the_notation_the_names_and_the_order_that_the_user_wrote() {
    for (program, after) in [
        (SORT, "r=«[1,3»,2]"),
        (
            "z, x(1+2*3), a. x($g) :- ground($g) | y($g,0).",
            "z, «y(1 + 2 * 3,0)», a",
        ),
        ("c, a, b, a. a :- d.", "c, «d», b, a"),
        ("b, a. a :- b.", "b, «b»"),
        ("b(K), a(K). a(X) :- c(X).", "b(K), «c(K)»"),
        ("b(L1), a(L1). a(X) :- c(X).", "b(L1), «c(L1)»"),
        (
            "f({a}), g([1|T],T), go. go :- on.",
            "f({a}), g([1|T],T), «on»",
        ),
        (
            "{t(P)}, {k, s(P)}. {k, s(X)}, {t(X)} :- {s(X)}, {k, t(X)}.",
            "«{t(P), k}, {s(P)}»",
        ),
        ("{x, (x:-y)}, a.", "{«y», (x:-y)}, a"),
    ] {
        assert_eq!(result(program), after);
    }
    lmno(&["paper", "universal"]).is(
        0,
        &["1 successor: c(V,W), b(W,X), c(X,Y), c(Y,Z), b(Z,V)\n"],
    );
    for format in ["text", "latex", "dot"] {
        let printed = lmno(&["step", "-e", SORT, "--format", format]).out;
        assert!(
            !printed.contains("'.'") && !printed.contains("L3"),
            "{printed}"
        );
    }
}

#[test]
fn a_primed_label_loses_its_prime_unless_that_would_confuse_it() {
    let expanded = |program| stage(&["step", "-e", program], "Expanded").remove(0);
    assert_eq!(expanded("a. <+>a :- ok."), "<1,∞>a, <^>a :- ok");
    assert_eq!(
        expanded("a. <+>a, <^>b :- ok."),
        "M<1,∞>a, M<^>a, <^>b :- ok"
    );
    assert_eq!(
        expanded("a. M<+>a, M<^>b :- ok."),
        "M'<1,∞>a, M'<^>a, M<^>b :- ok"
    );
    assert_eq!(expanded("a. M'<1>a :- ok."), "M'<1,1>a :- ok");
}

#[test]
fn the_summary_spells_a_state_as_states_does() {
    lmno(&["run", "-e", SORT]).is(0, &["final state after 2 steps: r([1,2,3])\n"]);
    lmno(&["step", "-e", "c, a. a :- b."]).is(0, &["1 successor: b, c\n"]);
}

#[test]
fn at_follows_the_numbers_that_step_prints() {
    let program = "a, a. a :- b. a :- c. b, c :- d.";
    let at = |command, choices| lmno(&[command, "-e", program, "--at", choices]);
    lmno(&["step", "-e", program]).is(0, &["2 successors:\n  a, b\n  a, c\n"]);
    at("step", "2").is(0, &["2 successors:\n  b, c\n  c, c\n"]);
    at("step", "2,1").is(0, &["1 successor: d\n"]);
    at("step", "2,2").is(0, &["0 successors"]);
    at("why-not", "2,1").is(0, &["Rule 1 does not fire", "Rule 3 fires"]);
    at("step", "2,3").is(2, &["no successor 3: the state after 2 has 2 successors"]);
    at("step", "0").is(2, &["--at"]);
    at("step", "1,,1").is(2, &["--at"]);
    assert!(verified(0, &["step", "-e", program, "--at", "2,1"]).contains("c, b  →  d"));

    lmno(&["step", "-e", APPEND, "--at", "1"]).is(0, &["r=[1|append([2],[3])]"]);
    lmno(&["step", "-e", "a. uniq @@ a :- uniq | a, b.", "--at", "1"]).is(0, &["0 successors"]);
    lmno(&["step", "-e", "<?>{} :- <?>{}. <?>() :- <?>a.", "--at", "99"]).is(3, &[]);
    let directed = [
        "--calculus",
        "dhlmntal",
        "-e",
        "a. a :- b. b :- c.",
        "--at",
        "1",
    ];
    lmno(&[&["step"], &directed[..]].concat()).is(0, &["1 successor: c\n"]);
}

#[test]
fn a_trace_has_a_line_for_each_step() {
    let run = lmno(&["run", "--trace", "-e", APPEND]);
    let expected = "calculus: lmntal
rule 1: R = append([], L) :- R = L
go @@ R = append([H|T], L) :- R = [H|append(T, L)]
0          r=append([1,2],[3])
1  go      r=[1|append([2],[3])]
2  go      r=[1,2|append([],[3])]
3  rule 1  r=[1,2,3]
final state after 3 steps: r([1,2,3])
";
    assert_eq!(run.is(0, &[]).out, expected);
    let json = lmno(&["run", "--trace", "--format", "json", "-e", APPEND]).json();
    assert_eq!(
        json["trace"][2],
        json!({"rule": "rule 1", "state": "r=[1,2,3]"})
    );
    assert!(verified(0, &["run", "--trace", "-e", APPEND]).contains("3 judgements"));

    let silent = "go. go :- a(X), {X=Y}, b(Y), c(Z,W), {Z=W}.";
    let run = lmno(&["run", "--trace", "--silent-connectors", "-e", silent]);
    assert!(
        !run.out.contains("\n2 ") && !run.out.contains("(R4)"),
        "{run:?}"
    );
    lmno(&["run", "--trace", "-e", silent]).is(0, &["\n2  (R4)"]);
    lmno(&["run", "--trace", "--trees", "-e", APPEND]).is(2, &["--trees"]);
    lmno(&["run", "--trace", "--engine", "fast", "-e", APPEND]).is(2, &["--engine fast"]);
}

/// What a run of this many steps prints on a terminal.
#[cfg(target_os = "linux")]
fn on_a_terminal(steps: usize, option: &str) -> Option<String> {
    let program = format!("{}. a :- b.", vec!["a"; steps].join(","));
    let command = format!("{} run {option} -e '{program}'", crate::LMNO);
    let mut script = std::process::Command::new("script");
    let output = script.args(["-qec", &command, "/dev/null"]).output().ok()?;
    Some(String::from_utf8_lossy(&output.stdout).into())
}

#[test]
#[cfg(target_os = "linux")]
fn only_a_long_run_on_a_terminal_is_traced_unasked() {
    lmno(&["run", "-e", "a,a,a,a,a,a. a :- b."]).is(0, &["Step 6"]);
    for (steps, option, has_trees) in [(5, "", true), (6, "", false), (6, "--trees", true)] {
        let Some(printed) = on_a_terminal(steps, option) else {
            return;
        };
        assert_eq!(printed.contains("Step 5"), has_trees, "{printed}");
        assert_eq!(printed.contains("5  a :- b"), !has_trees, "{printed}");
    }
}

#[test]
fn a_run_that_reaches_a_limit_says_how_to_go_on() {
    let run =
        |program, engine| lmno(&["run", "-e", program, "--max-steps", "8", "--engine", engine]);
    for engine in ["oracle", "fast"] {
        run("a. a :- a, b.", engine).is(3, &["to go on: --max-steps 16", "incomplete"]);
        assert!(!run("a. a :- b.", engine).out.contains("to go on"));
    }
    run("a. a :- a.", "oracle").is(3, &["to go on: `lmno states`"]);
}

#[test]
fn the_graph_names_every_rule_that_makes_a_transition() {
    let program = "a, {X=Y}, p(X,Y). a :- b. other @@ a :- b. b :- a_name_that_is_rather_long.";
    let graph = |options: &[&str]| lmno(&[&["states", "--graph", "-e", program], options].concat());
    graph(&[]).is(
        0,
        &[
            "states: 6\n",
            "state 0 (initial): ",
            "  0 → 1  by a :- b; other\n",
        ],
    );
    graph(&[]).is(
        0,
        &[
            "  0 → 2  by (R4)\n",
            "  1 → 3  by rule 3\n",
            "rule 3: b :- a_name",
        ],
    );
    graph(&["--format", "dot"]).is(0, &["s0 -> s1 [label=\"a :- b; other\""]);
    graph(&["--format", "latex"]).is(0, &[r"$S_{1}$ by \lmnoterm{a :- b; other}"]);
    let json = graph(&["--format", "json"]).json();
    let (states, transitions) = (&json["graph"]["states"], &json["graph"]["transitions"]);
    assert_eq!(json["states"], states.as_array().unwrap().len());
    assert_eq!(json["transitions"], transitions.as_array().unwrap().len());
    assert_eq!(
        transitions[0],
        json!({"from": 0, "to": 1, "rules": ["a :- b", "other"]})
    );
    assert_eq!(states[5]["marks"], json!(["final"]));

    graph(&["--max-states", "2"]).is(
        3,
        &["state 0 (initial, incomplete)", "state 1 (incomplete)"],
    );
    graph(&["--engine", "fast"]).is(2, &["leave out --engine fast"]);
    let directed = [
        "states",
        "--graph",
        "--calculus",
        "dhlmntal",
        "-e",
        "a. go @@ a :- b.",
    ];
    lmno(&directed).is(0, &["0 → 1  by go\n"]);
    // No format leaves anything out of the whole graph.
    let counter = "n(0). n(X) :- X < 300, Y = X + 1 | n(Y).";
    lmno(&["states", "--graph", "--format", "latex", "-e", counter]).is(0, &["S_{300} ="]);
}

#[test]
fn the_extension_of_the_output_chooses_the_format() {
    let folder = tempfile::tempdir().unwrap();
    let written = |name: &str, options: &[&str]| {
        let path = folder.path().join(name);
        let arguments = ["step", "-e", "a. a :- b.", "-o", path.to_str().unwrap()];
        lmno(&[&arguments, options].concat()).is(0, &[]);
        std::fs::read_to_string(path).unwrap()
    };
    for (name, start) in [
        ("a.json", "{\"format\""),
        ("a.tex", "% Made by lmno.\n\\documentclass"),
        ("a.dot", "digraph"),
        ("a.HTML", "<!DOCTYPE"),
        ("a.out", "calculus"),
        ("json", "calculus"),
    ] {
        assert!(written(name, &[]).starts_with(start), "{name}");
    }
    assert!(written("b.json", &["--format", "text"]).starts_with("calculus"));
    assert!(written("b.tex", &["--fragment"]).starts_with("% Made by lmno. The preamble"));
}

#[test]
fn all_the_examples_end_with_their_results() {
    let printed = lmno(&["paper"]).out;
    let table = printed
        .split_once("The examples and their results")
        .unwrap()
        .1;
    for example in lmno::Example::all() {
        assert!(table.contains(&format!("\n{} ", example.name())), "{table}");
    }
    assert!(table.contains("program-1         → c(X), d(X), d(Y), c(Y)\n"));
    assert!(table.contains("program-5         no step\n"));
}

#[test]
fn why_not_speaks_of_arguments_where_the_rule_names_no_link() {
    let why = |program| lmno(&["why-not", "-e", program]);
    why(APPEND).is(0, &["why: `[]` is not found as argument 1 of `append`; "]);
    why("p([1]), q([2,3]). p([X,Y|T]) :- s(X,Y,T).").is(0, &["`[_|_]` is not found as the tail"]);
    why("p(g(1)), f(1,X), q(X). p(f(X)) :- q(X).").is(0, &["`f(_)` is not found as argument 1"]);
    why("p(X), q(X), f(Y), q(Y). p(L1), f(L1) :- ok.").is(0, &["link L1 does not lead to"]);
}

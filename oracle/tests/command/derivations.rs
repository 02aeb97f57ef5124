use serde_json::json;

use crate::{lmno, piped, verified};

#[test]
fn step_lists_each_successor_once() {
    let run = lmno(&["step", "-e", "a, a, a. <1,2>a :- <1,2>b."]);
    run.is(
        0,
        &[
            "calculus: qlmntal",
            "(EQ)",
            "(RQ)",
            "(CardCond)",
            "θ = [a/$γ]",
            "2 successors",
        ],
    );
    assert_eq!(
        verified(0, &["step", "-e", "a, a, a. <1,2>a :- <1,2>b."])
            .matches("by (RQ)")
            .count(),
        2
    );
    lmno(&["step", "-e", "a. b :- c."]).is(0, &["calculus: lmntal", "0 successors"]);
}

#[test]
fn a_thousand_equal_atoms_have_three_successors() {
    let program = format!("{}. <1,3>a :- <1,3>b.", ["a"; 1000].join(", "));
    assert_eq!(
        verified(0, &["step", "-e", &program])
            .matches("by (RQ)")
            .count(),
        3
    );
}

#[test]
fn greedy_quantifiers_do_not_try_subsets() {
    let all = |item: &dyn Fn(usize) -> String| (0..60).map(item).collect::<Vec<_>>().join(", ");
    for (process, rule) in [
        (all(&|n| format!("a({n})")), "<+>a(X) :- <+>b(X)"),
        (
            all(&|n| format!("a(X{n}), b(X{n},{n})")),
            "<+>(a(X), b(X,Y)) :- <+>c(Y)",
        ),
        (
            all(&|n| format!("{{cracked, flowering, flowering, n({n})}}")),
            "M<+>{cracked, N<+>flowering, $p} :- M<+>{$p, N<+>moved}",
        ),
        (
            all(&|n| format!("{{a, n({n}), {}}}", ["b", "c"][n % 2])),
            "M<+>{a, N<^>b, $p} :- M<+>{$p}",
        ),
    ] {
        let found = lmno(&[
            "states",
            "--certify",
            "--format",
            "json",
            "-e",
            &format!("{process}. {rule}"),
        ])
        .is(0, &[])
        .json();
        assert_eq!(
            (&found["states"], &found["transitions"]),
            (&json!(2), &json!(1)),
            "{rule}"
        );
    }
}

#[test]
fn full_shows_each_primitive_step() {
    let program = "a, b, c, d. d, c, b :- e.";
    assert!(
        !lmno(&["step", "-e", program])
            .is(0, &["(R3)"])
            .out
            .contains("(E3)")
    );
    lmno(&["step", "-e", program, "--full"]).is(0, &["(E2)", "(E3)", "(E5)"]);
}

#[test]
fn the_full_language_shows_in_derivations() {
    lmno(&["step", "-e", "{n(3). n(X) :- X > 2, Y = X*2 | m(Y)}"])
        .is(0, &["(R2)", "(Guard)", "is 6"]);
    lmno(&["step", "-e", "{b. a :- b}. {$p, @p}/ :- $p."]).is(0, &["(Stable)", "(a :- b)/@p"]);
    lmno(&[
        "step",
        "-e",
        "{a(X)}, b(X). {$p[|*Z]} :- {$p[|*A]}, {$p[|*B]}, cp(*Z,*A,*B).",
    ])
    .is(0, &["1 successor"]);
    assert!(verified(0, &["run", "-e", "a(1), a(1). a(X) :- uniq(X) | b(X)."]).contains("uniq"));
}

#[test]
fn silent_steps_are_derived_but_not_counted() {
    let arguments = [
        "run",
        "--silent-connectors",
        "-e",
        "a(X,Y), {f(X,Y)}, {Z=W}, k(Z,W). {f(X,Y)} :- {X=Y}.",
    ];
    lmno(&arguments).is(0, &["Silent step", "after 1 step"]);
    assert_eq!(verified(0, &arguments).matches("by (R4)").count(), 2);
}

#[test]
fn run_finds_a_final_state_or_a_shortest_path() {
    let program = "a. a :- b. b :- c. c :- d. a :- c.";
    lmno(&["run", "-e", program]).is(0, &["final state after 3 steps: d"]);
    lmno(&["run", "-e", program, "--to", "d"]).is(0, &["after 2 steps: d"]);
    lmno(&["run", "-e", program, "--to", "e"]).is(1, &["not reachable"]);
    lmno(&["run", "-e", "a. a :- a. a :- b."]).is(0, &["final state after 1 step: b"]);
    lmno(&["run", "-e", program, "--engine", "fast"]).is(0, &["final state", ": d"]);
}

#[test]
fn states_agree_on_any_engine_and_any_number_of_threads() {
    let program = "n(1), n(2), n(3), n(4). n(A), n(B) :- n(A*B).";
    let reference = lmno(&[
        "states",
        "-e",
        program,
        "--format",
        "json",
        "--threads",
        "1",
    ])
    .is(0, &[])
    .json();
    assert_eq!(
        (&reference["states"], &reference["complete"]),
        (&json!(193), &json!(true))
    );
    for extra in [["--threads", "2"], ["--engine", "fast"]] {
        let other = lmno(&[
            "states", "-e", program, "--format", "json", extra[0], extra[1],
        ])
        .is(0, &[])
        .json();
        assert_eq!(
            (&other["states"], &other["transitions"]),
            (&reference["states"], &reference["transitions"])
        );
        assert_eq!(other["finals"].as_array().unwrap().len(), 120);
    }
}

#[test]
fn an_integer_past_64_bits_is_for_the_oracle_alone() {
    let program = "n(9223372036854775807). n(X) :- Y = X+1 | m(Y).";
    lmno(&["states", "-e", program]).is(0, &["m(9223372036854775808)"]);
    lmno(&["states", "-e", program, "--engine", "fast"]).is(2, &["64 bits"]);
}

#[test]
fn equiv_proves_refutes_or_leaves_open() {
    assert!(verified(0, &["equiv", "a(X), {b(X)}", "{b(Y)}, Y=Z, a(Z)"]).contains('≡'));
    lmno(&["equiv", "a(X),b(X),c(Y),d(Y)", "a(X),c(X),b(Y),d(Y)"])
        .is(1, &["not congruent", "connected parts"]);
    lmno(&["equiv", "a(X)", "a(Y)"]).is(1, &["free links called X"]);
    lmno(&["equiv", "{a(X),b(Y)}, X=Y", "{a(X),b(X)}"]).is(1, &["connectors"]);
    lmno(&["equiv", "a, b", "b, a", "--without", "E2,E9,E7"]).is(3, &["undecided"]);
    lmno(&["equiv", "a", "a", "--without", "E11"]).is(2, &["E11"]);
    lmno(&["equiv", "a(X,X,X)", "a"]).is(2, &["Link Condition"]);
}

#[test]
fn e8_and_e4_follow_from_the_other_rules() {
    for (p, q, without) in [("X=Y", "Y=X", "E8,E4"), ("p(X,X)", "p(Y,Y)", "E4")] {
        let run = lmno(&["equiv", p, q, "--without", without, "--format", "json"]);
        run.is(0, &["\"E9\""]);
        assert!(
            without
                .split(',')
                .all(|rule| !run.out.contains(&format!("\"{rule}\"")))
        );
        piped(run.out.as_bytes(), &["verify", "-"]).is(0, &[]);
    }
}

#[test]
fn rules_are_congruent_by_eq() {
    assert!(verified(0, &["equiv", "<2>a :- <2>b", "a, <1>a :- b, <1>b"]).contains('≡'));
    lmno(&["equiv", "<2>a :- <2>b", "<3>a :- <3>b"]).is(1, &["not congruent"]);
}

#[test]
fn the_paper_is_one_certificate_with_its_rejected_cases() {
    let proved = verified(0, &["paper"]);
    assert_eq!(
        (
            proved.matches("(CardCond) for").count(),
            proved.matches("(NegCond) for").count()
        ),
        (2, 4)
    );
    lmno(&["paper", "--list"]).is(0, &["program-5", "geraniums-linked"]);
    lmno(&["paper", "program-6"]).is(2, &["program-5"]);
}

#[test]
fn the_calculus_can_be_chosen() {
    lmno(&["step", "-e", "a. a :- b.", "--calculus", "qlmntal"]).is(0, &["(RQ)"]);
    lmno(&["step", "-e", "a. <1>a :- b.", "--calculus", "lmntal"]).is(2, &["no quantifiers"]);
}

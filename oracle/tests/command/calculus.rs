//! `equiv --by`, assumed laws, and `contrast`.

use std::fs;

use crate::{lmno, piped, verified};

const FLATTEN: [&str; 2] = ["--with", "{{$p}} == {$p}"];

#[test]
fn each_prover_gives_a_certificate() {
    for (p, q, calculus) in [
        (
            "{X=Y, a(X)}, b(Y,Z), c(Z)",
            "c(A), b(B,A), {a(B)}",
            "lmntal",
        ),
        (
            "<2><2>a :- ok",
            "<0><2>a, M<0>a, N<1>a, a, a, a :- ok",
            "qlmntal",
        ),
        (
            r"\X Y.(a(X, Y), X -> Y, Y -> b)",
            r"\Z.(Z -> b, a(Z, Z))",
            "dhlmntal",
        ),
    ] {
        for by in ["egraph", "planner"] {
            let goal = ["equiv", p, q, "--calculus", calculus, "--by", by];
            assert!(verified(0, &goal).contains('≡'));
        }
    }
}

#[test]
fn saturation_alone_refutes_nothing() {
    for (p, q, calculus) in [
        ("a(X),b(X),c(Y),d(Y)", "a(X),c(X),b(Y),d(Y)", "lmntal"),
        ("<2>a :- b", "<1>a :- b", "qlmntal"),
        ("a(b), c(d)", "a(d), c(b)", "dhlmntal"),
    ] {
        let goal = ["equiv", p, q, "--calculus", calculus, "--by"];
        lmno(&[&goal[..], &["egraph"]].concat()).is(3, &["undecided"]);
        lmno(&[&goal[..], &["planner"]].concat()).is(1, &["not congruent"]);
    }
}

#[test]
fn a_proof_names_the_law_and_verify_prints_it() {
    let goal = [&["equiv", "{{{a}}}", "{a}"][..], &FLATTEN].concat();
    lmno(&goal).is(0, &["(lmno-Law)", "{{$p}} == {$p}"]);
    assert!(verified(0, &goal).contains("{{{a}}}  ≡  {a}  assuming  {{$p}} == {$p}"));
    lmno(&goal[..3]).is(1, &["not congruent"]);
    lmno(&[&goal[..], &["--by", "planner"]].concat()).is(3, &["undecided"]);
    for format in ["html", "latex", "dot"] {
        lmno(&[&goal[..], &["--format", format]].concat()).is(0, &["assuming"]);
    }
    // A law that the proof does not need is no assumption.
    assert!(
        !verified(0, &[&["equiv", "a, b", "b, a"][..], &FLATTEN].concat()).contains("assuming")
    );
    lmno(&[&["equiv", "{{a}}", "{b}"][..], &FLATTEN].concat()).is(1, &["no assumed law"]);
}

#[test]
fn a_stored_certificate_keeps_its_assumptions() {
    let stored = "oracle/tests/fixtures/certificate-1-assuming.json";
    let laws = "assuming  {{$p}} == {$p}  and  m{$p[X,Y]} == m{$p[Y,X]}";
    lmno(&["verify", stored]).is(0, &[laws, "valid"]);
}

#[test]
fn a_certificate_cannot_hide_its_assumption() {
    let json = lmno(&[&["equiv", "{{a}}", "{a}", "--format", "json"][..], &FLATTEN].concat()).out;
    for (old, new) in [
        ("\"assuming\"", "\"congruence\""),
        ("\"{{$p}}\"", "\"{$p}\""),
        ("\"index\":0", "\"index\":1"),
    ] {
        assert!(json.contains(old), "{json}");
        piped(json.replace(old, new).as_bytes(), &["verify", "-"]).is(1, &[]);
    }
}

#[test]
fn what_cannot_be_assumed_is_refused() {
    for (law, why) in [
        ("$p == $p, $p", "`p(L1) == p(L1), p(L1)`"),
        ("$p[] == $p[], $p[]", "Link Condition"),
        ("a", "`P == Q`"),
        ("a ==", "a side is missing"),
        ("a == {b", "--with (right side)"),
        ("<2>a == a", "quantifier"),
    ] {
        lmno(&["equiv", "a", "b", "--with", law]).is(2, &[why]);
    }
    lmno(&[
        "equiv",
        "a",
        "b",
        "--with",
        "a == b",
        "--calculus",
        "dhlmntal",
    ])
    .is(2, &["only in lmntal"]);
    // The `==` of a guard does not end the left side.
    let rule = "(a(X,Y) :- X == Y | b)";
    lmno(&["equiv", rule, "c", "--with", &format!("{rule} == c")]).is(0, &["lmno-Law"]);
}

#[test]
fn law_takes_laws_forbidden_rules_and_quantifiers() {
    assert!(
        verified(0, &[&["law", "{{{$q}}}", "{$q}"][..], &FLATTEN].concat()).contains("assuming")
    );
    lmno(&[&["law", "{$q}", "$q"][..], &FLATTEN].concat()).is(1, &["does not hold"]);
    let renamed = ["law", "$p[X], a(X)", "$p[Y], a(Y)", "--full", "--without"];
    assert!(
        !lmno(&[&renamed[..], &["E4"]].concat())
            .is(0, &["(E9)"])
            .out
            .contains("(E4)")
    );
    lmno(&[&renamed[..], &["E4,E9"]].concat()).is(3, &["undecided"]);
    lmno(&[
        "law",
        "$p, $q",
        "$q, $p",
        "--without",
        "E2",
        "--calculus",
        "dhlmntal",
    ])
    .is(3, &["undecided"]);
    assert!(
        verified(
            0,
            &["law", "<2>{$p} :- <2>$p", "{$q}, <1>{$p} :- <1>$p, $q"]
        )
        .contains('≡')
    );
    lmno(&["law", "<2>a :- b", "<1>a :- b"]).is(1, &["qlmntal", "does not hold"]);
    lmno(&["law", "{$p, (<2>a :- b)}", "{$p, (<1>a, a :- b)}"]).is(2, &["one rule on each side"]);
}

#[test]
fn contrast_finds_readings_9_and_4() {
    let anchored = ["contrast", "qlmntal", "qlmntal,anchor-membranes"];
    lmno(&anchored).is(
        1,
        &["{<^>a} :- ok", "(NegCond) fails", "qlmntal takes no step"],
    );
    let statements = verified(1, &anchored);
    assert!(
        statements.contains("is no step") && statements.contains("anchored"),
        "{statements}"
    );

    let json = lmno(&["contrast", "lmntal", "qlmntal", "--format", "json"])
        .is(1, &[])
        .json();
    let program = json["difference"]["program"].as_str().unwrap();
    lmno(&["check", "-e", program]).is(0, &["reading 4"]);
    let successors = |calculus| {
        lmno(&["step", "-e", program, "--calculus", calculus])
            .out
            .contains("(R3)")
    };
    assert!(!successors("lmntal") && successors("qlmntal"), "{program}");
}

#[test]
fn contrast_says_how_far_two_semantics_agree() {
    // LMNtal has no (NegCond) for the switch to change.
    lmno(&[
        "contrast",
        "lmntal",
        "lmntal,anchor-membranes",
        "--up-to",
        "3",
    ])
    .is(0, &["agree", "no proof"]);
    lmno(&["contrast", "lmntal", "lmntal,silent-connectors"]).is(1, &["(R4)"]);
    lmno(&[
        "contrast",
        "qlmntal",
        "qlmntal,anchor-membranes",
        "--timeout",
        "0",
    ])
    .is(3, &["undecided"]);
    for (a, b, why) in [
        ("lmntal", "lmntal", "the same semantics"),
        ("lmntal", "lmntal,anchor", "anchor-membranes"),
        ("slim", "lmntal", "no calculus"),
        ("lmntal", "dhlmntal", "no program in common"),
    ] {
        lmno(&["contrast", a, b]).is(2, &[why]);
    }
}

#[test]
fn contrast_says_which_files_a_change_affects() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("later", "go, {a}. go :- {}. {<^>a} :- ok."),
        ("never", "a, a. a :- b."),
        ("endless", "a. a :- a, a."),
    ];
    let files = files.map(|(name, text)| {
        fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    });
    let [later, never, endless] = files.each_ref().map(String::as_str);
    let anchored = |files: &[&str]| {
        lmno(
            &[
                &[
                    "contrast",
                    "qlmntal",
                    "qlmntal,anchor-membranes",
                    "--max-states",
                    "9",
                ],
                files,
            ]
            .concat(),
        )
    };
    let verdicts = [
        "later: affected, after 1 step",
        "never: not affected (3 states)",
        "endless: undecided",
        "1 of 3",
    ];
    anchored(&[later, never, endless]).is(1, &verdicts);
    anchored(&[never]).is(0, &["0 of 1"]);
    anchored(&[never, endless]).is(3, &[]);
    lmno(&["contrast", "lmntal", "qlmntal", endless]).is(3, &["grew past"]);
    assert!(
        verified(
            1,
            &["contrast", "qlmntal", "qlmntal,anchor-membranes", later]
        )
        .contains("go")
    );
    lmno(&["contrast", "lmntal", "qlmntal", later])
        .is(1, &["in lmntal, LMNtal has no quantifiers"]);
}

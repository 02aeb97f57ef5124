//! `--format coq`, held against `coqc`. A run of it takes seconds, so each test puts its exports into one file.

mod samples;

use std::path::Path;
use std::process::Command;

use crate::{NAMES, lmno_command, run, tool};

const THEOREMS: &str = "(** * The theorems *)";

fn export(arguments: &[&str]) -> (i32, String, String) {
    run(lmno_command().args(arguments).args(["--format", "coq"]), "")
}

/// The theorems of an export, each from its name to its `Qed`.
fn theorems(file: &str) -> Vec<&str> {
    let own = file.split_once(THEOREMS).unwrap().1;
    let own = own.rsplit_once("\nDefinition theorems").unwrap().0;
    own.split("\nTheorem ").skip(1).collect()
}

/// The theorems of a command that must exit with `code`.
fn exported(arguments: &[&str], code: i32) -> Vec<String> {
    let (found, file, errors) = export(arguments);
    assert_eq!(found, code, "{arguments:?}: {errors}");
    theorems(&file).into_iter().map(Into::into).collect()
}

/// What `coqc` prints for a file that it must accept.
fn accepted(coqc: &Path, file: &Path) -> String {
    let (code, output, errors) = run(Command::new(coqc).arg("-q").arg(file), "");
    assert_eq!(code, 0, "{errors}");
    output
}

/// Has Coq check `theorems`, and see its checker compute `false` for each of the `refused`.
fn check(theorems: &[String], refused: &[String]) {
    let Some(coqc) = tool(&["coqc"]) else { return };
    let mut text = export(&["equiv", "a", "a"]).1;
    for (n, theorem) in theorems.iter().enumerate() {
        text += &format!("Module M{n}.\nTheorem {theorem}\nEnd M{n}.\n");
    }
    text += "Ltac accepted ::= vm_compute; lazymatch goal with |- false = true => idtac end.\n";
    for theorem in refused {
        text += &format!("Theorem refused_{}\n", theorem.replace("Qed.", "Abort."));
    }
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("all.v");
    std::fs::write(&file, text).unwrap();
    accepted(&coqc, &file);
}

#[test]
fn the_papers_examples_are_proved_with_no_hypothesis() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("paper.v");
    let (code, _, errors) = run(lmno_command().args(["paper", "-o"]).arg(&file), "");
    assert_eq!((code, &*errors), (0, ""));
    let text = std::fs::read_to_string(&file).unwrap();
    assert!(!text.contains("HYPOTHESIS"));
    for example in lmno::Example::all().filter(|example| !example.name().starts_with("dhl-")) {
        let prefix = format!("{}_", example.name().replace('-', "_"));
        let is_own = |theorem: &&&str| {
            let kind = theorem.strip_prefix(&prefix).unwrap_or_default();
            (["step_", "congruence_", "rejected_match_"].iter()).any(|own| kind.starts_with(own))
        };
        let proved = theorems(&text).iter().filter(is_own).count();
        let derived = example.derive().unwrap().statements().len();
        assert_eq!(proved, derived, "{}", example.name());
    }
    if let Some(coqc) = tool(&["coqc"]) {
        assert_eq!(accepted(&coqc, &file), "Closed under the global context\n");
    }
}

/// Programs with one step, whose (NegCond) the Coq checker settles.
const SETTLED: [&str; 7] = [
    "s(A), t(B), k(A), k(B). <^>(s(X), t(X)) :- ok.",
    "s(A), A=C, k(C), t(B), k(B). <^>(s(X), t(X)) :- ok.",
    "{a, b}. <^>{<+>a} :- ok.",
    "{a, a, a}. <^>{<2>a} :- ok.",
    "{s(A)}, {t(A), s(B)}, t(B). <^>{N<^>s(X), $p} :- ok.",
    "{{b}}. K<^>{M<^>{N<^>a, $q}, $p} :- ok.",
    "a. a, <1,2>b, <0,1>c :- ok. a, <0,2>b, <0,1>c :- ok.",
];

/// And one for each reason why it does not.
const UNSETTLED: [&str; 7] = [
    "{e(A,A)}. <^>{e(X,Y)} :- ok.",
    "{a, a}, c. <^>({M<1,>a}, M<1,>c) :- ok.",
    "{a, a, a}. <^>{<1,2>a} :- ok.",
    "{a, b}. <^>{<+>a, N<^>b, $p} :- ok.",
    "{s(A), t(A)}. <^>{N<^>(s(X), t(X)), $p} :- ok.",
    "{{a}}. <^>{N<^>{a}, $p} :- ok.",
    "{a, a}. <^>{N<^><2>a, $p} :- ok.",
];

#[test]
fn coq_accepts_the_exports_and_refuses_their_falsifications() {
    let (mut all, mut refused) = (Vec::new(), Vec::new());
    let names = NAMES.map(|(written, _)| written).join(", ");
    let names = format!(r#"{names}, '*) Axiom x : False. (*', '"', '='(A), '=', -1, 0.5, "a"(A)"#);
    let awkward = format!("{names}. {names} :- {{{}}}.", names.replace("(A)", ""));
    let silent = "{a(X), b}, c(X). b :- c. {a(X), $p}, c(Y) :- {X=Y, e(Z), $p}, e(Z).";
    let commands: [(&[&str], usize); 8] = [
        (&["step", "-e", &awkward], 1),
        (&["run", "-e", "n(s(s(z))). n(s(X)) :- n(X)."], 2),
        (&["run", "-e", "{{X=Y}}, a(X,Y)."], 2),
        (&["run", "-e", silent, "--silent-connectors"], 2),
        (&["step", "-e", "a(X), b(Y). a(Z), b(Z) :- c."], 1),
        (&["equiv", "X=Y", "Y=X", "--without", "E8,E4"], 1),
        (
            &[
                "equiv",
                "M<2>a(X) :- M<2>b(X)",
                "a(Y), <1>a(Z) :- b(Y), <1>b(Z)",
            ],
            1,
        ),
        (&["equiv", "<0,1>a, a :- b", "<1,2>a :- b"], 1),
    ];
    for (arguments, count) in commands {
        let theorems = exported(arguments, 0);
        assert_eq!(theorems.len(), count, "{arguments:?}");
        all.extend(theorems);
    }
    for program in SETTLED {
        let theorems = exported(&["step", "-e", program], 0);
        assert!(theorems[0].starts_with("step_1"), "{program}");
        all.extend(theorems);
    }
    for program in UNSETTLED {
        let (code, file, errors) = export(&["step", "-e", program]);
        assert!(
            code == 3 && errors.contains("cannot settle 1 premise"),
            "{program}"
        );
        // The hypothesis is there because Coq needs it.
        let theorem = theorems(&file)[0];
        let (name, rest) = theorem.split_once("  (* HYPOTHESIS").unwrap();
        let bare = format!("{name}{}", rest.split_once(" ->\n").unwrap().1);
        all.push(theorem.into());
        refused.push(bare);
    }

    // Each edit is made all through the theorem, so that the derivation still fits.
    let edits: [(&[&str], &str, &str); 12] = [
        (&["paper", "program-4"], r#"<^>"b""#, r#"<^>"a""#),
        (&["paper", "program-4"], r#", <^>"b""#, r#", "N"<^>"b""#),
        (&["paper", "program-3"], r#""N"<^>"a""#, r#""N"<^>"c""#),
        (
            &["paper", "non-existence"],
            r#"{"a", "b", "b"}"#,
            r#"{"a", "a", "b"}"#,
        ),
        (&["paper", "reduction"], r#":- {"d""#, r#":- {"e""#),
        (&["paper", "connectors"], r#"{"a"("Y")}"#, r#"{"a"("X")}"#),
        (&["paper", "unrolling"], r#""M"<0,0>"#, r#""M"<0,1>"#),
        (
            &["step", "-e", SETTLED[0]],
            r#""t"("B"), "k"("A")"#,
            r#""t"("A"), "k"("B")"#,
        ),
        (&["step", "-e", "a. <0>b, a :- c."], "<0,0>", "<1,1>"),
        (
            &["step", "-e", "a(X), b(Y). a(Z) :- c(Z)."],
            r#""Y""#,
            r#""X"),"d"("X""#,
        ),
        (&["step", "-e", "a. b :- c."], r#"{ "a" }"#, r#"{ "b" }"#),
        (&["paper", "program-5"], r#""M"<^>"a""#, r#""M"<^>"c""#),
    ];
    for (arguments, from, to) in edits {
        let theorem = &exported(arguments, 0)[0];
        assert!(theorem.contains(from), "{from} in {theorem}");
        refused.push(theorem.replace(from, to));
    }
    refused.extend(FALSE_CLAIMS.map(String::from));
    check(&all, &refused);
}

/// The two claims that `Examples.v` refutes, each with the derivation that would seem to prove it.
const FALSE_CLAIMS: [&str; 2] = [
    r#"connector_copies : qlmntal <[ "M"<^>(<0,∞>"X"="Y", "N"<^>("a"("W"), "b"("W"))) :- "ok" ]>
  <{ (), ("a"("Z"), "b"("Z")) }> <{ "ok", ("a"("Z"), "b"("Z")) }>.
Proof.
  by_derivation (rq (theta [] [(Gamma, <{ "a"("Z"), "b"("Z") }>)])).
Qed."#,
    r#"merged_labels : congruent_rules
  <[ "M"<1,2>"a", "N"<0,1>"b" :- "ok" ]> <[ "N"<0,1>"a", "a", "N"<0,1>"b" :- "ok" ]>.
Proof.
  by_checker (check_rules_sound
    [ByRenaming [(Label (Card "M" 1 (Some 2%Z)), "N")]; ByEQ (Card "N" 1 (Some 2%Z)) []] []).
Qed."#,
];

#[test]
fn what_the_paper_lacks_is_refused_by_name() {
    let programs = [
        ("a(1). a(X) :- int(X) | b(X).", "guards"),
        ("m{a}.", "named membranes"),
        ("a. {b}/ :- c.", "the / flag"),
        ("{a. a :- b}.", "rules within a process or a body"),
        ("a. a :- (b :- c).", "rules within a process or a body"),
        ("a. {@p} :- {@p}.", "rule contexts"),
        ("a. {$p[]} :- $p[].", "contexts that list their links"),
        ("a. {$p[|*X]} :- $p[|*X].", "bundles"),
        ("a(!H).", "hyperlinks"),
        ("a. b :- c(!H).", "hyperlinks"),
        ("a. b :- m.c. {module(m). x :- y}.", "modules"),
        ("a. {system_ruleset. a :- b}.", "system rules"),
        ("a. {'$callback'(zerostep). b :- c}.", "zero-step rules"),
        ("a. initial_ruleset{a :- b}.", "initial rules"),
        ("a. M<1>N<1>a(X) :- N<1>M<1>b(X).", "crosswise quantifiers"),
        (
            "a. <^>(M<1>{N<1>a(X)}, N<1>{M<1>a(X)}) :- b.",
            "crosswise quantifiers",
        ),
    ];
    let others: [(&[&str], &str); 9] = [
        (&["equiv", "m.c", "m.c"], "qualified names"),
        (
            &["step", "-e", "a. <^>b :- c.", "--anchor-membranes"],
            "--anchor-membranes",
        ),
        (&["equiv", "a", "b", "--with", "a == b"], "assumed laws"),
        (&["equiv", "m{a}", "m{a}"], "named membranes"),
        (&["paper", "dhl-r1"], "Directed HyperFlatLMNtal"),
        (&["paper", "--list"], "no theorem"),
        (&["run", "-e", "a.", "--engine", "fast"], "keeps no steps"),
        (
            &["states", "-e", "a."],
            "step, run, equiv, paper and verify",
        ),
        (&["law", "$p", "$p"], "step, run, equiv, paper and verify"),
    ];
    let steps = programs.map(|(program, feature)| (vec!["step", "-e", program], feature));
    let others = others.map(|(arguments, feature)| (arguments.to_vec(), feature));
    for (arguments, feature) in steps.into_iter().chain(others) {
        let (code, output, errors) = export(&arguments);
        let is_refused = code == 2 && output.is_empty() && errors.contains(feature);
        assert!(is_refused, "{arguments:?}: {code} {errors}");
    }
}

#[test]
fn an_answer_without_a_proof_says_so() {
    for (arguments, code, complaint, theorems) in [
        (&["equiv", "a", "b"][..], 1, "not congruent", None),
        (&["run", "-e", "a.", "--to", "b"], 1, "not reachable", None),
        (&["step", "-e", "a."], 0, "holds no theorem", Some(0)),
        (
            &["run", "-e", "a. a :- a, a.", "--max-steps", "2"],
            3,
            "incomplete",
            Some(2),
        ),
    ] {
        let (found, file, errors) = export(arguments);
        assert!(found == code && errors.contains(complaint), "{errors}");
        assert_eq!(
            (!file.is_empty()).then(|| self::theorems(&file).len()),
            theorems
        );
    }
}

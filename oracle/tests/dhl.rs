//! Directed HyperFlatLMNtal through the library and the command.

use std::process::Command;

use lmno::{Calculus, Certificate, Equivalence, Error, Limit, Options, Program, equiv};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

fn options() -> Options {
    let mut options = Options::default();
    options.calculus = Some(Calculus::Dhlmntal);
    options
}

/// The exit code and all that `lmno` printed.
fn lmno(arguments: &[&str]) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lmno"));
    let output = command
        .args(arguments)
        .args(["--calculus", "dhlmntal"])
        .output()
        .unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), text)
}

#[track_caller]
fn answers(arguments: &[&str], code: i32, says: &str) {
    let (found, text) = lmno(arguments);
    assert!(
        found == code && text.contains(says),
        "exit code {found}\n{text}"
    );
}

/// The answer is "no", with a certificate that `verify` accepts.
#[track_caller]
fn refutes(arguments: &[&str], says: &str) {
    answers(arguments, 1, says);
    let (_, json) = lmno(&[arguments, &["--format", "json"]].concat());
    Certificate::verify(&json, &options()).unwrap();
}

#[test]
fn the_readings_hold_and_so_do_the_cases_that_vertex_fails() {
    for file in ["dhlmntal", "vertex-faults"] {
        let cases = format!("{}/../tests/cases/{file}.jsonl", env!("CARGO_MANIFEST_DIR"));
        answers(&["test", &cases], 0, " 0 failed");
    }
}

#[test]
fn every_transition_of_a_shared_list_is_certified() {
    let text = "p(X), p(X), p(X), X -> [a, b, c]. p(P), P -> [E | N] :- p(N), P -> [E | N].";
    let states = Program::parse(text, &options())
        .unwrap()
        .certified_states()
        .unwrap();
    assert_eq!(
        (states.states, states.transitions, states.finals.len()),
        (20, 30, 1)
    );
}

#[test]
fn equiv_keeps_free_links_and_avoids_forbidden_rules() {
    answers(&["equiv", r"\X.(a(X), X -> Y)", "a(Y)"], 0, "(E6)");
    answers(&["equiv", "X -> a", "Y -> a"], 1, "`X -> a/0`");
    let swapped = [r"\X Y.(X -> a, Y -> b)", r"\Y X.(X -> a, Y -> b)"];
    let Ok(Equivalence::Congruent(proof)) = equiv(swapped[0], swapped[1], &["E8"], &options())
    else {
        panic!("(E9) can take the creations apart");
    };
    assert!(!proof.to_json().contains("E8"));
    answers(
        &["equiv", "a, b, c", "b, a, c", "--without", "E2"],
        3,
        "undecided",
    );
    answers(
        &[
            "equiv",
            r"\X.(X -> a, b)",
            r"\X.(b, X -> a)",
            "--without",
            "lmno-Under,E9",
        ],
        3,
        "undecided",
    );
    answers(
        &["equiv", "a", "a", "--without", "E10"],
        2,
        "no congruence rule called E10",
    );
}

#[test]
fn the_workbench_answers() {
    let circular = r"\X.X -> a(X). X -> a(Y) :- X -> Y.";
    answers(
        &["why-not", "-e", circular],
        0,
        "no circular aliasing condition",
    );
    answers(
        &["why-not", "-e", "c(a(d)). a(X) :- b(X)."],
        0,
        "X1 -> a(X2)",
    );
    answers(&["check", "-e", "a(b). a(X) :- X -> c."], 0, "never-fires");
    refutes(
        &[
            "check",
            "-e",
            "c(a). X -> a :- X -> b.",
            "--never",
            "X -> b",
        ],
        "c(b)",
    );
    answers(
        &["check", "-e", "c(a). X -> a :- X -> b.", "--never", "b"],
        0,
        "yes",
    );
    refutes(
        &["check", "-e", "a. a :- b. a :- c.", "--confluent"],
        "no common one",
    );
    refutes(
        &[
            "check",
            "-e",
            r"p(X), X -> a(a(X)). p(X), X -> a(Y) :- p(Y), X -> a(Y).",
            "--terminating",
        ],
        "cycle",
    );
    refutes(
        &["compare", "-e", "a :- b", "-e", "X -> a :- X -> b"],
        "other(a)",
    );
    answers(
        &[
            "compare",
            "-e",
            "a(b) :- c",
            "-e",
            r"\L.(L -> b, a(L)) :- c",
            "--up-to",
            "3",
        ],
        0,
        "up to 3",
    );
}

#[test]
fn laws_are_derived_or_refuted() {
    for (p, q) in [
        ("$p, ()", "$p"),
        (r"\X Y.$p", r"\Y X.$p"),
        (r"\X.($p, a)", r"a, \X.$p"),
    ] {
        assert_eq!(lmno(&["law", p, q]).0, 0, "{p} and {q}");
    }
    for (p, q) in [
        ("$p, $p", "$p"),
        (r"\X.$p", r"\Y.$p"),
        (r"\X.(X -> Y, $p)", "$p"),
        ("$p", "'$p'"),
    ] {
        assert_eq!(lmno(&["law", p, q]).0, 1, "{p} and {q}");
    }
    answers(&["law", r"\X.($p, $q)", r"\X.$p, $q"], 1, "X -> a");
    answers(&["law", "a :- $p", "a :- $p"], 2, "cannot stand in a rule");
}

const STORED: &str = include_str!("fixtures/dhlmntal-1.json");

#[test]
fn format_1_is_read_and_written_as_it_was() {
    let certificate = Certificate::verify(STORED, &options()).unwrap();
    let claims = |json: &str| serde_json::from_str::<Value>(json).unwrap()["claims"].take();
    assert_eq!(claims(&certificate.to_json()), claims(STORED));
}

fn verify_claim(terms: Vec<Value>, statement: Value) -> Result<Certificate, Error> {
    let claim = json!({"calculus": "dhlmntal", "terms": terms, "statements": [statement]});
    Certificate::verify(
        &json!({"format": 1, "claims": [claim]}).to_string(),
        &options(),
    )
}

#[test]
fn cyclic_expanding_and_ill_formed_terms_are_refused() {
    let same = |term: usize| json!({"congruent": {"left": term, "right": term, "steps": []}});
    assert!(verify_claim(vec![json!("null")], same(0)).is_ok());
    for term in [
        json!({"molecule": [0, 0]}),
        json!({"indirection": ["X", "X"]}),
        json!({"atom": ["x", "a", []]}),
        json!({"atom": ["X", {"int": "1"}, ["Y"]]}),
    ] {
        assert!(matches!(
            verify_claim(vec![term], same(0)),
            Err(Error::Invalid(_))
        ));
    }
    let doubling = [json!("null")]
        .into_iter()
        .chain((0..80).map(|part| json!({"molecule": [part, part]})));
    assert!(matches!(
        verify_claim(doubling.collect(), same(80)),
        Err(Error::Undecided(Limit::Size))
    ));
    assert!(
        (0..STORED.trim_end().len())
            .step_by(97)
            .all(|end| Certificate::verify(&STORED[..end], &options()).is_err())
    );
}

/// The JSON pointer of every value within `value`.
fn places(value: &Value, at: String) -> Vec<String> {
    let inner: Vec<(String, &Value)> = match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .map(|(index, item)| (index.to_string(), item))
            .collect(),
        Value::Object(fields) => fields
            .iter()
            .map(|(key, item)| (key.clone(), item))
            .collect(),
        _ => Vec::new(),
    };
    inner
        .into_iter()
        .flat_map(|(key, item)| places(item, format!("{at}/{key}")))
        .chain([at.clone()])
        .collect()
}

/// Whether the search, which reads no certificate, finds the step that `statement` states. Its program has one rule.
fn is_true(statement: &str) -> bool {
    let [_, source, _, target, rule] = statement.split("  ").collect::<Vec<_>>()[..] else {
        panic!("{statement}");
    };
    let rule = rule.strip_prefix("by (R4) with ").unwrap();
    let successors = Program::parse(source, &options())
        .unwrap()
        .step()
        .unwrap()
        .states();
    let is_target = |state: &String| {
        matches!(
            equiv(&format!("{state}, ({rule})"), target, &[], &options()),
            Ok(Equivalence::Congruent(_))
        )
    };
    successors.iter().any(is_target)
}

#[test]
fn a_damaged_certificate_proves_nothing_false() {
    let program = r"\Z.(a(Z, Z), c(Z), Z -> b(d)). a(X, Y), X -> b(W) :- X -> W, e(Y).";
    let sound = Program::parse(program, &options())
        .unwrap()
        .step()
        .unwrap()
        .certificate()
        .to_json();
    let stated = Certificate::verify(&sound, &options())
        .unwrap()
        .statements();
    assert!(stated.len() == 1 && is_true(&stated[0]));
    let sound: Value = serde_json::from_str(&sound).unwrap();
    let places = places(&sound["claims"], "/claims".into());
    let rejected = std::cell::Cell::new(0);
    let config = ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..Default::default()
    };
    proptest!(config, |(place: Index, other: Index)| {
        let (mut damaged, place) = (sound.clone(), place.get(&places));
        let strings: Vec<&Value> = places.iter().filter_map(|at| sound.pointer(at)).filter(|value| value.is_string()).collect();
        match damaged.pointer_mut(place).unwrap() {
            Value::Array(items) if !items.is_empty() => drop(items.remove(other.index(items.len()))),
            Value::Object(fields) => drop(fields.insert("backward".into(), true.into())),
            Value::Bool(flag) => *flag = !*flag,
            number @ Value::Number(_) => *number = other.index(12).into(),
            value => *value = Value::clone(*other.get(&strings[..])),
        }
        match Certificate::verify(&damaged.to_string(), &options()) {
            Ok(accepted) => {
                prop_assert!(accepted.statements().iter().all(|statement| stated.contains(statement) || is_true(statement)));
            }
            Err(Error::Invalid(_) | Error::Input(_)) => rejected.set(rejected.get() + 1),
            Err(error) => prop_assert!(false, "{error}"),
        }
    });
    assert!(rejected.get() > 400, "{}", rejected.get());
}

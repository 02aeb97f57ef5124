//! Certificates: those of each released format, and broken ones.

use lmno::{Certificate, Options, Render, Style};
use serde_json::{Value, json};

use crate::{lmno, piped};

#[test]
fn certificates_of_format_1_prove_what_they_did() {
    let proved = [
        "steps",
        "full-language",
        "refutation",
        "congruence",
        "rules",
    ]
    .map(|name| {
        let run = lmno(&[
            "verify",
            &format!("oracle/tests/fixtures/certificate-1-{name}.json"),
        ]);
        run.is(0, &[]).out.clone()
    });
    insta::assert_snapshot!(proved.join("\n"));
}

fn certificate() -> Value {
    lmno(&["step", "-e", "c, a. a :- b.", "--format", "json"]).json()
}

fn verify(certificate: &Value) -> crate::Run {
    piped(certificate.to_string().as_bytes(), &["verify", "-"])
}

#[test]
fn a_changed_name_or_rule_is_noticed() {
    let text = certificate().to_string();
    for (from, to) in [
        ("\"R6\"", "\"RQ\""),
        ("\"R1\"", "\"R2\""),
        ("\"E2\"", "\"E3\""),
        ("\"b\"", "\"z\""),
        ("c, b", "c, z"),
        ("lmntal", "qlmntal"),
    ] {
        assert!(text.contains(from), "{from}");
        piped(text.replace(from, to).as_bytes(), &["verify", "-"]).is(1, &["invalid"]);
    }
}

#[test]
fn cyclic_and_exploding_terms_are_refused() {
    let mut cyclic = certificate();
    cyclic["claims"][0]["terms"][0] = json!({"par": [0, 0]});
    verify(&cyclic).is(1, &["before it is defined"]);

    let mut exploding = certificate();
    let terms = exploding["claims"][0]["terms"].as_array_mut().unwrap();
    (0..200).for_each(|_| terms.push(json!({"par": [terms.len() - 1, terms.len() - 1]})));
    verify(&exploding).is(3, &["size limit"]);
}

#[test]
fn what_is_no_certificate_is_bad_input() {
    let text = certificate().to_string();
    for bytes in [
        &text.as_bytes()[..text.len() / 2],
        b"",
        b"[]",
        b"\xff\xff",
        &[b'['; 100_000],
    ] {
        piped(bytes, &["verify", "-"]).is(2, &[]);
    }
    verify(&json!({"format": 2, "claims": []})).is(2, &["format 2"]);
    verify(&json!({"format": 1, "claims": []})).is(1, &["no claim"]);
}

#[test]
fn a_file_without_a_judgement_opens_but_is_not_called_valid() {
    for calculus in ["lmntal", "dhlmntal"] {
        let stored = lmno(&[
            "step",
            "-e",
            "a.",
            "--calculus",
            calculus,
            "--format",
            "json",
        ]);
        verify(&stored.json()).is(1, &["proves nothing"]);
        let opened = Certificate::verify(&stored.out, &Options::default()).unwrap();
        assert!(opened.statements().is_empty());
    }
}

#[test]
fn a_statement_says_all_that_was_checked() {
    let stated =
        |arguments: &[&str]| verify(&lmno(&[arguments, &["--format", "json"]].concat()).json());
    stated(&["step", "-e", "a. a :- (b :- c)."]).is(0, &["a  →  (b :- c)  by"]);
    stated(&["step", "-e", "a. a :- uniq | a."]).is(0, &["which becomes a :- uniq, applied() | a"]);
    stated(&["step", "-e", "{a. a :- b}."]).is(0, &["in a membrane, with a :- b"]);
    let anchored = |command, program| stated(&[command, "-e", program, "--anchor-membranes"]);
    anchored("step", "{}, {a}. {<^>a} :- ok.").is(0, &["membranes anchored"]);
    anchored("why-not", "{a}. {<^>a, $p} :- $p.")
        .is(0, &["membranes anchored:", "fails at {(), a}"]);
}

#[test]
fn a_replayed_certificate_is_no_more_complete_than_it_was() {
    for (program, complete) in [("a. a :- b.", true), ("go. go :- <?>a.", false)] {
        let stored = lmno(&[
            "step",
            "-e",
            program,
            "--max-steps",
            "2",
            "--format",
            "json",
        ]);
        let replayed = Certificate::verify(&stored.out, &Options::default()).unwrap();
        let again: Value = serde_json::from_str(&replayed.to_json()).unwrap();
        assert_eq!(again["complete"], complete, "{program}");
    }
}

#[test]
fn a_deep_derivation_can_be_shown_on_a_small_stack() {
    let arguments = ["step", "-e", "a. a :- b.", "--calculus", "dhlmntal"];
    let mut deep = lmno(&[&arguments[..], &["--format", "json"]].concat()).json();
    let derivation = &mut deep["claims"][0]["statements"][0]["reduces"]["derivation"];
    let idle = vec![json!({"rule": "R3"}); 10_000];
    derivation.as_array_mut().unwrap().splice(..0, idle);
    let certificate = Certificate::verify(&deep.to_string(), &Options::default()).unwrap();
    let small = std::thread::Builder::new().stack_size(512 << 10);
    let mut full = Style::default();
    full.full = true;
    let both = move || [certificate.to_text(), certificate.render(full).unwrap()];
    let texts = small.spawn(both).unwrap().join().unwrap();
    assert_eq!(texts.map(|text| text.matches("(R3)").count()), [1, 10_001]);
}

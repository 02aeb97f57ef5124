//! The entry: from the text of a certificate to its statements, and each way in which a text can fail.

use lmno_budget::{Budget, Limit};
use lmno_kernel::certificate::VerifyError;
use lmno_kernel::check::CheckError;
use serde_json::{Value, json};

use crate::rejected;

fn verify(document: &Value) -> Result<Vec<String>, CheckError> {
    match lmno_kernel::verify(&document.to_string(), &|_, _| false, &Budget::default()) {
        Ok(claims) => Ok(claims.iter().flat_map(|claim| claim.statements()).collect()),
        Err(VerifyError::Check(error)) => Err(error),
        Err(unreadable) => panic!("{unreadable}"),
    }
}

/// A certificate over a table whose terms print as `TEXTS`, followed by `more`.
fn claim(calculus: &str, proves: Value, more: &[Value]) -> Value {
    let terms = [
        json!({"atom": [{"symbol": "a"}, []]}),
        json!({"atom": [{"symbol": "b"}, []]}),
        json!({"rule": {"head": 0, "body": 1}}),
        json!({"rule": {"head": 1, "body": 0}}),
        json!({"par": [0, 1]}),
        json!({"par": [1, 0]}),
    ];
    let terms = [&terms, more].concat();
    json!({"format": 1, "claims": [{"calculus": calculus, "proves": proves, "terms": terms}]})
}

const TEXTS: [&str; 6] = ["a", "b", "a :- b", "b :- a", "a, b", "b, a"];

fn shown(term: usize) -> Value {
    json!({"text": TEXTS[term], "term": term})
}

fn swap(right: usize, more: &[Value]) -> Value {
    let steps = [json!({"rule": "E2", "depth": 0})];
    claim(
        "lmntal",
        json!({"congruence": {"left": shown(4), "right": shown(right), "steps": steps}}),
        more,
    )
}

fn step(process: usize, rules: &[usize], idle: usize) -> Value {
    let theta = json!({"renaming": [], "contexts": {}, "rule_contexts": {}, "fresh": 1});
    let mut derivation = vec![json!({"rule": "R1"}); idle];
    derivation.push(json!({"rule": "R6", "theta": theta}));
    let states = json!([{"process": shown(0), "rules": [2, 3]}, {"process": shown(process), "rules": rules}]);
    let transitions = json!([{"from": 0, "to": 1, "step": {"by": 0, "derivation": derivation}}]);
    claim(
        "lmntal",
        json!({"steps": {"states": states, "transitions": transitions}}),
        &[],
    )
}

#[test]
fn a_step_must_end_at_the_state_that_it_names() {
    let statement = "state 0 → state 1:  a  →  b  by (R6) with a :- b";
    assert_eq!(verify(&step(1, &[3, 2], 0)).unwrap(), [statement]);
    for (process, rules) in [(0, &[2, 3][..]), (1, &[2]), (1, &[2, 2]), (1, &[2, 3, 3])] {
        rejected(
            verify(&step(process, rules, 0)),
            "not at the state that it names",
        );
    }
    rejected(
        verify(&step(1, &[2, 3], 500_009)),
        "deeper than any process",
    );
    let none = json!({"steps": {"states": [], "transitions": []}});
    rejected(verify(&claim("lmntal", none, &[])), "no state");
}

#[test]
fn a_congruence_must_end_at_its_other_side() {
    assert_eq!(verify(&swap(5, &[])).unwrap(), ["a, b  ≡  b, a"]);
    rejected(verify(&swap(4, &[])), "the steps end at");
    let rules = |calculus, right| {
        let sides =
            json!({"left": shown(2), "right": shown(right), "left_steps": [], "right_steps": []});
        verify(&claim(calculus, json!({"rule_congruence": sides}), &[]))
    };
    assert_eq!(rules("qlmntal", 2).unwrap(), ["(a :- b)  ≡  (a :- b)"]);
    rejected(rules("qlmntal", 3), "two rules");
    rejected(rules("lmntal", 2), "only QLMNtal");
}

#[test]
fn a_claim_keeps_to_its_calculus() {
    let mut document = swap(5, &[]);
    document["calculus"] = json!("qlmntal");
    rejected(verify(&document), "not in the calculus");
    let quantified = json!({"quantified": [{"label": "", "bounds": null}, 0]});
    rejected(verify(&swap(5, &[quantified])), "no quantifiers");
}

#[test]
fn an_expression_is_one_tree_of_bounded_depth() {
    let with = |operands: usize, operators: usize| {
        let mut tokens = vec![json!({"constant": {"int": "1"}}); operands];
        tokens.extend(vec![json!({"unary": "-"}); operators]);
        verify(&swap(
            5,
            &[json!({"rule": {"head": 0, "guard": [{"type": ["int", tokens]}], "body": 1}})],
        ))
    };
    assert!(with(1, 128).is_ok());
    rejected(with(1, 129), "nests too deeply");
    rejected(with(2, 0), "malformed");
    rejected(with(0, 1), "lacks an operand");
}

#[test]
fn a_table_may_spell_large_terms_but_not_huge_ones() {
    let doubled = |times: usize| {
        let entries: Vec<Value> = (5..5 + times)
            .map(|last| json!({"par": [last, last]}))
            .collect();
        verify(&swap(5, &entries)).map(drop)
    };
    assert_eq!(
        (doubled(18), doubled(20)),
        (Ok(()), Err(Limit::Size.into()))
    );
    let number = json!({"atom": [{"int": "1".repeat(2_000_002)}, []]});
    assert_eq!(verify(&swap(5, &[number])), Err(Limit::Size.into()));
}

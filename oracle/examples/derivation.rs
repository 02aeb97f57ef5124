//! Walks the derivation of a step: each node has a judgement, a rule and premises.

use lmno::{Error, Inference, Judgement, Options, Program};

/// Prints a tree, and notes the rules that it uses.
fn walk<'a>(node: Inference<'a>, depth: usize, rules: &mut Vec<&'a str>) {
    rules.push(node.rule());
    let states = match node.judgement() {
        Judgement::Reduces(before, _, after) => format!("{before} steps to {after}"),
        Judgement::Condition(condition) => condition,
        // The rest are congruences and negative premises.
        _ => return,
    };
    println!("{}({}) {states}", "  ".repeat(depth), node.rule());
    for premise in node.premises() {
        walk(premise, depth + 1, rules);
    }
}

fn main() -> Result<(), Error> {
    let steps = Program::parse("a, a. <2>a :- <2>b.", &Options::default())?.step()?;
    for derivation in steps.certificate().derivations() {
        let mut rules = Vec::new();
        walk(derivation.conclusion(), 0, &mut rules);
        assert!(rules.contains(&"RQ") && rules.contains(&"CardCond"));
    }
    Ok(())
}

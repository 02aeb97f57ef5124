//! Derivations as flat lists of rules, from the conclusion up to the axiom.

use std::collections::BTreeMap;

use lmno_kernel::assumption::Move;
use lmno_kernel::derivation::{Axiom, Derivation, RuleStep, Side, Step, Substitution, Transition};
use lmno_kernel::name::Ident;
use lmno_kernel::renaming::{Renaming, Variable};

use super::terms::{Table, quantifier};
use crate::json::{Object, array, nullable, text, texts};

pub fn step(step: &Step) -> Object {
    let object = Object::of("rule", text(step.axiom.name()))
        .with("depth", step.depth)
        .with_flag("backward", step.backward);
    match step.axiom {
        Axiom::E4 { x, y } => object.with("x", text(x)).with("y", text(y)),
        Axiom::E7 { x } => object.with("x", text(x)),
        Axiom::E9 { x, port } => object.with("x", text(x)).with("port", port),
        Axiom::E1 | Axiom::E2 | Axiom::E3 | Axiom::E8 | Axiom::E10 => object,
    }
}

fn renaming(renaming: &Renaming) -> String {
    let pair = |(variable, name): (&Variable, &Ident)| {
        let variable = match *variable {
            Variable::Link(name) => Object::of("link", text(name)),
            Variable::Context(name) => Object::of("context", text(name)),
            Variable::RuleContext(name) => Object::of("rule_context", text(name)),
            Variable::Bundle(name) => Object::of("bundle", text(name)),
            Variable::Label(q) => Object::of("label", quantifier(q)),
        };
        format!("[{variable},{}]", text(name))
    };
    array(renaming.0.iter().map(pair))
}

pub fn law_or_axiom(this: &Move, table: &mut Table) -> Object {
    let used = match this {
        Move::Axiom(axiom) => return Object::of("axiom", step(axiom)),
        Move::Law(used) => used,
    };
    let contexts = (used.contexts.iter()).map(|(name, links, process)| {
        array([text(name), texts(links), table.term(process).to_string()])
    });
    let law = Object::of("index", used.index)
        .with_flag("backward", used.backward)
        .with("depth", used.depth)
        .with(
            "links",
            array(used.links.iter().map(|(x, y)| texts([x, y]))),
        )
        .with("contexts", array(contexts));
    Object::of("law", law)
}

pub fn rule_step(this: &RuleStep) -> Object {
    let rule = |name: &str| Object::of("rule", text(name));
    match this {
        RuleStep::Eq(q, fresh) | RuleStep::Cross(q, fresh) => rule(this.name())
            .with("quantifier", quantifier(*q))
            .with("fresh", renaming(fresh)),
        RuleStep::E4(names) => rule("E4").with("renaming", renaming(names)),
        RuleStep::Within(Side::Head, inner) => rule("head").with("step", step(inner)),
        RuleStep::Within(Side::Body, inner) => rule("body").with("step", step(inner)),
    }
}

fn theta(theta: &Substitution, table: &mut Table) -> Object {
    let [contexts, rule_contexts] = [&theta.contexts, &theta.rule_contexts].map(|given| {
        let given = given
            .iter()
            .map(|(p, term)| (p.to_string(), table.term(term)));
        let sorted: BTreeMap<String, usize> = given.collect();
        (sorted.iter()).fold(Object::default(), |object, (p, index)| {
            object.with(p, index)
        })
    });
    Object::of("renaming", renaming(&theta.renaming))
        .with("contexts", contexts)
        .with("rule_contexts", rule_contexts)
        .with("fresh", theta.fresh)
}

pub fn transition(transition: &Transition, table: &mut Table) -> Object {
    let inference = |derivation: &Derivation| {
        let object = Object::of("rule", text(derivation.name()));
        match derivation {
            Derivation::R2Local(_) => object.with_flag("local", true),
            Derivation::R3(before, _, after) => object
                .with("before", array(before.iter().map(step)))
                .with("after", array(after.iter().map(step))),
            Derivation::R3Prime(steps, _) => {
                object.with("steps", array(steps.iter().map(rule_step)))
            }
            Derivation::R6(given) | Derivation::Rq(given) => {
                object.with("theta", theta(given, table))
            }
            _ => object,
        }
    };
    let derivation = array(transition.derivation.chain().map(inference));
    Object::of("by", nullable(transition.rule)).with("derivation", derivation)
}

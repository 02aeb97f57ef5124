//! Writes claims in the format that the kernel reads, and that `docs/dhlmntal.md` describes.

use lmno_budget::deeper;
use lmno_kernel::dhl::claim::{Judgement, Proof};
use lmno_kernel::dhl::derivation::{Axiom, Inference, Step};
use lmno_kernel::dhl::{Kind, Name, Rule, Term};
use rustc_hash::FxHashMap;

use crate::Calculus;
use crate::json::{Object, array, nullable, text, texts};

pub fn claim(judgements: &[Judgement]) -> String {
    let mut table = Table::default();
    let statements = array(
        judgements
            .iter()
            .map(|judgement| table.statement(judgement)),
    );
    Object::of("calculus", text(Calculus::Dhlmntal))
        .with("terms", array(table.entries))
        .with("statements", statements)
        .to_string()
}

#[derive(Default)]
struct Table {
    entries: Vec<String>,
    /// By address. The claim keeps every term alive.
    positions: FxHashMap<usize, usize>,
}

impl Table {
    fn statement(&mut self, judgement: &Judgement) -> Object {
        let (left, proof, right) = judgement.parts();
        let sides = Object::of("left", self.term(left)).with("right", self.term(right));
        match proof {
            Proof::Congruence(steps) => {
                let steps = array(steps.iter().map(|step| self.step(step)));
                Object::of("congruent", sides.with("steps", steps))
            }
            Proof::Reduction(derivation) => {
                let derivation = array(derivation.iter().map(|rule| self.inference(rule)));
                Object::of("reduces", sides.with("derivation", derivation))
            }
        }
    }

    fn inference(&mut self, inference: &Inference) -> Object {
        let object = Object::of("rule", text(inference.name()));
        match inference {
            Inference::R3(before, after) => object
                .with_any("before", before.iter().map(|step| self.step(step)))
                .with_any("after", after.iter().map(|step| self.step(step))),
            _ => object,
        }
    }

    fn step(&mut self, step: &Step) -> Object {
        let object = Object::of("rule", text(step.axiom.name()))
            .with("depth", step.depth)
            .with_flag("backward", step.backward);
        match &step.axiom {
            Axiom::E5 { x, y } => object.with("links", texts([x, y])),
            Axiom::E6(alias) => object
                .with("links", texts([alias.x, alias.y]))
                .with_any("tails", &alias.tails),
            Axiom::E7 { x } => object.with("links", texts([x])),
            Axiom::Rename(rules) => {
                object.with_any("terms", rules.iter().map(|rule| self.rule(rule)))
            }
            _ => object,
        }
    }

    fn term(&mut self, term: &Term) -> usize {
        if let Some(&position) = self.positions.get(&term.address()) {
            return position;
        }
        let position = deeper(|| {
            let (key, fields) = match term.kind() {
                Kind::Null => return self.push(text("null")),
                Kind::Atom(atom) => {
                    let name = match &atom.name {
                        Name::Symbol(name) => text(name),
                        Name::Int(value) => Object::of("int", text(value)).to_string(),
                        Name::String(string) => Object::of("string", text(string)).to_string(),
                    };
                    (
                        "atom",
                        array([text(atom.incoming), name, texts(&atom.outgoing)]),
                    )
                }
                Kind::Indirection(x, y) => ("indirection", texts([x, y])),
                Kind::Molecule(p, q) => ("molecule", array([self.term(p), self.term(q)])),
                Kind::Creation(x, p) => ("creation", format!("[{},{}]", text(x), self.term(p))),
                Kind::Rule(rule) => return self.rule(rule),
            };
            self.push(Object::of(key, fields).to_string())
        });
        self.positions.insert(term.address(), position);
        position
    }

    fn rule(&mut self, rule: &Rule) -> usize {
        let (left, right) = (self.term(&rule.left), self.term(&rule.right));
        let fields = format!("[{},{left},{right}]", nullable(rule.name.map(text)));
        self.push(Object::of("rule", fields).to_string())
    }

    fn push(&mut self, entry: String) -> usize {
        self.entries.push(entry);
        self.entries.len() - 1
    }
}

//! From a claim to its stored form.

use lmno_semantics::deeper;
use lmno_semantics::dhl::derivation::{Axiom, Inference, Step};
use lmno_semantics::dhl::{Kind, Name, Rule, Term};
use lmno_semantics::name::Link;
use rustc_hash::FxHashMap;
use serde_json::value::{RawValue, to_raw_value};

use super::{Stored, StoredInference, StoredName, StoredStatement, StoredStep, StoredTerm};
use crate::Calculus;
use crate::dhl::claim::{Proof, Proofs, Statement};

pub(in crate::dhl) fn write_claim(proofs: &Proofs) -> Box<RawValue> {
    let mut writer = Writer::default();
    let statements = proofs
        .0
        .iter()
        .map(|statement| writer.statement(statement))
        .collect();
    let (calculus, terms) = (Calculus::Dhlmntal, writer.terms);
    to_raw_value(&Stored {
        calculus,
        terms,
        statements,
    })
    .expect("strings and numbers are valid JSON")
}

#[derive(Default)]
struct Writer {
    terms: Vec<StoredTerm>,
    /// By address. The claim keeps every term alive.
    positions: FxHashMap<usize, usize>,
}

impl Writer {
    fn statement(&mut self, statement: &Statement) -> StoredStatement {
        let (left, proof, right) = statement.parts();
        let (left, right) = (self.term(left), self.term(right));
        match proof {
            Proof::Congruence(steps) => StoredStatement::Congruent {
                left,
                right,
                steps: self.steps(steps),
            },
            Proof::Reduction(derivation) => {
                let derivation = derivation.iter().map(|inference| {
                    let (before, after) = match inference {
                        Inference::R3(before, after) => (self.steps(before), self.steps(after)),
                        _ => (Vec::new(), Vec::new()),
                    };
                    StoredInference {
                        rule: inference.name().into(),
                        before,
                        after,
                    }
                });
                StoredStatement::Reduces {
                    left,
                    right,
                    derivation: derivation.collect(),
                }
            }
        }
    }

    fn steps(&mut self, steps: &[Step]) -> Vec<StoredStep> {
        let step = |step: &Step| {
            let (links, tails, terms) = match &step.axiom {
                Axiom::E5 { x, y } => (vec![x, y], Vec::new(), Vec::new()),
                Axiom::E6(alias) => (vec![&alias.x, &alias.y], alias.tails.clone(), Vec::new()),
                Axiom::E7 { x } => (vec![x], Vec::new(), Vec::new()),
                Axiom::Rename(rules) => (
                    Vec::new(),
                    Vec::new(),
                    rules.iter().map(|rule| self.rule(rule)).collect(),
                ),
                _ => Default::default(),
            };
            let links = links.into_iter().map(Link::to_string).collect();
            StoredStep {
                rule: step.axiom.name().into(),
                depth: step.depth,
                backward: step.backward,
                links,
                tails,
                terms,
            }
        };
        steps.iter().map(step).collect()
    }

    fn term(&mut self, term: &Term) -> usize {
        if let Some(&position) = self.positions.get(&term.address()) {
            return position;
        }
        let position = deeper(|| {
            let stored = match term.kind() {
                Kind::Null => StoredTerm::Null,
                Kind::Atom(atom) => {
                    let name = match &atom.name {
                        Name::Symbol(name) => StoredName::Symbol(name.to_string()),
                        Name::Int(value) => StoredName::Int {
                            int: value.to_string(),
                        },
                        Name::String(text) => StoredName::String {
                            string: text.to_string(),
                        },
                    };
                    StoredTerm::Atom(
                        atom.incoming.to_string(),
                        name,
                        atom.outgoing.iter().map(Link::to_string).collect(),
                    )
                }
                Kind::Indirection(x, y) => StoredTerm::Indirection(x.to_string(), y.to_string()),
                Kind::Molecule(p, q) => StoredTerm::Molecule(self.term(p), self.term(q)),
                Kind::Creation(x, p) => StoredTerm::Creation(x.to_string(), self.term(p)),
                Kind::Rule(rule) => return self.rule(rule),
            };
            self.push(stored)
        });
        self.positions.insert(term.address(), position);
        position
    }

    fn rule(&mut self, rule: &Rule) -> usize {
        let name = rule.name.map(|name| name.to_string());
        let stored = StoredTerm::Rule(name, self.term(&rule.left), self.term(&rule.right));
        self.push(stored)
    }

    fn push(&mut self, stored: StoredTerm) -> usize {
        self.terms.push(stored);
        self.terms.len() - 1
    }
}

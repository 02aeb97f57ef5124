//! Derivations in a certificate: a flat list of rules, from the conclusion up to the axiom.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, de};

use super::terms::{StoredQuantifier, Terms};
use crate::derivation::{
    Axiom, Completion, Derivation, RuleStep, Side, Step, Substitution, Transition,
};
use crate::error::{Checked, wrong};
use crate::name::{Ident, Link, Symbol};
use crate::renaming::{Renaming, Variable};
use crate::term::Term;

/// More rules than the deepest process that can be written needs.
const MOST_INFERENCES: usize = 500_008;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredStep {
    rule: Symbol,
    depth: u32,
    #[serde(default)]
    backward: bool,
    x: Option<Link>,
    y: Option<Link>,
    port: Option<u32>,
}

#[derive(Deserialize)]
#[serde(tag = "rule", rename_all = "lowercase", deny_unknown_fields)]
pub enum StoredRuleStep {
    #[serde(rename = "EQ")]
    Eq {
        quantifier: StoredQuantifier,
        fresh: StoredRenaming,
    },
    #[serde(rename = "lmno-Cross")]
    Cross {
        quantifier: StoredQuantifier,
        fresh: StoredRenaming,
    },
    #[serde(rename = "E4")]
    E4 {
        renaming: StoredRenaming,
    },
    Head {
        step: Step,
    },
    Body {
        step: Step,
    },
}

type StoredRenaming = Vec<(StoredVariable, Ident)>;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoredVariable {
    Link(Link),
    Context(Ident),
    RuleContext(Ident),
    Bundle(Ident),
    Label(StoredQuantifier),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredTransition {
    /// The index of the state's rule that labels the arrow.
    by: Option<usize>,
    derivation: Vec<Inference>,
}

/// One rule of a derivation, with the parameters that it has.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Inference {
    rule: Symbol,
    #[serde(default)]
    local: bool,
    before: Option<Vec<Step>>,
    after: Option<Vec<Step>>,
    steps: Option<Vec<StoredRuleStep>>,
    theta: Option<Theta>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Theta {
    renaming: StoredRenaming,
    contexts: BTreeMap<String, usize>,
    rule_contexts: BTreeMap<String, usize>,
    fresh: u32,
}

impl<'de> Deserialize<'de> for Step {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Step, D::Error> {
        let step = StoredStep::deserialize(json)?;
        let axiom = match (step.rule.as_str(), step.x, step.y, step.port) {
            ("E1", None, None, None) => Axiom::E1,
            ("E2", None, None, None) => Axiom::E2,
            ("E3", None, None, None) => Axiom::E3,
            ("E4", Some(x), Some(y), None) => Axiom::E4 { x, y },
            ("E7", Some(x), None, None) => Axiom::E7 { x },
            ("E8", None, None, None) => Axiom::E8,
            ("E9", Some(x), None, Some(port)) => Axiom::E9 { x, port },
            ("E10", None, None, None) => Axiom::E10,
            _ => {
                return Err(de::Error::custom(
                    "no congruence rule has this name and these parameters",
                ));
            }
        };
        let (backward, depth) = (step.backward, step.depth);
        Ok(Step {
            axiom,
            backward,
            depth,
        })
    }
}

fn renaming(stored: StoredRenaming) -> Renaming {
    let variable = |stored| match stored {
        StoredVariable::Link(name) => Variable::Link(name),
        StoredVariable::Context(name) => Variable::Context(name),
        StoredVariable::RuleContext(name) => Variable::RuleContext(name),
        StoredVariable::Bundle(name) => Variable::Bundle(name),
        StoredVariable::Label(quantifier) => Variable::Label(quantifier.read()),
    };
    Renaming(
        stored
            .into_iter()
            .map(|(from, to)| (variable(from), to))
            .collect(),
    )
}

pub fn rule_steps(stored: Vec<StoredRuleStep>) -> Vec<RuleStep> {
    let step = |stored| match stored {
        StoredRuleStep::Eq { quantifier, fresh } => {
            RuleStep::Eq(quantifier.read(), renaming(fresh))
        }
        StoredRuleStep::Cross { quantifier, fresh } => {
            RuleStep::Cross(quantifier.read(), renaming(fresh))
        }
        StoredRuleStep::E4 { renaming: pairs } => RuleStep::E4(renaming(pairs)),
        StoredRuleStep::Head { step } => RuleStep::Within(Side::Head, step),
        StoredRuleStep::Body { step } => RuleStep::Within(Side::Body, step),
    };
    stored.into_iter().map(step).collect()
}

impl StoredTransition {
    pub fn read(self, terms: &Terms) -> Checked<Transition> {
        use Derivation::*;
        if self.derivation.len() > MOST_INFERENCES {
            return wrong("a derivation is deeper than any process");
        }
        let mut above: Option<Box<Derivation>> = None;
        for this in self.derivation.into_iter().rev() {
            let (name, congruences) = (this.rule.as_str(), (this.before, this.after));
            let completion = Completion::ALL.into_iter().find(|own| own.name() == name);
            let unknown = || format!("no rule {name:?} has these premises and parameters");
            let derivation = match (name, above, this.local, congruences, this.steps, this.theta) {
                ("R1", Some(premise), false, (None, None), None, None) => R1(premise),
                ("R2", Some(premise), false, (None, None), None, None) => R2(premise),
                ("R2", Some(premise), true, (None, None), None, None) => R2Local(premise),
                ("R3", Some(premise), false, (Some(p), Some(q)), None, None) => R3(p, premise, q),
                ("R3'", Some(premise), false, (None, None), Some(steps), None) => {
                    R3Prime(rule_steps(steps), premise)
                }
                ("R4", None, false, (None, None), None, None) => R4,
                ("R5", None, false, (None, None), None, None) => R5,
                ("R6", None, false, (None, None), None, Some(theta)) => R6(theta.read(terms)?),
                ("RQ", None, false, (None, None), None, Some(theta)) => Rq(theta.read(terms)?),
                ("lmno-System", Some(premise), false, (None, None), None, None) => System(premise),
                (_, None, false, (None, None), None, None) => {
                    Whole(completion.map_or_else(|| wrong(unknown()), Ok)?)
                }
                _ => return wrong(unknown()),
            };
            above = Some(derivation.into());
        }
        match (above, self.by) {
            (Some(derivation), rule) => Ok(Transition {
                rule,
                derivation: *derivation,
            }),
            (None, _) => wrong("a derivation is empty"),
        }
    }
}

impl Theta {
    fn read(self, terms: &Terms) -> Checked<Substitution> {
        let binding = |(name, index): (String, usize)| -> Checked<(Ident, Term)> {
            Ok((name.into(), terms.get(index)?))
        };
        Ok(Substitution {
            renaming: renaming(self.renaming),
            contexts: self
                .contexts
                .into_iter()
                .map(binding)
                .collect::<Checked<_>>()?,
            rule_contexts: self
                .rule_contexts
                .into_iter()
                .map(binding)
                .collect::<Checked<_>>()?,
            fresh: self.fresh,
        })
    }
}

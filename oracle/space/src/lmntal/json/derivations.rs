//! Derivations in a certificate: a flat list of rules, from the conclusion up to the axiom.

use std::collections::BTreeMap;

use lmno_semantics::derivation::{
    Axiom, Derivation, RuleStep, Side, Step, Substitution, Transition,
};
use lmno_semantics::name::Ident;
use lmno_semantics::quantifier::gamma;
use lmno_semantics::renaming::{Renaming, Variable};
use lmno_semantics::syntax::MAX_DEPTH;
use lmno_semantics::term::Term;
use serde::{Deserialize, Serialize};

use super::terms::{QuantifierJson, Reader, Writer, ident, link};
use super::{Read, is_false, wrong};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StepJson {
    rule: RuleName,
    depth: u32,
    #[serde(default, skip_serializing_if = "is_false")]
    backward: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    x: Option<Box<str>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    y: Option<Box<str>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    port: Option<u32>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum RuleName {
    E1,
    E2,
    E3,
    E4,
    E7,
    E8,
    E9,
    E10,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "rule", deny_unknown_fields)]
pub(super) enum RuleStepJson {
    #[serde(rename = "EQ")]
    Eq {
        quantifier: QuantifierJson,
        fresh: Vec<(VariableJson, String)>,
    },
    E4 {
        renaming: Vec<(VariableJson, String)>,
    },
    #[serde(rename = "head")]
    Head { step: StepJson },
    #[serde(rename = "body")]
    Body { step: StepJson },
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum VariableJson {
    Link(String),
    Context(String),
    RuleContext(String),
    Bundle(String),
    Label(QuantifierJson),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TransitionJson {
    /// The index of the state's rule that labels the arrow.
    by: Option<usize>,
    derivation: Vec<InferenceJson>,
}

/// One rule of a derivation, with the parameters that it has.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct InferenceJson {
    rule: String,
    #[serde(default, skip_serializing_if = "is_false")]
    local: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    before: Option<Vec<StepJson>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    after: Option<Vec<StepJson>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    steps: Option<Vec<RuleStepJson>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    theta: Option<ThetaJson>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ThetaJson {
    renaming: Vec<(VariableJson, String)>,
    contexts: BTreeMap<String, usize>,
    rule_contexts: BTreeMap<String, usize>,
    fresh: u32,
}

impl From<&Step> for StepJson {
    fn from(step: &Step) -> StepJson {
        let (rule, x, y, port) = match step.axiom {
            Axiom::E1 => (RuleName::E1, None, None, None),
            Axiom::E2 => (RuleName::E2, None, None, None),
            Axiom::E3 => (RuleName::E3, None, None, None),
            Axiom::E4 { x, y } => (RuleName::E4, Some(x), Some(y), None),
            Axiom::E7 { x } => (RuleName::E7, Some(x), None, None),
            Axiom::E8 => (RuleName::E8, None, None, None),
            Axiom::E9 { x, port } => (RuleName::E9, Some(x), None, Some(port)),
            Axiom::E10 => (RuleName::E10, None, None, None),
        };
        let [x, y] = [x, y].map(|link| link.map(|link| link.to_string().into()));
        StepJson {
            rule,
            depth: step.depth,
            backward: step.backward,
            x,
            y,
            port,
        }
    }
}

impl StepJson {
    fn read(&self) -> Read<Step> {
        let axiom = match (self.rule, &self.x, &self.y, self.port) {
            (RuleName::E1, None, None, None) => Axiom::E1,
            (RuleName::E2, None, None, None) => Axiom::E2,
            (RuleName::E3, None, None, None) => Axiom::E3,
            (RuleName::E4, Some(x), Some(y), None) => Axiom::E4 {
                x: link(x)?,
                y: link(y)?,
            },
            (RuleName::E7, Some(x), None, None) => Axiom::E7 { x: link(x)? },
            (RuleName::E8, None, None, None) => Axiom::E8,
            (RuleName::E9, Some(x), None, Some(port)) => Axiom::E9 { x: link(x)?, port },
            (RuleName::E10, None, None, None) => Axiom::E10,
            _ => return wrong("a congruence step has the parameters of another rule"),
        };
        Ok(Step {
            axiom,
            backward: self.backward,
            depth: self.depth,
        })
    }
}

pub(super) fn read_steps(steps: &[StepJson]) -> Read<Vec<Step>> {
    steps.iter().map(StepJson::read).collect()
}

fn write_renaming(renaming: &Renaming) -> Vec<(VariableJson, String)> {
    let variable = |variable: &Variable| match *variable {
        Variable::Link(name) => VariableJson::Link(name.to_string()),
        Variable::Context(name) => VariableJson::Context(name.to_string()),
        Variable::RuleContext(name) => VariableJson::RuleContext(name.to_string()),
        Variable::Bundle(name) => VariableJson::Bundle(name.to_string()),
        Variable::Label(quantifier) => VariableJson::Label(quantifier.into()),
    };
    renaming
        .0
        .iter()
        .map(|(from, to)| (variable(from), to.to_string()))
        .collect()
}

fn read_renaming(pairs: &[(VariableJson, String)]) -> Read<Renaming> {
    let pair = |(from, to): &(VariableJson, String)| {
        Ok(match from {
            VariableJson::Link(name) => (Variable::Link(link(name)?), link(to)?),
            VariableJson::Context(name) => (Variable::Context(ident(name)?), ident(to)?),
            VariableJson::RuleContext(name) => (Variable::RuleContext(ident(name)?), ident(to)?),
            VariableJson::Bundle(name) => (Variable::Bundle(link(name)?), link(to)?),
            VariableJson::Label(quantifier) => (Variable::Label(quantifier.read()?), link(to)?),
        })
    };
    pairs.iter().map(pair).collect::<Read<_>>().map(Renaming)
}

impl From<&RuleStep> for RuleStepJson {
    fn from(step: &RuleStep) -> RuleStepJson {
        match step {
            RuleStep::Eq(quantifier, fresh) => RuleStepJson::Eq {
                quantifier: (*quantifier).into(),
                fresh: write_renaming(fresh),
            },
            RuleStep::E4(renaming) => RuleStepJson::E4 {
                renaming: write_renaming(renaming),
            },
            RuleStep::Within(Side::Head, step) => RuleStepJson::Head { step: step.into() },
            RuleStep::Within(Side::Body, step) => RuleStepJson::Body { step: step.into() },
        }
    }
}

pub(super) fn read_rule_steps(steps: &[RuleStepJson]) -> Read<Vec<RuleStep>> {
    let step = |step: &RuleStepJson| {
        Ok(match step {
            RuleStepJson::Eq { quantifier, fresh } => {
                RuleStep::Eq(quantifier.read()?, read_renaming(fresh)?)
            }
            RuleStepJson::E4 { renaming } => RuleStep::E4(read_renaming(renaming)?),
            RuleStepJson::Head { step } => RuleStep::Within(Side::Head, step.read()?),
            RuleStepJson::Body { step } => RuleStep::Within(Side::Body, step.read()?),
        })
    };
    steps.iter().map(step).collect()
}

impl Writer {
    pub(super) fn transition(&mut self, transition: &Transition) -> TransitionJson {
        let inference = |derivation: &Derivation| {
            let mut json = InferenceJson {
                rule: derivation.name().into(),
                ..InferenceJson::default()
            };
            let all = |steps: &[Step]| Some(steps.iter().map(StepJson::from).collect());
            match derivation {
                Derivation::R2Local(_) => json.local = true,
                Derivation::R3(before, _, after) => {
                    (json.before, json.after) = (all(before), all(after))
                }
                Derivation::R3Prime(steps, _) => {
                    json.steps = Some(steps.iter().map(RuleStepJson::from).collect())
                }
                Derivation::R6(theta) | Derivation::Rq(theta) => {
                    let [contexts, rule_contexts] =
                        [&theta.contexts, &theta.rule_contexts].map(|given| {
                            given
                                .iter()
                                .map(|(name, term)| (name.to_string(), self.term(term)))
                                .collect()
                        });
                    json.theta = Some(ThetaJson {
                        renaming: write_renaming(&theta.renaming),
                        contexts,
                        rule_contexts,
                        fresh: theta.fresh,
                    });
                }
                Derivation::R1(_) | Derivation::R2(_) | Derivation::R4 | Derivation::R5 => {}
            }
            json
        };
        TransitionJson {
            by: transition.rule,
            derivation: transition.derivation.chain().map(inference).collect(),
        }
    }
}

impl Reader {
    pub(super) fn transition(&self, transition: &TransitionJson) -> Read<Transition> {
        if transition.derivation.len() > 2 * MAX_DEPTH + 8 {
            return wrong("a derivation is deeper than any process");
        }
        let mut above: Option<Box<Derivation>> = None;
        for InferenceJson {
            rule,
            local,
            before,
            after,
            steps,
            theta,
        } in transition.derivation.iter().rev()
        {
            let derivation = match (rule.as_str(), above, local, (before, after), steps, theta) {
                ("R1", Some(premise), false, (None, None), None, None) => Derivation::R1(premise),
                ("R2", Some(premise), false, (None, None), None, None) => Derivation::R2(premise),
                ("R2", Some(premise), true, (None, None), None, None) => {
                    Derivation::R2Local(premise)
                }
                ("R3", Some(premise), false, (Some(before), Some(after)), None, None) => {
                    Derivation::R3(read_steps(before)?, premise, read_steps(after)?)
                }
                ("R3'", Some(premise), false, (None, None), Some(steps), None) => {
                    Derivation::R3Prime(read_rule_steps(steps)?, premise)
                }
                ("R4", None, false, (None, None), None, None) => Derivation::R4,
                ("R5", None, false, (None, None), None, None) => Derivation::R5,
                ("R6", None, false, (None, None), None, Some(theta)) => {
                    Derivation::R6(self.theta(theta)?)
                }
                ("RQ", None, false, (None, None), None, Some(theta)) => {
                    Derivation::Rq(self.theta(theta)?)
                }
                _ => {
                    return wrong(format!(
                        "no rule {rule:?} has these premises and parameters"
                    ));
                }
            };
            above = Some(derivation.into());
        }
        above.map_or_else(
            || wrong("a derivation is empty"),
            |derivation| {
                Ok(Transition {
                    rule: transition.by,
                    derivation: *derivation,
                })
            },
        )
    }

    fn theta(&self, theta: &ThetaJson) -> Read<Substitution> {
        let binding = |(name, term): (&String, &usize)| -> Read<(Ident, Term)> {
            Ok((
                if Ident::new(name) == gamma() {
                    gamma()
                } else {
                    ident(name)?
                },
                self.term(*term)?,
            ))
        };
        Ok(Substitution {
            renaming: read_renaming(&theta.renaming)?,
            contexts: theta.contexts.iter().map(binding).collect::<Read<_>>()?,
            rule_contexts: theta
                .rule_contexts
                .iter()
                .map(binding)
                .collect::<Read<_>>()?,
            fresh: theta.fresh,
        })
    }
}

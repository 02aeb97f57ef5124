//! Certificates, format 1: from their text to claims that the checker has accepted.
//!
//! The types that are deserialised here are the format, which the manual describes.

mod derivations;
mod terms;

use lmno_budget::Budget;
use serde::Deserialize;
use serde_json::value::RawValue;

use self::derivations::{StoredRuleStep, StoredTransition, rule_steps};
use self::terms::Terms;
use crate::assumption::{Assuming, Law, Move};
use crate::claim::{Congruence, Refutation, RuleCongruence, Steps};
use crate::derivation::Step;
use crate::error::{CheckError, Checked, wrong};
use crate::json::parse;
use crate::program::{Program, Semantics};
use crate::term::Term;
use crate::wellformed::well_formed;
use crate::{check, dhl};

/// The version of the format.
pub const FORMAT: u32 = 1;

/// A statement with its proof, as the checker has accepted it.
pub enum Claim {
    Steps(Steps),
    Refutation(Box<Refutation>),
    Congruence(Semantics, Congruence),
    Assuming(Semantics, Assuming),
    RuleCongruence(RuleCongruence),
    Dhlmntal(Vec<dhl::claim::Judgement>),
}

impl Claim {
    /// What is proved, one line for each judgement.
    pub fn statements(&self) -> Vec<String> {
        match self {
            Claim::Steps(claim) => claim.statements(),
            Claim::Refutation(claim) => vec![claim.statement()],
            Claim::Congruence(_, claim) => vec![claim.statement()],
            Claim::Assuming(_, claim) => vec![claim.statement()],
            Claim::RuleCongruence(claim) => vec![claim.statement()],
            Claim::Dhlmntal(judgements) => dhl::claim::statements(judgements),
        }
    }
}

/// Why a text proves nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum VerifyError {
    /// It is no certificate that this kernel reads.
    #[error("{0}")]
    Unreadable(String),
    #[error("{0}")]
    Check(#[from] CheckError),
}

/// Other keys are the findings of the command that wrote it, and prove nothing.
#[derive(Deserialize)]
struct Document<'a> {
    format: u32,
    calculus: Option<Calculus>,
    #[serde(borrow)]
    claims: Option<Vec<&'a RawValue>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Calculus {
    Lmntal,
    Qlmntal,
    Dhlmntal,
}

#[derive(Deserialize)]
struct Header {
    calculus: Calculus,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredClaim<'a> {
    calculus: Calculus,
    #[serde(default)]
    anchor_membranes: bool,
    #[serde(default)]
    silent_connectors: bool,
    proves: Proves,
    #[serde(borrow)]
    terms: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Proves {
    Steps {
        states: Vec<State>,
        transitions: Vec<Edge>,
    },
    Refutation {
        state: State,
        attempt: StoredTransition,
    },
    Congruence {
        left: Shown,
        right: Shown,
        steps: Vec<Step>,
    },
    Assuming {
        laws: Vec<[Shown; 2]>,
        left: Shown,
        right: Shown,
        steps: Vec<Move<usize>>,
    },
    RuleCongruence {
        left: Shown,
        right: Shown,
        left_steps: Vec<StoredRuleStep>,
        right_steps: Vec<StoredRuleStep>,
    },
}

/// A term, with a text for those who read the file. No statement rests on the text.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Shown {
    text: String,
    term: usize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct State {
    process: Shown,
    rules: Vec<usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Edge {
    from: usize,
    to: usize,
    step: StoredTransition,
}

/// Whether a text spells a term.
pub type Spells<'a> = &'a dyn Fn(&str, &Term) -> bool;

/// Replays the claims of a certificate.
///
/// A text beside a term must be what the kernel prints for it, or else one that `spells` accepts.
pub fn verify(json: &str, spells: Spells, budget: &Budget) -> Result<Vec<Claim>, VerifyError> {
    let unreadable = |why: String| Err(VerifyError::Unreadable(why));
    let (calculus, claims) = match serde_json::from_str(json.trim_start_matches('\u{feff}')) {
        Err(error) => return unreadable(format!("this is not a certificate: {error}")),
        Ok(Document { format, .. }) if format != FORMAT => {
            return unreadable(format!(
                "this certificate has format {format}, and this lmno reads format {FORMAT}"
            ));
        }
        Ok(Document { claims: None, .. }) => {
            return unreadable("this is not a certificate: it has no \"claims\"".into());
        }
        Ok(Document {
            calculus, claims, ..
        }) => (calculus, claims.unwrap_or_default()),
    };
    if claims.is_empty() {
        return Ok(wrong("it holds no claim")?);
    }
    let replay = |claim: &RawValue| match parse::<Header>(claim)?.calculus {
        own if calculus.is_some_and(|stated| stated != own) => {
            wrong("it is not in the calculus of the certificate")
        }
        Calculus::Dhlmntal => dhl::stored::replay(claim, budget).map(Claim::Dhlmntal),
        Calculus::Lmntal | Calculus::Qlmntal => replay(claim, spells, budget),
    };
    let numbered = (1..).zip(claims);
    let claims = numbered.map(|(n, c)| replay(c).map_err(|e| e.within(format_args!("claim {n}"))));
    Ok(claims.collect::<Checked<_>>()?)
}

fn replay(json: &RawValue, spells: Spells, budget: &Budget) -> Checked<Claim> {
    let claim: StoredClaim = parse(json)?;
    let semantics = Semantics {
        quantified: claim.calculus == Calculus::Qlmntal,
        anchor_membranes: claim.anchor_membranes,
        silent_connectors: claim.silent_connectors,
    };
    let most = 4 * json.get().len() + 2_000_000;
    let terms: Terms = terms::read(&claim.terms, most, semantics.quantified, budget)?;
    let shown = |Shown { text, term: index }: &Shown| match terms.get(*index)? {
        term if term.to_string() == *text || spells(text, &term) => Ok(term),
        _ => wrong(format_args!(
            "the text given for term {index} is not that term"
        )),
    };
    let state = |state: &State| {
        budget.check()?;
        let process = shown(&state.process)?;
        well_formed(&process)?;
        if process.items().any(|item| item.as_rule().is_some()) {
            return wrong("a state's top-level rules must be listed apart from its process");
        }
        let rules = state.rules.iter().map(|index| terms::rule(&terms, *index));
        let rules = rules.collect::<Checked<_>>()?;
        Ok(Program { process, rules })
    };
    Ok(match claim.proves {
        Proves::Steps { states, .. } if states.is_empty() => return wrong("there is no state"),
        Proves::Steps {
            states,
            transitions,
        } => {
            let states = states.iter().map(state).collect::<Checked<_>>()?;
            let edge = |edge: Edge| Ok((edge.from, edge.to, edge.step.read(&terms)?));
            let transitions = transitions.into_iter().map(edge).collect::<Checked<_>>()?;
            Claim::Steps(Steps::check(states, transitions, semantics, budget)?)
        }
        Proves::Refutation { state: at, attempt } => {
            let program = state(&at)?;
            match check::refutation(&program, attempt.read(&terms)?, semantics, budget)? {
                Some(refuted) => Claim::Refutation(Refutation { program, refuted }.into()),
                None => return wrong("a match is said to fail, but all its premises hold"),
            }
        }
        Proves::Congruence { left, right, steps } => {
            let claim = Congruence::check(shown(&left)?, steps, shown(&right)?, budget)?;
            Claim::Congruence(semantics, claim)
        }
        Proves::Assuming {
            laws,
            left,
            right,
            steps,
        } => {
            let law = |[p, q]: &[Shown; 2]| Ok(Law([shown(p)?, shown(q)?]));
            let laws = laws.iter().map(law).collect::<Checked<_>>()?;
            let steps = steps
                .into_iter()
                .map(|step| step.read(&terms))
                .collect::<Checked<_>>()?;
            let claim = Assuming::check(laws, shown(&left)?, steps, shown(&right)?, budget)?;
            Claim::Assuming(semantics, claim)
        }
        Proves::RuleCongruence { .. } if !semantics.quantified => {
            return wrong("only QLMNtal has a congruence on rules");
        }
        Proves::RuleCongruence {
            left,
            right,
            left_steps,
            right_steps,
        } => {
            let rule = |side: &Shown| shown(side).and_then(|_| terms::rule(&terms, side.term));
            let left = (rule(&left)?, rule_steps(left_steps));
            let right = (rule(&right)?, rule_steps(right_steps));
            Claim::RuleCongruence(RuleCongruence::check([left, right], budget)?)
        }
    })
}

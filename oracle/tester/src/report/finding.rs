//! A failure, with its proof and the oracle's answer.

use std::cmp::Ordering;

use lmno_budget::Limit;
use lmno_space::{Calculus, Error};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::languages::language;
use crate::trial::Trial;
use crate::verdict::{Symptom, Transcript};

/// A program that the engine runs wrongly, standing for all with the same symptom and features.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    #[serde(flatten)]
    pub symptom: Symptom,
    /// A known weakness of the engine that the program meets.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// If the engine ran under several sets of flags: those with this symptom, and the others.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flags: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_flags: Vec<String>,
    pub features: Vec<String>,
    pub atoms: usize,
    /// How many failures came down to this symptom and these features.
    pub count: u64,
    /// The number of the program that this one was shrunk from, and the same in words.
    pub index: u64,
    pub origin: String,
    pub case: Case,
    pub explanation: Vec<String>,
    #[serde(flatten)]
    pub transcript: Transcript,
    /// The checked steps up to the failure, and those that bear out the verdict.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Box<RawValue>>,
}

/// A program and the oracle's answer, in the keys of a case file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Case {
    pub program: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calculus: Option<Calculus>,
    pub silent_connectors: bool,
    pub anchor_membranes: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub builtin_rules: bool,
    /// Empty if the oracle has not seen every state.
    #[serde(flatten)]
    pub(super) expected: serde_json::Map<String, Value>,
}

impl Finding {
    pub fn new(trial: &Trial, index: u64, origin: String) -> Result<Finding, Error> {
        let Trial {
            subject,
            outcome,
            reference,
        } = trial;
        let calculus = reference
            .as_ref()
            .map(|reference| reference.system().calculus())
            .or(subject.calculus);
        let profile = language(calculus).profile(subject);
        let mut explanation = outcome.explanation.clone();
        let certificate = match reference
            .as_ref()
            .map(|reference| reference.certify(&outcome.path, &outcome.steps))
        {
            Some(Err(Error::Undecided(limit))) if limit != Limit::Interrupted => {
                explanation.push(format!("no certificate: {limit}"));
                None
            }
            certificate => certificate.transpose()?.flatten(),
        };
        let expected = match reference {
            None => json!({ "refused": explanation.join("; ") }),
            Some(reference) if reference.limit().is_some() => json!({}),
            Some(reference) => json!({
                "states": reference.len(),
                "transitions": reference.space.transition_count(),
                "finals": reference.space.finals.iter().map(|&state| reference.text(state)).collect::<Vec<_>>(),
            }),
        };
        let case = Case {
            program: subject.text().into(),
            calculus,
            silent_connectors: subject.silent_connectors,
            anchor_membranes: subject.anchor_membranes,
            builtin_rules: subject.builtin_rules,
            expected: expected.as_object().cloned().unwrap_or_default(),
        };
        let features = profile.features.into_iter().map(String::from).collect();
        let (symptom, atoms) = (outcome.symptom.clone(), profile.atoms);
        Ok(Finding {
            symptom,
            cause: outcome.cause.map(String::from),
            flags: outcome.flags.clone(),
            other_flags: outcome.other_flags.clone(),
            transcript: outcome.transcript.clone(),
            features,
            atoms,
            count: 1,
            index,
            origin,
            case,
            explanation,
            certificate,
        })
    }

    fn behaves_like(&self, other: &Finding) -> bool {
        (&self.symptom, &self.cause, &self.flags) == (&other.symptom, &other.cause, &other.flags)
    }

    pub(super) fn is_like(&self, other: &Finding) -> bool {
        self.behaves_like(other) && self.features == other.features
    }

    /// Fewer features first, so that a finding comes after every one that could explain it.
    pub(super) fn by_size(&self, other: &Finding) -> Ordering {
        let size = |finding: &Finding| {
            (
                finding.features.len(),
                finding.atoms,
                finding.case.program.len(),
                finding.index,
            )
        };
        size(self).cmp(&size(other))
    }

    /// Whether the two are taken for one bug.
    pub(super) fn explains(&self, other: &Finding) -> bool {
        let is_plainer = || (self.features.iter()).all(|own| other.features.contains(own));
        match self.cause {
            Some(_) => self.cause == other.cause,
            None => self.behaves_like(other) && is_plainer(),
        }
    }
}

impl Case {
    /// The options of lmno that say what the program means.
    pub(super) fn options(&self) -> String {
        let switches = [
            (self.silent_connectors, " --silent-connectors"),
            (self.anchor_membranes, " --anchor-membranes"),
            (self.builtin_rules, " --builtin-rules"),
        ];
        let calculus = self.calculus.map(|own| format!("--calculus {own}"));
        let chosen = switches.iter().filter(|own| own.0).map(|own| own.1);
        calculus.unwrap_or_default() + &String::from_iter(chosen)
    }
}

//! Failures with their proofs, grouped and saved as case files.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::Report;
use crate::certificate::FORMAT;
use crate::diff::language::language;
use crate::diff::tester::Trial;
use crate::diff::verdict::Symptom;
use crate::output::write_atomically;
use crate::{Calculus, Error, Limit};

/// A program that the engine runs wrongly, standing for all with the same symptom and features.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Finding {
    #[serde(flatten)]
    pub symptom: Symptom,
    pub features: Vec<String>,
    pub atoms: usize,
    /// How many failures came down to this symptom and these features.
    pub count: u64,
    /// The number of the program that this one was shrunk from, and the same in words.
    pub index: u64,
    pub origin: String,
    pub case: Case,
    pub explanation: Vec<String>,
    /// The checked steps up to the failure, and those that bear out the verdict.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Box<RawValue>>,
}

/// A program and the oracle's answer, in the keys of a case file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Case {
    pub program: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calculus: Option<Calculus>,
    pub silent_connectors: bool,
    pub anchor_membranes: bool,
    /// Empty if the oracle has not seen every state.
    #[serde(flatten)]
    expected: serde_json::Map<String, Value>,
}

/// Findings that are taken for one bug: the first, and those with its symptom and at least its features.
#[derive(Debug)]
pub(crate) struct Group<'a> {
    findings: Vec<&'a Finding>,
    report: &'a Report,
    folder: &'a Path,
}

/// A short digest (FNV-1a) that is the same on every machine.
pub(super) fn fingerprint(text: &str) -> String {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!(
        "{:012x}",
        text.bytes().fold(0xcbf2_9ce4_8422_2325, step) >> 16
    )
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
            expected: expected.as_object().cloned().unwrap_or_default(),
        };
        let features = profile.features.into_iter().map(String::from).collect();
        let (symptom, atoms) = (outcome.symptom.clone(), profile.atoms);
        Ok(Finding {
            symptom,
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

    pub(super) fn is_like(&self, other: &Finding) -> bool {
        self.symptom == other.symptom && self.features == other.features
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

    fn explains(&self, other: &Finding) -> bool {
        self.symptom == other.symptom
            && self
                .features
                .iter()
                .all(|feature| other.features.contains(feature))
    }
}

impl Report {
    /// The findings by bug, with their files in `folder`.
    pub fn groups<'a>(&'a self, folder: &'a Path) -> Vec<Group<'a>> {
        let mut groups: Vec<Group> = Vec::new();
        for finding in &self.findings {
            match groups
                .iter_mut()
                .find(|group| group.first().explains(finding))
            {
                Some(group) => group.findings.push(finding),
                None => groups.push(Group {
                    findings: vec![finding],
                    report: self,
                    folder,
                }),
            }
        }
        groups
    }
}

impl Group<'_> {
    pub(super) fn first(&self) -> &Finding {
        self.findings[0]
    }

    /// How many failures it stands for.
    pub(super) fn count(&self) -> u64 {
        self.findings
            .iter()
            .fold(0, |sum, finding| sum.saturating_add(finding.count))
    }

    /// Names the files after what is in them, so that no other finding's are overwritten.
    pub(super) fn name(&self) -> String {
        let cases: Vec<&Case> = self.findings.iter().map(|finding| &finding.case).collect();
        let digest = fingerprint(
            &json!([self.report.campaign.engine, self.first().symptom, cases]).to_string(),
        );
        format!(
            "{}-{digest}",
            self.first().symptom.verdict.to_string().replace(' ', "-")
        )
    }

    fn case_file(&self) -> PathBuf {
        self.folder.join(self.name() + ".jsonl")
    }

    pub(super) fn certificate_file(&self) -> Option<PathBuf> {
        self.first()
            .certificate
            .as_ref()
            .map(|_| self.folder.join(self.name() + ".certificate.json"))
    }

    /// The shell command that runs the engine on the case file.
    pub(super) fn reproduce(&self) -> String {
        let file = self.case_file().display().to_string();
        let file = if file.starts_with('-') {
            format!("./{file}")
        } else {
            file
        };
        let campaign = &self.report.campaign;
        let timeout = campaign.plan["timeout"]
            .as_f64()
            .map(|seconds| ["--timeout".into(), seconds.to_string()]);
        let command = ["lmno".into(), "diff".into(), file];
        shell_words::join(
            command
                .iter()
                .chain(&campaign.engine)
                .chain(timeout.iter().flatten()),
        )
    }

    /// What the JSON report says of it.
    pub(super) fn summary(&self) -> Value {
        let text = |path: PathBuf| path.display().to_string();
        json!({
            "verdict": self.first().symptom.verdict,
            "program": self.first().case.program,
            "count": self.count(),
            "case_file": text(self.case_file()),
            "certificate_file": self.certificate_file().map(text),
            "reproduce": self.reproduce(),
        })
    }

    /// The case file: one line for each finding.
    fn cases(&self) -> String {
        #[derive(Serialize)]
        struct Line<'a> {
            format: u32,
            name: String,
            #[serde(flatten)]
            case: &'a Case,
            verdict: String,
            reproduce: &'a str,
        }
        let (name, reproduce) = (self.name(), &self.reproduce());
        let lines = self.findings.iter().zip(1..).map(|(finding, number)| {
            let (name, verdict) = (format!("{name}-{number}"), finding.symptom.to_string());
            json!(Line {
                format: FORMAT,
                name,
                case: &finding.case,
                verdict,
                reproduce
            })
            .to_string()
                + "\n"
        });
        lines.collect()
    }

    /// Writes the case file, and the certificate of the first finding.
    pub fn save(&self) -> Result<(), Error> {
        std::fs::create_dir_all(self.folder)
            .map_err(|error| Error::Input(format!("{}: {error}", self.folder.display())))?;
        if let Some((file, certificate)) = self
            .certificate_file()
            .zip(self.first().certificate.as_ref())
        {
            write_atomically(&file, format!("{certificate}\n").as_bytes())?;
        }
        write_atomically(&self.case_file(), self.cases().as_bytes())
    }
}

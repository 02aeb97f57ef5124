//! Findings that are taken for one bug, and their files.

use std::path::{Path, PathBuf};

use lmno_space::Error;
use lmno_space::certificate::FORMAT;
use lmno_space::files::write_atomically;
use serde::Serialize;
use serde_json::{Value, json};

use super::finding::{Case, Finding};
use super::{Report, fingerprint};

/// A finding, and those with its cause, or with its symptom and at least its features.
#[derive(Debug)]
pub struct Group<'a> {
    pub(super) findings: Vec<&'a Finding>,
    pub(super) report: &'a Report,
    folder: &'a Path,
}

/// A path that a command cannot take for an option.
fn operand(path: &Path) -> String {
    match path.display().to_string() {
        path if path.starts_with('-') => format!("./{path}"),
        path => path,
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
    pub fn first(&self) -> &Finding {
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

    pub(super) fn bug_report_file(&self) -> PathBuf {
        self.folder.join(self.name() + ".md")
    }

    fn certificate_file(&self) -> Option<PathBuf> {
        self.first()
            .certificate
            .as_ref()
            .map(|_| self.folder.join(self.name() + ".certificate.json"))
    }

    /// Whether the command can run its engine. It cannot run one that was handed to the library.
    pub(super) fn is_of_command(&self) -> bool {
        self.report
            .campaign
            .engine
            .iter()
            .any(|word| word == "--engine")
    }

    /// The shell command that runs the engine on the case file, under the limits that the user set.
    pub(super) fn reproduce(&self) -> String {
        let campaign = &self.report.campaign;
        let mut words = vec!["lmno".into(), "diff".into(), operand(&self.case_file())];
        words.extend(campaign.engine.iter().cloned());
        for key in ["max_states", "max_steps"] {
            if let Some(most) = campaign.plan[key].as_u64() {
                words.extend([format!("--{}", key.replace('_', "-")), most.to_string()]);
            }
        }
        for folder in campaign.plan["include"].as_array().into_iter().flatten() {
            words.extend(["-I".into(), folder.as_str().unwrap_or_default().into()]);
        }
        if let Some(seconds) = campaign.plan["timeout"].as_f64() {
            words.extend(["--timeout".into(), seconds.to_string()]);
        }
        shell_words::join(words)
    }

    /// The shell command that checks the certificate.
    pub(super) fn verify(&self) -> Option<String> {
        Some(shell_words::join([
            "lmno",
            "verify",
            &operand(&self.certificate_file()?),
        ]))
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

    /// Writes the case file, and the certificate and the `bug_report` of the first finding.
    pub fn save(&self, bug_report: &str) -> Result<(), Error> {
        std::fs::create_dir_all(self.folder)
            .map_err(|error| Error::Input(format!("{}: {error}", self.folder.display())))?;
        if let Some((file, certificate)) = self
            .certificate_file()
            .zip(self.first().certificate.as_ref())
        {
            write_atomically(&file, format!("{certificate}\n").as_bytes())?;
        }
        write_atomically(&self.bug_report_file(), bug_report.as_bytes())?;
        write_atomically(&self.case_file(), self.cases().as_bytes())
    }
}

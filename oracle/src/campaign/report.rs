//! What a campaign found, and the files that it is kept in.

use std::fmt;
use std::path::{Path, PathBuf};

use lmno_figures::document::Block;
use lmno_space::files::write_atomically;
use lmno_space::{Error, Options};
use lmno_tester::report::{self, Conclusion, Finding};

use crate::certificate::Certificate;
use crate::render::{Render, Style};

/// What a [`Campaign`](crate::Campaign) found. `Display` gives it as `lmno diff` prints it.
#[derive(Debug)]
pub struct Report {
    pub(super) report: report::Report,
    /// Where the files of its findings are said to be.
    pub(super) folder: PathBuf,
    /// Whether it stands for all the shards of its campaign.
    pub(super) is_merged: bool,
}

/// A shrunk program that an [`Engine`](crate::Engine) runs wrongly.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// What went wrong, such as `missing step`.
    pub verdict: String,
    /// The program's text.
    pub program: String,
    /// The steps that bear out the verdict, if any do, for [`Certificate::verify`].
    pub certificate: Option<String>,
}

/// The trees of a finding's certificate. A stored one is checked again.
fn derivation(finding: &Finding) -> Option<String> {
    let certificate = Certificate::verify(finding.certificate.as_ref()?.get(), &Options::default());
    Some(certificate.ok()?.to_text())
}

/// The report in `path`, if work would be lost with it. A file that holds no report is refused.
pub(super) fn unfinished(path: &Path) -> Result<Option<report::Report>, Error> {
    if !std::fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0) {
        return Ok(None);
    }
    let stored = report::Report::read(path)?;
    Ok(Some(stored).filter(|own| !own.is_finished() && own.tally.programs() > 0))
}

pub(super) fn occupied(path: &Path) -> Error {
    Error::Input(format!(
        "{} holds another campaign or shard, which is unfinished; remove it, or choose another --report",
        path.display()
    ))
}

impl Report {
    /// The stored reports of a campaign's shards as one, which may replace the file `into`.
    pub(crate) fn merged(
        paths: &[PathBuf],
        into: Option<&Path>,
        folder: &Path,
    ) -> Result<Report, Error> {
        let mut report = report::Report::read(&paths[0])?;
        for path in &paths[1..] {
            (report.merge(report::Report::read(path)?))
                .map_err(|why| Error::Input(format!("cannot merge {}: {why}", path.display())))?;
        }
        if let Some(path) = into
            && unfinished(path)?.is_some_and(|stored| !report.includes(&stored))
        {
            return Err(occupied(path));
        }
        Ok(Report {
            report,
            folder: folder.into(),
            is_merged: true,
        })
    }

    /// Whether every program was tried, some were compared, and the engine agreed on all of those.
    pub fn agreed(&self) -> bool {
        self.report.conclusion(self.is_merged) == Conclusion::Agreed
    }

    /// Whether nothing has failed so far, but programs are left, or the oracle gave up on too many.
    pub fn is_undecided(&self) -> bool {
        self.report.conclusion(self.is_merged) == Conclusion::Open
    }

    /// One failure for each bug, the smallest first.
    pub fn failures(&self) -> Vec<Failure> {
        let groups = self.report.groups(&self.folder);
        let failures = groups
            .iter()
            .map(|group| group.first())
            .map(|finding| Failure {
                verdict: finding.symptom.verdict.to_string(),
                program: finding.case.program.clone(),
                certificate: finding.certificate.as_ref().map(ToString::to_string),
            });
        failures.collect()
    }

    /// A bug report in Markdown for each of the [`failures`](Report::failures).
    pub fn bug_reports(&self) -> Vec<String> {
        let groups = self.report.groups(&self.folder).into_iter();
        (groups.map(|group| group.to_markdown(derivation(group.first()).as_deref()))).collect()
    }

    /// JUnit XML, with a failing test for each bug.
    pub fn to_junit(&self) -> String {
        self.report.to_junit(&self.folder, self.is_merged)
    }

    /// Writes the files that are named, and those of each finding.
    pub(crate) fn save(&self, json: Option<&Path>, junit: Option<&Path>) -> Result<(), Error> {
        if let Some(path) = json {
            write_atomically(path, self.report.to_json(&self.folder).as_bytes())?;
        }
        if let Some(path) = junit {
            write_atomically(path, self.to_junit().as_bytes())?;
        }
        let groups = self.report.groups(&self.folder);
        (groups.iter().zip(self.bug_reports())).try_for_each(|(group, text)| group.save(&text))
    }
}

impl Render for Report {
    fn render(&self, style: impl Into<Style>) -> Result<String, Error> {
        let blocks = || Block::lines(&self.to_string());
        let json = || self.report.to_json(&self.folder).trim_end().into();
        Ok(style.into().show("Differential testing", blocks, json))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report.to_text(&self.folder))
    }
}

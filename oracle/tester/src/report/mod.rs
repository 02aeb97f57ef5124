//! What a campaign has found. The JSON form is also the checkpoint, and what is merged.

mod finding;
mod group;
mod junit;
mod markdown;
mod shard;
mod tally;
mod text;

use std::collections::BTreeSet;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use lmno_space::certificate::FORMAT;
use lmno_space::{Error, files};

pub use self::finding::Finding;
use self::group::Group;
pub use self::shard::Shard;
use self::tally::Tally;
use crate::engine::excerpt;
use crate::plan::Plan;
use crate::subject::Subject;
use crate::verdict::{Symptom, Verdict};

/// A campaign's results so far, for one or more of its shards.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Report {
    format: u32,
    pub campaign: Description,
    /// In order, each once, and never none.
    pub shards: Vec<Shard>,
    #[serde(flatten)]
    pub tally: Tally,
    /// The verdict on each program that the user gave, in order.
    given: Vec<Given>,
    /// One for each symptom and set of features, the smallest first.
    pub findings: Vec<Finding>,
    /// How long this run took. No time is stored, so that equal campaigns give equal reports.
    #[serde(skip)]
    pub(crate) time: Duration,
}

/// All that the results depend on. Reports belong together if these are equal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Description {
    /// The version of lmno.
    lmno: String,
    /// The arguments that select the engine.
    engine: Vec<String>,
    engine_version: Option<String>,
    /// The options that select the programs and the limits, with a digest of the programs that the user gave.
    plan: Value,
}

/// The verdict on a program that the user gave.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Given {
    index: u64,
    name: String,
    /// The start of its text, if it has no name of its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    program: Option<String>,
    #[serde(flatten)]
    symptom: Symptom,
    #[serde(skip)]
    time: Duration,
}

/// A short digest (FNV-1a) that is the same on every machine.
fn fingerprint(text: &str) -> String {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!(
        "{:012x}",
        text.bytes().fold(0xcbf2_9ce4_8422_2325, step) >> 16
    )
}

impl Description {
    pub fn new(plan: &Plan, engine: Vec<String>, engine_version: Option<String>) -> Description {
        let Plan {
            given,
            enumerate,
            generate,
            seed,
            without,
            with,
            rewritings,
            shrink,
            options,
        } = plan;
        let given = given.iter().map(|subject| {
            let (silent, anchor) = (subject.silent_connectors, subject.anchor_membranes);
            match subject.builtin_rules {
                true => json!([subject.text(), subject.calculus, silent, anchor, true]),
                false => json!([subject.text(), subject.calculus, silent, anchor]),
            }
        });
        let mut plan = json!({
            "given": fingerprint(&Value::from_iter(given).to_string()),
            "enumerate": enumerate,
            "generate": generate,
            "seed": seed,
            "without": without.iter().collect::<BTreeSet<_>>(),
            "rewritings": rewritings,
            "shrink": shrink,
            "calculus": options.calculus,
            "silent_connectors": options.silent_connectors,
            "anchor_membranes": options.anchor_membranes,
            "max_states": options.max_states,
            "max_steps": options.max_steps,
            "timeout": options.timeout.map(|timeout| timeout.as_secs_f64()),
        });
        // These are left out unless they are used, so that older reports still resume and merge.
        let optional = [
            ("with", json!(BTreeSet::from_iter(with))),
            ("builtin_rules", json!(options.builtin_rules)),
            (
                "include",
                Value::from_iter(options.include.iter().map(|own| own.to_string_lossy())),
            ),
        ];
        for (key, value) in optional {
            if value != json!([]) && value != false {
                plan[key] = value;
            }
        }
        Description {
            lmno: env!("CARGO_PKG_VERSION").into(),
            engine,
            engine_version,
            plan,
        }
    }
}

/// What a campaign says of its engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    Agreed,
    Disagreed,
    /// The engine declined every program that the oracle decided, or there was none.
    NothingCompared,
    /// No failure so far, but programs are left, or the oracle gave up on one that the user gave, or on all.
    Open,
}

impl Report {
    /// The report of a shard that has not begun, in a campaign of `programs` in all.
    pub fn new(campaign: Description, shard: Shard, programs: u64) -> Report {
        let total = programs.saturating_sub(shard.shard - 1).div_ceil(shard.of);
        Report {
            format: FORMAT,
            campaign,
            shards: vec![Shard {
                total,
                done: 0,
                ..shard
            }],
            tally: Tally::default(),
            given: Vec::new(),
            findings: Vec::new(),
            time: Duration::ZERO,
        }
    }

    /// Reads a report, and refuses what does not hold together.
    pub fn read(path: &Path) -> Result<Report, Error> {
        let report = Report::from_json(&files::document(path)?);
        report.map_err(|why| {
            Error::Input(format!(
                "{} is not a report of lmno diff: {why}",
                path.display()
            ))
        })
    }

    fn from_json(text: &str) -> Result<Report, String> {
        let report: Report = serde_json::from_str(text).map_err(|error| error.to_string())?;
        let sound =
            |shard: &Shard| (1..=shard.of).contains(&shard.shard) && shard.done <= shard.total;
        let done = report
            .shards
            .iter()
            .map(|shard| u128::from(shard.done))
            .sum::<u128>();
        if report.format != FORMAT {
            Err(format!(
                "it has format {}, and this lmno reads format {FORMAT}",
                report.format
            ))
        } else if report.shards.is_empty()
            || !report
                .shards
                .is_sorted_by(|a, b| a.of == b.of && a.shard < b.shard)
            || !report.shards.iter().all(sound)
            || done != report.tally.programs().into()
        {
            Err("its counts do not add up".into())
        } else {
            Ok(report)
        }
    }

    /// With `complete` and `groups`, which follow from the rest and are not read back. The files are in `folder`.
    pub fn to_json(&self, folder: &Path) -> String {
        #[derive(Serialize)]
        struct Written<'a> {
            #[serde(flatten)]
            report: &'a Report,
            complete: bool,
            groups: Vec<Value>,
        }
        let groups = self.groups(folder).iter().map(Group::summary).collect();
        let written = Written {
            report: self,
            complete: self.is_finished(),
            groups,
        };
        serde_json::to_string_pretty(&written).expect("a report is plain data") + "\n"
    }

    /// Whether all the programs of its own shards have been tried.
    pub fn is_finished(&self) -> bool {
        self.shards.iter().all(|shard| shard.done == shard.total)
    }

    /// How many of the campaign's shards it lacks.
    fn missing_shards(&self) -> u64 {
        self.shards[0].of.saturating_sub(self.shards.len() as u64)
    }

    /// Whether no program is left: of the `whole` campaign, or else of its own shards.
    fn covers(&self, whole: bool) -> bool {
        self.is_finished() && !(whole && self.missing_shards() > 0)
    }

    /// Whether something was compared, with whatever result.
    fn has_compared(&self) -> bool {
        self.tally.programs() > self.tally.skips()
    }

    /// What it says of the engine: on the `whole` campaign, or else on its own shards.
    pub fn conclusion(&self, whole: bool) -> Conclusion {
        let undecided = self
            .given
            .iter()
            .any(|given| given.symptom.verdict == Verdict::OracleUndecided);
        let compared = self.has_compared();
        if self.tally.failures() > 0 {
            Conclusion::Disagreed
        } else if !self.covers(whole)
            || undecided
            || !compared && self.tally.count(Verdict::Declined) == 0 && self.tally.programs() > 0
        {
            Conclusion::Open
        } else if compared {
            Conclusion::Agreed
        } else {
            Conclusion::NothingCompared
        }
    }

    pub fn add_given(&mut self, index: u64, subject: &Subject, symptom: Symptom, time: Duration) {
        self.given.push(Given {
            index,
            name: subject.name.clone(),
            program: (subject.name == "-e").then(|| excerpt(subject.text(), 80)),
            symptom,
            time,
        });
    }

    /// Keeps the smaller of this finding and the one with the same symptom and features.
    pub fn add_finding(&mut self, mut finding: Finding) {
        if let Some(at) = self
            .findings
            .iter()
            .position(|other| other.is_like(&finding))
        {
            let other = self.findings.remove(at);
            let count = other.count.saturating_add(finding.count);
            finding = Finding {
                count,
                ..std::cmp::min_by(other, finding, Finding::by_size)
            };
        }
        let at = self
            .findings
            .partition_point(|other| other.by_size(&finding).is_lt());
        self.findings.insert(at, finding);
    }

    /// Whether it has come at least as far as `other` in each shard of that report.
    pub fn includes(&self, other: &Report) -> bool {
        let covered = |shard: &Shard| {
            (self.shards.iter())
                .any(|own| (own.shard, own.of) == (shard.shard, shard.of) && own.done >= shard.done)
        };
        self.campaign == other.campaign && other.shards.iter().all(covered)
    }

    /// Adds the report of other shards of the same campaign.
    pub fn merge(&mut self, other: Report) -> Result<(), String> {
        if other.campaign != self.campaign
            || other
                .shards
                .iter()
                .any(|shard| shard.of != self.shards[0].of)
        {
            return Err("it is of another campaign: the version, the engine, the programs and the number of shards must be the same".into());
        }
        if let Some(again) = other
            .shards
            .iter()
            .find(|shard| self.shards.iter().any(|own| own.shard == shard.shard))
        {
            return Err(format!("shard {again} is given twice"));
        }
        self.shards.extend(other.shards);
        self.shards.sort_by_key(|shard| shard.shard);
        self.tally.merge(other.tally);
        self.given.extend(other.given);
        self.given.sort_by_key(|given| given.index);
        other
            .findings
            .into_iter()
            .for_each(|finding| self.add_finding(finding));
        Ok(())
    }
}

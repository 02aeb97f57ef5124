//! The report for people.

use std::fmt::Write;
use std::path::Path;

use super::{Finding, Group, Report};
use crate::engine::excerpt;
use crate::verdict::Verdict;

/// How much of a program is shown, in characters. Its case file has all of it.
const MOST_SHOWN: usize = 2000;

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Finding {
    /// The sets of flags under which it shows and does not, if there are several.
    pub(super) fn under(&self) -> Option<String> {
        let (flags, others) = (self.flags.join("; "), self.other_flags.join("; "));
        (!flags.is_empty()).then(|| match others.is_empty() {
            true => format!("shows under all of {flags}"),
            false => format!("shows under {flags}, and not under {others}"),
        })
    }
}

impl Group<'_> {
    /// The program, what went wrong, and where the files are.
    pub(super) fn describe(&self) -> Vec<String> {
        let (finding, case) = (self.first(), &self.first().case);
        let mut lines = vec![format!("the program ({}):", case.options())];
        lines.extend(
            excerpt(&case.program, MOST_SHOWN)
                .lines()
                .map(|line| format!("    {line}")),
        );
        lines.extend(finding.explanation.iter().cloned());
        lines.extend(
            finding
                .cause
                .iter()
                .map(|cause| format!("cause:     probably {cause}")),
        );
        lines.extend(finding.under().map(|under| format!("flags:     {under}")));
        let others = match self.count().saturating_sub(1) {
            0 => String::new(),
            others => format!(", and {} like it", counted(others, "other")),
        };
        lines.push(format!("found in:  {}{others}", finding.origin));
        if self.is_of_command() {
            lines.extend(self.verify().map(|command| format!("proof:     {command}")));
            lines.push(format!("reproduce: {}", self.reproduce()));
            lines.push(format!("to send:   {}", self.bug_report_file().display()));
        }
        lines
    }
}

impl Report {
    /// The findings, whose files are in `folder`, and the counts.
    pub fn to_text(&self, folder: &Path) -> String {
        let version = self
            .campaign
            .engine_version
            .iter()
            .map(|version| format!(" ({version})"));
        let mut out = format!(
            "engine: {}{}\n",
            shell_words::join(self.campaign.engine.iter().skip(1)),
            version.collect::<String>()
        );
        for given in &self.given {
            out += &format!("{}: {}\n", given.name, given.symptom.in_short());
        }
        let groups = self.groups(folder);
        for (group, number) in groups.iter().zip(1..) {
            out += &format!("\nFinding {number}: {}\n", group.first().symptom);
            group
                .describe()
                .iter()
                .for_each(|line| out += &format!("  {line}\n"));
        }
        if self.tally.programs() > self.given.len() as u64 {
            self.write_coverage(&mut out)
                .expect("a string takes any text");
        }
        self.write_summary(groups.len() as u64, &mut out)
            .expect("a string takes any text");
        out
    }

    fn write_coverage(&self, out: &mut String) -> std::fmt::Result {
        let tally = &self.tally;
        if !tally.rules.is_empty() {
            writeln!(out, "\n{:<24}{:>10}", "rule", "programs")?;
        }
        for (rule, count) in &tally.rules {
            writeln!(out, "  {:<22}{count:>10}", format!("({rule})"))?;
        }
        if !tally.features.is_empty() {
            writeln!(
                out,
                "\n{:<24}{:>10}{:>12}",
                "feature", "programs", "in a step"
            )?;
        }
        for (feature, count) in &tally.features {
            writeln!(
                out,
                "  {feature:<22}{count:>10}{:>12}",
                tally.features_in_steps.get(feature).unwrap_or(&0)
            )?;
        }
        Ok(())
    }

    fn write_summary(&self, findings: u64, out: &mut String) -> std::fmt::Result {
        let tally = &self.tally;
        writeln!(out, "\n{:<24}{:>10}", "verdict", "programs")?;
        for (verdict, count) in &tally.verdicts {
            writeln!(out, "  {verdict:<23}{count:>9}")?;
        }
        for (reason, count) in &tally.skipped {
            writeln!(out, "skipped {count}, {reason}")?;
        }
        writeln!(
            out,
            "\ncompared {} ({} with a step) and {}: {}, {}",
            counted(tally.programs() - tally.skips(), "program"),
            tally.stepping,
            counted(tally.rewritings, "congruent rewriting"),
            counted(tally.states, "state"),
            counted(tally.transitions, "transition"),
        )?;
        let shrunk = self
            .findings
            .iter()
            .fold(0, |sum: u64, finding| sum.saturating_add(finding.count));
        if shrunk < tally.failures() {
            writeln!(
                out,
                "{} counted but not shrunk: see --shrink",
                counted(tally.failures() - shrunk, "failure")
            )?;
        }
        if self.missing_shards() > 0 {
            let shards: Vec<String> = self.shards.iter().map(ToString::to_string).collect();
            writeln!(out, "this is only shard {}", shards.join(", "))?;
        }
        for shard in self.shards.iter().filter(|shard| shard.done < shard.total) {
            let which = if shard.of > 1 {
                format!("shard {shard} ")
            } else {
                String::new()
            };
            writeln!(
                out,
                "incomplete: {which}stopped after {} of {} programs",
                shard.done, shard.total
            )?;
        }
        if !self.has_compared() {
            writeln!(out, "nothing was compared")?;
        }
        writeln!(out, "{}, {}", self.progress(), counted(findings, "finding"))
    }

    /// The counts in one line.
    pub fn progress(&self) -> String {
        let tally = &self.tally;
        format!(
            "{} agreed, {} failed, {} skipped",
            tally.count(Verdict::Agrees),
            tally.failures(),
            tally.skips()
        )
    }
}

//! The report as JUnit XML, for an engine's own CI.

use std::path::Path;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::Report;

struct TestCase {
    name: String,
    time: Duration,
    /// The element, the message and the text of what kept it from passing.
    fault: Option<(&'static str, String, String)>,
}

/// XML 1.0 has no way to write most control characters.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '<' | '>' | '&' | '"' | '\n' | '\t' | '\r' => format!("&#{};", u32::from(c)),
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => c.escape_default().to_string(),
        _ => c.into(),
    };
    text.chars().map(escape).collect()
}

fn seconds(time: Duration) -> String {
    format!(r#"time="{:.3}""#, time.as_secs_f64())
}

impl Report {
    /// One for each finding, for each given program that did not fail, and for the campaign, which has the rest of the time.
    fn test_cases(&self, folder: &Path, whole: bool) -> Vec<TestCase> {
        let mut cases = Vec::new();
        for group in self.groups(folder) {
            let (finding, text) = (group.first(), group.describe().join("\n"));
            let given = self.given.iter().find(|given| given.index == finding.index);
            cases.push(TestCase {
                name: group.name(),
                time: given.map(|given| given.time).unwrap_or_default(),
                fault: Some(("failure", finding.symptom.to_string(), text)),
            });
        }
        for given in (self.given.iter()).filter(|given| !given.symptom.verdict.is_failure()) {
            let skipped = || ("skipped", given.symptom.to_string(), String::new());
            cases.push(TestCase {
                name: given.program.as_ref().unwrap_or(&given.name).clone(),
                time: given.time,
                fault: given.symptom.verdict.is_skipped().then(skipped),
            });
        }
        let shortfall = match (self.has_compared(), self.covers(whole)) {
            (false, _) => Some(("failure", "nothing was compared")),
            (_, false) => Some(("error", "the campaign is incomplete")),
            _ => None,
        };
        cases.push(TestCase {
            name: format!("a campaign of {} programs", self.tally.programs()),
            time: (self.time).saturating_sub(cases.iter().map(|case| case.time).sum()),
            fault: shortfall.map(|(element, message)| (element, message.into(), self.progress())),
        });
        cases
    }

    /// If it is to be the `whole` campaign, a missing shard is an error.
    pub fn to_junit(&self, folder: &Path, whole: bool) -> String {
        let cases = self.test_cases(folder, whole);
        let faults = cases.iter().filter_map(|case| case.fault.as_ref());
        let count = |element| faults.clone().filter(|fault| fault.0 == element).count();
        let counts = format!(
            r#"tests="{}" failures="{}" errors="{}""#,
            cases.len(),
            count("failure"),
            count("error")
        );
        let suite = escaped(&shell_words::join(&self.campaign.engine));
        let (skipped, time) = (count("skipped"), seconds(self.time));
        let mut out = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts} {time}>\n  \
             <testsuite name=\"lmno diff {suite}\" {counts} skipped=\"{skipped}\" {time}>\n"
        );
        // Readers take test cases with one name for one.
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        for TestCase { name, time, fault } in &cases {
            let name = match uses.entry(name).and_modify(|uses| *uses += 1).or_insert(1) {
                1 => escaped(name),
                nth => format!("{} ({nth})", escaped(name)),
            };
            let time = seconds(*time);
            out += &format!(r#"    <testcase classname="lmno.diff" name="{name}" {time}"#);
            out += &match fault {
                Some((element, message, text)) => format!(
                    "><{element} message=\"{}\">{}</{element}></testcase>\n",
                    escaped(message),
                    escaped(text)
                ),
                None => "/>\n".into(),
            };
        }
        out + "  </testsuite>\n</testsuites>\n"
    }
}

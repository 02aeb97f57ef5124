//! The report as JUnit XML, for an engine's own CI.

use std::path::Path;

use super::Report;

/// A test case's name, and the element, the message and the text of what kept it from passing.
type TestCase = (String, Option<(&'static str, String, String)>);

/// XML 1.0 has no way to write most control characters.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '<' | '>' | '&' | '"' | '\n' | '\t' | '\r' => format!("&#{};", u32::from(c)),
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => c.escape_default().to_string(),
        _ => c.into(),
    };
    text.chars().map(escape).collect()
}

impl Report {
    /// A test case for each finding, for each given program that did not fail, and for the campaign as a whole.
    /// If it is to be the `whole` campaign, a missing shard is an error.
    pub fn to_junit(&self, folder: &Path, whole: bool) -> String {
        let mut cases: Vec<TestCase> = Vec::new();
        for group in self.groups(folder) {
            cases.push((
                group.name(),
                Some((
                    "failure",
                    group.first().symptom.to_string(),
                    group.describe().join("\n"),
                )),
            ));
        }
        for given in self
            .given
            .iter()
            .filter(|given| !given.symptom.verdict.is_failure())
        {
            let skipped = given
                .symptom
                .verdict
                .is_skipped()
                .then(|| ("skipped", given.symptom.to_string(), String::new()));
            cases.push((given.name.clone(), skipped));
        }
        let shortfall = match (self.has_compared(), self.covers(whole)) {
            (false, _) => Some(("failure", "nothing was compared".into(), self.progress())),
            (_, false) => Some((
                "error",
                "the campaign is incomplete".into(),
                self.progress(),
            )),
            _ => None,
        };
        cases.push((
            format!("a campaign of {} programs", self.tally.programs()),
            shortfall,
        ));

        let count = |element| {
            cases
                .iter()
                .filter(|(_, fault)| fault.as_ref().is_some_and(|fault| fault.0 == element))
                .count()
        };
        let counts = format!(
            r#"tests="{}" failures="{}" errors="{}""#,
            cases.len(),
            count("failure"),
            count("error")
        );
        let suite = escaped(&format!(
            "lmno diff {}",
            shell_words::join(&self.campaign.engine)
        ));
        let mut out =
            format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n");
        out += &format!(
            "  <testsuite name=\"{suite}\" {counts} skipped=\"{}\">\n",
            count("skipped")
        );
        for (name, fault) in &cases {
            out += &format!(
                r#"    <testcase classname="lmno.diff" name="{}""#,
                escaped(name)
            );
            out += &match fault {
                Some((element, message, text)) => {
                    format!(
                        "><{element} message=\"{}\">{}</{element}></testcase>\n",
                        escaped(message),
                        escaped(text)
                    )
                }
                None => "/>\n".into(),
            };
        }
        out + "  </testsuite>\n</testsuites>\n"
    }
}

//! A finding as a bug report that can be sent to an engine's maintainers.

use super::group::Group;

/// Text in a fenced block, which nothing in the text can close.
fn fenced(language: &str, text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", text.trim_end())
}

/// Text on one line, where nothing in it is taken for markup.
fn inline(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '#' | '|' | '~' | '$' | '@' => {
            format!("\\{c}")
        }
        _ if c.is_control() => " ".into(),
        _ => c.into(),
    });
    escaped.collect()
}

impl Group<'_> {
    /// The report on its first finding. `derivation` shows that finding's certificate, if it has one.
    pub fn to_markdown(&self, derivation: Option<&str>) -> String {
        let (finding, campaign) = (self.first(), &self.report.campaign);
        let (case, transcript) = (&finding.case, &finding.transcript);
        let engine = shell_words::join(campaign.engine.iter().skip(1).take(1));
        let version = campaign.engine_version.as_ref().unwrap_or(&engine);
        let mut facts = vec![
            format!("- Engine: {}", inline(version)),
            format!(
                "- Found by: lmno {}, in {}",
                inline(&campaign.lmno),
                inline(&finding.origin)
            ),
        ];
        facts.extend((finding.under()).map(|under| format!("- Flags: it {}", inline(&under))));
        facts.extend((finding.cause.iter()).map(|own| format!("- Likely cause: {}", inline(own))));

        let mut parts = vec![
            format!("# {}", inline(&finding.symptom.to_string())),
            facts.join("\n"),
            "## The program".into(),
            fenced("", &case.program),
        ];
        if !transcript.commands.is_empty() {
            parts.push("## To see it".into());
            parts.push(fenced("sh", &transcript.commands.join("\n")));
        }
        parts.push("## What the engine does".into());
        let what = [
            vec![finding.symptom.to_string()],
            finding.explanation.clone(),
        ];
        parts.push(fenced("", &what.concat().join("\n")));
        if !transcript.output.is_empty() {
            parts.extend(["It prints:".into(), fenced("", &transcript.output)]);
        }
        parts.push("## What the rules give".into());
        parts.extend(self.expected());
        if let Some(derivation) = derivation {
            parts.extend(["## The derivation".into(), fenced("", derivation)]);
        }
        let others = self.findings[1..].iter();
        let others = others.map(|own| format!("% {}\n{}\n", own.symptom, own.case.program));
        if self.findings.len() > 1 {
            parts.push("## Other programs that seem to show the same fault".into());
            parts.push(fenced("", &String::from_iter(others)));
        }
        parts.join("\n\n") + "\n"
    }

    fn expected(&self) -> Vec<String> {
        let case = &self.first().case;
        let get = |key| case.expected.get(key);
        let (Some(states), Some(transitions)) = (get("states"), get("transitions")) else {
            return vec![match get("refused").and_then(|why| why.as_str()) {
                Some(why) => format!("The program is ill-formed: {}", inline(why)),
                None => "The state space is too large to list.".into(),
            }];
        };
        let finals = get("finals").and_then(|own| own.as_array());
        let finals = (finals.into_iter().flatten()).filter_map(|state| state.as_str());
        let finals: Vec<&str> = finals
            .map(|own| if own.is_empty() { "()" } else { own })
            .collect();
        let counts = format!(
            "States: {}. Transitions: {}. Final states: {}.",
            inline(&states.to_string()),
            inline(&transitions.to_string()),
            finals.len()
        );
        let listed = (!finals.is_empty()).then(|| fenced("", &finals.join("\n")));
        [counts].into_iter().chain(listed).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(fenced("", "'```'.\n"), "````\n'```'.\n````");
        assert_eq!(inline("<b>*x*\n# @y"), r"\<b\>\*x\* \# \@y");
    }
}

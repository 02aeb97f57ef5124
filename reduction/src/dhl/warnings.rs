//! Rules that are well-formed but hardly what their author meant.

use lmno_congruence::dhl::Net;
use lmno_kernel::dhl::{Kind, Process, Term};
use lmno_syntax::dhl::Spans;
use lmno_syntax::source::Diagnostic;

use super::Rules;
use super::pattern::Pattern;

const NEVER: (&str, &str) = ("never-fires", "this rule can never fire");

/// The warnings about `program`, whose source `spans` describes, each with a short name for its kind.
pub fn warnings(program: &Process, spans: &Spans) -> Vec<(&'static str, Diagnostic)> {
    let (rules, state) = Rules::new(&Net::of(program));
    let mut possible = vec![false; rules.signature.labels().len()];
    (state.vertices.iter()).for_each(|vertex| possible[vertex.label as usize] = true);
    add_made(&rules, &state.rules, &mut possible);

    let mut signature = rules.signature.clone();
    let mut found = Vec::new();
    let mut pending: Vec<&Term> = vec![program];
    while let Some(term) = pending.pop() {
        for part in term.parts() {
            let Kind::Rule(rule) = part.kind() else {
                continue;
            };
            pending.push(&rule.right);
            let pattern = Pattern::new(rule, &mut signature);
            let absent = pattern
                .labels
                .iter()
                .flatten()
                .find(|&&label| !possible[label as usize]);
            let ((kind, message), note) = if let Some(link) = pattern.second_head() {
                let note = format!(
                    "`{link}` has its head outside the match, and a second one would break the functional condition (reading 19)"
                );
                (NEVER, note)
            } else if let Some(&label) = absent {
                let label = &signature.labels()[label as usize];
                (
                    NEVER,
                    format!("{label} is not in the program, and no rule that can fire makes it"),
                )
            } else if pattern.labels.iter().all(Option::is_none) {
                (
                    ("no-atoms", "this rule can fire for ever"),
                    "its left-hand side needs no atom".to_owned(),
                )
            } else if !pattern.aliases.is_empty() {
                let note = "(E6) can put one in front of any atom, with any share of the pointers to that atom; each share gives a step (reading D3)";
                (
                    (
                        "left-indirection",
                        "an indirection on a left-hand side always matches",
                    ),
                    note.to_owned(),
                )
            } else {
                continue;
            };
            let warning = Diagnostic::warning(message).note(note);
            found.push((
                kind,
                warning.label(spans.of(part, 0).unwrap_or_default(), ""),
            ));
        }
    }
    found.sort_by_key(|(_, warning)| warning.labels[0].0.start);
    found
}

/// Marks the labels that the `held` rules, and those that they make, can bring about from the `possible` ones.
fn add_made(rules: &Rules, held: &[u32], possible: &mut [bool]) {
    let mut waiting = vec![Vec::new(); possible.len()];
    let mut fired = vec![false; rules.patterns.len()];
    let mut pending = held.to_vec();
    while let Some(rule) = pending.pop() {
        let pattern = &rules.patterns[rule as usize];
        if let Some(&label) = pattern
            .labels
            .iter()
            .flatten()
            .find(|&&label| !possible[label as usize])
        {
            waiting[label as usize].push(rule);
        } else if pattern.second_head().is_none()
            && !std::mem::replace(&mut fired[rule as usize], true)
        {
            pending.extend(rules.signature.made_by(rule));
            for label in pattern.right.iter().filter_map(|made| made.label) {
                possible[label as usize] = true;
                pending.append(&mut waiting[label as usize]);
            }
        }
    }
}

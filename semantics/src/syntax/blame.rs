//! Traces violations of well-formedness back to the source.

use super::expand::Expander;
use super::size::MAX_ERRORS;
use super::tree::{Node, Shape};
use crate::source::Diagnostic;
use crate::wellformed::{Condition, Violation};

/// The messages for the first violations in the text `whole`, each once.
pub fn explain(violations: Vec<Violation>, whole: &Node, expander: &Expander) -> Vec<Diagnostic> {
    let mut seen = Vec::new();
    let mut messages = Vec::new();
    for mut violation in violations {
        let written = violation
            .rule
            .take()
            .map(|rule| &expander.rules[&rule.address()]);
        let (scope, origins, spoiled) = match written {
            Some(written) => (written.node, &written.origins, written.spoiled),
            None => (whole, &expander.scope.origins, false),
        };
        let origin = |variable| origins.get(&variable).copied().unwrap_or(variable);
        violation.variable = violation.variable.map(origin);
        let key = (violation.condition, violation.variable, scope.span());
        if spoiled || seen.contains(&key) {
            continue;
        }
        seen.push(key);
        messages.push(underlined(&violation, scope));
        if messages.len() == MAX_ERRORS {
            break;
        }
    }
    messages
}

/// Underlines every occurrence of the variable in `scope`, or else `scope` itself.
fn underlined(violation: &Violation, scope: &Node) -> Diagnostic {
    let mut message =
        Diagnostic::error(violation.to_string()).note(violation.condition.statement());
    let places: Vec<&Node> = match (violation.condition, violation.variable) {
        (Condition::StableOutsideHead, _) => {
            let body = match scope.shape {
                Shape::Rule(_) => &scope.children[3],
                _ => scope,
            };
            let flagged = |node: &&Node| matches!(node.shape, Shape::StableMembrane(_));
            body.descendants()
                .filter(flagged)
                .take(MAX_ERRORS)
                .collect()
        }
        (_, Some(variable)) => {
            let spells = |node: &&Node| node.variable() == Some(variable);
            scope
                .descendants()
                .filter(spells)
                .take(MAX_ERRORS)
                .collect()
        }
        (_, None) => Vec::new(),
    };
    for place in &places {
        message = message.label(place.span(), "");
    }
    match places[..] {
        [] => message.label(scope.span(), ""),
        _ => message,
    }
}

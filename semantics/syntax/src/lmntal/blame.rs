//! Traces violations of well-formedness back to the source.

use super::expand::Expander;
use super::tree::Node;
use crate::source::Diagnostic;
use crate::source::size::MAX_ERRORS;
use lmno_kernel::wellformed::{Condition, Violation};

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
    let mut message = Diagnostic::error(violation.to_string()).note(statement(violation.condition));
    let spells = |node: &&Node| node.variable().is_some() && node.variable() == violation.variable;
    let places: Vec<&Node> = scope
        .descendants()
        .filter(spells)
        .take(MAX_ERRORS)
        .collect();
    for place in &places {
        message = message.label(place.span(), "");
    }
    match places[..] {
        [] => message.label(scope.span(), ""),
        _ => message,
    }
}

/// The condition itself.
fn statement(condition: Condition) -> &'static str {
    use Condition::*;
    match condition {
        LinkInProcess => "a link occurs at most twice in a process (Definition 1)",
        LinkOnce => {
            "a link or a bundle occurs exactly twice in a rule (Definition 1); under `<^>` once is enough"
        }
        LinkInRule => "a link or a bundle occurs exactly twice in a rule (Definition 1)",
        Spelling => {
            "names are made of letters and digits, and those of links, bundles and labels start with a capital (Figs. 1 and 9)"
        }
        IdAtom => "only `cxt` and `neg` make id atoms (Figs. 11 and 12)",
        TemplateInProcess => "quantifiers, contexts and bundles belong to rules (Figs. 1 and 9)",
        StableOutsideHead => {
            "`{...}/` matches a stable membrane, so it belongs to the head of a rule"
        }
        RuleInHead => "a head matches rules only through a rule context, such as `@p`",
        AggregateInHead => "aggregates belong to the body of a rule",
        ContextOutsideMembrane => {
            "an untyped context is the wildcard of a membrane, with no quantifier between the two (Section 2.1); a guard such as `ground($p)` makes a context typed"
        }
        SecondContext => {
            "a membrane of a head has at most one process context and at most one rule context (Section 2.1)"
        }
        ContextTwiceInHead => "an untyped context occurs at most once in a head (Section 2.1)",
        ContextNotInHead => {
            "a context in the body comes from the head, or is assigned by the guard"
        }
        ContextNotLinear => {
            "a plain `$p` occurs exactly once in the body (Section 2.1); only one that lists its links, such as `$p[]`, can be copied or deleted"
        }
        ContextForms => {
            "all occurrences of a context have one form and list the same number of links; an assigned one has one link"
        }
        ListedTwice => "the links that a context lists in a head are distinct",
        BundleOwner => {
            "the contexts that a bundle or an aggregate joins in a body have one name, or share a bundle in the head"
        }
        Definition4 => {
            "a link or a context of a quantified template appears only in templates with the same quantifiers"
        }
        MutualNesting => {
            "quantifiers that lie inside each other both ways (64 at most) all lie under the same other quantifiers, and none lies inside itself (reading 10)"
        }
        GuardUnderQuantifier => {
            "a guard can constrain only names outside every quantifier (reading 10)"
        }
        TypedWithoutGuard => "a process context is typed when the guard constrains it",
        TypedWithoutLinks => {
            "a typed context is an argument, or lists at least one link and no bundle, as in `$p[X]`"
        }
        Undetermined => {
            "the inputs of a constraint occur in the head, or are assigned by `=` from others that do (reading 14)"
        }
        AssignedTwice => {
            "an assignment determines a context that the head and earlier constraints leave open"
        }
        OnlyInStates => "in a rule, `!H` is a typed context",
        End => "an attribute belongs to the hyperlink, and so to all its ends",
        TopLevelRole => "such a rule belongs to the program, not to a membrane",
        DeepExpression => "a deeper expression is split by assigning its parts",
        NegatedTyped => "in `\\+($p=(T))`, `$p` is the wildcard of a membrane",
        NegatedShares => {
            "in `\\+($p=(T))`, the links and contexts of T occur nowhere else in the rule"
        }
    }
}

//! Heads whose matches depend on a reading.

use lmno_budget::deeper;
use lmno_kernel::renaming::Variable;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Form, Kind, Quantifier, Quantity, Term};

use super::Warning;

/// A free link of the head and a context with unlisted links, in one of the head's outermost membranes.
pub(super) fn reading_4(head: &Term) -> Option<Warning> {
    let counts = head.link_counts();
    let mut pending = vec![head];
    while let Some(template) = pending.pop() {
        for item in template.items() {
            match item.kind() {
                Kind::Quantified(_, inner) => pending.push(inner),
                Kind::Membrane(_) => {
                    let context = item.parts().find_map(|part| match part.kind() {
                        Kind::Context(p) if matches!(p.form, Form::Plain | Form::Bundle(_)) => {
                            Some(p.name)
                        }
                        _ => None,
                    });
                    if let Some((link, context)) =
                        item.links().find(|link| counts[link] == 1).zip(context)
                    {
                        return Some(Warning::Reading4(link, context));
                    }
                }
                _ => {}
            }
        }
    }
    None
}

/// A `<^>` directly in a membrane in which, quantified parts aside, there is no context to give it an id atom.
pub(super) fn unanchored(head: &Term) -> Option<Quantifier> {
    fn directly_in(contents: &Term) -> Option<Quantifier> {
        contents.items().find_map(|item| match item.kind() {
            Kind::Quantified(q, _) if q.quantity == Quantity::NonExistence => Some(*q),
            Kind::Quantified(_, inner) => deeper(|| directly_in(inner)),
            _ => None,
        })
    }
    /// Whether `template` has a context outside its quantified parts, and the first such `<^>` in it.
    fn visit(template: &Term) -> (bool, Option<Quantifier>) {
        let (mut has_context, mut first) = (false, None);
        for item in template.items() {
            match item.kind() {
                Kind::Membrane(m) => {
                    let (anchored, within) = deeper(|| visit(&m.contents));
                    has_context |= anchored;
                    first = first
                        .or(directly_in(&m.contents).filter(|_| !anchored))
                        .or(within);
                }
                Kind::Quantified(_, inner) => first = first.or_else(|| deeper(|| visit(inner)).1),
                _ => has_context |= item.is_untyped_context(),
            }
        }
        (has_context, first)
    }
    visit(head).1
}

/// The first quantifier of a rule whose lower bound is negative.
pub(super) fn negative_bound(rule: &Rule) -> Option<Quantifier> {
    rule.variables().find_map(|variable| match variable {
        Variable::Label(q) if matches!(q.quantity, Quantity::Cardinality(..0, _)) => Some(q),
        _ => None,
    })
}

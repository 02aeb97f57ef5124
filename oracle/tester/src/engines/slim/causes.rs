//! The known weaknesses of SLIM. Most show in more ways than one, and a few are so frequent that they hide the rest.

use lmno_kernel::guard::{Constraint, Expression, Relation};
use lmno_kernel::name::{Link, Name};
use lmno_kernel::renaming::{Variable, variables};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::source::Source;
use lmno_syntax::{ProgramExt, TermExt, parse};
use rustc_hash::FxHashMap;

use crate::engine::Evidence;
use crate::verdict::{CONNECTOR_STEP, Verdict};
use crate::written;

/// The first weakness that the failure could be due to.
pub(super) fn cause(evidence: &Evidence) -> Option<&'static str> {
    let (symptom, text) = (evidence.symptom, evidence.subject.text());
    let read = |text: &String| parse(&Source::new("state", text)).ok();
    let states: Vec<Term> = (evidence.states)().iter().filter_map(read).collect();
    let rules = written::read(&evidence.subject.source)?.all_rules();
    let missing = (evidence.rule)().as_ref().and_then(read);
    let missing = missing.as_ref().and_then(Term::as_rule);
    let in_state = |test: fn(&Term) -> bool| states.iter().any(test);
    let is_crash = symptom.verdict == Verdict::Crash;
    let is_twice = symptom.verdict == Verdict::CountedTwice;
    let causes = [
        (
            symptom.sign == CONNECTOR_STEP,
            "that no connector enters or leaves a membrane",
        ),
        (symptom.sign.contains("SIGFPE"), "a division by zero"),
        (
            is_crash && text.contains("\\'"),
            "a name that ends in a backslash",
        ),
        (text.contains("''"), "a name with a quote"),
        (
            is_crash && (rules.iter().any(assigns_symbol) || symptom.sign.contains("GUARD")),
            "a symbol that a guard assigns",
        ),
        (
            is_crash && rules.iter().any(tests_attribute),
            "a test for the attribute of a hyperlink that has none",
        ),
        (
            is_twice && text.contains("module(") && text.contains("uniq"),
            "a module with `uniq` that is loaded again",
        ),
        (
            is_twice && text.contains('!') && text.contains("uniq("),
            "`uniq` on a hyperlink",
        ),
        (
            in_state(links_data),
            "a link between two numbers, strings or ends of hyperlinks",
        ),
        (
            in_state(has_remote_data),
            "a number, a string or an end of a hyperlink that is linked across a membrane",
        ),
        (
            missing.is_some_and(repeats_context),
            "a context that a head repeats",
        ),
        (
            missing.is_some_and(|rule| compares(rule, Relation::OtherGraph)),
            "`\\=` with a constant",
        ),
        (
            missing.is_some_and(|rule| compares(rule, Relation::SameGraph)),
            "`=` with a constant",
        ),
        (
            !is_crash && in_state(Term::has_connector),
            "a connector at which a link turns back",
        ),
    ];
    causes.iter().find(|own| own.0).map(|own| own.1)
}

fn assigns_symbol(rule: &Rule) -> bool {
    (rule.guard.iter()).any(|own| {
        matches!(
            own,
            Constraint::Assign(_, Expression::Constant(Name::Symbol(_)))
        )
    })
}

fn compares(rule: &Rule, relation: Relation) -> bool {
    (rule.guard.iter()).any(|own| matches!(own, Constraint::Compare(own, _, Expression::Constant(_)) if *own == relation))
}

fn repeats_context(rule: &Rule) -> bool {
    let contexts = variables(&rule.head).filter(|own| matches!(own, Variable::Context(_)));
    let contexts: Vec<Variable> = contexts.collect();
    (1..contexts.len()).any(|at| contexts[..at].contains(&contexts[at]))
}

fn tests_attribute(rule: &Rule) -> bool {
    (rule.guard.iter()).any(|own| matches!(own, Constraint::Compare(Relation::Attribute, ..)))
}

/// The link of an atom that SLIM keeps in the port of its neighbour.
fn data_link(item: &Term) -> Option<Link> {
    match (item.kind(), item.own_links()) {
        (Kind::Atom(atom), &[link])
            if !matches!(atom.name, Name::Symbol(_) | Name::Qualified(..)) =>
        {
            Some(link)
        }
        _ => None,
    }
}

/// In each membrane, how often each link of a data atom occurs at data atoms, and how often at any.
fn data_links(state: &Term) -> impl Iterator<Item = (usize, usize)> {
    let cells = state
        .parts()
        .filter_map(Term::as_membrane)
        .map(|own| &own.contents);
    cells.chain([state]).flat_map(|cell| {
        // A connector that nesting leaves in a text joins its two links.
        let mut same: FxHashMap<Link, Link> = FxHashMap::default();
        for (x, y) in cell.items().filter_map(Term::as_connector) {
            same.extend([(x, y), (y, x)]);
        }
        let atoms = || cell.items().filter(|item| item.as_connector().is_none());
        let count = move |link: Link| {
            let joined = |own: &Link| *own == link || same.get(own) == Some(&link);
            let all = atoms().flat_map(Term::own_links).filter(|own| joined(own));
            (
                atoms().filter_map(data_link).filter(joined).count(),
                all.count(),
            )
        };
        cell.items().filter_map(data_link).map(count)
    })
}

fn links_data(state: &Term) -> bool {
    data_links(state).any(|(data, _)| data == 2)
}

fn has_remote_data(state: &Term) -> bool {
    data_links(state).any(|(_, all)| all == 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn data_atoms_are_suspect_only_without_a_host() {
        let suspect = |text| {
            let state = parse(&Source::new("state", text)).unwrap();
            (links_data(&state), has_remote_data(&state))
        };
        assert_eq!(
            suspect("a(1, \"s\", !H), {b(X), X=2}, c(Y), {d(Y)}"),
            (false, false)
        );
        assert_eq!(suspect("{1(\"s\")}"), (true, false));
        assert_eq!(suspect("a(X), {X=!H}"), (false, true));
    }
}

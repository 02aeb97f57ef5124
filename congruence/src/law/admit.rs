//! Which laws may be assumed: those whose instances are processes with the same free links on both sides, or on neither.

use lmno_kernel::assumption::Law;
use lmno_kernel::name::{Link, Name};
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::Fresh;

use super::schema::{
    Counterexample, LawError, contexts, instance, overused, spelling, with_distinct_links,
};
use crate::egraph::is_large;
use crate::invariant::free_link;
use crate::moves::is_plain;

/// The law `left == right`, unless it can break the Link Condition or change the free links.
///
/// Both depend only on how often each link occurs. So it is enough to try the smallest process
/// for each context, and then for one context at a time an atom with one more free or local link.
pub fn admit(left: Term, right: Term) -> Result<Law, LawError> {
    if is_large(&left) || is_large(&right) {
        let construct = "more than about 50 atoms and membranes on a side if it is assumed";
        return Err(LawError::Unsupported(construct));
    }
    let mut fresh = Fresh::default();
    fresh.extend(left.links().chain(right.links()));
    let contexts: Vec<Term> = (contexts(&left, &right)?.iter())
        .map(|context| with_distinct_links(context, &mut fresh))
        .collect();
    if (contexts.iter()).any(|context| matches!(context.kind(), Kind::RuleContext(_))) {
        let construct = "a rule context if it is assumed; `$p` stands for rules too";
        return Err(LawError::Unsupported(construct));
    }
    let process = |context: &Term, more: &[Link]| {
        let links = Vec::from_iter(context.links().chain(more.iter().copied()));
        let name = Name::symbol(&spelling(context).unwrap_or_default()[1..]);
        Term::list((!links.is_empty()).then(|| Term::atom(name, links)))
    };
    let smallest = Vec::from_iter(contexts.iter().map(|context| process(context, &[])));
    let new = [fresh.like(Link::new("L")); 2];
    let larger = contexts.iter().enumerate().flat_map(|(at, context)| {
        let (smallest, process) = (&smallest, &process);
        (2 - usize::from(is_plain(context))..=2).map(move |ends| {
            let mut processes = smallest.clone();
            processes[at] = process(context, &new[..ends]);
            processes
        })
    });
    for processes in [smallest.clone()].into_iter().chain(larger) {
        let found = instance([&left, &right], &contexts, &processes);
        let why = match [&found.left, &found.right].map(overused) {
            [None, None] => free_link(&found.left, &found.right)
                .map(|link| format!("it changes the free links: {link}")),
            [Some(_), Some(_)] => None,
            [Some(x), _] | [_, Some(x)] => Some(format!(
                "it breaks the Link Condition: {x} occurs more than twice on one side"
            )),
        };
        if let Some(why) = why {
            return Err(LawError::Refused(Counterexample { why, ..found }.into()));
        }
    }
    Ok(Law([left, right]))
}

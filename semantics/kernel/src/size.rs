//! A bound on what the checker builds, since copies can make a term far larger than its derivation.

use crate::term::{Atom, Context, Kind, Membrane, Term};
use lmno_budget::Limit;

/// The largest [`size`] of a term or a rule. Past it, the answer is "undecided".
const MAX_SIZE: usize = 6_000_000;

/// So many links take about as much memory as an atom.
const LINKS_PER_PART: usize = 8;

/// What a copy of `term` costs: one for each part and each `()`, and more for a part with many links.
pub fn size(term: &Term) -> usize {
    let (mut size, mut pending) = (0, vec![term]);
    while let Some(term) = pending.pop() {
        match term.kind() {
            Kind::Par(p, q) => {
                pending.extend([p, q]);
                continue;
            }
            Kind::Membrane(Membrane { contents, .. }) | Kind::Quantified(_, contents) => {
                pending.extend((!contents.is_null()).then_some(contents))
            }
            Kind::Atom(Atom { links, .. })
            | Kind::Context(Context { links, .. })
            | Kind::Aggregate(_, links) => size += links.len() / LINKS_PER_PART,
            Kind::Null | Kind::Rule(_) | Kind::RuleContext(_) => {}
        }
        size += 1;
    }
    size
}

/// Whether the checker may build a term of this size.
pub fn allow(size: usize) -> Result<(), Limit> {
    if size > MAX_SIZE {
        Err(Limit::Size)
    } else {
        Ok(())
    }
}

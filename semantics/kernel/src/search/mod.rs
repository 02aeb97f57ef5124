//! Every way to write a process as an instance of a head: what a negative premise ranges over.
//!
//! The search only proposes. Each match goes to the functions that judge a derivation's own (R6) or
//! (RQ), so a match too many does no harm, and all that one must believe here is that none is missing.
//! Each place that passes over some is marked "Pruning", with its reason.
//!
//! A function that takes `then` tries each of its choices, and goes on with `then` after each.
//! The order is `unroll`, `place`, `links`, and last `theta`.

mod graph;
mod links;
mod matcher;
mod place;
mod sight;
mod theta;
mod unroll;

use lmno_budget::{Limit, Meter};

pub use self::sight::Sight;

use self::graph::{Graph, OUTSIDE, ROOT};
use self::matcher::{Matcher, Visit};
use crate::rule::RuleParts;
use crate::term::Term;

/// Whether `visit` accepts a match of `rule` in `process`. It is shown the unrolled head and θ.
pub fn any_match(
    process: &Term,
    rule: &RuleParts,
    quantified: bool,
    meter: &Meter,
    visit: Visit,
) -> Result<bool, Limit> {
    let mut matcher = Matcher::new(process, rule, quantified, meter, visit);
    let sides = [(Some(ROOT), rule.head.clone()), (None, rule.body.clone())];
    let found = matcher.extend(&sides, 0, &|m, _| m.finish_links(&Matcher::report))?;
    match found || !matcher.gave_up {
        true => Ok(found),
        false => Err(Limit::Search),
    }
}

/// Whether `process` is congruent to one with a redex of (R4) or (R5), at any depth.
pub fn has_turn(process: &Term) -> bool {
    let graph = Graph::of_process(process);
    graph.nodes.iter().enumerate().any(|(id, node)| {
        graph.is_connector(id)
            && (node.parent != ROOT || graph.neighbour(node.ports.start) != OUTSIDE)
    })
}

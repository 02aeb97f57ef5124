//! Every way to write a process as an instance of a head: what a negative premise ranges over.
//!
//! The search only proposes. Each match goes to the functions that judge a derivation's own (R6) or
//! (RQ), so a match too many does no harm, and all that one must believe here is that none is missing.
//! Each place that passes over some is marked "Pruning", with its reason.
//!
//! A function that takes `then` tries each of its choices, and goes on with `then` after each.
//! The order is `unroll`, `place`, `links`, and last `theta`.

mod frame;
mod graph;
mod links;
mod matcher;
mod place;
mod sight;
mod theta;
mod unroll;

use std::borrow::Cow;

use lmno_budget::{Limit, Meter};

pub use self::frame::Frame;
pub use self::matcher::Visit;
pub use self::sight::Sight;

use self::graph::{Graph, OUTSIDE, ROOT};
use self::matcher::Matcher;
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
    let sides = [(Some(ROOT), rule.head.clone()), (None, rule.body.clone())];
    Matcher::new(process, Cow::Borrowed(rule), quantified, meter).search(&sides, 0..0, visit)
}

/// Whether `process` is congruent to one with a redex of (R4) or (R5), at any depth.
pub fn has_turn(process: &Term) -> bool {
    let graph = Graph::of_process(process);
    graph.nodes.iter().enumerate().any(|(id, node)| {
        graph.is_connector(id)
            && (node.parent != ROOT || graph.neighbour(node.ports.start) != OUTSIDE)
    })
}

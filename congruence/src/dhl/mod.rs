//! Decides and proves the structural congruence of Directed HyperFlatLMNtal.
//!
//! Two processes are congruent exactly when their [`Net`]s are isomorphic and they hold
//! the same rules. A canonical order decides that, a planner turns the isomorphism into
//! primitive steps, and egg proves the planner's lemmas and the small goals.

mod canonical;
mod difference;
mod egraph;
mod graph;
mod net;
mod planner;
mod proof;

pub use difference::difference;
pub use egraph::search;
pub use graph::{Graph, Label, Signature, Vertex};
pub use net::{Head, Net, Node, Ports};
pub use planner::plan;

use lmno_budget::{Budget, Limit};
use lmno_kernel::dhl::Term;
use lmno_kernel::dhl::derivation::{Alias, Step};
use lmno_kernel::dhl::scopes::Scopes;
use lmno_kernel::name::Link;

/// Whether the processes `p` and `q` are congruent.
pub fn congruent(p: &Term, q: &Term, budget: &Budget) -> Result<bool, Limit> {
    let mut signature = Signature::default();
    let [p, q] = [p, q].map(|term| signature.add(&Net::of(term)));
    Ok(p.key(budget)? == q.key(budget)?)
}

/// A proof of `p ≡ q` for people to read, if there is one: egg's if the goal is small, and else the planner's.
pub fn prove(p: &Term, q: &Term, budget: &Budget) -> Result<Option<Vec<Step>>, Limit> {
    let Some(planned) = plan(p, q, budget)? else {
        return Ok(None);
    };
    match search(p, q, &[], budget) {
        Ok(found) if found.len() < planned.len() => Ok(Some(found)),
        Ok(_) | Err(Limit::Search) => Ok(Some(planned)),
        Err(limit) => Err(limit),
    }
}

/// Appends `step` to a proof, or cancels it against the step before.
fn push(steps: &mut Vec<Step>, step: Step) {
    let undone = |last: &mut Step| last.depth == step.depth && last.clone().inverse() == step;
    if steps.pop_if(undone).is_none() {
        steps.push(step);
    }
}

/// What (E6) needs to take `\X.(X -> Y, P)` to `P[Y/X]`, and back.
fn alias(x: Link, y: Link, p: &Term) -> Box<Alias> {
    let scopes = Scopes::of(p);
    let tails = scopes
        .items
        .iter()
        .flat_map(|item| item.links.iter().skip(1));
    let tails = tails.map(|&link| &scopes.links[link as usize]);
    let merged = tails.filter(|link| link.creation.is_none() && [x, y].contains(&link.name));
    let tails = (0..)
        .zip(merged)
        .filter_map(|(at, link)| (link.name == x).then_some(at));
    let tails = tails.collect();
    Box::new(Alias { x, y, tails })
}

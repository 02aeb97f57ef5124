//! Decides and proves the structural congruence of Directed HyperFlatLMNtal.
//!
//! Two processes are congruent exactly when their [`Net`]s are isomorphic and they hold
//! the same rules. A canonical order decides that, a planner turns the isomorphism into
//! primitive steps, and egg proves the planner's lemmas and the small goals.

mod canonical;
mod difference;
mod graph;
mod net;
mod planner;
mod proof;

pub use difference::difference;
pub use graph::{Graph, Label, Signature, Vertex};
pub use net::{Head, Net, Node, Ports};
pub use planner::plan;

use lmno_budget::{Budget, Limit};
use lmno_kernel::dhl::Term;
use lmno_kernel::dhl::derivation::Step;

use crate::egraph::{self, Effort};

/// Goals with at most this many subterms, or about a dozen atoms, go to the e-graph too.
const SMALL: usize = 40;

/// Whether the processes `p` and `q` are congruent.
pub fn congruent(p: &Term, q: &Term, budget: &Budget) -> Result<bool, Limit> {
    let mut signature = Signature::default();
    let [p, q] = [p, q].map(|term| signature.add(&Net::of(term)));
    Ok(p.key(budget)? == q.key(budget)?)
}

/// A proof of `p ≡ q` for people to read, if there is one: egg's if the goal is small and it soon finds a shorter one, and else the planner's.
pub fn prove(p: &Term, q: &Term, budget: &Budget) -> Result<Option<Vec<Step>>, Limit> {
    let Some(planned) = plan(p, q, budget)? else {
        return Ok(None);
    };
    if [p, q].iter().any(|side| side.parts().nth(SMALL).is_some()) {
        return Ok(Some(planned));
    }
    match egraph::dhl_processes(p, q, &[], Effort::Brief, budget) {
        Ok(found) if found.len() < planned.len() => Ok(Some(found)),
        Ok(_) | Err(Limit::Search) => Ok(Some(planned)),
        Err(limit) => Err(limit),
    }
}

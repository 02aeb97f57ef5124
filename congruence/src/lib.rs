//! Decides structural congruence, and proves it.
//!
//! egg proves small goals, and those under assumed laws. For large ones a canonical form decides, and
//! a planner puts the proof together from egg's lemmas. [`decide`] chooses between them.
//! Nothing here is trusted: the checker replays every proof. This crate serves `lmno`, whose API is the stable one.

pub mod canonical;
pub mod decide;
pub mod dhl;
mod difference;
pub mod egraph;
pub mod graph;
pub mod hyperlinks;
mod invariant;
pub mod label;
pub mod law;
mod moves;
pub mod named;
mod planner;
mod rules;
mod steps;
mod unrolling;
mod varint;

pub use difference::difference;
use lmno_budget::{Budget, Limit};
use lmno_kernel::derivation::Step;
use lmno_kernel::term::Term;
pub use planner::{Layout, avoid};

use crate::canonical::Order;
use crate::graph::Graph;
use crate::label::Labels;
use crate::named::Named;

/// Whether `left ≡ right`.
pub fn congruent(left: &Term, right: &Term, budget: &Budget) -> Result<bool, Limit> {
    let labels = Labels::default();
    let [left, right] =
        [left, right].map(|process| key(Named::read(process, &labels).graph, false, budget));
    Ok(left? == right?)
}

/// The steps of a proof of `left ≡ right`, or `None` if that is false.
pub fn prove(left: &Term, right: &Term, budget: &Budget) -> Result<Option<Vec<Step>>, Limit> {
    let labels = Labels::default();
    Layout::new(left, &labels, budget)?.prove(&Layout::new(right, &labels, budget)?, budget)
}

/// Bytes that are equal exactly for congruent graphs with the same [`Labels`].
/// If `silent`, the graph is first taken to its (R4)/(R5) normal form.
pub fn key(mut graph: Graph, silent: bool, budget: &Budget) -> Result<Box<[u8]>, Limit> {
    graph.normalise(silent);
    Ok(Order::of(&graph, budget)?.key(&graph))
}

/// Combines two hashes, in an order that matters.
#[inline]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15)
        * u128::from(b.wrapping_add(0xbf58_476d_1ce4_e5b9) | 1);
    (product as u64 ^ (product >> 64) as u64)
        .wrapping_add(b.rotate_left(32))
        .wrapping_mul(0x94d0_49bb_1331_11eb)
        .rotate_left(29)
}

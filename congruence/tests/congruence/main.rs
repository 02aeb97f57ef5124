//! The e-graph, the planner and laws, each held against the checker.

mod assumed;
mod dhl;
mod law;
mod rules;
mod search;
mod text;

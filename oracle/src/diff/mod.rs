//! Differential testing: holding an engine's answers against the oracle's.
//!
//! A [`plan`] draws programs from a [`language`], and a [`campaign`] has a [`tester`] run each on
//! the oracle and on an [`engine`]. The [`judge`] turns their answers into a verdict.
//! A failure goes through [`shrink`] and into the [`report`].

pub(crate) mod campaign;
mod compare;
mod cycle;
mod dhl;
mod dice;
mod engine;
pub(crate) mod engines;
mod judge;
mod language;
mod lmntal;
pub(crate) mod plan;
#[cfg(all(test, feature = "faults"))]
mod planted;
mod reference;
pub(crate) mod replay;
pub(crate) mod report;
mod shrink;
pub(crate) mod subject;
mod tester;
mod verdict;

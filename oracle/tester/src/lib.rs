//! Testing: case files, and holding an engine's answers against the oracle's.
//!
//! A [`plan`] draws programs from the `languages`, and a [`campaign`] makes a `trial` of each, on
//! the oracle and on an [`engine`]. The `judge` turns their answers into a verdict.
//! A failure goes through `shrink` and into the [`report`].

pub mod campaign;
pub mod cases;
mod cycle;
pub mod engine;
pub mod engines;
pub mod expectations;
mod judge;
mod languages;
pub mod plan;
#[cfg(all(test, feature = "faults"))]
mod planted;
mod reference;
pub mod replay;
pub mod report;
mod shrink;
pub mod subject;
mod trial;
mod verdict;
mod written;

//! Decides and proves structural congruence for lmno.

pub mod egraph;

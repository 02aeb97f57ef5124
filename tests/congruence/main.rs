//! Structural congruence, held against a brute-force search and against its laws.

mod brute;
mod egraph;
mod laws;
mod processes;

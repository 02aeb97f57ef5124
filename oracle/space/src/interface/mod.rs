//! What a calculus provides: a transition system, claims that the checker has accepted, and answers for the workbench.

pub mod claim;
pub mod contrast;
pub mod rivals;
pub mod system;
pub mod workbench;

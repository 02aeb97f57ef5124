//! The reference semantics checker for LMNtal, QLMNtal and Directed HyperFlatLMNtal.

mod claim;
mod error;
mod options;
mod picture;
mod system;
mod tree;

pub use error::Error;
pub use lmno_semantics::budget::Limit;
pub use options::{Calculus, Options};

//! What the full language adds to (R6) and (RQ). The paper has none of it.

mod contexts;
mod premises;

pub use contexts::Contexts;
pub use premises::{guard, stable};

//! Terms, to build and to walk.

mod template;
mod term;

pub use template::{Template, cxt, neg, simp};
pub use term::{Kind, Name, Term};

//! What the full language adds to the paper's rules. The paper has none of it.

mod contexts;
pub mod hyperlinks;
mod modules;
mod premises;
mod requests;
pub(crate) mod silent;

pub(crate) use contexts::Contexts;
pub(crate) use premises::{guard, stable};
pub use requests::with_requests;
pub use silent::{complete, outstanding};

//! Printing terms for people.
//!
//! [`wrapped`] is exact, as the kernel's `Display` is: the text reads back as the same term.
//! [`compact`] uses the abbreviations, and reads back as a congruent one.

mod compact;
pub(crate) mod layout;
mod portable;
mod wrapped;

pub use compact::compact;
pub use portable::portable;
pub use wrapped::{wrapped, wrapped_rule};

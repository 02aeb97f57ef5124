//! Printing terms for people.
//!
//! [`wrapped`] is exact, as the kernel's `Display` is: the text reads back as the same term.
//! [`compact`] uses the abbreviations, and reads back as a congruent one. [`authored`] uses those that the
//! author of a program does.

mod compact;
mod forest;
pub(crate) mod layout;
mod portable;
mod wrapped;

pub use compact::{Printed, Style, authored, compact, names_local_links};
pub use forest::Author;
pub use portable::portable;
pub use wrapped::{wrapped, wrapped_rule};

//! The names that the abbreviations stand for.

use std::sync::LazyLock;

use lmno_kernel::name::{Link, Symbol};

/// The name of a list cell.
pub const CONS: &str = ".";
/// The name of the empty list.
pub const NIL: &str = "[]";

static HIDDEN: LazyLock<Symbol> = LazyLock::new(|| "_".into());

/// `_1`, `_2`, ...: the names of the links that abbreviations leave out.
pub fn hidden_link(number: u32) -> Link {
    Link::numbered(*HIDDEN, number)
}

/// Whether `link` has a name that [`hidden_link`] could give.
pub fn is_hidden(link: Link) -> bool {
    link.stem() == *HIDDEN && link.number().is_some()
}

//! Terms from source text.

use lmno_kernel::term::Term;
use lmno_syntax::parse_template;
use lmno_syntax::source::Source;

/// The process or template that `text` spells.
pub fn term(text: &str) -> Term {
    parse_template(&Source::new("test", text)).unwrap()
}

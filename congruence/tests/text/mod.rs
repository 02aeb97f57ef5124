//! Terms from source text.

use lmno_semantics::source::Source;
use lmno_semantics::syntax::parse_template;
use lmno_semantics::term::Term;

/// The process or template that `text` spells.
pub fn term(text: &str) -> Term {
    parse_template(&Source::new("test", text)).unwrap()
}

//! The limits on what is read.

use crate::source::{Diagnostic, Span};

/// How deeply brackets, operators and quantifiers may nest.
pub const MAX_DEPTH: usize = 250_000;
/// The most parts and links that `<*>` and `<+>` may copy. Each level of them doubles a head.
pub const MAX_COPIED: usize = 500_000;
/// Reading stops after this many errors.
pub const MAX_ERRORS: usize = 25;

/// Refuses what is written at `span`, `depth` levels down, if that is too deep.
pub fn check_depth(depth: usize, span: Span) -> Result<(), Diagnostic> {
    if depth <= MAX_DEPTH {
        return Ok(());
    }
    let message = format!("the nesting is deeper than {MAX_DEPTH} levels");
    Err(Diagnostic::error(message).label(span, "the limit is passed here"))
}

//! The limits on what is read. They keep the reader within 2 GB and a refusal quick.

use crate::source::{Diagnostic, Span};

/// How deeply brackets, operators and quantifiers may nest.
pub const MAX_DEPTH: usize = 250_000;
/// The most digits of one number.
pub const MAX_DIGITS: usize = 1_000_000;
/// The most parts and links that `<*>` and `<+>` may copy. Each level of them doubles a head.
pub const MAX_COPIED: usize = 500_000;
/// Reading stops after this many errors.
pub const MAX_ERRORS: usize = 25;
/// The most bytes that the tree of a text and its terms may take together.
const MAX_FOOTPRINT: usize = 1_500_000_000;

/// What takes memory, with about how many bytes. The figures are fixed so that
/// every machine accepts the same programs.
#[derive(Clone, Copy)]
pub enum Cost {
    /// One occurrence of a link, and its share of the table that counts them.
    Link = 40,
    /// One node of the tree.
    Node = 56,
    /// One atom, comma or membrane of a term.
    Term = 96,
    /// One occurrence of a link in a rule, about which more is recorded.
    RuleLink = 160,
    /// A rule, besides its templates.
    Rule = 600,
}

/// The memory that a text has taken so far.
#[derive(Default)]
pub struct Footprint(usize);

impl Footprint {
    pub fn add(&mut self, count: usize, cost: Cost) {
        self.0 += count * cost as usize;
    }

    /// Takes back something that turned out to be shared.
    pub fn refund(&mut self, cost: Cost) {
        self.0 -= cost as usize;
    }

    /// Refuses what is written at `span`, `depth` levels down, if a limit has been passed.
    pub fn check(&self, depth: usize, span: Span) -> Result<(), Diagnostic> {
        let message = if depth > MAX_DEPTH {
            format!("the nesting is deeper than {MAX_DEPTH} levels")
        } else if self.0 > MAX_FOOTPRINT {
            "the program is too large: reading it would take more than 1.5 GB".to_owned()
        } else {
            return Ok(());
        };
        Err(Diagnostic::error(message).label(span, "the limit is passed here"))
    }
}

//! Terms and rules, as the renderers see them.

use std::any::Any;
use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use crate::breaks;
use crate::picture::Picture;

/// A term or a rule of any calculus. `Display` gives it on one line.
pub trait Syntax: Display + Send + Sync {
    /// The text, broken into lines of about `width` columns.
    fn wrapped(&self, width: usize) -> String {
        breaks::wrapped(&self.to_string(), width)
    }

    /// The bytes of its text that a step matches, copies or makes, in order.
    fn underlined(&self) -> &[Range<usize>] {
        &[]
    }

    /// The graph, if this is a process.
    fn picture(&self) -> Option<Picture> {
        None
    }

    /// The term or rule itself, for whoever knows its calculus.
    fn term(&self) -> Option<&dyn Any> {
        None
    }

    /// Whether its text shows links under names that lmno made up.
    fn invents_names(&self) -> bool {
        false
    }

    fn is_rule(&self) -> bool {
        false
    }
}

/// A shared term or rule.
pub type Phrase = Arc<dyn Syntax>;

/// Text that stands for no one term, such as a substitution.
impl Syntax for String {}

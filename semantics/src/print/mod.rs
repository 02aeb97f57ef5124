//! Printing terms, rules and programs.
//!
//! `Display` and [`wrapped`] are exact: the text reads back as the same term.
//! [`compact`] uses the abbreviations, and reads back as a congruent one.

mod compact;
mod exact;
mod guard;
pub(crate) mod layout;
mod name;

pub use compact::compact;
pub use name::portable;

use std::fmt::{self, Display, Formatter};

use crate::program::Program;
use crate::rule::Rule;
use crate::term::Term;
use layout::{OneLine, Wrapped};

/// `term` as `Display` prints it, broken into lines of `width` columns where that is possible.
pub fn wrapped(term: &Term, width: usize) -> String {
    let arena = pretty::Arena::new();
    Wrapped::render(&arena, width, |out| exact::whole(out, term))
}

/// `rule` as `Display` prints it, broken into lines of `width` columns where that is possible.
pub fn wrapped_rule(rule: &Rule, width: usize) -> String {
    let arena = pretty::Arena::new();
    Wrapped::render(&arena, width, |out| exact::rule(out, rule))
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        exact::whole(&mut OneLine(f), self)
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        exact::rule(&mut OneLine(f), self)
    }
}

/// The process and then each rule, each ended by a period.
impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        if !self.process.is_null() || self.rules.is_empty() {
            write!(f, "{}.", self.process)?;
            separator = " ";
        }
        for rule in &self.rules {
            write!(f, "{separator}{rule}.")?;
            separator = " ";
        }
        Ok(())
    }
}

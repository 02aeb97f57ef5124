//! The operators, for the lexer and the printers alike.

use lmno_kernel::guard::{Operator, Relation};

/// Operators that the grammar treats alike, from the tightest to the loosest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Hat,
    Mod,
    Power,
    Product,
    /// The sums that are also prefixes.
    Sign,
    Sum,
    Relation,
    Colon,
    /// Only an atom in parentheses, such as `(~)`.
    Lone,
}

/// The class of the operator that is spelled `text`.
pub fn class(text: &str) -> Option<Class> {
    Some(match text {
        "^" => Class::Hat,
        "mod" => Class::Mod,
        "**" => Class::Power,
        "*" | "/" | "*." | "/." | "logand" | "ash" => Class::Product,
        "+" | "-" | "+." | "-." => Class::Sign,
        "logior" | "logxor" => Class::Sum,
        "!=" | "::" | "?" | "><" | ">*<" | ">+<" | "<<" | ">>" => Class::Relation,
        "hlink" => return None,
        ":" => Class::Colon,
        "!" | "~" => Class::Lone,
        _ => return Relation::spelled(text).map(|_| Class::Relation),
    })
}

impl Class {
    /// The priorities of the operator, and the highest that its left and right operands may have.
    pub fn priorities(self) -> (u16, u16, u16) {
        match self {
            Class::Hat => (200, 200, 100),
            Class::Mod => (300, 200, 200),
            Class::Power => (300, 300, 200),
            Class::Product => (400, 400, 300),
            Class::Sign | Class::Sum => (500, 500, 400),
            Class::Relation => (700, 500, 500),
            Class::Colon | Class::Lone => (800, 100, 800),
        }
    }
}

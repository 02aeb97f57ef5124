//! Names of atoms, links, contexts and labels.

use std::fmt;
use std::sync::Arc;

pub use dashu_int::IBig as Integer;
use serde::Deserialize;

pub use crate::symbol::Symbol;

/// The name of a link, context, bundle or quantifier label, without its `$`, `@` or `*`.
///
/// Trailing digits are kept as a number, so that making a fresh name interns nothing.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
#[serde(from = "String")]
pub struct Ident {
    stem: Symbol,
    number: Option<u32>,
}

/// A link name.
pub type Link = Ident;

impl Ident {
    /// The identifier that is spelled `text`.
    pub fn new(text: &str) -> Ident {
        let digits = text.bytes().rev().take_while(u8::is_ascii_digit).count();
        let (stem, number) = text.split_at(text.len() - digits);
        let plain = digits <= 9 && (digits == 1 || !number.starts_with('0'));
        match number.parse().ok().filter(|_| plain) {
            Some(number) => Ident::numbered(stem.into(), number),
            None => Ident {
                stem: text.into(),
                number: None,
            },
        }
    }

    /// Its spelling, less any number at the end.
    pub fn stem(self) -> Symbol {
        self.stem
    }

    /// `stem` followed by `number`. The stem must not end in a digit.
    pub fn numbered(stem: Symbol, number: u32) -> Ident {
        Ident {
            stem,
            number: Some(number),
        }
    }

    /// The number at its end.
    pub fn number(self) -> Option<u32> {
        self.number
    }
}

impl From<String> for Ident {
    fn from(text: String) -> Ident {
        Ident::new(&text)
    }
}

impl fmt::Display for Ident {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.stem)?;
        self.number.map_or(Ok(()), |number| write!(f, "{number}"))
    }
}

impl fmt::Debug for Ident {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// An IEEE double as an atom's name. Names are equal when their bits are, so
/// `0.0` and `-0.0` differ; all NaNs are one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Float(u64);

impl Float {
    /// The name of `value`.
    pub fn new(value: f64) -> Float {
        Float(if value.is_nan() { f64::NAN } else { value }.to_bits())
    }

    /// The number that this names.
    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// The name `p` of an atom `p(X1, ..., Xm)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Name {
    /// `foo`, `'a b'`, `'.'`; also `=`, which with two links is the connector.
    Symbol(Symbol),
    /// An unbounded integer.
    Int(Integer),
    /// A floating-point number.
    Float(Float),
    /// `"foo"`, which is not the symbol `foo`.
    String(Symbol),
    /// The id atom `p^id` of Figs. 11 and 12. No program can spell it.
    Id(Ident),
    /// `m.foo`, which is neither `foo` nor `'m.foo'`.
    Qualified(Symbol, Symbol),
    /// An end of a hyperlink: a unary atom of a process, never of a rule.
    Hyperlink(Hyperlink),
    /// What a body has just asked for. No program can spell it.
    Request(Request),
}

/// `!H`, or `!H:1` with an attribute. In one state, an `id` has one attribute.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Hyperlink {
    pub id: Ident,
    pub attribute: Option<Arc<Name>>,
}

/// An atom that lives only between a step and the silent step that answers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    /// The `n`th `><` of a body, and how it was spelled.
    Fuse(u32, Symbol),
    /// To load this module.
    Load(Symbol),
}

impl Name {
    /// The symbol that is spelled `text`.
    pub fn symbol(text: &str) -> Name {
        Name::Symbol(text.into())
    }

    /// The hyperlink, if this names an end of one.
    pub fn as_hyperlink(&self) -> Option<&Hyperlink> {
        match self {
            Name::Hyperlink(hyperlink) => Some(hyperlink),
            _ => None,
        }
    }
}

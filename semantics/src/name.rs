//! Names of atoms, links, contexts and labels.

use std::fmt;

pub use dashu_int::IBig as Integer;
use rustc_hash::{FxHashMap, FxHashSet};

pub use crate::symbol::Symbol;

/// The name of a link, context, bundle or quantifier label, without its `$`, `@` or `*`.
///
/// Trailing digits are kept as a number, so that making a fresh name interns nothing.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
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
    pub fn stem(self) -> &'static str {
        self.stem.as_str()
    }

    /// `stem` followed by `number`. The stem must not end in a digit.
    pub fn numbered(stem: Symbol, number: u32) -> Ident {
        Ident {
            stem,
            number: Some(number),
        }
    }

    /// Whether it has no letter, like `_'` or the `1` of `$1`.
    pub(crate) fn is_blank(self) -> bool {
        !self.stem.contains(char::is_alphabetic)
    }

    /// Whether this is `stem` followed by a number.
    pub fn is_numbered(self, stem: Symbol) -> bool {
        self.stem == stem && self.number.is_some()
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

/// A supply of identifiers that differ from each other and from all that it was told to avoid.
#[derive(Clone, Debug, Default)]
pub struct Fresh {
    next: FxHashMap<Symbol, u32>,
    /// Large numbers are stepped over one by one, so that the counters stay small.
    large: FxHashSet<Ident>,
}

impl Fresh {
    /// Never hands out `used`.
    pub fn avoid(&mut self, used: Ident) {
        match used.number {
            Some(100_000_000..) => drop(self.large.insert(used)),
            Some(number) => {
                let next = self.next.entry(used.stem).or_insert(1);
                *next = (*next).max(number + 1);
            }
            None => {}
        }
    }

    /// A number from which on the names with this stem are unused.
    pub fn unused_from(&self, stem: Symbol) -> u32 {
        self.next.get(&stem).copied().unwrap_or(1)
    }

    /// A new name that resembles `model`: `X1` for `X`, then `X2`.
    pub fn like(&mut self, model: Ident) -> Ident {
        let mut stem = model.stem;
        if stem.ends_with(|c: char| c.is_ascii_digit() || c == '\'') {
            stem = stem
                .trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'')
                .into();
        }
        let next = self.next.entry(stem).or_insert(1);
        loop {
            let name = Ident::numbered(stem, *next);
            *next += 1;
            if !self.large.contains(&name) {
                return name;
            }
        }
    }
}

impl Extend<Ident> for Fresh {
    fn extend<I: IntoIterator<Item = Ident>>(&mut self, used: I) {
        used.into_iter().for_each(|name| self.avoid(name));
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
}

impl Name {
    /// The symbol that is spelled `text`.
    pub fn symbol(text: &str) -> Name {
        Name::Symbol(text.into())
    }
}

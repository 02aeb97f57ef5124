//! The few names and values that generated programs are made of. With few, matches are likely.

use lmno_kernel::guard::Type;
use lmno_kernel::name::{Float, Ident, Link, Name, Symbol};
use lmno_kernel::term::Term;

use crate::languages::dice::Dice;
use crate::languages::lmntal::feature::Feature::{self, *};
use crate::languages::lmntal::feature::Features;

/// The state of one program's generation.
pub(super) struct Maker {
    pub dice: Dice,
    pub features: Features,
    count: u32,
}

/// The stems of typed contexts. An instance of a head learns from the name what would match.
const STEMS: [(Type, &str); 5] = [
    (Type::Int, "i"),
    (Type::Float, "f"),
    (Type::String, "s"),
    (Type::Unary, "u"),
    (Type::Ground, "g"),
];

/// The type for which a typed context was made.
pub(super) fn type_of(context: Ident) -> Type {
    let name = context.to_string();
    STEMS
        .iter()
        .find(|(_, stem)| name.starts_with(stem))
        .map_or(Type::Ground, |(of, _)| *of)
}

impl Maker {
    pub fn new(dice: Dice, features: Features) -> Maker {
        Maker {
            dice,
            features,
            count: 0,
        }
    }

    /// True this often, if the feature is on.
    pub fn sometimes(&mut self, feature: Feature, percent: usize) -> bool {
        self.features.has(feature) && self.dice.percent(percent)
    }

    pub fn fresh(&mut self, stem: &str) -> Ident {
        self.count += 1;
        Ident::numbered(stem.into(), self.count)
    }

    pub fn link(&mut self) -> Link {
        self.fresh("X")
    }

    /// This often one of the links that occur once so far, and else a new one, which joins them.
    pub fn link_among(&mut self, open: &mut Vec<Link>, percent: usize) -> Link {
        if self.dice.percent(percent)
            && let Some(link) = self.dice.take(open)
        {
            return link;
        }
        let link = self.link();
        open.push(link);
        link
    }

    pub fn typed_context(&mut self, of: Type) -> Ident {
        self.fresh(
            STEMS
                .iter()
                .find(|(other, _)| *other == of)
                .map_or("g", |(_, stem)| stem),
        )
    }

    pub fn symbol(&mut self) -> Name {
        let names: &[&str] = match self.sometimes(QuotedNames, 25) {
            true => &["+", "-", ".", "[]", "A", "a b", "\\"],
            false => &["a", "a", "a", "b", "b", "c"],
        };
        Name::symbol(self.dice.pick(names))
    }

    pub fn atom(&mut self, links: Vec<Link>) -> Term {
        Term::atom(self.symbol(), links)
    }

    pub fn membrane_name(&mut self) -> Option<Symbol> {
        self.sometimes(NamedMembranes, 50)
            .then(|| self.dice.pick(&["m", "m", "n"]).into())
    }

    /// The name of a unary atom of this type.
    pub fn value(&mut self, of: Type) -> Name {
        match of {
            Type::Int if self.dice.percent(4) => {
                Name::Int(self.dice.pick(&[5_000_000_000_i64, 256, -129]).into())
            }
            Type::Int => Name::Int(self.dice.pick(&[0, 0, 1, 1, 2, 2, 3, -1, -3, 7]).into()),
            Type::Float => Name::Float(Float::new(
                self.dice
                    .pick(&[0.0, 1.0, 1.0, 0.5, 0.5, 1.5, -2.5, 0.1, -0.0, 2.0]),
            )),
            Type::String => Name::String(self.dice.pick(&["a", "a", "b", "", "1"]).into()),
            Type::Unary | Type::Ground | Type::Hlink => match self.dice.below(8) {
                0 | 1 if self.features.has(Integers) => self.value(Type::Int),
                2 if self.features.has(Floats) => self.value(Type::Float),
                3 | 4 if self.features.has(Strings) => self.value(Type::String),
                _ => self.symbol(),
            },
        }
    }

    /// A unary atom of any type.
    pub fn leaf(&mut self, link: Link) -> Term {
        Term::atom(self.value(Type::Unary), vec![link])
    }
}

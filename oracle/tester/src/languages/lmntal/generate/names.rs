//! The few names and values that generated programs are made of. With few, matches are likely.

use lmno_kernel::guard::Type;
use lmno_kernel::name::{Float, Hyperlink, Ident, Link, Name, Symbol};
use lmno_kernel::term::{Context, Form, Term};

use crate::languages::dice::Dice;
use crate::languages::lmntal::feature::Feature::{self, *};
use crate::languages::lmntal::feature::{FLOAT_OPERATORS, FUSIONS, Features, INTEGER_OPERATORS};

/// The state of one program's generation.
pub(super) struct Maker {
    pub dice: Dice,
    pub features: Features,
    pub modules: Vec<Symbol>,
    /// The ends that a unary atom may be: none while rules are made, since only a process holds any.
    pub ends: Vec<Name>,
    count: u32,
}

/// The stems of typed contexts. An instance of a head learns from the name what would match.
const STEMS: [(Type, &str); 6] = [
    (Type::Int, "i"),
    (Type::Float, "f"),
    (Type::String, "s"),
    (Type::Unary, "u"),
    (Type::Ground, "g"),
    (Type::Hlink, "h"),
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
    pub fn new(mut dice: Dice, features: Features) -> Maker {
        let modules = usize::from(features.has(Modules)) * dice.pick(&[1, 1, 2]);
        Maker {
            dice,
            features,
            modules: ["m", "n"].map(Symbol::from)[..modules].into(),
            ends: Vec::new(),
            count: 0,
        }
    }

    /// From now on, unary atoms may be ends of a few hyperlinks.
    pub fn make_hyperlinks(&mut self) {
        let count = usize::from(self.features.has(Hyperlinks)) * self.dice.pick(&[1, 2, 2, 3, 3]);
        for id in ["H", "K", "J"].map(Ident::new).into_iter().take(count) {
            let attribute = self.attribute().map(Into::into);
            self.ends.push(Name::Hyperlink(Hyperlink { id, attribute }));
        }
    }

    pub fn attribute(&mut self) -> Option<Name> {
        let [one, two] = [1, 2].map(|value| Name::Int(value.into()));
        let attributes = [one.clone(), one, two, Name::symbol("a")];
        (self.sometimes(Attributes, 60)).then(|| self.dice.pick(&attributes))
    }

    pub fn fusion(&mut self, links: [Link; 2]) -> Term {
        let spelling = self.dice.pick(&[0, 0, 0, 0, 1, 2]);
        Term::atom(Name::symbol(FUSIONS[spelling]), links.into())
    }

    /// An operator with a built-in rule on these links, and the type of its operands.
    pub fn operator(&mut self, links: Vec<Link>) -> (Term, Type) {
        let (names, of) = match self.sometimes(Floats, 40) {
            true => (&FLOAT_OPERATORS[..], Type::Float),
            false => (&INTEGER_OPERATORS[..], Type::Int),
        };
        (Term::atom(Name::symbol(self.dice.pick(names)), links), of)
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

    /// A context that a guard determines.
    pub fn output(&mut self, of: Type) -> Context {
        Context {
            name: self.typed_context(of),
            links: vec![self.link()],
            form: Form::Typed,
        }
    }

    pub fn symbol(&mut self) -> Name {
        let names: &[&str] = match self.sometimes(QuotedNames, 25) {
            true => &["+", "-", ".", "[]", "A", "a b", "\\", "o'clock"],
            false => &["a", "a", "a", "b", "b", "c"],
        };
        Name::symbol(self.dice.pick(names))
    }

    pub fn atom(&mut self, links: Vec<Link>) -> Term {
        let name = match self.sometimes(Modules, 12) {
            true => Name::Qualified(self.dice.pick(&self.modules), "a".into()),
            false => self.symbol(),
        };
        Term::atom(name, links)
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
            _ if !self.ends.is_empty()
                && self.dice.percent(if of == Type::Hlink { 94 } else { 45 }) =>
            {
                self.dice.pick(&self.ends)
            }
            Type::Unary | Type::Ground | Type::Hlink => match self.dice.below(8) {
                0 | 1 if self.features.has(Integers) => self.value(Type::Int),
                2 if self.features.has(Floats) => self.value(Type::Float),
                3 | 4 if self.features.has(Strings) => self.value(Type::String),
                _ => self.symbol(),
            },
        }
    }

    /// A unary atom of any type, or something for the built-in rules to work out.
    pub fn leaf(&mut self, link: Link) -> Term {
        if !self.sometimes(BuiltinRules, 30) {
            return Term::atom(self.value(Type::Unary), vec![link]);
        }
        let mut operands = vec![self.link(), self.link()];
        let (mut operator, of) = self.operator([&operands[..], &[link]].concat());
        if of == Type::Int && self.dice.percent(8) {
            operands.pop();
            let abs = Name::Qualified("integer".into(), "abs".into());
            operator = Term::atom(abs, vec![operands[0], link]);
        }
        let operands = operands
            .into_iter()
            .map(|link| match self.dice.percent(85) {
                true => Term::atom(self.value(of), vec![link]),
                false => self.leaf(link),
            });
        Term::list([operator].into_iter().chain(operands))
    }
}

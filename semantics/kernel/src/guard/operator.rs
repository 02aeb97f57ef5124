//! The types, comparisons and operations of guards, each with its spelling in programs and in certificates.

/// A family of things that a guard names by a word or a sign.
pub trait Operator: Copy + PartialEq + 'static {
    /// Each member, with its spelling.
    const TABLE: &[(&str, Self)];

    /// The member that is spelled `text`.
    fn spelled(text: &str) -> Option<Self> {
        Some(Self::TABLE.iter().find(|row| row.0 == text)?.1)
    }

    /// How it is spelled.
    fn spelling(self) -> &'static str {
        let row = Self::TABLE.iter().find(|row| row.1 == self);
        row.expect("a table lists its whole family").0
    }
}

macro_rules! operators {
    ($(#[$doc:meta] $family:ident { $($member:ident $text:literal,)* })*) => {$(
        #[$doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $family { $($member,)* }

        impl Operator for $family {
            const TABLE: &[(&str, $family)] = &[$(($text, $family::$member),)*];
        }
    )*};
}

operators! {
    /// The types that a guard can ask for.
    Type { Int "int", Float "float", String "string", Unary "unary", Ground "ground", Hlink "hlink", }
    /// Operations on one number, and `num` of a hyperlink.
    UnaryOperator {
        Plus "+", Minus "-", FloatPlus "+.", FloatMinus "-.", ToInt "int", ToFloat "float",
        Abs "abs", Lognot "lognot", Num "num",
    }
    /// Operations on two numbers.
    BinaryOperator {
        Add "+", Subtract "-", Multiply "*", Divide "/", Mod "mod",
        FloatAdd "+.", FloatSubtract "-.", FloatMultiply "*.", FloatDivide "/.",
        Logand "logand", Logior "logior", Logxor "logxor", Ash "ash",
    }
}

/// The comparisons of a guard: of ground graphs, of unary atoms, of integers and of floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    SameGraph,
    OtherGraph,
    SameName,
    OtherName,
    Int(Order),
    Float(Order),
    /// `hlink($h, a)`: the hyperlink has this attribute.
    Attribute,
}

/// How two numbers are to compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

impl Operator for Relation {
    const TABLE: &[(&str, Relation)] = &[
        ("=", Relation::SameGraph),
        ("\\=", Relation::OtherGraph),
        ("==", Relation::SameName),
        ("\\==", Relation::OtherName),
        ("<", Relation::Int(Order::Less)),
        ("=<", Relation::Int(Order::AtMost)),
        (">", Relation::Int(Order::Greater)),
        (">=", Relation::Int(Order::AtLeast)),
        ("=:=", Relation::Int(Order::Equal)),
        ("=\\=", Relation::Int(Order::Unequal)),
        ("<.", Relation::Float(Order::Less)),
        ("=<.", Relation::Float(Order::AtMost)),
        (">.", Relation::Float(Order::Greater)),
        (">=.", Relation::Float(Order::AtLeast)),
        ("=:=.", Relation::Float(Order::Equal)),
        ("=\\=.", Relation::Float(Order::Unequal)),
        ("hlink", Relation::Attribute),
    ];
}

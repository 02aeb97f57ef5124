//! The operators, for the lexer and the printers alike.

use crate::guard::{BinaryOperator, Order, Relation, Type, UnaryOperator};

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
        "!=" | "::" | "?" => Class::Relation,
        ":" => Class::Colon,
        "!" | "~" => Class::Lone,
        _ => return meaning(RELATIONS, text).map(|_| Class::Relation),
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

/// How each of a family of guard operations is spelled.
pub type Table<T> = &'static [(&'static str, T)];

pub const TYPES: Table<Type> = &[
    ("int", Type::Int),
    ("float", Type::Float),
    ("string", Type::String),
    ("unary", Type::Unary),
    ("ground", Type::Ground),
];

pub const RELATIONS: Table<Relation> = &[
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
];

pub const UNARY: Table<UnaryOperator> = &[
    ("+", UnaryOperator::Plus),
    ("-", UnaryOperator::Minus),
    ("+.", UnaryOperator::FloatPlus),
    ("-.", UnaryOperator::FloatMinus),
    ("int", UnaryOperator::ToInt),
    ("float", UnaryOperator::ToFloat),
];

pub const BINARY: Table<BinaryOperator> = &[
    ("+", BinaryOperator::Add),
    ("-", BinaryOperator::Subtract),
    ("*", BinaryOperator::Multiply),
    ("/", BinaryOperator::Divide),
    ("mod", BinaryOperator::Mod),
    ("+.", BinaryOperator::FloatAdd),
    ("-.", BinaryOperator::FloatSubtract),
    ("*.", BinaryOperator::FloatMultiply),
    ("/.", BinaryOperator::FloatDivide),
];

/// The operation that is spelled `text`.
pub fn meaning<T: Copy>(table: Table<T>, text: &str) -> Option<T> {
    let row = table.iter().find(|(spelling, _)| *spelling == text);
    row.map(|(_, operation)| *operation)
}

/// How `operation` is spelled.
pub fn spelling<T: PartialEq>(table: Table<T>, operation: T) -> &'static str {
    let row = table.iter().find(|(_, known)| *known == operation);
    row.expect("a table lists its whole family").0
}

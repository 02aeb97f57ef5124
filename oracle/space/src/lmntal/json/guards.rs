//! Guards in a certificate. An expression is a list in postfix order, so that the JSON does not nest.

use lmno_semantics::deeper;
use lmno_semantics::guard::{
    BinaryOperator, Constraint, Expression, Order, Relation, Type, UnaryOperator,
};
use lmno_semantics::wellformed::MAX_EXPRESSION_DEPTH;
use serde::{Deserialize, Serialize};

use super::terms::{NameJson, Reader, Writer, ident};
use super::{Read, wrong};

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum ConstraintJson {
    Type(String, Vec<Token>),
    Compare(String, Vec<Token>, Vec<Token>),
    Assign(String, Vec<Token>),
    Uniq(Vec<String>),
    Unlike(String, usize),
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Token {
    Context(String),
    Constant(NameJson),
    Unary(String),
    Binary(String),
}

const TYPES: [(&str, Type); 5] = [
    ("int", Type::Int),
    ("float", Type::Float),
    ("string", Type::String),
    ("unary", Type::Unary),
    ("ground", Type::Ground),
];

const RELATIONS: [(&str, Relation); 16] = [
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

const UNARY: [(&str, UnaryOperator); 6] = [
    ("+", UnaryOperator::Plus),
    ("-", UnaryOperator::Minus),
    ("+.", UnaryOperator::FloatPlus),
    ("-.", UnaryOperator::FloatMinus),
    ("int", UnaryOperator::ToInt),
    ("float", UnaryOperator::ToFloat),
];

const BINARY: [(&str, BinaryOperator); 9] = [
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

fn spelling<T: PartialEq>(table: &[(&str, T)], value: &T) -> String {
    table
        .iter()
        .find(|(_, known)| known == value)
        .map(|(text, _)| text.to_string())
        .expect("each table is complete")
}

fn meaning<T: Copy>(table: &[(&str, T)], text: &str) -> Read<T> {
    table.iter().find(|(known, _)| *known == text).map_or_else(
        || wrong(format!("a guard has no {text:?}")),
        |(_, value)| Ok(*value),
    )
}

fn postfix(expression: &Expression) -> Vec<Token> {
    fn append(expression: &Expression, tokens: &mut Vec<Token>) {
        let token = deeper(|| match expression {
            Expression::Context(name) => Token::Context(name.to_string()),
            Expression::Constant(name) => Token::Constant(name.into()),
            Expression::Unary(operator, x) => {
                append(x, tokens);
                Token::Unary(spelling(&UNARY, operator))
            }
            Expression::Binary(operator, x, y) => {
                append(x, tokens);
                append(y, tokens);
                Token::Binary(spelling(&BINARY, operator))
            }
        });
        tokens.push(token);
    }
    let mut tokens = Vec::new();
    append(expression, &mut tokens);
    tokens
}

fn expression(tokens: &[Token]) -> Read<Expression> {
    // Each operand with its depth.
    let mut stack: Vec<(Expression, usize)> = Vec::new();
    for token in tokens {
        let mut depth = 0;
        let mut operand = || match stack.pop() {
            Some((operand, below)) if below < MAX_EXPRESSION_DEPTH => {
                depth = depth.max(below + 1);
                Ok(Box::new(operand))
            }
            _ => wrong("an operator of a guard lacks an operand, or nests too deeply"),
        };
        let next = match token {
            Token::Context(name) => Expression::Context(ident(name)?),
            Token::Constant(name) => Expression::Constant(name.read()?),
            Token::Unary(text) => Expression::Unary(meaning(&UNARY, text)?, operand()?),
            Token::Binary(text) => {
                let right = operand()?;
                Expression::Binary(meaning(&BINARY, text)?, operand()?, right)
            }
        };
        stack.push((next, depth));
    }
    match stack.pop() {
        Some((only, _)) if stack.is_empty() => Ok(only),
        _ => wrong("an expression of a guard is malformed"),
    }
}

impl ConstraintJson {
    pub fn weight(&self) -> usize {
        match self {
            ConstraintJson::Type(_, e) | ConstraintJson::Assign(_, e) => e.len(),
            ConstraintJson::Compare(_, x, y) => x.len() + y.len(),
            ConstraintJson::Uniq(names) => 1 + names.len(),
            ConstraintJson::Unlike(..) => 1,
        }
    }
}

impl Writer {
    pub(super) fn constraint(&mut self, constraint: &Constraint) -> ConstraintJson {
        match constraint {
            Constraint::Type(wanted, e) => {
                ConstraintJson::Type(spelling(&TYPES, wanted), postfix(e))
            }
            Constraint::Compare(relation, x, y) => {
                ConstraintJson::Compare(spelling(&RELATIONS, relation), postfix(x), postfix(y))
            }
            Constraint::Assign(output, e) => ConstraintJson::Assign(output.to_string(), postfix(e)),
            Constraint::Uniq(names) => {
                ConstraintJson::Uniq(names.iter().map(ToString::to_string).collect())
            }
            Constraint::Unlike(name, template) => {
                ConstraintJson::Unlike(name.to_string(), self.term(template))
            }
        }
    }
}

impl Reader {
    pub(super) fn constraint(&self, constraint: &ConstraintJson) -> Read<Constraint> {
        Ok(match constraint {
            ConstraintJson::Type(wanted, e) => {
                Constraint::Type(meaning(&TYPES, wanted)?, expression(e)?)
            }
            ConstraintJson::Compare(relation, x, y) => Constraint::Compare(
                meaning(&RELATIONS, relation)?,
                expression(x)?,
                expression(y)?,
            ),
            ConstraintJson::Assign(output, e) => Constraint::Assign(ident(output)?, expression(e)?),
            ConstraintJson::Uniq(names) => {
                Constraint::Uniq(names.iter().map(|name| ident(name)).collect::<Read<_>>()?)
            }
            ConstraintJson::Unlike(name, template) => {
                Constraint::Unlike(ident(name)?, self.part(*template)?)
            }
        })
    }
}

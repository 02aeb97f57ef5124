//! Guards, and the values of typed contexts.

use std::fmt::{self, Display, Formatter};

use super::exact;
use super::layout::{Layout, OneLine};
use super::name::Constant;
use crate::deeper;
use crate::guard::{Constraint, Expression, UnaryOperator, Value};
use crate::name::Name;
use crate::renaming::Variable;
use crate::rule::RuleParts;
use crate::syntax::operator::{self, BINARY, RELATIONS, TYPES, UNARY, spelling};

/// The constraints of a rule, and then `applied(...)` for each tuple of its history.
pub fn guard(out: &mut impl Layout, rule: &RuleParts) -> fmt::Result {
    let constraints = rule.guard.iter().map(Ok);
    out.list(
        " ",
        constraints.chain(rule.history.iter().map(Err)),
        |out, entry| match entry {
            Ok(this) => constraint(out, this),
            Err(tuple) => out.between(["applied(", ")"], |out| out.list("", tuple, Layout::text)),
        },
    )
}

fn constraint(out: &mut impl Layout, constraint: &Constraint) -> fmt::Result {
    match constraint {
        Constraint::Type(wanted, x) => out.text(format_args!("{}({x})", spelling(TYPES, *wanted))),
        Constraint::Compare(relation, x, y) => {
            out.text(format_args!("{x} {} {y}", spelling(RELATIONS, *relation)))
        }
        Constraint::Assign(output, x) => out.text(format_args!("${output} = {x}")),
        Constraint::Uniq(tuple) if tuple.is_empty() => out.text("uniq"),
        Constraint::Uniq(tuple) => out.between(["uniq(", ")"], |out| {
            exact::names(out, Variable::Context, tuple)
        }),
        Constraint::Unlike(name, template) => {
            out.text(format_args!("\\+(${name}="))?;
            out.between(["(", "))"], |out| match template.is_null() {
                true => Ok(()),
                false => exact::items(out, template),
            })
        }
    }
}

impl Display for Constraint {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        constraint(&mut OneLine(f), self)
    }
}

impl Display for Expression {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        expression(f, self, u16::MAX)
    }
}

/// Prints `e`, in parentheses if its operator has a priority above `most`.
fn expression(f: &mut Formatter<'_>, e: &Expression, most: u16) -> fmt::Result {
    deeper(|| match e {
        Expression::Context(name) => write!(f, "${name}"),
        Expression::Constant(name) => write!(f, "{}", Constant(name)),
        Expression::Unary(operator, x) => {
            let symbol = spelling(UNARY, *operator);
            match (operator, &**x) {
                (UnaryOperator::ToInt | UnaryOperator::ToFloat, _) => write!(f, "{symbol}({x})"),
                (_, Expression::Context(_)) => write!(f, "{symbol}{x}"),
                // A sign in front of a number would read as part of it.
                (_, Expression::Constant(Name::Int(_) | Name::Float(_))) => {
                    write!(f, "'{symbol}'({x})")
                }
                _ => write!(f, "{symbol}({x})"),
            }
        }
        Expression::Binary(operator, x, y) => {
            let symbol = spelling(BINARY, *operator);
            let class = operator::class(symbol).expect("arithmetic is written with operators");
            let (priority, left, right) = class.priorities();
            if priority > most {
                return write!(f, "({e})");
            }
            expression(f, x, left)?;
            write!(f, " {symbol} ")?;
            expression(f, y, right)
        }
    })
}

/// A name, or a graph in braces whose free links are `G0`, `G1` and so on, in order.
impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Unary(name) => write!(f, "{name}"),
            Value::Graph(_) => write!(f, "{{{}}}", self.process().0),
        }
    }
}

//! The value of each type constraint (readings 14–16).

use std::cmp::Ordering;

use dashu_int::ops::{Abs, BitTest};

use super::{
    BinaryOperator, Census, Constraint, Expression, Order, Relation, Type, UnaryOperator, Value,
};
use crate::name::{Float, Ident, Integer, Name};
use crate::rule::RuleParts;
use lmno_budget::{Budget, Limit, deeper};

/// A product or a shift with more bits than this is not computed: the answer is "undecided".
const MOST_BITS: usize = 1 << 20;

/// The values of a rule's typed contexts.
#[derive(Clone, Debug, Default)]
pub struct Values(pub Vec<(Ident, Value)>);

impl Values {
    /// The value of `$name`, if it is determined.
    pub fn get(&self, name: Ident) -> Option<&Value> {
        self.0
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, value)| value)
    }

    /// Gives `$name` a value. If it has one already, tells whether the two agree.
    pub fn bind(&mut self, name: Ident, value: Value) -> bool {
        if let Some(known) = self.get(name) {
            return *known == value;
        }
        self.0.push((name, value));
        true
    }

    /// Whether a constraint of `rule` holds. An assignment binds its output.
    ///
    /// `\+` is a negative premise, which the caller must decide with a matcher; here it passes.
    pub fn satisfy(
        &mut self,
        constraint: &Constraint,
        rule: &RuleParts,
        census: &Census,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        Ok(match constraint {
            Constraint::Type(wanted, e) => self
                .evaluate(e, census, budget)?
                .is_some_and(|value| has_type(&value, *wanted)),
            Constraint::Compare(relation, x, y) => {
                match (
                    self.evaluate(x, census, budget)?,
                    self.evaluate(y, census, budget)?,
                ) {
                    (Some(x), Some(y)) => related(*relation, &x, &y),
                    _ => false,
                }
            }
            Constraint::Assign(output, e) => match self.evaluate(e, census, budget)? {
                Some(value @ Value::Unary(_)) => self.bind(*output, value),
                _ => false,
            },
            Constraint::New(output, attribute) => {
                let news = (rule.guard.iter()).filter(|c| matches!(c, Constraint::New(..)));
                let earlier = news.take_while(|other| *other != constraint).count();
                let name = census.fresh(earlier, attribute.clone());
                name.is_some_and(|name| self.bind(*output, Value::Unary(name)))
            }
            Constraint::Uniq(names) => self
                .tuple(names)
                .is_some_and(|tuple| !rule.history.contains(&tuple)),
            Constraint::Unlike(..) => true,
        })
    }

    /// How many of the constraints of `rule` hold, in order, before one fails.
    pub(crate) fn satisfied(
        &mut self,
        rule: &RuleParts,
        census: &Census,
        budget: &Budget,
    ) -> Result<usize, Limit> {
        let mut count = 0;
        while count < rule.guard.len() && self.satisfy(&rule.guard[count], rule, census, budget)? {
            count += 1;
        }
        Ok(count)
    }

    /// What an application with these values adds to the rule's history.
    pub fn uniq_tuples(&self, rule: &RuleParts) -> Vec<Vec<Value>> {
        let tuples = rule.guard.iter().filter_map(|constraint| match constraint {
            Constraint::Uniq(names) => self.tuple(names),
            _ => None,
        });
        tuples.collect()
    }

    fn tuple(&self, names: &[Ident]) -> Option<Vec<Value>> {
        names.iter().map(|name| self.get(*name).cloned()).collect()
    }

    /// `None` if an operand has the wrong type or a divisor is zero: the rule has no such instance.
    fn evaluate(
        &self,
        expression: &Expression,
        census: &Census,
        budget: &Budget,
    ) -> Result<Option<Value>, Limit> {
        budget.check()?;
        let name = |e: &Expression| -> Result<Option<Name>, Limit> {
            Ok(match deeper(|| self.evaluate(e, census, budget))? {
                Some(Value::Unary(name)) => Some(name),
                _ => None,
            })
        };
        let result = match expression {
            Expression::Context(context) => return Ok(self.get(*context).cloned()),
            Expression::Constant(constant) => Some(constant.clone()),
            Expression::Unary(operator, x) => name(x)?.and_then(|x| unary(*operator, x, census)),
            Expression::Binary(operator, x, y) => match name(x)?.zip(name(y)?) {
                Some((x, y)) => binary(*operator, x, y)?,
                None => None,
            },
        };
        Ok(result.map(Value::Unary))
    }
}

fn has_type(value: &Value, wanted: Type) -> bool {
    matches!(
        (wanted, value),
        (Type::Ground, _)
            | (Type::Unary, Value::Unary(_))
            | (Type::Int, Value::Unary(Name::Int(_)))
            | (Type::Float, Value::Unary(Name::Float(_)))
            | (Type::String, Value::Unary(Name::String(_)))
            | (Type::Hlink, Value::Unary(Name::Hyperlink(_)))
    )
}

fn related(relation: Relation, x: &Value, y: &Value) -> bool {
    use Value::Unary;
    let ordered = |order: Order, found: Option<Ordering>| match order {
        Order::Less => found.is_some_and(Ordering::is_lt),
        Order::AtMost => found.is_some_and(Ordering::is_le),
        Order::Greater => found.is_some_and(Ordering::is_gt),
        Order::AtLeast => found.is_some_and(Ordering::is_ge),
        Order::Equal => found == Some(Ordering::Equal),
        Order::Unequal => found != Some(Ordering::Equal),
    };
    match (relation, x, y) {
        (Relation::SameGraph, ..) | (Relation::SameName, Unary(_), Unary(_)) => x == y,
        (Relation::OtherGraph, ..) | (Relation::OtherName, Unary(_), Unary(_)) => x != y,
        (Relation::Attribute, Unary(Name::Hyperlink(h)), Unary(a)) => {
            h.attribute.as_deref() == Some(a)
        }
        (Relation::Int(order), Unary(Name::Int(x)), Unary(Name::Int(y))) => {
            ordered(order, Some(x.cmp(y)))
        }
        (Relation::Float(order), Unary(Name::Float(x)), Unary(Name::Float(y))) => {
            ordered(order, x.value().partial_cmp(&y.value()))
        }
        _ => false,
    }
}

fn float(value: f64) -> Option<Name> {
    Some(Name::Float(Float::new(value)))
}

fn unary(operator: UnaryOperator, x: Name, census: &Census) -> Option<Name> {
    match (operator, x) {
        (UnaryOperator::Plus, x @ Name::Int(_))
        | (UnaryOperator::FloatPlus, x @ Name::Float(_)) => Some(x),
        (UnaryOperator::Minus, Name::Int(x)) => Some(Name::Int(-x)),
        (UnaryOperator::Abs, Name::Int(x)) => Some(Name::Int(x.abs())),
        (UnaryOperator::Lognot, Name::Int(x)) => Some(Name::Int(!x)),
        (UnaryOperator::Num, Name::Hyperlink(h)) => Some(Name::Int(census.ends(&h).into())),
        (UnaryOperator::FloatMinus, Name::Float(x)) => float(-x.value()),
        (UnaryOperator::ToInt, Name::Float(x)) => {
            Integer::try_from(x.value().trunc()).ok().map(Name::Int)
        }
        (UnaryOperator::ToFloat, Name::Int(x)) => float(x.to_f64().value()),
        _ => None,
    }
}

fn binary(operator: BinaryOperator, x: Name, y: Name) -> Result<Option<Name>, Limit> {
    use BinaryOperator::*;
    Ok(match (x, y) {
        (Name::Int(x), Name::Int(y)) => match operator {
            Add => Some(x + y),
            Subtract => Some(x - y),
            Multiply if x.bit_len() + y.bit_len() > MOST_BITS => return Err(Limit::Size),
            Multiply => Some(x * y),
            Divide if !y.is_zero() => Some(x / y),
            Mod if !y.is_zero() => Some(x % y),
            Logand => Some(x & y),
            Logior => Some(x | y),
            Logxor => Some(x ^ y),
            Ash => Some(shifted(x, y)?),
            _ => None,
        }
        .map(Name::Int),
        (Name::Float(x), Name::Float(y)) => match (operator, x.value(), y.value()) {
            (FloatAdd, x, y) => float(x + y),
            (FloatSubtract, x, y) => float(x - y),
            (FloatMultiply, x, y) => float(x * y),
            (FloatDivide, x, y) if y != 0.0 => float(x / y),
            _ => None,
        },
        _ => None,
    })
}

/// ⌊x·2ⁿ⌋
fn shifted(x: Integer, n: Integer) -> Result<Integer, Limit> {
    let (is_left, bits) = (n > Integer::ZERO, x.bit_len());
    let distance = usize::try_from(n.abs()).unwrap_or(usize::MAX);
    match is_left && !x.is_zero() {
        true if bits.saturating_add(distance) > MOST_BITS => Err(Limit::Size),
        true => Ok(x << distance),
        false => Ok(x >> distance.min(bits + 1)),
    }
}

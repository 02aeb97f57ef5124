//! Runs the tests of a guard.

use std::cell::Cell;
use std::cmp::Ordering;

use lmno_kernel::guard::{BinaryOperator, Order, Relation, Type, UnaryOperator};
use lmno_kernel::name::Name;

use crate::compile::guard::{Operand, Test};
use crate::faults::planted;
use crate::graph::Graph;
use crate::label::{Label, Meaning, Tag};
use crate::machine::Machine;
use crate::value::Value;

/// The result of a test.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    Fails,
    /// It depends on an integer that 64 bits do not hold, or on hyperlinks when there is no [`Census`].
    TooBig,
}

/// A unary atom, or why there is none.
type Unary = Result<Tag, Verdict>;

/// The graph whose hyperlinks a test may ask about.
pub struct Census<'a> {
    pub graph: &'a Graph,
    /// Whether ends were counted.
    pub used: Cell<bool>,
}

/// Runs any test but `uniq`, which needs a history.
#[inline]
pub fn run(
    test: &Test,
    values: &mut [Value],
    machine: &Machine,
    census: Option<&Census>,
) -> Verdict {
    let guard = Guard {
        values,
        machine,
        census,
    };
    let result = match test {
        Test::Type(wanted, x) => guard.has_type(*wanted, x),
        Test::Compare(relation, [x, y]) => guard.compare(*relation, x, y),
        Test::Assign(slot, x) => {
            let result = guard.unary(x);
            values[*slot] = result.map_or(Value::TooBig, Value::Unary);
            result.map(|_| true)
        }
        &Test::New(slot, earlier, attribute) => {
            let end =
                census.map(|census| Tag::end(census.graph.hyperlinks.fresh(earlier), attribute));
            values[slot] = end.map_or(Value::TooBig, Value::Unary);
            Ok(true)
        }
        Test::Uniq(_) => Ok(true),
    };
    match result {
        Ok(true) => Verdict::Holds,
        Ok(false) => Verdict::Fails,
        Err(verdict) => verdict,
    }
}

struct Guard<'a> {
    values: &'a [Value],
    machine: &'a Machine,
    census: Option<&'a Census<'a>>,
}

impl Guard<'_> {
    /// The graph that `operand` stands for, if it is not unary.
    fn graph(&self, operand: &Operand) -> Option<&Value> {
        let Operand::Slot(slot) = operand else {
            return None;
        };
        Some(&self.values[*slot]).filter(|value| matches!(value, Value::Graph(_)))
    }

    fn has_type(&self, wanted: Type, x: &Operand) -> Result<bool, Verdict> {
        if wanted == Type::Ground && self.graph(x).is_some() {
            return Ok(true);
        }
        let label = self.unary(x)?.label;
        Ok(match wanted {
            Type::Int => label == Label::INT || planted!(self.machine.fault, IntIsAnyUnary),
            Type::Float => label == Label::FLOAT,
            Type::String => {
                matches!(
                    self.machine.labels.meaning(label),
                    Meaning::Atom(Name::String(_), _)
                )
            }
            Type::Hlink => label == Label::END,
            Type::Unary | Type::Ground => true,
        })
    }

    fn compare(&self, relation: Relation, x: &Operand, y: &Operand) -> Result<bool, Verdict> {
        Ok(match relation {
            Relation::SameGraph => self.same_graph(x, y)?,
            Relation::OtherGraph => !self.same_graph(x, y)?,
            Relation::Attribute => {
                let (attribute, wanted) = (
                    self.machine.labels.attribute_of(self.end(x)?),
                    self.unary(y)?,
                );
                attribute == Some(wanted)
                    || planted!(self.machine.fault, AnyAttributeFits) && attribute.is_some()
            }
            Relation::SameName => self.unary(x)? == self.unary(y)?,
            Relation::OtherName => self.unary(x)? != self.unary(y)?,
            Relation::Int(order) => self.ordered(order, Some(self.int(x)?.cmp(&self.int(y)?))),
            Relation::Float(order) => {
                self.ordered(order, self.float(x)?.partial_cmp(&self.float(y)?))
            }
        })
    }

    fn same_graph(&self, x: &Operand, y: &Operand) -> Result<bool, Verdict> {
        Ok(match (self.graph(x), self.graph(y)) {
            (Some(a), Some(b)) => a == b && !planted!(self.machine.fault, GraphsNeverEqual),
            (Some(_), None) => self.unary(y).map(|_| false)?,
            (None, Some(_)) => self.unary(x).map(|_| false)?,
            (None, None) => self.unary(x)? == self.unary(y)?,
        })
    }

    fn ordered(&self, order: Order, found: Option<Ordering>) -> bool {
        match order {
            Order::Less if planted!(self.machine.fault, LessIsAtMost) => {
                found.is_some_and(Ordering::is_le)
            }
            Order::Less => found.is_some_and(Ordering::is_lt),
            Order::AtMost => found.is_some_and(Ordering::is_le),
            Order::Greater => found.is_some_and(Ordering::is_gt),
            Order::AtLeast => found.is_some_and(Ordering::is_ge),
            Order::Equal => found.is_some_and(Ordering::is_eq),
            Order::Unequal => !found.is_some_and(Ordering::is_eq),
        }
    }

    #[inline(always)]
    fn int(&self, operand: &Operand) -> Result<i64, Verdict> {
        self.unary(operand)?.as_int().ok_or(Verdict::Fails)
    }

    fn end(&self, operand: &Operand) -> Unary {
        Some(self.unary(operand)?)
            .filter(|tag| tag.label == Label::END)
            .ok_or(Verdict::Fails)
    }

    /// How many ends the hyperlink of `end` has.
    fn count(&self, end: Tag) -> Result<u32, Verdict> {
        let Census { graph, used } = self.census.ok_or(Verdict::TooBig)?;
        used.set(true);
        let count = graph.hyperlinks.count(end.hyperlink());
        Ok(count.saturating_sub(planted!(self.machine.fault, NumOmitsOwnEnd).into()))
    }

    fn float(&self, operand: &Operand) -> Result<f64, Verdict> {
        self.unary(operand)?.as_float().ok_or(Verdict::Fails)
    }

    #[inline(always)]
    fn unary(&self, operand: &Operand) -> Unary {
        match operand {
            Operand::Slot(slot) => match self.values[*slot] {
                Value::Unary(tag) => Ok(tag),
                Value::Graph(_) => Err(Verdict::Fails),
                Value::TooBig => Err(Verdict::TooBig),
            },
            Operand::Constant(tag) => Ok(*tag),
            Operand::Unary(operator, x) => self.apply_unary(*operator, x),
            Operand::Binary(operator, both) => self.apply_binary(*operator, both),
        }
    }

    #[inline(never)]
    fn apply_unary(&self, operator: UnaryOperator, x: &Operand) -> Unary {
        Ok(match operator {
            UnaryOperator::Plus => Tag::int(self.int(x)?),
            UnaryOperator::Minus => Tag::int(self.int(x)?.checked_neg().ok_or(Verdict::TooBig)?),
            UnaryOperator::Abs => Tag::int(self.int(x)?.checked_abs().ok_or(Verdict::TooBig)?),
            UnaryOperator::Lognot => Tag::int(!self.int(x)?),
            UnaryOperator::Num => Tag::int(self.count(self.end(x)?)?.into()),
            UnaryOperator::FloatPlus => Tag::float(self.float(x)?),
            UnaryOperator::FloatMinus => Tag::float(-self.float(x)?),
            UnaryOperator::ToFloat => Tag::float(self.int(x)? as f64),
            UnaryOperator::ToInt => match self.float(x)? {
                x if !x.is_finite() => return Err(Verdict::Fails),
                x => Tag::int(i64::try_from(x as i128).map_err(|_| Verdict::TooBig)?),
            },
        })
    }

    #[inline(never)]
    fn apply_binary(&self, operator: BinaryOperator, [x, y]: &[Operand; 2]) -> Unary {
        use BinaryOperator::*;
        let (fault, x, y) = (self.machine.fault, self.unary(x)?, self.unary(y)?);
        if let (Some(x), Some(y)) = (x.as_float(), y.as_float()) {
            return Ok(Tag::float(match operator {
                FloatAdd => x + y,
                FloatSubtract => x - y,
                FloatMultiply => x * y,
                FloatDivide if y == 0.0 => return Err(Verdict::Fails),
                FloatDivide => x / y,
                _ => return Err(Verdict::Fails),
            }));
        }
        let (x, y) = x.as_int().zip(y.as_int()).ok_or(Verdict::Fails)?;
        let result = match operator {
            Subtract if planted!(fault, SubtractionSwapped) => y.checked_sub(x),
            Divide | Mod if y == 0 && planted!(fault, DivisionByZeroIsZero) => Some(0),
            Divide | Mod if y == 0 => return Err(Verdict::Fails),
            Mod if planted!(fault, ModNeverNegative) => x.checked_rem_euclid(y),
            Add => x.checked_add(y),
            Subtract => x.checked_sub(y),
            Multiply => x.checked_mul(y),
            Divide => x.checked_div(y),
            Mod => Some(x.wrapping_rem(y)),
            Logand => Some(x & y),
            Logior => Some(x | y),
            Logxor => Some(x ^ y),
            Ash if y < 0 && planted!(fault, AshTruncates) => {
                Some(x / (1 << y.unsigned_abs().min(62)))
            }
            Ash if y < 0 => Some(x >> y.unsigned_abs().min(63)),
            Ash => i64::try_from(i128::from(x) << y.min(64)).ok(),
            FloatAdd | FloatSubtract | FloatMultiply | FloatDivide => return Err(Verdict::Fails),
        };
        result.map(Tag::int).ok_or(Verdict::TooBig)
    }
}

//! Guards for the typed contexts of a head.

use lmno_kernel::guard::{
    BinaryOperator, Constraint, Expression, Order, Relation, Type, UnaryOperator,
};
use lmno_kernel::name::{Ident, Name};
use lmno_kernel::term::{Context, Form, Term};

use super::head::{Scope, head};
use super::names::{Maker, type_of};
use super::shape::Shape;
use crate::languages::lmntal::feature::Feature::*;

/// A guard. The contexts that it assigns are added to `scope`.
pub(super) fn guard(maker: &mut Maker, scope: &mut Scope, unwanted: &[Shape]) -> Vec<Constraint> {
    let (typed, untyped): (Vec<Context>, Vec<Context>) = scope
        .contexts
        .iter()
        .cloned()
        .partition(|context| context.form == Form::Typed);
    let mut builder = Builder {
        maker,
        known: typed,
    };
    let mut guard = Vec::new();
    for _ in 0..2 {
        if builder.maker.sometimes(Comparisons, 40) {
            let count = builder.end_count();
            let bound =
                Expression::Constant(Name::Int(builder.maker.dice.pick(&[1, 2, 2, 3]).into()));
            let order = builder
                .maker
                .dice
                .pick(&[Order::Equal, Order::Greater, Order::AtMost]);
            guard
                .extend(count.map(|count| Constraint::Compare(Relation::Int(order), count, bound)));
        }
        if !builder.known.is_empty() && builder.maker.sometimes(Comparisons, 45) {
            guard.extend(builder.comparison());
        }
        if builder
            .maker
            .sometimes(Assignments, if builder.known.is_empty() { 8 } else { 45 })
        {
            let (context, value) = builder.assignment();
            guard.push(Constraint::Assign(context.name, value));
            builder.known.push(context);
        }
    }
    let Builder { maker, mut known } = builder;
    for context in known.iter().filter(|own| type_of(own.name) == Type::Hlink) {
        let (end, attribute) = (Expression::Context(context.name), maker.attribute());
        let attribute = attribute
            .filter(|_| maker.dice.percent(50))
            .map(Expression::Constant);
        guard.extend(attribute.map(|own| Constraint::Compare(Relation::Attribute, end, own)));
    }
    if maker.sometimes(Uniq, 50) {
        let single = known
            .iter()
            .filter(|context| context.links.len() == 1 && maker.dice.percent(75));
        guard.push(Constraint::Uniq(
            single.map(|context| context.name).collect(),
        ));
    }
    for percent in [55, 25] {
        if maker.sometimes(NewHyperlinks, percent) {
            let context = maker.output(Type::Hlink);
            guard.push(Constraint::New(context.name, maker.attribute()));
            known.push(context);
        }
    }
    if !untyped.is_empty() && maker.sometimes(NegatedGuards, 70) {
        guard.push(Constraint::Unlike(
            maker.dice.pick(&untyped).name,
            template(maker, unwanted),
        ));
    }

    // A context that another constraint types need not be declared.
    let used: Vec<Ident> = guard
        .iter()
        .filter(|constraint| matches!(constraint, Constraint::Compare(..)))
        .flat_map(Constraint::inputs)
        .collect();
    let declared = scope.contexts.iter().filter(|context| {
        context.form == Form::Typed && (!used.contains(&context.name) || maker.dice.percent(70))
    });
    let mut declarations: Vec<Constraint> = declared
        .map(|context| Constraint::Type(type_of(context.name), Expression::Context(context.name)))
        .collect();
    declarations.extend(guard);
    scope.contexts = [untyped, known].concat();
    declarations
}

/// A template for `\+`.
fn template(maker: &mut Maker, shapes: &[Shape]) -> Term {
    let (mut items, _) = head(maker, shapes);
    if maker.dice.percent(if items.is_empty() { 10 } else { 70 }) {
        items.push(Term::context(maker.fresh("q")));
    }
    Term::list(items)
}

struct Builder<'a> {
    maker: &'a mut Maker,
    /// The typed contexts that have a value so far.
    known: Vec<Context>,
}

impl Builder<'_> {
    /// A context whose type `fits`, most of the time, or else a constant of type `of`.
    fn operand(&mut self, of: Type, fits: impl Fn(Type) -> bool) -> Expression {
        let fitting = self
            .known
            .iter()
            .filter(|context| context.links.len() == 1 && fits(type_of(context.name)));
        let mut names: Vec<Ident> = fitting.map(|context| context.name).collect();
        match self
            .maker
            .dice
            .take(&mut names)
            .filter(|_| self.maker.dice.percent(60))
        {
            Some(name) => Expression::Context(name),
            None => Expression::Constant(self.maker.value(of)),
        }
    }

    /// `num` of a hyperlink of the head, if there is one.
    fn end_count(&mut self) -> Option<Expression> {
        let names = self.known.iter().map(|context| context.name);
        let mut names: Vec<Ident> = names.filter(|&own| type_of(own) == Type::Hlink).collect();
        names.retain(|_| self.maker.features.has(EndCounts));
        let end = Expression::Context(self.maker.dice.take(&mut names)?);
        Some(Expression::Unary(UnaryOperator::Num, end.into()))
    }

    /// An expression of type `Int` or `Float`.
    fn number(&mut self, of: Type, percent: usize) -> Expression {
        use BinaryOperator::*;
        if of == Type::Int
            && self.maker.sometimes(EndCounts, 60)
            && let Some(count) = self.end_count()
        {
            return count;
        }
        if !self.maker.sometimes(Arithmetic, percent) {
            return self.operand(of, |other| other == of);
        }
        if of == Type::Int && self.maker.sometimes(BitOperations, 65) {
            let x = self.number(of, 15).into();
            return match self.maker.dice.below(7) {
                0 => Expression::Unary(UnaryOperator::Abs, x),
                1 => Expression::Unary(UnaryOperator::Lognot, x),
                n => Expression::Binary(
                    [Logand, Logior, Logxor, Ash, Ash][n - 2],
                    x,
                    self.number(of, 10).into(),
                ),
            };
        }
        let (other, feature, cast, signs, operators): (_, _, _, _, &[_]) = match of {
            Type::Int => (
                Type::Float,
                Floats,
                UnaryOperator::ToInt,
                [UnaryOperator::Minus, UnaryOperator::Plus],
                &[Add, Subtract, Multiply, Divide, Divide, Mod, Mod],
            ),
            _ => (
                Type::Int,
                Integers,
                UnaryOperator::ToFloat,
                [UnaryOperator::FloatMinus, UnaryOperator::FloatPlus],
                &[FloatAdd, FloatSubtract, FloatMultiply, FloatDivide],
            ),
        };
        if self.maker.sometimes(feature, 25) {
            return Expression::Unary(cast, self.number(other, 10).into());
        }
        match self.number(of, 15) {
            x @ Expression::Context(_) if self.maker.dice.percent(12) => {
                Expression::Unary(self.maker.dice.pick(&signs), x.into())
            }
            x => Expression::Binary(
                self.maker.dice.pick(operators),
                x.into(),
                self.number(of, 10).into(),
            ),
        }
    }

    fn comparison(&mut self) -> Option<Constraint> {
        use Order::*;
        // The left operand is set aside, so that it is not compared with itself.
        let context = self.maker.dice.take(&mut self.known)?;
        let (of, x) = (type_of(context.name), Expression::Context(context.name));
        let order = self
            .maker
            .dice
            .pick(&[Less, AtMost, Greater, AtLeast, Equal, Unequal]);
        let comparison = match of {
            Type::Int if self.maker.dice.percent(85) => {
                Some((Relation::Int(order), self.number(of, 30)))
            }
            Type::Float if self.maker.dice.percent(85) => {
                Some((Relation::Float(order), self.number(of, 30)))
            }
            Type::Ground => {
                let other = self
                    .maker
                    .dice
                    .take(&mut self.known.iter().map(|other| other.name).collect());
                let y = other.map_or_else(|| self.operand(of, |_| false), Expression::Context);
                Some((
                    self.maker
                        .dice
                        .pick(&[Relation::SameGraph, Relation::OtherGraph]),
                    y,
                ))
            }
            _ if self.maker.features.has(Unary) => Some((
                self.maker
                    .dice
                    .pick(&[Relation::SameName, Relation::OtherName]),
                self.operand(of, |_| true),
            )),
            _ => None,
        };
        self.known.push(context);
        comparison.map(|(relation, y)| Constraint::Compare(relation, x, y))
    }

    fn assignment(&mut self) -> (Context, Expression) {
        let offered = [
            (Type::Int, Integers),
            (Type::Int, Integers),
            (Type::Float, Floats),
        ];
        let mut numeric: Vec<Type> = offered
            .iter()
            .filter(|(_, feature)| self.maker.features.has(*feature))
            .map(|(of, _)| *of)
            .collect();
        let (of, value) = match self
            .maker
            .dice
            .take(&mut numeric)
            .filter(|_| self.maker.dice.percent(85))
        {
            Some(of) => (of, self.number(of, 90)),
            None => (Type::Unary, self.operand(Type::Unary, |_| true)),
        };
        (self.maker.output(of), value)
    }
}

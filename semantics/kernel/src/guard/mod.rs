//! Guards: the type constraints of the LMNtal wiki, and the values of typed contexts.

mod census;
mod evaluate;
mod operator;
mod value;

pub use census::Census;
pub use evaluate::Values;
pub use operator::{BinaryOperator, Operator, Order, Relation, Type, UnaryOperator};
pub use value::{Graph, Value};

use crate::name::{Ident, Name};
use crate::renaming::{Renaming, Variable, variables};
use crate::term::Term;
use lmno_budget::deeper;

/// One constraint of a guard. Its names are those of typed contexts, except in `Unlike`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constraint {
    /// `int($p)` and the like.
    Type(Type, Expression),
    /// A comparison of two values that are already determined.
    Compare(Relation, Expression, Expression),
    /// `$r = e`, where the head and earlier constraints leave `$r` open. `e` must be unary.
    Assign(Ident, Expression),
    /// `new($h)` or `new($h, a)`: a hyperlink that the state does not have, with this attribute.
    New(Ident, Option<Name>),
    /// `uniq($g1, ..., $gn)`.
    Uniq(Vec<Ident>),
    /// `\+($p = (T))`: `{$p}`, for an untyped context of the head, does not match `{T}`.
    /// The variables of `T` occur nowhere else in the rule.
    Unlike(Ident, Term),
}

/// An operand of a constraint. The reader bounds how deeply these nest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    /// The value of a typed context.
    Context(Ident),
    /// The unary atom with this name.
    Constant(Name),
    Unary(UnaryOperator, Box<Expression>),
    Binary(BinaryOperator, Box<Expression>, Box<Expression>),
}

impl Expression {
    fn collect_contexts(&self, found: &mut Vec<Ident>) {
        deeper(|| match self {
            Expression::Context(name) => found.push(*name),
            Expression::Constant(_) => {}
            Expression::Unary(_, x) => x.collect_contexts(found),
            Expression::Binary(_, x, y) => {
                x.collect_contexts(found);
                y.collect_contexts(found);
            }
        })
    }

    fn renamed(&self, renaming: &Renaming) -> Expression {
        let inner = |e: &Expression| Box::new(deeper(|| e.renamed(renaming)));
        match self {
            Expression::Context(name) => {
                Expression::Context(renaming.name(Variable::Context, *name))
            }
            Expression::Constant(_) => self.clone(),
            Expression::Unary(operator, x) => Expression::Unary(*operator, inner(x)),
            Expression::Binary(operator, x, y) => Expression::Binary(*operator, inner(x), inner(y)),
        }
    }
}

impl Constraint {
    /// The contexts that must be determined before this constraint can run.
    pub fn inputs(&self) -> Vec<Ident> {
        let mut found = Vec::new();
        match self {
            Constraint::Type(_, e) | Constraint::Assign(_, e) => e.collect_contexts(&mut found),
            Constraint::Compare(_, x, y) => {
                x.collect_contexts(&mut found);
                y.collect_contexts(&mut found);
            }
            Constraint::Uniq(names) => found.extend(names),
            Constraint::Unlike(name, _) => found.push(*name),
            Constraint::New(..) => {}
        }
        found
    }

    /// The context that this constraint determines, if it does one.
    pub fn output(&self) -> Option<Ident> {
        match self {
            Constraint::Assign(output, _) | Constraint::New(output, _) => Some(*output),
            _ => None,
        }
    }

    /// Every occurrence of a variable.
    pub fn variables(&self) -> Vec<Variable> {
        let contexts = self.inputs().into_iter().chain(self.output());
        let mut found: Vec<Variable> = contexts.map(Variable::Context).collect();
        if let Constraint::Unlike(_, template) = self {
            found.extend(variables(template));
        }
        found
    }

    pub(crate) fn renamed(&self, renaming: &Renaming) -> Constraint {
        let context = |name: &Ident| renaming.name(Variable::Context, *name);
        match self {
            Constraint::Type(t, e) => Constraint::Type(*t, e.renamed(renaming)),
            Constraint::Compare(relation, x, y) => {
                Constraint::Compare(*relation, x.renamed(renaming), y.renamed(renaming))
            }
            Constraint::Assign(output, e) => {
                Constraint::Assign(context(output), e.renamed(renaming))
            }
            Constraint::New(output, a) => Constraint::New(context(output), a.clone()),
            Constraint::Uniq(names) => Constraint::Uniq(names.iter().map(context).collect()),
            Constraint::Unlike(name, template) => {
                Constraint::Unlike(context(name), renaming.term(template))
            }
        }
    }
}

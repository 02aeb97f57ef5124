//! Reads a guard: its constraints in either notation, and the names that it makes typed.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::expand::{Expander, Side};
use super::implied;
use super::tree::{Node, Shape};
use crate::source::Diagnostic;
use lmno_kernel::guard::{
    BinaryOperator, Constraint, Expression, Operator, Relation, Type, UnaryOperator, Value,
};
use lmno_kernel::name::{Ident, Name};
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::spelling::starts_number;
use lmno_kernel::wellformed::MAX_EXPRESSION_DEPTH;

/// A guard in the order written, with every `=` as a comparison.
pub struct Guard {
    pub constraints: Vec<Constraint>,
    pub history: BTreeSet<Vec<Value>>,
}

/// An expression and how many operators deep it is.
type Operand = (Expression, usize);

struct Reader<'e, 'n> {
    expander: &'e mut Expander<'n>,
    guard: Guard,
    /// The variables of the templates of `\+` so far.
    negated: FxHashSet<Variable>,
}

/// Reads the guard of `rule`, with what its head and body imply, and marks its names as typed in the rule's scope.
pub fn read<'n>(expander: &mut Expander<'n>, rule: &'n Node<'n>) -> Guard {
    let guard = Guard {
        constraints: implied::before(rule, &mut expander.scope),
        history: BTreeSet::new(),
    };
    let negated = FxHashSet::default();
    let mut reader = Reader {
        expander,
        guard,
        negated,
    };
    reader.constraint(&rule.children[2]);
    let mut guard = reader.guard;
    let cautions = implied::after(rule, &mut expander.scope, &mut guard.constraints);
    expander.cautions.extend(cautions);
    guard
}

impl<'n> Reader<'_, 'n> {
    fn constraint(&mut self, node: &'n Node<'n>) {
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            if matches!(node.shape, Shape::Group | Shape::Missing) {
                pending.extend(node.children.iter().rev());
            } else if self.expander.enter(node) {
                self.single(node);
                self.expander.leave();
            }
        }
    }

    /// Adds one constraint, or reports why it is none.
    fn single(&mut self, node: &'n Node<'n>) -> Option<()> {
        let Some((name, arguments)) = node.as_atom() else {
            return self.misplaced(node, "a constraint");
        };
        let symbol = symbol_of(&name);
        let (as_type, as_relation) = (Type::spelled(symbol), Relation::spelled(symbol));
        let constraint = match (symbol, arguments) {
            ("\\+", [negated]) => self.unlike(negated.bare())?,
            ("applied", tuple) => {
                let tuple = tuple
                    .iter()
                    .map(|node| self.value(node))
                    .collect::<Option<_>>()?;
                self.guard.history.insert(tuple);
                return Some(());
            }
            ("new", [output, attribute @ ..]) if attribute.len() < 2 => {
                self.new_hyperlink(output, attribute.first())?
            }
            ("uniq", tuple) => {
                let named = |node| self.operand(node).map(|(e, _)| self.named(e));
                Constraint::Uniq(tuple.iter().map(named).collect::<Option<_>>()?)
            }
            (_, [x]) if as_type.is_some() => Constraint::Type(as_type?, self.operand(x)?.0),
            (_, [x, y]) if as_relation.is_some() => {
                Constraint::Compare(as_relation?, self.operand(x)?.0, self.operand(y)?.0)
            }
            // `4($p)` and `'+'($a,$b,$c)` give their value to their last argument.
            (_, [inputs @ .., output]) if !inputs.is_empty() || is_constant(node) => {
                let (value, _) = self.application(node, name.clone(), inputs)?;
                Constraint::Compare(Relation::SameGraph, self.operand(output)?.0, value)
            }
            _ => return self.unknown(node, &name),
        };
        self.guard.constraints.push(constraint);
        Some(())
    }

    /// `new(H)` or `new(H,A)`.
    fn new_hyperlink(
        &mut self,
        output: &'n Node<'n>,
        attribute: Option<&'n Node<'n>>,
    ) -> Option<Constraint> {
        let (Expression::Context(context), _) = self.operand(output)? else {
            return self.misplaced(output, "a name for the hyperlink");
        };
        let Some(node) = attribute else {
            return Some(Constraint::New(context, None));
        };
        let (Expression::Constant(attribute), _) = self.operand(node)? else {
            let message = "`new` with an attribute that is matched or computed is not supported";
            self.expander.reject(node, message, "expected a constant");
            return None;
        };
        Some(Constraint::New(context, Some(attribute)))
    }

    fn operand(&mut self, node: &'n Node<'n>) -> Option<Operand> {
        let node = node.bare();
        let context = match node.shape {
            Shape::Link(name) | Shape::Hyperlink(name) => self.expander.scope.typed_link(name),
            Shape::Context(name) => {
                let name = Ident::new(name);
                self.expander
                    .scope
                    .typed
                    .insert(Variable::Context(name), name);
                name
            }
            _ => {
                let Some((name, arguments)) = node.as_atom() else {
                    return self.misplaced(node, "an operand");
                };
                return self.application(node, name, arguments);
            }
        };
        Some((Expression::Context(context), 0))
    }

    /// The constant or the operation `name`, on `inputs`.
    fn application(&mut self, node: &Node, name: Name, inputs: &'n [Node<'n>]) -> Option<Operand> {
        let symbol = symbol_of(&name);
        match (
            inputs,
            UnaryOperator::spelled(symbol),
            BinaryOperator::spelled(symbol),
        ) {
            ([], ..) if node.shape != Shape::Atom("new") => Some((Expression::Constant(name), 0)),
            ([x], Some(operator), _) => {
                let (x, depth) = self.input(x)?;
                Some((Expression::Unary(operator, x.into()), depth + 1))
            }
            ([x, y], _, Some(operator)) => {
                let ((x, left), (y, right)) = (self.input(x)?, self.input(y)?);
                Some((
                    Expression::Binary(operator, x.into(), y.into()),
                    left.max(right) + 1,
                ))
            }
            _ => self.unknown(node, &name),
        }
    }

    /// An operand that is shallow enough to go under one more operator.
    fn input(&mut self, node: &'n Node<'n>) -> Option<Operand> {
        if !self.expander.enter(node) {
            return None;
        }
        let operand = lmno_budget::deeper(|| self.operand(node));
        self.expander.leave();
        Some(match operand? {
            (deep, MAX_EXPRESSION_DEPTH) => (Expression::Context(self.named(deep)), 0),
            shallow => shallow,
        })
    }

    /// A context that has the value of `expression`.
    fn named(&mut self, expression: Expression) -> Ident {
        if let Expression::Context(name) = expression {
            return name;
        }
        let name = self.expander.scope.fresh.like(Ident::new("t"));
        self.expander.scope.contexts.insert(name);
        let context = Expression::Context(name);
        let equation = Constraint::Compare(Relation::SameGraph, context, expression);
        self.guard.constraints.push(equation);
        name
    }

    /// The `$p=(T)` of `\+($p=(T))`. Names that an earlier `\+` used are free for use again.
    fn unlike(&mut self, node: &'n Node<'n>) -> Option<Constraint> {
        let context = node.children.first().map(|first| first.bare().shape);
        let (Shape::Atom("="), Some(Shape::Context(name)), [_, _]) =
            (node.shape, context, &*node.children)
        else {
            let error = Diagnostic::error("this use of `\\+` is not supported");
            self.expander
                .report(error.label(node.span(), "expected one `$p=(...)`"));
            return None;
        };
        let template = self.expander.template(&node.children[1..], Side::Head);
        let mut renaming = Renaming::default();
        for variable in variables(&template).filter(|variable| self.negated.contains(variable)) {
            renaming.0.extend(
                self.expander
                    .scope
                    .renamed(variable)
                    .map(|name| (variable, name)),
            );
        }
        self.negated.extend(variables(&template));
        Some(Constraint::Unlike(
            Ident::new(name),
            renaming.term(&template),
        ))
    }

    /// One value of a `uniq` history: a name, or a graph whose free links are in the order of their names.
    fn value(&mut self, node: &'n Node<'n>) -> Option<Value> {
        let value = match (node.shape, node.as_atom()) {
            (_, Some((name, []))) => Some(Value::Unary(name)),
            (Shape::Hyperlink(name), _) => Some(Value::Unary(self.expander.end(name, node))),
            (Shape::Membrane(None), _) => {
                let typed = std::mem::take(&mut self.expander.scope.typed);
                let process = self.expander.template(&node.children, Side::Process);
                self.expander.scope.typed = typed;
                let mut links = process.free_links();
                links.sort();
                Value::of(&process, &links)
            }
            _ => None,
        };
        value.or_else(|| self.misplaced(node, "a name, or a ground graph in braces"))
    }

    fn misplaced<T>(&mut self, node: &Node, wanted: &str) -> Option<T> {
        let remark = format!("expected {wanted}");
        self.expander
            .reject(node, "this cannot stand here in a guard", &remark);
        None
    }

    fn unknown<T>(&mut self, node: &Node, name: &Name) -> Option<T> {
        let error = match (symbol_of(name), node.children.len()) {
            ("ground", 2..) => Diagnostic::error("`ground` with attributes of hyperlinks is not supported"),
            (symbol, _) if is_foreign(symbol) => {
                Diagnostic::error(format!("the guard operation `{symbol}` is not supported"))
            }
            ("!=", 2) => Diagnostic::error("a guard has no `!=`")
                .note("write `=\\=` for integers, `\\==` for unary atoms, or `\\=` for graphs"),
            (_, arity) => Diagnostic::error(format!("unknown constraint or operation `{name}/{arity}`"))
                .note("a guard has `int`, `float`, `string`, `unary`, `ground`, `hlink`, `new`, `uniq`, comparisons and arithmetic"),
        };
        self.expander.report(error.label(node.span(), ""));
        None
    }
}

/// The text of a symbol; empty for other names.
fn symbol_of(name: &Name) -> &'static str {
    match name {
        Name::Symbol(symbol) => symbol.as_str(),
        _ => "",
    }
}

/// Whether the name of this atom is a number or is quoted, and so names no constraint.
fn is_constant(node: &Node) -> bool {
    matches!(node.shape, Shape::Atom(name) if name.ends_with(['\'', '"', ']']) || starts_number(name))
}

/// Whether the LMNtal compiler knows this operation.
fn is_foreign(symbol: &str) -> bool {
    ["hlground", "make", "class"].contains(&symbol) || symbol.starts_with("custom_")
}

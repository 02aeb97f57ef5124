//! Terms and rules with every link and every grouping shown. The text reads back as the same term.

use std::fmt::{self, Display, Formatter};

use lmno_budget::deeper;

use crate::guard::{BinaryOperator, Constraint, Expression, Operator, Relation, Value};
use crate::name::{Ident, Name};
use crate::program::Program;
use crate::renaming::Variable;
use crate::rule::Rule;
use crate::spelling::{Functor, Title, quoted};
use crate::term::{Form, Kind, Quantifier, Quantity, Term};

/// A term as an operand of a comma or a quantifier.
pub struct Item<'a>(pub &'a Term);

/// A term between brackets, where `()` is nothing and commas need no parentheses.
struct Contents<'a>(&'a Term);

/// Things with a separator between them.
struct List<I>(I, &'static str);

/// `P1`, ..., `Pn`, where `term` is that list grouped to the left.
pub fn operands(mut term: &Term) -> Vec<&Term> {
    let mut operands = Vec::new();
    while let Some((p, q)) = term.operands() {
        operands.push(q);
        term = p;
    }
    operands.push(term);
    operands.reverse();
    operands
}

fn items(term: &Term) -> impl Display {
    List(operands(term).into_iter().map(Item), ", ")
}

fn names(kind: fn(Ident) -> Variable, names: &[Ident]) -> impl Display {
    List(names.iter().copied().map(kind), ",")
}

impl<I: Iterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let separators = std::iter::once("").chain(std::iter::repeat(self.1));
        (separators.zip(self.0.clone())).try_for_each(|(gap, item)| write!(f, "{gap}{item}"))
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.as_rule() {
            Some(alone) => alone.fmt(f),
            None => items(self).fmt(f),
        }
    }
}

impl Display for Contents<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.is_null() {
            true => Ok(()),
            false => items(self.0).fmt(f),
        }
    }
}

impl Display for Item<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let links = names(Variable::Link, self.0.own_links());
        deeper(|| match self.0.kind() {
            Kind::Null => f.write_str("()"),
            Kind::Atom(atom) => match (&atom.name, &atom.links[..]) {
                (name, []) => name.fmt(f),
                (name, [x, y]) if name.is_connector() => write!(f, "{x}={y}"),
                (Name::Symbol(sign), [x]) if *sign == "+" || *sign == "-" => write!(f, "{sign}{x}"),
                (name, _) => write!(f, "{}({links})", Functor(name)),
            },
            Kind::Par(..) | Kind::Rule(_) => write!(f, "({})", self.0),
            Kind::Membrane(m) => {
                let (of_rule, flag) = (false, if m.stable { "/" } else { "" });
                let name = List(m.name.iter().map(|text| Title { text, of_rule }), "");
                write!(f, "{name}{{{}}}{flag}", Contents(&m.contents))
            }
            Kind::Quantified(q, t) => write!(f, "{q}{}", Item(t)),
            Kind::Context(p) => match p.form {
                Form::Plain => write!(f, "${}", p.name),
                Form::Closed | Form::Typed => write!(f, "${}[{links}]", p.name),
                Form::Bundle(bundle) => write!(f, "${}[{links}|*{bundle}]", p.name),
            },
            Kind::RuleContext(name) => write!(f, "@{name}"),
            Kind::Aggregate(name, bundles) => {
                write!(f, "{}({})", Functor(name), names(Variable::Bundle, bundles))
            }
        })
    }
}

/// The constraints of a rule, and then `applied(...)` for each tuple of its history.
pub fn guard(rule: &Rule) -> Vec<String> {
    let applied = |tuple: &Vec<Value>| format!("applied({})", List(tuple.iter(), ","));
    let constraints = rule.guard.iter().map(Constraint::to_string);
    (constraints.chain(rule.history.iter().map(applied))).collect()
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_plain = self.role.is_plain();
        if !is_plain {
            quoted(f, &self.role.to_string())?;
            f.write_str("{(")?;
        }
        if let Some(text) = &self.name {
            let of_rule = true;
            write!(f, "{} @@ ", Title { text, of_rule })?;
        }
        let (head, body) = (items(&self.head), items(&self.body));
        match &guard(self)[..] {
            [] => write!(f, "{head} :- {body}")?,
            guard => write!(f, "{head} :- {} | {body}", guard.join(", "))?,
        }
        f.write_str(if is_plain { "" } else { ")}" })
    }
}

/// The process and then each rule, each ended by a period.
impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let process = (!self.process.is_null() || self.rules.is_empty()).then_some(&self.process);
        let rules = self.rules.iter().map(|rule| rule as &dyn Display);
        let all = process.map(|p| p as &dyn Display).into_iter().chain(rules);
        write!(f, "{}.", List(all, ". "))
    }
}

/// In the full form of Table 1: `M<0,∞>`, `<2,2>`, `<^>`.
impl Display for Quantifier {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let label = List(self.label.iter(), "");
        match self.quantity {
            Quantity::Cardinality(z1, Some(z2)) => write!(f, "{label}<{z1},{z2}>"),
            Quantity::Cardinality(z1, None) => write!(f, "{label}<{z1},∞>"),
            Quantity::NonExistence => write!(f, "{label}<^>"),
        }
    }
}

/// With its `$`, `@` or `*`.
impl Display for Variable {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Variable::Link(name) => write!(f, "{name}"),
            Variable::Context(name) => write!(f, "${name}"),
            Variable::RuleContext(name) => write!(f, "@{name}"),
            Variable::Bundle(name) => write!(f, "*{name}"),
            Variable::Label(quantifier) => write!(f, "{quantifier}"),
        }
    }
}

impl Display for Constraint {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Constraint::Type(wanted, x) => write!(f, "{}({x})", wanted.spelling()),
            Constraint::Compare(Relation::Attribute, h, a) => write!(f, "hlink({h},{a})"),
            Constraint::Compare(relation, x, y) => write!(f, "{x} {} {y}", relation.spelling()),
            Constraint::Assign(output, x) => write!(f, "${output} = {x}"),
            Constraint::New(output, None) => write!(f, "new(${output})"),
            Constraint::New(output, Some(a)) => {
                write!(f, "new(${output},{})", Expression::Constant(a.clone()))
            }
            Constraint::Uniq(tuple) if tuple.is_empty() => f.write_str("uniq"),
            Constraint::Uniq(tuple) => write!(f, "uniq({})", names(Variable::Context, tuple)),
            Constraint::Unlike(p, template) => write!(f, "\\+(${p}=({}))", Contents(template)),
        }
    }
}

impl Display for Expression {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        use {BinaryOperator::*, Expression::*};
        // Sums and products group to the left, and `mod` does not group. Bit operations get parentheses all round.
        let looseness = |e: &Expression| match e {
            Binary(Logand | Logior | Logxor | Ash, ..) => 4,
            Binary(Add | Subtract | FloatAdd | FloatSubtract, ..) => 3,
            Binary(Mod, ..) => 1,
            Binary(..) => 2,
            _ => 0,
        };
        deeper(|| match self {
            Context(name) => write!(f, "${name}"),
            // The LMNtal compiler needs quotes around every symbol of a guard.
            Constant(Name::Symbol(text)) => quoted(f, text),
            Constant(name) => name.fmt(f),
            Unary(operator, x) => match (operator, &**x, operator.spelling()) {
                (.., name) if name.starts_with(char::is_alphabetic) => {
                    write!(f, "{name}({x})")
                }
                (_, Context(_), sign) => write!(f, "{sign}{x}"),
                // A sign in front of a number would read as part of it.
                (_, Constant(Name::Int(_) | Name::Float(_)), sign) => write!(f, "'{sign}'({x})"),
                (.., sign) => write!(f, "{sign}({x})"),
            },
            Binary(operator, x, y) => {
                let operand = |e: &Expression, too_loose: u8| match looseness(e) < too_loose {
                    true => e.to_string(),
                    false => format!("({e})"),
                };
                let [left, right] = match looseness(self) {
                    1 | 4 => [1, 1],
                    own => [own + 1, own],
                };
                let (x, y) = (operand(x, left), operand(y, right));
                write!(f, "{x} {} {y}", operator.spelling())
            }
        })
    }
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

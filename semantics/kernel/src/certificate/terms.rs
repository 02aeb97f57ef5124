//! The table of terms. How names are spelled is left to the conditions on processes and rules.

use lmno_budget::Budget;
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::error::{Checked, wrong};
use crate::guard::{Constraint, Expression, Operator, Value};
use crate::json::{Table, integer};
use crate::name::{Float, Hyperlink, Ident, Link, Name, Request, Symbol};
use crate::role::Role;
use crate::rule::{Rule, RuleParts};
use crate::term::{Context, Form, Kind, Membrane, Quantifier, Quantity, Term};
use crate::wellformed::{MAX_EXPRESSION_DEPTH, well_formed};

pub type Terms = Table<Term>;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Entry {
    Null,
    Atom(StoredName, Vec<Link>),
    Par(usize, usize),
    Membrane {
        name: Option<Symbol>,
        contents: usize,
        #[serde(default)]
        stable: bool,
    },
    Rule(StoredRule),
    Quantified(StoredQuantifier, usize),
    Context(Ident, Vec<Link>, Form),
    RuleContext(Ident),
    Aggregate(StoredName, Vec<Ident>),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredRule {
    name: Option<Symbol>,
    head: usize,
    #[serde(default)]
    guard: Vec<StoredConstraint>,
    body: usize,
    /// Tuples of ground processes, each with its free links in order.
    #[serde(default)]
    history: Vec<Vec<(usize, Vec<Link>)>>,
    role: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredName {
    Symbol(Symbol),
    Int(String),
    Float(String),
    String(Symbol),
    Qualified(Symbol, Symbol),
    Hyperlink(Ident, Option<Box<StoredName>>),
    Request(Request),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredQuantifier {
    label: String,
    /// `null` for `<^>`; an upper bound of `null` is ∞.
    bounds: Option<(i64, Option<i64>)>,
}

/// An expression is a list in postfix order, so that the JSON does not nest.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredConstraint {
    Type(String, Vec<Token>),
    Compare(String, Vec<Token>, Vec<Token>),
    Assign(Ident, Vec<Token>),
    New(Ident, Option<StoredName>),
    Uniq(Vec<Ident>),
    Unlike(Ident, usize),
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Token {
    Context(Ident),
    Constant(StoredName),
    Unary(String),
    Binary(String),
}

pub fn read(
    entries: &[&RawValue],
    most: usize,
    quantified: bool,
    budget: &Budget,
) -> Checked<Terms> {
    Table::read(entries, most, budget, |entry: Entry, terms| {
        Ok(Term::from(match entry {
            Entry::Null => Kind::Null,
            Entry::Atom(name, links) => return Ok(Term::atom(name.read()?, links)),
            Entry::Par(p, q) => Kind::Par(terms.part(p)?, terms.part(q)?),
            Entry::Membrane {
                name,
                contents,
                stable,
            } => {
                let contents = terms.part(contents)?;
                Kind::Membrane(Membrane {
                    name,
                    contents,
                    stable,
                })
            }
            Entry::Rule(rule) => return rule.read(terms),
            Entry::Quantified(..) if !quantified => return wrong("LMNtal has no quantifiers"),
            Entry::Quantified(q, template) => Kind::Quantified(q.read(), terms.part(template)?),
            Entry::Context(name, links, form) => Kind::Context(Context { name, links, form }),
            Entry::RuleContext(name) => Kind::RuleContext(name),
            Entry::Aggregate(name, bundles) => Kind::Aggregate(name.read()?, bundles),
        }))
    })
}

pub fn rule(terms: &Terms, index: usize) -> Checked<Rule> {
    let rule = terms.get(index)?.as_rule().cloned();
    rule.map_or_else(|| wrong(format_args!("term {index} is not a rule")), Ok)
}

impl StoredRule {
    fn read(self, terms: &Terms) -> Checked<Term> {
        let value = |(process, links): &(usize, Vec<Link>)| {
            let value = Value::of(&terms.part(*process)?, links);
            value.map_or_else(|| wrong("a history holds a process that is not ground"), Ok)
        };
        let history = self
            .history
            .iter()
            .map(|tuple| tuple.iter().map(value).collect());
        let guard = self.guard.into_iter().map(|stored| stored.read(terms));
        let role = self.role.map_or(Ok(Role::default()), |role| role.parse());
        let rule = Rule::from(RuleParts {
            name: self.name,
            head: terms.part(self.head)?,
            guard: guard.collect::<Checked<_>>()?,
            body: terms.part(self.body)?,
            history: history.collect::<Checked<_>>()?,
            role: role.or_else(|()| wrong("a rule has an unknown role"))?,
        });
        let rule = Kind::Rule(rule).into();
        well_formed(&rule).map(|()| rule)
    }
}

impl StoredName {
    fn read(self) -> Checked<Name> {
        Ok(match self {
            StoredName::Symbol(text) => Name::Symbol(text),
            StoredName::Int(digits) => Name::Int(integer(&digits)?),
            StoredName::Float(digits) => Name::Float(Float::new(digits.parse().or_else(wrong)?)),
            StoredName::String(text) => Name::String(text),
            StoredName::Qualified(module, name) => Name::Qualified(module, name),
            StoredName::Hyperlink(id, attribute) => {
                let attribute = attribute.map(|a| a.read()).transpose()?.map(Into::into);
                Name::Hyperlink(Hyperlink { id, attribute })
            }
            StoredName::Request(request) => Name::Request(request),
        })
    }
}

impl StoredQuantifier {
    pub fn read(self) -> Quantifier {
        let cardinality = |(z1, z2)| Quantity::Cardinality(z1, z2);
        Quantifier {
            label: (!self.label.is_empty()).then(|| self.label.into()),
            quantity: self.bounds.map_or(Quantity::NonExistence, cardinality),
        }
    }
}

impl StoredConstraint {
    fn read(self, terms: &Terms) -> Checked<Constraint> {
        Ok(match self {
            Self::Type(wanted, e) => Constraint::Type(operator(&wanted)?, expression(e)?),
            Self::Compare(r, x, y) => {
                Constraint::Compare(operator(&r)?, expression(x)?, expression(y)?)
            }
            Self::Assign(output, e) => Constraint::Assign(output, expression(e)?),
            Self::New(output, a) => Constraint::New(output, a.map(StoredName::read).transpose()?),
            Self::Uniq(names) => Constraint::Uniq(names),
            Self::Unlike(name, template) => Constraint::Unlike(name, terms.part(template)?),
        })
    }
}

fn operator<T: Operator>(text: &str) -> Checked<T> {
    T::spelled(text).map_or_else(|| wrong(format_args!("a guard has no {text:?}")), Ok)
}

fn expression(tokens: Vec<Token>) -> Checked<Expression> {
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
            Token::Context(name) => Expression::Context(name),
            Token::Constant(name) => Expression::Constant(name.read()?),
            Token::Unary(text) => Expression::Unary(operator(&text)?, operand()?),
            Token::Binary(text) => {
                let right = operand()?;
                Expression::Binary(operator(&text)?, operand()?, right)
            }
        };
        stack.push((next, depth));
    }
    match stack.pop() {
        Some((only, _)) if stack.is_empty() => Ok(only),
        _ => wrong("an expression of a guard is malformed"),
    }
}

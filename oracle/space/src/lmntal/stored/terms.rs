//! The table of terms. An entry refers only to earlier ones, and equal terms are stored once.

use indexmap::IndexSet;
use lmno_budget::deeper;
use lmno_kernel::guard::{Constraint, Expression, Operator, Value};
use lmno_kernel::name::{Name, Request};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Form, Kind, Quantifier, Quantity, Term};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::json::{Object, array, nullable, text, texts};

#[derive(Default)]
pub struct Table {
    pub entries: IndexSet<String, FxBuildHasher>,
    /// The index of each shared term met so far, by address. The term is held so that the address stays its own.
    terms: FxHashMap<usize, (usize, Term)>,
    rules: FxHashMap<usize, (usize, Rule)>,
}

fn name(name: &Name) -> Object {
    match name {
        Name::Symbol(symbol) => Object::of("symbol", text(symbol)),
        Name::Int(n) => Object::of("int", text(n)),
        Name::Float(x) => Object::of("float", text(format_args!("{:?}", x.value()))),
        Name::String(string) => Object::of("string", text(string)),
        Name::Qualified(module, own) => tuple("qualified", [&text(module), &text(own)]),
        Name::Hyperlink(h) => {
            let attribute = nullable(h.attribute.as_deref().map(self::name));
            tuple("hyperlink", [&text(h.id), &attribute])
        }
        Name::Request(Request::Fuse(n, sign)) => {
            Object::of("request", tuple("fuse", [n, &text(sign)]))
        }
        Name::Request(Request::Load(module)) => {
            Object::of("request", Object::of("load", text(module)))
        }
        Name::Id(_) => unreachable!("id atoms occur only while a negative premise is decided"),
    }
}

pub fn quantifier(quantifier: Quantifier) -> Object {
    let bounds = match quantifier.quantity {
        Quantity::Cardinality(z1, z2) => Some(format!("[{z1},{}]", nullable(z2))),
        Quantity::NonExistence => None,
    };
    let label = quantifier.label.map_or(text(""), text);
    Object::of("label", label).with("bounds", nullable(bounds))
}

/// An expression as a list in postfix order.
fn postfix(expression: &Expression) -> String {
    fn tokens(expression: &Expression) -> String {
        let operator = |key: &str, spelling: &str| Object::of(key, text(spelling));
        deeper(|| match expression {
            Expression::Context(p) => Object::of("context", text(p)).to_string(),
            Expression::Constant(constant) => Object::of("constant", name(constant)).to_string(),
            Expression::Unary(op, x) => {
                format!("{},{}", tokens(x), operator("unary", op.spelling()))
            }
            Expression::Binary(op, x, y) => {
                format!(
                    "{},{},{}",
                    tokens(x),
                    tokens(y),
                    operator("binary", op.spelling())
                )
            }
        })
    }
    format!("[{}]", tokens(expression))
}

/// `{"key": [...]}`
fn tuple<const N: usize>(key: &str, fields: [&dyn std::fmt::Display; N]) -> Object {
    Object::of(key, array(fields))
}

impl Table {
    pub fn term(&mut self, term: &Term) -> usize {
        if let Some((index, _)) = self.terms.get(&term.address()) {
            return *index;
        }
        let mut inner = |term: &Term| deeper(|| self.term(term));
        let entry = match term.kind() {
            Kind::Null => return self.entries.insert_full(text("null")).0,
            Kind::Atom(atom) => tuple("atom", [&name(&atom.name), &texts(&atom.links)]),
            Kind::Par(p, q) => tuple("par", [&inner(p), &inner(q)]),
            Kind::Membrane(m) => {
                let fields = Object::default().with_some("name", m.name.map(text));
                let fields = fields.with("contents", inner(&m.contents));
                Object::of("membrane", fields.with_flag("stable", m.stable))
            }
            Kind::Rule(rule) => return self.rule(rule),
            Kind::Quantified(q, t) => tuple("quantified", [&quantifier(*q), &inner(t)]),
            Kind::Context(p) => {
                let form = match p.form {
                    Form::Plain => text("plain"),
                    Form::Closed => text("closed"),
                    Form::Typed => text("typed"),
                    Form::Bundle(bundle) => Object::of("bundle", text(bundle)).to_string(),
                };
                tuple("context", [&text(p.name), &texts(&p.links), &form])
            }
            Kind::RuleContext(p) => Object::of("rule_context", text(p)),
            Kind::Aggregate(p, bundles) => tuple("aggregate", [&name(p), &texts(bundles)]),
        };
        let index = self.entries.insert_full(entry.to_string()).0;
        self.terms.insert(term.address(), (index, term.clone()));
        index
    }

    pub fn rule(&mut self, rule: &Rule) -> usize {
        if let Some((index, _)) = self.rules.get(&rule.address()) {
            return *index;
        }
        let (head, body) = deeper(|| (self.term(&rule.head), self.term(&rule.body)));
        let fields = Object::default()
            .with_some("name", rule.name.map(text))
            .with("head", head)
            .with_any("guard", rule.guard.iter().map(|c| self.constraint(c)))
            .with("body", body)
            .with_some("role", (!rule.role.is_plain()).then(|| text(rule.role)));
        let mut value = |value: &Value| {
            let (process, links) = value.process();
            format!("[{},{}]", self.term(&process), texts(&links))
        };
        let history = rule
            .history
            .iter()
            .map(|tuple| array(tuple.iter().map(&mut value)));
        let entry = Object::of("rule", fields.with_any("history", history));
        let index = self.entries.insert_full(entry.to_string()).0;
        self.rules.insert(rule.address(), (index, rule.clone()));
        index
    }

    fn constraint(&mut self, constraint: &Constraint) -> Object {
        match constraint {
            Constraint::Type(wanted, e) => tuple("type", [&text(wanted.spelling()), &postfix(e)]),
            Constraint::Compare(relation, x, y) => tuple(
                "compare",
                [&text(relation.spelling()), &postfix(x), &postfix(y)],
            ),
            Constraint::Assign(output, e) => tuple("assign", [&text(output), &postfix(e)]),
            Constraint::New(output, a) => {
                tuple("new", [&text(output), &nullable(a.as_ref().map(name))])
            }
            Constraint::Uniq(names) => Object::of("uniq", texts(names)),
            Constraint::Unlike(p, template) => tuple("unlike", [&text(p), &self.term(template)]),
        }
    }
}

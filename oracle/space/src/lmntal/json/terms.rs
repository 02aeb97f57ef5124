//! The table of terms. An entry refers only to earlier ones, so equal terms are stored once and none is cyclic.

use indexmap::IndexSet;
use lmno_semantics::budget::{Budget, Limit};
use lmno_semantics::deeper;
use lmno_semantics::guard::Value;
use lmno_semantics::name::{Float, Ident, Link, Name, Symbol};
use lmno_semantics::rule::{Rule, RuleParts};
use lmno_semantics::syntax::MAX_DIGITS;
use lmno_semantics::term::{Context, Form, Kind, Membrane, Quantifier, Quantity, Term};
use lmno_semantics::wellformed;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};

use super::guards::ConstraintJson;
use super::{Read, is_false, wrong};

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Entry {
    Null,
    Atom(NameJson, Vec<String>),
    Par(usize, usize),
    Membrane {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        name: Option<String>,
        contents: usize,
        #[serde(default, skip_serializing_if = "is_false")]
        stable: bool,
    },
    Rule {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        name: Option<String>,
        head: usize,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        guard: Vec<ConstraintJson>,
        body: usize,
        /// Tuples of ground processes, each with its free links in order.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        history: Vec<Vec<(usize, Vec<String>)>>,
    },
    Quantified(QuantifierJson, usize),
    Context(String, Vec<String>, FormJson),
    RuleContext(String),
    Aggregate(NameJson, Vec<String>),
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum NameJson {
    Symbol(String),
    Int(String),
    Float(String),
    String(String),
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum FormJson {
    Plain,
    Closed,
    Typed,
    Bundle(String),
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct QuantifierJson {
    label: String,
    /// `null` for `<^>`; an upper bound of `null` is ∞.
    bounds: Option<(i64, Option<i64>)>,
}

impl From<&Name> for NameJson {
    fn from(name: &Name) -> NameJson {
        match name {
            Name::Symbol(text) => NameJson::Symbol(text.to_string()),
            Name::Int(n) => NameJson::Int(n.to_string()),
            Name::Float(x) => NameJson::Float(format!("{:?}", x.value())),
            Name::String(text) => NameJson::String(text.to_string()),
            Name::Id(_) => unreachable!("id atoms occur only while a negative premise is decided"),
        }
    }
}

impl NameJson {
    pub fn read(&self) -> Read<Name> {
        let name = match self {
            NameJson::Symbol(text) => Some(Name::symbol(text)),
            NameJson::Int(digits) if digits.len() > MAX_DIGITS + 1 => {
                return Err(Limit::Size.into());
            }
            NameJson::Int(digits) => digits.parse().ok().map(Name::Int),
            NameJson::Float(digits) => digits.parse().ok().map(|x| Name::Float(Float::new(x))),
            NameJson::String(text) => Some(Name::String(text.as_str().into())),
        };
        name.map_or_else(|| wrong("a number is malformed"), Ok)
    }
}

impl From<Quantifier> for QuantifierJson {
    fn from(quantifier: Quantifier) -> QuantifierJson {
        let bounds = match quantifier.quantity {
            Quantity::Cardinality(z1, z2) => Some((z1, z2)),
            Quantity::NonExistence => None,
        };
        QuantifierJson {
            label: quantifier
                .label
                .map(|label| label.to_string())
                .unwrap_or_default(),
            bounds,
        }
    }
}

impl QuantifierJson {
    pub fn read(&self) -> Read<Quantifier> {
        let label = (!self.label.is_empty())
            .then(|| link(&self.label))
            .transpose()?;
        Ok(Quantifier {
            label,
            quantity: self.bounds.map_or(Quantity::NonExistence, |(z1, z2)| {
                Quantity::Cardinality(z1, z2)
            }),
        })
    }
}

/// The name of a context. Those that the rules reserve, such as `γ` and `p^ct`, are not let in.
pub(super) fn ident(text: &str) -> Read<Ident> {
    if text.is_empty()
        || !text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_'".contains(c))
    {
        return wrong(format!("{text:?} is not a name"));
    }
    Ok(Ident::new(text))
}

/// The name of a link, bundle or label.
pub(super) fn link(text: &str) -> Read<Link> {
    if !text.starts_with(|c: char| c.is_ascii_uppercase() || c == '_') {
        return wrong(format!("{text:?} is not a link name"));
    }
    ident(text)
}

fn links(texts: &[String]) -> Read<Vec<Link>> {
    texts.iter().map(|text| link(text)).collect()
}

fn texts(names: &[Ident]) -> Vec<String> {
    names.iter().map(Ident::to_string).collect()
}

#[derive(Default)]
pub(super) struct Writer {
    entries: IndexSet<Entry, FxBuildHasher>,
    /// The index of each shared term met so far, by address. The term is held so that the address stays its own.
    terms: FxHashMap<usize, (usize, Term)>,
    rules: FxHashMap<usize, (usize, Rule)>,
}

impl Writer {
    pub fn into_entries(self) -> Vec<Entry> {
        self.entries.into_iter().collect()
    }

    pub fn term(&mut self, term: &Term) -> usize {
        if let Some((index, _)) = self.terms.get(&term.address()) {
            return *index;
        }
        let mut inner = |term: &Term| deeper(|| self.term(term));
        let entry = match term.kind() {
            Kind::Null => Entry::Null,
            Kind::Atom(atom) => Entry::Atom((&atom.name).into(), texts(&atom.links)),
            Kind::Par(p, q) => Entry::Par(inner(p), inner(q)),
            Kind::Membrane(m) => Entry::Membrane {
                name: m.name.map(|name| name.to_string()),
                contents: inner(&m.contents),
                stable: m.stable,
            },
            Kind::Rule(rule) => return self.rule(rule),
            Kind::Quantified(quantifier, template) => {
                Entry::Quantified((*quantifier).into(), inner(template))
            }
            Kind::Context(p) => {
                let form = match p.form {
                    Form::Plain => FormJson::Plain,
                    Form::Closed => FormJson::Closed,
                    Form::Typed => FormJson::Typed,
                    Form::Bundle(bundle) => FormJson::Bundle(bundle.to_string()),
                };
                Entry::Context(p.name.to_string(), texts(&p.links), form)
            }
            Kind::RuleContext(name) => Entry::RuleContext(name.to_string()),
            Kind::Aggregate(name, bundles) => Entry::Aggregate(name.into(), texts(bundles)),
        };
        let index = self.entries.insert_full(entry).0;
        self.terms.insert(term.address(), (index, term.clone()));
        index
    }

    pub fn rule(&mut self, rule: &Rule) -> usize {
        if let Some((index, _)) = self.rules.get(&rule.address()) {
            return *index;
        }
        let (head, body) = deeper(|| (self.term(&rule.head), self.term(&rule.body)));
        let guard = rule
            .guard
            .iter()
            .map(|constraint| self.constraint(constraint))
            .collect();
        let mut value = |value: &Value| {
            let (process, links) = value.process();
            (self.term(&process), texts(&links))
        };
        let history = rule
            .history
            .iter()
            .map(|tuple| tuple.iter().map(&mut value).collect())
            .collect();
        let index = self
            .entries
            .insert_full(Entry::Rule {
                name: rule.name.map(|name| name.to_string()),
                head,
                guard,
                body,
                history,
            })
            .0;
        self.rules.insert(rule.address(), (index, rule.clone()));
        index
    }
}

pub(super) struct Reader {
    /// Each with its size when written out.
    terms: Vec<(Term, usize)>,
    /// The size of what the entry being read refers to.
    size: std::cell::Cell<usize>,
    most: usize,
}

impl Reader {
    /// A few lines can spell a term of any size, so none may be much larger than the claim's `bytes`.
    pub fn new(
        entries: Vec<Entry>,
        bytes: usize,
        quantified: bool,
        budget: &Budget,
    ) -> Read<Reader> {
        let mut reader = Reader {
            terms: Vec::with_capacity(entries.len()),
            size: 0.into(),
            most: 4 * bytes + 1_000_000,
        };
        for entry in entries {
            budget.check()?;
            if matches!(entry, Entry::Quantified(..)) && !quantified {
                return wrong("LMNtal has no quantifiers");
            }
            reader.size.set(entry.weight());
            let term = reader.entry(&entry)?;
            reader.terms.push((term, reader.size.get()));
        }
        Ok(reader)
    }

    /// A term that the entry being read refers to.
    pub fn part(&self, index: usize) -> Read<Term> {
        let term = self.term(index)?;
        self.size.set(self.size.get() + self.terms[index].1);
        if self.size.get() > self.most {
            return Err(Limit::Size.into());
        }
        Ok(term)
    }

    pub fn term(&self, index: usize) -> Read<Term> {
        self.terms.get(index).map_or_else(
            || wrong(format!("term {index} is used before it is defined")),
            |(term, _)| Ok(term.clone()),
        )
    }

    pub fn rule(&self, index: usize) -> Read<Rule> {
        match self.term(index)?.kind() {
            Kind::Rule(rule) => Ok(rule.clone()),
            _ => wrong(format!("term {index} is not a rule")),
        }
    }

    fn entry(&self, entry: &Entry) -> Read<Term> {
        let symbol = |name: &Option<String>| name.as_deref().map(Symbol::from);
        let kind = match entry {
            Entry::Null => Kind::Null,
            Entry::Atom(name, names) => return Ok(Term::atom(name.read()?, links(names)?)),
            Entry::Par(p, q) => Kind::Par(self.part(*p)?, self.part(*q)?),
            Entry::Membrane {
                name,
                contents,
                stable,
            } => Kind::Membrane(Membrane {
                name: symbol(name),
                contents: self.part(*contents)?,
                stable: *stable,
            }),
            Entry::Quantified(quantifier, template) => {
                Kind::Quantified(quantifier.read()?, self.part(*template)?)
            }
            Entry::Context(name, names, form) => {
                let form = match form {
                    FormJson::Plain => Form::Plain,
                    FormJson::Closed => Form::Closed,
                    FormJson::Typed => Form::Typed,
                    FormJson::Bundle(bundle) => Form::Bundle(link(bundle)?),
                };
                Kind::Context(Context {
                    name: ident(name)?,
                    links: links(names)?,
                    form,
                })
            }
            Entry::RuleContext(name) => Kind::RuleContext(ident(name)?),
            Entry::Aggregate(name, bundles) => Kind::Aggregate(name.read()?, links(bundles)?),
            Entry::Rule {
                name,
                head,
                guard,
                body,
                history,
            } => {
                let value = |(process, names): &(usize, Vec<String>)| {
                    Value::of(&self.part(*process)?, &links(names)?)
                        .map_or_else(|| wrong("a history holds a process that is not ground"), Ok)
                };
                let rule = Rule::from(RuleParts {
                    name: symbol(name),
                    head: self.part(*head)?,
                    guard: guard
                        .iter()
                        .map(|constraint| self.constraint(constraint))
                        .collect::<Read<_>>()?,
                    body: self.part(*body)?,
                    history: history
                        .iter()
                        .map(|tuple| tuple.iter().map(value).collect())
                        .collect::<Read<_>>()?,
                });
                if let Some(violation) = wellformed::rule(&rule).err().iter().flatten().next() {
                    return wrong(format!(
                        "term {} is an ill-formed rule: {violation}",
                        self.terms.len()
                    ));
                }
                Kind::Rule(rule)
            }
        };
        Ok(kind.into())
    }
}

impl Entry {
    /// Its own share of a term's size.
    fn weight(&self) -> usize {
        match self {
            Entry::Atom(
                NameJson::Symbol(name) | NameJson::Int(name) | NameJson::String(name),
                links,
            ) => 1 + name.len() / 8 + links.len(),
            Entry::Atom(_, links) | Entry::Context(_, links, _) | Entry::Aggregate(_, links) => {
                1 + links.len()
            }
            Entry::Rule { guard, .. } => {
                1 + guard.iter().map(ConstraintJson::weight).sum::<usize>()
            }
            _ => 1,
        }
    }
}

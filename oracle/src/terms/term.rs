//! A term of any calculus.

use std::fmt;

use lmno_figures::tree::Phrase;
use lmno_kernel::dhl;
use lmno_kernel::name;
use lmno_kernel::name::{Float, Link};
use lmno_kernel::rule::Rule;
use lmno_kernel::term as lmn;
use lmno_space::dhl::phrase;
use lmno_space::lmntal::of_term;
use lmno_space::{Calculus, Error, Options, calculi};
use lmno_syntax::dhl::Notation;
use lmno_syntax::{parse, parse_template};

use crate::source::Source;

/// A process, a template or a rule. Cloning shares it, and `Display` gives its source text.
///
/// A term that you build need not be well-formed: that is decided when a [`Program`](crate::Program) reads it.
///
/// ```
/// use lmno::{Kind, Term};
///
/// let term = Term::list([Term::atom("a", ["X"])?, Term::membrane(None, &Term::atom(1, ["X"])?)?])?;
/// assert_eq!(term.to_string(), "a(X), {1(X)}");
/// assert!(matches!(term.items()[1].kind(), Kind::Membrane { .. }));
/// # Ok::<(), lmno::Error>(())
/// ```
#[derive(Clone)]
pub struct Term(pub(crate) Phrase);

/// The outermost constructor of a [`Term`], with abbreviations written out.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant says what its fields are")]
pub enum Kind {
    /// `()`
    Null,
    /// `name(links)`. The connector `X=Y` is the atom `'='(X, Y)`. In DHLMNtal, `incoming -> name(links)`.
    #[non_exhaustive]
    Atom {
        name: Name,
        links: Vec<String>,
        incoming: Option<String>,
    },
    /// `P, Q`
    Par(Term, Term),
    /// `name{contents}`, with a `/` after it if `stable`.
    #[non_exhaustive]
    Membrane {
        name: Option<String>,
        contents: Term,
        stable: bool,
    },
    /// `name @@ head :- guard | body`, with each constraint of the guard as source text.
    #[non_exhaustive]
    Rule {
        name: Option<String>,
        head: Term,
        guard: Vec<String>,
        body: Term,
    },
    /// A quantifier as it is written, such as `M<1,3>`, and the template under it.
    Quantified(String, Term),
    /// `X -> Y`, in DHLMNtal.
    Indirection(String, String),
    /// `\X.P`, in DHLMNtal.
    Creation(String, Term),
    /// What has no parts and is no atom, such as `$p[X]`, `@p` or `p(*X)`, as it is written.
    Other(String),
}

/// The name of an atom.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Name {
    /// `foo`, `'a b'`
    Symbol(String),
    /// An integer of any size, in decimal.
    Int(String),
    /// `1.5`
    Float(f64),
    /// `"foo"`
    String(String),
}

impl From<&str> for Name {
    fn from(symbol: &str) -> Name {
        Name::Symbol(symbol.into())
    }
}

impl From<i64> for Name {
    fn from(integer: i64) -> Name {
        Name::Int(integer.to_string())
    }
}

impl Term {
    /// Reads a process or a rule, or else a template. Of the options, only the calculus applies.
    pub fn parse(source: impl Into<Source>, options: &Options) -> Result<Term, Error> {
        let source = source.into().text;
        Ok(Term(match calculi::chosen(&source, options) {
            Some(Calculus::Dhlmntal) => phrase(
                &*lmno_syntax::dhl::parse_process(&source)?,
                Notation::Abbreviated,
            ),
            _ => of_term(&parse(&source).or_else(|why| parse_template(&source).or(Err(why)))?),
        }))
    }

    /// `name(links)`. This and the other constructors make terms of LMNtal and QLMNtal.
    pub fn atom<'a>(
        name: impl Into<Name>,
        links: impl IntoIterator<Item = &'a str>,
    ) -> Result<Term, Error> {
        let refuse = |text: &str, what: &str| Error::Input(format!("`{text}` is not {what}"));
        let name = match name.into() {
            Name::Symbol(text) => name::Name::symbol(&text),
            Name::Int(digits) => {
                name::Name::Int(digits.parse().map_err(|_| refuse(&digits, "an integer"))?)
            }
            Name::Float(value) => name::Name::Float(Float::new(value)),
            Name::String(text) => name::Name::String(text.into()),
        };
        let link = |text: &str| {
            let is_link = text.starts_with(|c: char| c.is_ascii_uppercase() || c == '_')
                && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            is_link
                .then(|| Link::new(text))
                .ok_or_else(|| refuse(text, "the name of a link"))
        };
        let links = links.into_iter().map(link).collect::<Result<_, _>>()?;
        Ok(Term(of_term(&lmn::Term::atom(name, links))))
    }

    /// `P1, …, Pn`, or `()` if there is none.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Result<Term, Error> {
        let items: Vec<lmn::Term> = items
            .into_iter()
            .map(|item| item.part())
            .collect::<Result<_, _>>()?;
        Ok(Term(of_term(&lmn::Term::list(items))))
    }

    /// `name{contents}`
    pub fn membrane(name: Option<&str>, contents: &Term) -> Result<Term, Error> {
        let membrane = lmn::Term::membrane(name.map(Into::into), contents.part()?);
        Ok(Term(of_term(&membrane)))
    }

    /// `head :- body`
    pub fn rule(head: &Term, body: &Term) -> Result<Term, Error> {
        let rule = Rule::new(head.part()?, body.part()?);
        Ok(Term(of_term(&lmn::Kind::Rule(rule).into())))
    }

    /// The outermost constructor.
    pub fn kind(&self) -> Kind {
        let any = self.0.term();
        let kind = self.lmntal().and_then(|term| lmntal_kind(&term));
        let kind = kind.or_else(|| any?.downcast_ref().map(dhl_kind));
        kind.unwrap_or_else(|| Kind::Other(self.to_string()))
    }

    /// The operands of the outermost commas, from left to right, without the `()`s.
    pub fn items(&self) -> Vec<Term> {
        let (mut items, mut pending) = (Vec::new(), vec![self.clone()]);
        while let Some(term) = pending.pop() {
            match term.kind() {
                Kind::Null => {}
                Kind::Par(p, q) => pending.extend([q, p]),
                _ => items.push(term),
            }
        }
        items
    }

    fn lmntal(&self) -> Option<lmn::Term> {
        let any = self.0.term()?;
        let rule = || Some(lmn::Kind::Rule(any.downcast_ref::<Rule>()?.clone()).into());
        any.downcast_ref().cloned().or_else(rule)
    }

    fn part(&self) -> Result<lmn::Term, Error> {
        let refusal = || Error::Input(format!("`{self}` is no term of LMNtal or QLMNtal"));
        self.lmntal().ok_or_else(refusal)
    }
}

fn texts(items: &[impl ToString]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}

fn lmntal_kind(term: &lmn::Term) -> Option<Kind> {
    let part = |term: &lmn::Term| Term(of_term(term));
    Some(match term.kind() {
        lmn::Kind::Null => Kind::Null,
        lmn::Kind::Atom(atom) => Kind::Atom {
            name: match &atom.name {
                name::Name::Symbol(text) => Name::Symbol(text.to_string()),
                name::Name::Int(value) => Name::Int(value.to_string()),
                name::Name::Float(value) => Name::Float(value.value()),
                name::Name::String(text) => Name::String(text.to_string()),
                _ => return None,
            },
            links: texts(&atom.links),
            incoming: None,
        },
        lmn::Kind::Par(p, q) => Kind::Par(part(p), part(q)),
        lmn::Kind::Membrane(membrane) => Kind::Membrane {
            name: membrane.name.map(|name| name.to_string()),
            contents: part(&membrane.contents),
            stable: membrane.stable,
        },
        lmn::Kind::Rule(rule) => Kind::Rule {
            name: rule.name.map(|name| name.to_string()),
            head: part(&rule.head),
            guard: texts(&rule.guard),
            body: part(&rule.body),
        },
        lmn::Kind::Quantified(quantifier, under) => {
            Kind::Quantified(quantifier.to_string(), part(under))
        }
        _ => return None,
    })
}

fn dhl_kind(term: &dhl::Term) -> Kind {
    let part = |term: &dhl::Term| Term(phrase(term, Notation::Abbreviated));
    match term.kind() {
        dhl::Kind::Null => Kind::Null,
        dhl::Kind::Atom(atom) => Kind::Atom {
            name: match &atom.name {
                dhl::Name::Symbol(text) => Name::Symbol(text.to_string()),
                dhl::Name::Int(value) => Name::Int(value.to_string()),
                dhl::Name::String(text) => Name::String(text.to_string()),
            },
            links: texts(&atom.outgoing),
            incoming: Some(atom.incoming.to_string()),
        },
        dhl::Kind::Indirection(x, y) => Kind::Indirection(x.to_string(), y.to_string()),
        dhl::Kind::Molecule(p, q) => Kind::Par(part(p), part(q)),
        dhl::Kind::Creation(x, p) => Kind::Creation(x.to_string(), part(p)),
        dhl::Kind::Rule(rule) => Kind::Rule {
            name: rule.name.map(|name| name.to_string()),
            head: part(&rule.left),
            guard: Vec::new(),
            body: part(&rule.right),
        },
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{self}`")
    }
}

impl From<&Term> for Source {
    fn from(term: &Term) -> Source {
        Source::new("term", &term.to_string())
    }
}

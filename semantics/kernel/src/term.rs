//! Processes and templates (Figs. 1 and 9), with the contexts of the full language.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::Deserialize;
use smallvec::SmallVec;

use crate::name::{Hyperlink, Ident, Link, Name, Symbol};
use crate::rule::Rule;
use lmno_budget::deeper;

/// A process or a template. Cloning shares it. `==` compares syntax, not ≡.
#[derive(Clone, Default)]
pub struct Term(Option<Arc<Kind>>);

/// The outermost constructor of a [`Term`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The paper's **0**, written `()`.
    Null,
    /// `p(X1, ..., Xm)`, connectors included.
    Atom(Atom),
    /// `P, Q`. The comma groups to the left: `a, b, c` is `(a, b), c`.
    Par(Term, Term),
    /// `{P}`.
    Membrane(Membrane),
    /// A rule as a process.
    Rule(Rule),
    /// `QT`. Templates only.
    Quantified(Quantifier, Term),
    /// `$p` in all its forms. Templates only.
    Context(Context),
    /// `@p`. Templates only.
    RuleContext(Ident),
    /// `p(*X1, ..., *Xm)`: one atom for each position of the bundles. Bodies only.
    Aggregate(Name, Vec<Ident>),
}

/// `p(X1, ..., Xm)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom {
    pub name: Name,
    pub links: Vec<Link>,
}

/// `{P}`, `m{P}`, or in a head `{T}/`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Membrane {
    pub name: Option<Symbol>,
    pub contents: Term,
    /// The `/` flag.
    pub stable: bool,
}

/// A process context.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Context {
    pub name: Ident,
    /// The free links that it lists.
    pub links: Vec<Link>,
    pub form: Form,
}

/// What a process context says beyond the links that it lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Form {
    /// `$p`: lists no link and may have any.
    Plain,
    /// `$p[X, Y]`: has no other link.
    Closed,
    /// `$p[X, Y | *Z]`: its other links form the bundle.
    Bundle(Ident),
    /// `$p[X, Y]` where the guard constrains `$p`: a connected graph of atoms with no other link.
    Typed,
}

/// `l<z1,z2>` or `l<^>`. Two quantifiers are the same when all their fields are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quantifier {
    /// `None` is the empty label.
    pub label: Option<Ident>,
    pub quantity: Quantity,
}

/// What stands between a quantifier's angle brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantity {
    /// `<z1,z2>`; `None` is ∞.
    Cardinality(i64, Option<i64>),
    /// `<^>`.
    NonExistence,
}

/// How often each link name occurs, in the order of first occurrence.
pub type LinkCounts = IndexMap<Link, u32, FxBuildHasher>;

static CONNECTOR: LazyLock<Name> = LazyLock::new(|| Name::symbol("="));

impl Name {
    /// Whether this is `=`, the name of the connector.
    pub fn is_connector(&self) -> bool {
        *self == *CONNECTOR
    }
}

impl Atom {
    /// `X` and `Y`, if this is the connector `X=Y`.
    pub fn as_connector(&self) -> Option<(Link, Link)> {
        match self.links[..] {
            [x, y] if self.name.is_connector() => Some((x, y)),
            _ => None,
        }
    }
}

impl Membrane {
    /// This membrane, without its `/` flag, around other contents.
    pub fn around(&self, contents: Term) -> Term {
        Term::membrane(self.name, contents)
    }
}

impl From<Kind> for Term {
    #[inline]
    fn from(kind: Kind) -> Term {
        Term((!matches!(kind, Kind::Null)).then(|| Arc::new(kind)))
    }
}

impl Term {
    /// `()`.
    pub fn null() -> Term {
        Term(None)
    }

    /// `name(links)`.
    pub fn atom(name: Name, links: Vec<Link>) -> Term {
        Kind::Atom(Atom { name, links }).into()
    }

    /// `X=Y`.
    pub fn connector(x: Link, y: Link) -> Term {
        Term::atom(CONNECTOR.clone(), vec![x, y])
    }

    /// `P, Q`.
    pub fn par(p: Term, q: Term) -> Term {
        Kind::Par(p, q).into()
    }

    /// `P1, ..., Pn`, grouped to the left; `()` if there is none.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        items.into_iter().reduce(Term::par).unwrap_or_default()
    }

    /// `name{contents}`.
    pub fn membrane(name: Option<Symbol>, contents: Term) -> Term {
        Kind::Membrane(Membrane {
            name,
            contents,
            stable: false,
        })
        .into()
    }

    /// `$name`.
    pub fn context(name: Ident) -> Term {
        Kind::Context(Context {
            name,
            links: Vec::new(),
            form: Form::Plain,
        })
        .into()
    }

    /// The outermost constructor.
    pub fn kind(&self) -> &Kind {
        self.0.as_deref().unwrap_or(&Kind::Null)
    }

    /// The outermost constructor, to change in place. It is copied first if it is shared. `None` for `()`.
    pub(crate) fn kind_mut(&mut self) -> Option<&mut Kind> {
        self.0.as_mut().map(Arc::make_mut)
    }

    /// Whether this is `()` itself.
    pub fn is_null(&self) -> bool {
        self.0.is_none()
    }

    /// The address of this shared term, the same for all its clones; 0 for `()`.
    pub fn address(&self) -> usize {
        self.0.as_ref().map_or(0, |kind| Arc::as_ptr(kind) as usize)
    }

    /// `X` and `Y`, if this is the connector `X=Y`.
    pub fn as_connector(&self) -> Option<(Link, Link)> {
        match self.kind() {
            Kind::Atom(atom) => atom.as_connector(),
            _ => None,
        }
    }

    /// The hyperlink, if this is an end of one.
    pub fn as_end(&self) -> Option<&Hyperlink> {
        match self.kind() {
            Kind::Atom(atom) => atom.name.as_hyperlink(),
            _ => None,
        }
    }

    /// The rule, if this is one.
    pub fn as_rule(&self) -> Option<&Rule> {
        match self.kind() {
            Kind::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    /// `P` and `Q`, if this is `P, Q`.
    pub fn operands(&self) -> Option<(&Term, &Term)> {
        match self.kind() {
            Kind::Par(p, q) => Some((p, q)),
            _ => None,
        }
    }

    /// The membrane, if this is one.
    pub fn as_membrane(&self) -> Option<&Membrane> {
        match self.kind() {
            Kind::Membrane(membrane) => Some(membrane),
            _ => None,
        }
    }

    /// Whether this is a process context that no guard constrains.
    pub fn is_untyped_context(&self) -> bool {
        matches!(self.kind(), Kind::Context(p) if p.form != Form::Typed)
    }

    /// The operands of the outermost commas, from left to right, without the `()`s.
    pub fn items(&self) -> impl Iterator<Item = &Term> {
        self.walk(false)
    }

    /// The items at every depth, outer ones first. Membranes and quantifiers are entered, rules are not.
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        self.walk(true)
    }

    /// This process, and the contents of each membrane in it.
    pub fn levels(&self) -> impl Iterator<Item = &Term> {
        let membranes = self.parts().filter_map(Term::as_membrane);
        std::iter::once(self).chain(membranes.map(|membrane| &membrane.contents))
    }

    fn walk(&self, enter: bool) -> impl Iterator<Item = &Term> {
        let mut pending = SmallVec::<[&Term; 32]>::from_elem(self, 1);
        std::iter::from_fn(move || {
            loop {
                let term = pending.pop()?;
                match term.kind() {
                    Kind::Null => continue,
                    Kind::Par(p, q) => {
                        pending.push(q);
                        pending.push(p);
                        continue;
                    }
                    Kind::Membrane(Membrane { contents, .. }) | Kind::Quantified(_, contents)
                        if enter =>
                    {
                        pending.push(contents)
                    }
                    _ => {}
                }
                return Some(term);
            }
        })
    }

    /// Every occurrence of a link, from left to right. A rule's links are its own and do not count.
    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.parts().flat_map(Term::own_links).copied()
    }

    /// The links that this atom or context lists.
    pub fn own_links(&self) -> &[Link] {
        match self.kind() {
            Kind::Atom(Atom { links, .. }) | Kind::Context(Context { links, .. }) => links,
            _ => &[],
        }
    }

    /// How often each link occurs.
    pub fn link_counts(&self) -> LinkCounts {
        let mut counts = LinkCounts::default();
        self.links()
            .for_each(|link| *counts.entry(link).or_insert(0) += 1);
        counts
    }

    /// The links that occur once, from left to right.
    pub fn free_links(&self) -> Vec<Link> {
        let counts = self.link_counts().into_iter();
        counts
            .filter_map(|(link, n)| (n == 1).then_some(link))
            .collect()
    }

    /// This term with `change` applied, left to right, to the operands of its comma, membrane or quantifier.
    /// If no operand changes, the term stays shared.
    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Term {
        let mut is_same = true;
        let mut change = |old: &Term| {
            let new = change(old);
            is_same &= new.address() == old.address();
            new
        };
        let kind = deeper(|| match self.kind() {
            Kind::Par(p, q) => Kind::Par(change(p), change(q)),
            Kind::Membrane(m) => Kind::Membrane(Membrane {
                contents: change(&m.contents),
                ..*m
            }),
            Kind::Quantified(quantifier, t) => Kind::Quantified(*quantifier, change(t)),
            _ => Kind::Null,
        });
        if is_same { self.clone() } else { kind.into() }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.address() == other.address() || deeper(|| self.kind() == other.kind())
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        deeper(|| self.kind().hash(state));
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Drop for Term {
    fn drop(&mut self) {
        // A long list nests to the left, so that side is a loop.
        while let Some(mut kind) = self.0.take().and_then(Arc::into_inner) {
            match &mut kind {
                Kind::Atom(_) => return,
                Kind::Par(p, _) => self.0 = p.0.take(),
                _ => {}
            }
            deeper(|| drop(kind));
        }
    }
}

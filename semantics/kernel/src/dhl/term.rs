//! Terms (Fig. 1), their free links (Fig. 2) and link substitution.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use rpds::RedBlackTreeSetSync as LinkSet;

use crate::name::{Integer, Link, Symbol};
use lmno_budget::deeper;

/// A term, well-formed or not. Cloning shares it. `==` compares syntax, not ≡.
#[derive(Clone, Default)]
pub struct Term(Option<Arc<Node>>);

struct Node {
    kind: Kind,
    /// `fn`, once it has been asked for. A term shares most of the set with its largest part.
    free: OnceLock<Box<LinkSet<Link>>>,
}

/// The outermost constructor of a [`Term`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `()`
    Null,
    /// `X -> p(X1, ..., Xm)`
    Atom(Box<Atom>),
    /// `X -> Y`
    Indirection(Link, Link),
    /// `(P, Q)`. The comma groups to the left.
    Molecule(Term, Term),
    /// `\X.P`
    Creation(Link, Term),
    /// `(P :- Q)`
    Rule(Rule),
}

/// `X -> p(X1, ..., Xm)`, the head of `X` and a tail of each `Xi`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    pub incoming: Link,
    pub name: Name,
    pub outgoing: Vec<Link>,
}

/// The name `p` of an atom.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Name {
    /// `foo`, `'Foo'`, `[]`
    Symbol(Symbol),
    /// An unbounded integer.
    Int(Integer),
    /// `"foo"`, which is not the symbol `foo`.
    String(Symbol),
}

/// `name @@ left :- right`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    pub name: Option<Symbol>,
    pub left: Term,
    pub right: Term,
}

impl From<Kind> for Term {
    fn from(kind: Kind) -> Term {
        let free = OnceLock::new();
        Term((kind != Kind::Null).then(|| Arc::new(Node { kind, free })))
    }
}

impl Term {
    /// `()`
    pub fn null() -> Term {
        Term(None)
    }

    /// `incoming -> name(outgoing)`
    pub fn atom(incoming: Link, name: Name, outgoing: Vec<Link>) -> Term {
        let atom = Atom {
            incoming,
            name,
            outgoing,
        };
        Kind::Atom(Box::new(atom)).into()
    }

    /// `X -> Y`
    pub fn indirection(x: Link, y: Link) -> Term {
        Kind::Indirection(x, y).into()
    }

    /// `(P, Q)`
    pub fn molecule(p: Term, q: Term) -> Term {
        Kind::Molecule(p, q).into()
    }

    /// `P1, ..., Pn`, grouped to the left; `()` if there is none.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        let items = items.into_iter();
        items.reduce(Term::molecule).unwrap_or_default()
    }

    /// `\X.P`
    pub fn creation(x: Link, p: Term) -> Term {
        Kind::Creation(x, p).into()
    }

    /// `\X1 ... Xn.P`
    pub fn creations(links: &[Link], p: Term) -> Term {
        links.iter().rfold(p, |p, &x| Term::creation(x, p))
    }

    /// What `X -> p(..., q(...), ...)` stands for: `\Y.(X -> p(..., Y, ...), Y -> q(...))`.
    ///
    /// `nested` holds each such `Y`, in the order of the ports, with the term that has its head.
    pub fn nesting(atom: Term, nested: Vec<(Link, Term)>) -> Term {
        let (links, terms): (Vec<Link>, Vec<Term>) = nested.into_iter().unzip();
        Term::creations(&links, terms.into_iter().fold(atom, Term::molecule))
    }

    /// The outermost constructor.
    pub fn kind(&self) -> &Kind {
        self.0.as_ref().map_or(&Kind::Null, |node| &node.kind)
    }

    /// The address of this shared term, the same for all its clones; 0 for `()`.
    pub fn address(&self) -> usize {
        self.0.as_ref().map_or(0, |node| Arc::as_ptr(node) as usize)
    }

    /// This term and its subterms, outer and left ones first. Rules are not entered.
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            match term.kind() {
                Kind::Molecule(p, q) => pending.extend([q, p]),
                Kind::Creation(_, p) => pending.push(p),
                _ => {}
            }
            Some(term)
        })
    }

    /// The rules that this term holds, from left to right, without those that they make.
    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.parts().filter_map(|part| match part.kind() {
            Kind::Rule(rule) => Some(rule),
            _ => None,
        })
    }

    /// The links that the outermost constructor itself names. An atom's incoming link is first.
    pub fn own_links(&self) -> impl Iterator<Item = Link> {
        let (first, rest) = match self.kind() {
            Kind::Atom(atom) => (Some(atom.incoming), &atom.outgoing[..]),
            Kind::Indirection(x, y) => (Some(*x), std::slice::from_ref(y)),
            Kind::Creation(x, _) => (Some(*x), &[][..]),
            _ => (None, &[][..]),
        };
        first.into_iter().chain(rest.iter().copied())
    }

    /// Every link name outside rules, free or not, as often as it occurs.
    pub fn link_names(&self) -> impl Iterator<Item = Link> {
        self.parts().flat_map(Term::own_links)
    }

    /// `fn(P)`
    pub fn free_links(&self) -> LinkSet<Link> {
        let Some(node) = &self.0 else {
            return LinkSet::new_sync();
        };
        let free = || match &node.kind {
            Kind::Null | Kind::Rule(_) => LinkSet::new_sync(),
            Kind::Atom(_) | Kind::Indirection(..) => self.own_links().collect(),
            Kind::Molecule(p, q) => union(p.free_links(), q.free_links()),
            Kind::Creation(x, p) => p.free_links().remove(x),
        };
        LinkSet::clone(node.free.get_or_init(|| Box::new(deeper(free))))
    }

    /// `X ∈ fn(P)`
    ///
    /// This and [`Term::substitute`] walk down left operands and scopes, and ask only right operands
    /// for their sets. Steps rebuild that way down all the time, so its sets would not be used twice.
    pub fn has_free(&self, x: Link) -> bool {
        deeper(|| match self.kind() {
            Kind::Molecule(p, q) => q.free_links().contains(&x) || p.has_free(x),
            Kind::Creation(z, p) => *z != x && p.has_free(x),
            _ => self.own_links().any(|link| link == x),
        })
    }

    /// `P[Y/X]`. A creation that would capture `Y` gets a new name first.
    pub fn substitute(&self, y: Link, x: Link) -> Term {
        self.changed(y, x).unwrap_or_else(|| self.clone())
    }

    /// The name that a creation of `model` gets in place of one that would capture: `X1` for `X`, or
    /// the next after the highest that this term has. Stored derivations rely on this very choice.
    fn unused_like(&self, model: Link) -> Link {
        let stem = model.stem().as_str();
        let stem = Symbol::from(stem.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\''));
        let names = self.link_names().filter(|name| name.stem() == stem);
        let used: BTreeSet<u32> = names.filter_map(Link::number).collect();
        let mut number = used.range(..100_000_000).last().map_or(1, |last| last + 1);
        while used.contains(&number) {
            number += 1;
        }
        Link::numbered(stem, number)
    }

    /// `P[Y/X]`, unless `X ∉ fn(P)`.
    fn changed(&self, y: Link, x: Link) -> Option<Term> {
        let rename = |link: &Link| if *link == x { y } else { *link };
        deeper(|| match self.kind() {
            Kind::Molecule(p, q) if q.free_links().contains(&x) => {
                Some(Term::molecule(p.substitute(y, x), q.substitute(y, x)))
            }
            Kind::Molecule(p, q) => Some(Term::molecule(p.changed(y, x)?, q.clone())),
            Kind::Creation(z, _) if *z == x => None,
            Kind::Creation(z, p) if *z == y => p.has_free(x).then(|| {
                let w = self.unused_like(*z);
                Term::creation(w, p.substitute(w, *z).substitute(y, x))
            }),
            Kind::Creation(z, p) => Some(Term::creation(*z, p.changed(y, x)?)),
            Kind::Atom(atom) if self.has_free(x) => {
                let outgoing = atom.outgoing.iter().map(rename).collect();
                Some(Term::atom(
                    rename(&atom.incoming),
                    atom.name.clone(),
                    outgoing,
                ))
            }
            Kind::Indirection(from, to) if self.has_free(x) => {
                Some(Term::indirection(rename(from), rename(to)))
            }
            Kind::Null | Kind::Rule(_) | Kind::Atom(_) | Kind::Indirection(..) => None,
        })
    }
}

fn union(a: LinkSet<Link>, b: LinkSet<Link>) -> LinkSet<Link> {
    let (small, mut large) = if a.size() < b.size() { (a, b) } else { (b, a) };
    for link in &small {
        if !large.contains(link) {
            large.insert_mut(*link);
        }
    }
    large
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.address() == other.address() || deeper(|| self.kind() == other.kind())
    }
}

impl Eq for Term {}

impl Drop for Term {
    fn drop(&mut self) {
        if let Some(node) = self.0.take().and_then(Arc::into_inner) {
            deeper(|| drop(node));
        }
    }
}

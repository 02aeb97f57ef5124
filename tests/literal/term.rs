//! Terms as lists of items. To treat a list as a multiset is to use (E1)–(E3).

use std::rc::Rc;

use lmno_kernel::name::{Ident, Name};
use lmno_kernel::renaming::Variable;
use lmno_kernel::term::{Atom, Context, Form, Kind, Quantifier, Quantity, Term};

pub type Link = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Atom(&'static str),
    /// The id atom of a context.
    Id(u32),
    Membrane,
    /// `$p`
    Plain(u32),
    /// `$p[X,Y]`
    Closed(u32),
    /// `$p[X,Y|*Z]`
    Open(u32),
    /// `l<z1,z2>`
    Count(u32, i64, Option<i64>),
    /// `l<^>`
    Not(u32),
}

pub const CONNECTOR: Sort = Sort::Atom("=");

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item {
    pub sort: Sort,
    pub items: Vec<Item>,
    pub links: Vec<Link>,
    /// In a match, the item of the head that this one of the process stands for.
    pub twin: Option<Rc<Item>>,
}

impl Item {
    pub fn new(sort: Sort, links: &[Link], items: Vec<Item>) -> Item {
        Item {
            sort,
            links: links.to_vec(),
            items,
            twin: None,
        }
    }

    pub fn with(&self, items: Vec<Item>) -> Item {
        Item {
            sort: self.sort,
            links: self.links.clone(),
            twin: self.twin.clone(),
            items,
        }
    }

    pub fn context(&self) -> Option<u32> {
        match self.sort {
            Sort::Plain(p) | Sort::Closed(p) | Sort::Open(p) => Some(p),
            _ => None,
        }
    }

    pub fn is_quantified(&self) -> bool {
        matches!(self.sort, Sort::Count(..) | Sort::Not(_))
    }
}

/// The items at every depth.
pub fn parts(items: &[Item]) -> Vec<&Item> {
    let mut all: Vec<&Item> = items.iter().collect();
    for next in 0.. {
        let Some(item) = all.get(next) else { break };
        all.extend(&item.items);
    }
    all
}

pub fn occurrences(items: &[Item], link: Link) -> usize {
    let each = |item: &Item| {
        item.links.iter().filter(|own| **own == link).count() + occurrences(&item.items, link)
    };
    items.iter().map(each).sum()
}

pub fn links(items: &[Item]) -> Vec<Link> {
    parts(items)
        .iter()
        .flat_map(|item| &item.links)
        .copied()
        .collect()
}

pub fn free_links(items: &[Item]) -> Vec<Link> {
    let all = links(items);
    let is_free = |link: &Link| all.iter().filter(|other| *other == link).count() == 1;
    all.iter().copied().filter(is_free).collect()
}

pub fn connectors(items: &[Item]) -> usize {
    items
        .iter()
        .map(|item| usize::from(item.sort == CONNECTOR) + connectors(&item.items))
        .sum()
}

/// Changes each item at every depth, the outer ones first.
pub fn changed(items: &[Item], change: &mut dyn FnMut(&mut Item)) -> Vec<Item> {
    fn visit(items: &mut [Item], change: &mut dyn FnMut(&mut Item)) {
        for item in items {
            change(item);
            visit(&mut item.items, change);
        }
    }
    let mut items = items.to_vec();
    visit(&mut items, change);
    items
}

pub fn renamed(items: &[Item], name: impl Fn(Link) -> Link) -> Vec<Item> {
    changed(items, &mut |item| {
        item.links.iter_mut().for_each(|link| *link = name(*link))
    })
}

/// The same term by (E2), (E4) and (E8), written so that most such variants come out alike.
/// Its local links are numbered from 1,000.
pub fn tidied(items: &[Item]) -> Vec<Item> {
    fn sort(items: &mut [Item], key: &dyn Fn(&Item) -> Item) {
        for item in items.iter_mut() {
            sort(&mut item.items, key);
            if item.sort == CONNECTOR {
                item.links.sort_unstable();
            }
        }
        items.sort_by_cached_key(key);
    }
    let free = free_links(items);
    let blind = |item: &Item| {
        renamed(std::slice::from_ref(item), |link| {
            if free.contains(&link) {
                link
            } else {
                Link::MAX
            }
        })
        .remove(0)
    };
    let mut items = items.to_vec();
    sort(&mut items, &blind);
    // Atoms in order, and behind each link the connectors that follow it.
    let (mut order, all) = (Vec::new(), parts(&items));
    let (wires, atoms): (Vec<&Item>, Vec<&Item>) =
        all.iter().partition(|item| item.sort == CONNECTOR);
    let starts = atoms.iter().flat_map(|item| &item.links).chain(&free);
    for start in starts.chain(wires.iter().flat_map(|item| &item.links)) {
        let mut next = Some(*start);
        while let Some(link) = next.filter(|link| !order.contains(link)) {
            order.push(link);
            let near = wires.iter().filter(|wire| wire.links.contains(&link));
            next = near
                .flat_map(|wire| &wire.links)
                .find(|other| !order.contains(other))
                .copied();
        }
    }
    let number = |link| 1000 + order.iter().position(|other| *other == link).unwrap() as Link;
    let mut items = renamed(&items, |link| {
        if free.contains(&link) {
            link
        } else {
            number(link)
        }
    });
    sort(&mut items, &Item::clone);
    items
}

pub fn context_name(p: u32) -> Ident {
    Ident::numbered("p".into(), p)
}

pub fn link_name(link: Link) -> Ident {
    Ident::numbered("X".into(), link)
}

/// As the product has it.
pub fn term(items: &[Item]) -> Term {
    Term::list(items.iter().map(|item| {
        let links = item.links.iter().copied().map(link_name).collect();
        let quantified = |label, quantity| {
            let label = Some(Ident::numbered("M".into(), label));
            Kind::Quantified(Quantifier { label, quantity }, term(&item.items)).into()
        };
        let (p, form) = match item.sort {
            Sort::Atom(name) => return Term::atom(Name::symbol(name), links),
            Sort::Id(p) => return Term::atom(Name::Id(context_name(p)), links),
            Sort::Membrane => return Term::membrane(None, term(&item.items)),
            Sort::Count(label, z1, z2) => return quantified(label, Quantity::Cardinality(z1, z2)),
            Sort::Not(label) => return quantified(label, Quantity::NonExistence),
            Sort::Plain(p) => (p, Form::Plain),
            Sort::Closed(p) => (p, Form::Closed),
            Sort::Open(p) => (p, Form::Bundle(Ident::numbered("Z".into(), p))),
        };
        Kind::Context(Context {
            name: context_name(p),
            links,
            form,
        })
        .into()
    }))
}

/// A template as the product has read it. `names` numbers its variables.
pub fn items(term: &Term, names: &mut Vec<Variable>) -> Vec<Item> {
    let each = |item: &Term| {
        let mut number = |variable: Variable| {
            names.extend((!names.contains(&variable)).then_some(variable));
            1 + names.iter().position(|known| *known == variable).unwrap() as u32
        };
        let links: Vec<Link> = item
            .own_links()
            .iter()
            .map(|x| number(Variable::Link(*x)))
            .collect();
        let (sort, inner) = match item.kind() {
            Kind::Atom(Atom {
                name: Name::Symbol(name),
                ..
            }) => (Sort::Atom(name.as_str()), None),
            Kind::Membrane(m) => (Sort::Membrane, Some(&m.contents)),
            Kind::Context(p) => match (p.form, number(Variable::Context(p.name))) {
                (Form::Plain, p) => (Sort::Plain(p), None),
                (Form::Bundle(_), p) => (Sort::Open(p), None),
                (_, p) => (Sort::Closed(p), None),
            },
            Kind::Quantified(q, t) => match (q.quantity, number(Variable::Label(*q))) {
                (Quantity::Cardinality(z1, z2), l) => (Sort::Count(l, z1, z2), Some(t)),
                (Quantity::NonExistence, l) => (Sort::Not(l), Some(t)),
            },
            _ => panic!("{item} is not in the transcription's language"),
        };
        Item::new(
            sort,
            &links,
            inner.map_or(Vec::new(), |inner| items(inner, names)),
        )
    };
    term.items().map(each).collect()
}

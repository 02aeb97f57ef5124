//! Which items of a membrane are written as arguments of others (Definition 2).

use lmno_kernel::name::{Link, Name};
use lmno_kernel::term::{Atom, Form, Kind, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lmntal::habits::{Habits, Usage};
use crate::lmntal::operator::{self, Class};

/// Whose notation to follow.
#[derive(Clone, Copy)]
pub struct Author<'a> {
    pub habits: &'a Habits,
    /// The links that must keep their names.
    pub named: &'a FxHashSet<Link>,
}

impl Author<'_> {
    pub(super) fn usage(&self, item: &Term) -> Usage {
        match item.kind() {
            Kind::Atom(atom) => self.habits.usage(&atom.name, atom.links.len()),
            _ => Usage::default(),
        }
    }

    /// Whether lmno made the name up, as it does for the links that an abbreviation leaves out.
    pub fn hides(&self, link: Link) -> bool {
        link.stem() == "L" && !self.named.contains(&link)
    }
}

/// How an atom is written as an argument. Where two atoms share their last link,
/// the one with the later notation becomes the argument.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Notation {
    /// `+X` and `-X`, which name the ends of links rather than values.
    Port,
    Plain,
    /// With the priorities of the operator.
    Infix(u16, u16, u16),
    Cons,
    Constant,
}

/// The notation of an atom with this name and this many links.
pub fn notation(name: &Name, arity: usize) -> Notation {
    let Name::Symbol(symbol) = name else {
        return if arity == 1 && !matches!(name, Name::Qualified(..)) {
            Notation::Constant
        } else {
            Notation::Plain
        };
    };
    match (symbol.as_str(), arity) {
        ("+" | "-", 1) => Notation::Port,
        ("[]", 1) => Notation::Constant,
        (".", 3) => Notation::Cons,
        (symbol, 3) => match operator::class(symbol) {
            None | Some(Class::Lone) => Notation::Plain,
            Some(class) => {
                let (priority, left, right) = class.priorities();
                Notation::Infix(priority, left, right)
            }
        },
        _ => Notation::Plain,
    }
}

/// `X`, if this is `+X`.
pub fn port(item: &Term) -> Option<Link> {
    match item.kind() {
        Kind::Atom(Atom { name, links }) if links.len() == 1 && *name == Name::symbol("+") => {
            Some(links[0])
        }
        _ => None,
    }
}

/// The link on which an item could be an argument, and how it would be written there.
fn entry(item: &Term, author: Option<Author>) -> Option<(Link, Notation)> {
    match (item.kind(), author) {
        (Kind::Atom(atom), _) if atom.as_connector().is_none() => {
            Some((*atom.links.last()?, notation(&atom.name, atom.links.len())))
        }
        (Kind::Context(p), Some(_)) if p.form == Form::Typed && p.links.len() == 1 => {
            Some((p.links[0], Notation::Constant))
        }
        (Kind::Membrane(m), Some(author)) if author.habits.nests_membranes => {
            let mut ports = m.contents.items().filter_map(port);
            Some((ports.find(|link| author.hides(*link))?, Notation::Constant))
        }
        _ => None,
    }
}

/// The links of an item whose places other items can take.
fn arguments<'t>(item: &'t Term, author: Option<Author>) -> &'t [Link] {
    match item.kind() {
        Kind::Atom(atom) if author.is_some() || atom.as_connector().is_none() => &atom.links,
        _ => &[],
    }
}

/// The items of one membrane, each under the atom whose argument it becomes.
pub struct Forest {
    pub parents: Vec<Option<usize>>,
    /// The item that takes the place of each link.
    pub children: FxHashMap<Link, usize>,
}

impl Forest {
    pub fn of(items: &[&Term], author: Option<Author>) -> Forest {
        let entries: Vec<_> = items.iter().map(|item| entry(item, author)).collect();
        let usage = |index: usize| author.map(|a| a.usage(items[index])).unwrap_or_default();
        let rank = |index: usize| {
            let Usage {
                item,
                argument,
                equated,
            } = usage(index);
            (!equated, argument || !item, entries[index].map(|e| e.1))
        };
        let mut children: FxHashMap<Link, usize> = FxHashMap::default();
        for (index, entry) in entries.iter().enumerate() {
            let Some((link, notation)) = *entry else {
                continue;
            };
            let is_data = notation >= Notation::Cons || usage(index).argument;
            if author.is_none_or(|a| a.hides(link) || is_data && !a.named.contains(&link)) {
                let child = children.entry(link).or_insert(index);
                if rank(index) >= rank(*child) {
                    *child = index;
                }
            }
        }
        let mut parents = vec![None; items.len()];
        for (index, item) in items.iter().enumerate() {
            let links = arguments(item, author).iter();
            for child in links.filter_map(|link| children.get(link)) {
                if *child != index {
                    parents[*child] = Some(index);
                }
            }
        }
        cut_rings(&mut parents);
        children.retain(|_, child| parents[*child].is_some());

        // A list reads well even on a cycle, and so does what the author nests.
        let loose = |index: usize| {
            let links = arguments(items[index], author).iter().copied();
            links.filter(|link| !children.contains_key(link))
        };
        for index in on_cycles(&parents, loose) {
            if entries[index].is_some_and(|e| e.1 != Notation::Cons) && !usage(index).argument {
                parents[index] = None;
            }
        }
        children.retain(|_, child| parents[*child].is_some());
        Forest { parents, children }
    }
}

/// A walk upwards that meets itself has found a ring, which is cut there.
fn cut_rings(parents: &mut [Option<usize>]) {
    let mut walked_from = vec![None; parents.len()];
    for start in 0..parents.len() {
        let mut at = Some(start);
        while let Some(index) = at.filter(|index| walked_from[*index].is_none()) {
            walked_from[index] = Some(start);
            at = parents[index];
        }
        if let Some(index) = at.filter(|index| walked_from[*index] == Some(start)) {
            parents[index] = None;
        }
    }
}

/// The items from under which a `loose` link leads to another part of the same tree.
fn on_cycles<I: Iterator<Item = Link>>(
    parents: &[Option<usize>],
    loose: impl Fn(usize) -> I,
) -> Vec<usize> {
    let count = parents.len();
    let (mut below, mut pending) = (vec![Vec::new(); count], Vec::new());
    for (index, parent) in parents.iter().enumerate() {
        parent.map_or(&mut pending, |p| &mut below[p]).push(index);
    }
    // In depth-first order, an item and all that is under it have consecutive numbers.
    let (mut order, mut numbers, mut roots) = (Vec::new(), vec![0; count], vec![0; count]);
    while let Some(index) = pending.pop() {
        (numbers[index], roots[index]) = (order.len(), parents[index].map_or(index, |p| roots[p]));
        order.push(index);
        pending.extend(&below[index]);
    }
    let mut reach: Vec<[usize; 2]> = numbers.iter().map(|number| [*number; 2]).collect();
    let widen = |own: &mut [usize; 2], [low, high]: [usize; 2]| {
        *own = [own[0].min(low), own[1].max(high)];
    };
    let mut first_ends = FxHashMap::default();
    for index in 0..count {
        let others = loose(index).filter_map(|link| first_ends.insert(link, index));
        for other in others.filter(|other| roots[*other] == roots[index]) {
            widen(&mut reach[index], [numbers[other]; 2]);
            widen(&mut reach[other], [numbers[index]; 2]);
        }
    }
    let (mut last, mut found) = (numbers.clone(), Vec::new());
    for index in order.into_iter().rev() {
        let (Some(parent), own @ [low, high]) = (parents[index], reach[index]) else {
            continue;
        };
        found.extend((low < numbers[index] || high > last[index]).then_some(index));
        last[parent] = last[parent].max(last[index]);
        widen(&mut reach[parent], own);
    }
    found
}

//! What a typed context stands for.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::name::{Hyperlink, Ident, Link, Name, Symbol};
use crate::term::{Atom, Kind, Term};

/// A ground process: a connected graph of atoms, with its free links in order.
/// Values are equal exactly when the graphs have the same structure.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    /// One atom with one link.
    Unary(Name),
    /// Any other ground process.
    Graph(Graph),
}

/// A ground process that is not unary. Its atoms and links are numbered in the
/// order in which a walk from the first free link meets them; the free links come first.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Graph {
    arity: usize,
    atoms: Arc<[Atom]>,
}

impl Value {
    /// The value of `process` with its free links in the order of `links`, if it is ground.
    ///
    /// A connector is ground only by itself: beside an atom, (E9) must absorb it first.
    pub fn of(process: &Term, links: &[Link]) -> Option<Value> {
        if let (Kind::Atom(atom), [_]) = (process.kind(), links)
            && atom.links == links
        {
            return Some(Value::Unary(atom.name.clone()));
        }
        let atoms = process.items().map(|item| match item.kind() {
            Kind::Atom(atom) => Some(atom),
            _ => None,
        });
        let atoms: Vec<&Atom> = atoms.collect::<Option<_>>()?;
        let mut holders: FxHashMap<Link, Vec<usize>> = FxHashMap::default();
        for (index, atom) in atoms.iter().enumerate() {
            atom.links
                .iter()
                .for_each(|link| holders.entry(*link).or_default().push(index));
        }
        let mut numbers: FxHashMap<Link, u32> = links.iter().copied().zip(0..).collect();
        let exact = numbers.len() == links.len()
            && links.iter().all(|link| holders.contains_key(link))
            && holders
                .iter()
                .all(|(link, at)| at.len() == 2 - usize::from(numbers.contains_key(link)));
        let connector = atoms.iter().any(|atom| atom.as_connector().is_some());
        if !exact || connector && (atoms.len(), links.len()) != (1, 2) {
            return None;
        }

        let stem = Symbol::from("G");
        let mut order = vec![holders[links.first()?][0]];
        let mut met = vec![false; atoms.len()];
        met[order[0]] = true;
        let mut numbered: Vec<Atom> = Vec::new();
        while let Some(&index) = order.get(numbered.len()) {
            let mut atom = atoms[index].clone();
            for link in &mut atom.links {
                order.extend(
                    holders[link]
                        .iter()
                        .filter(|&&next| !std::mem::replace(&mut met[next], true)),
                );
                let next = numbers.len() as u32;
                *link = Ident::numbered(stem, *numbers.entry(*link).or_insert(next));
            }
            if connector {
                atom.links.sort();
            }
            numbered.push(atom);
        }
        match &numbered[..] {
            _ if numbered.len() < atoms.len() => None,
            [atom] if atom.links.len() == 1 => Some(Value::Unary(atom.name.clone())),
            _ => Some(Value::Graph(Graph {
                arity: links.len(),
                atoms: numbered.into(),
            })),
        }
    }

    /// The hyperlink of each of its ends.
    pub fn hyperlinks(&self) -> impl Iterator<Item = &Hyperlink> {
        let (name, atoms) = match self {
            Value::Unary(name) => (Some(name), &[][..]),
            Value::Graph(graph) => (None, &*graph.atoms),
        };
        let names = name.into_iter().chain(atoms.iter().map(|atom| &atom.name));
        names.filter_map(Name::as_hyperlink)
    }

    /// The process, and its free links in order.
    pub fn process(&self) -> (Term, Vec<Link>) {
        let stem = Symbol::from("G");
        let links = |arity: usize| {
            (0..arity as u32)
                .map(|n| Ident::numbered(stem, n))
                .collect()
        };
        match self {
            Value::Unary(name) => (Term::atom(name.clone(), links(1)), links(1)),
            Value::Graph(graph) => {
                let atoms = graph
                    .atoms
                    .iter()
                    .map(|atom| Kind::Atom(atom.clone()).into());
                (Term::list(atoms), links(graph.arity))
            }
        }
    }
}

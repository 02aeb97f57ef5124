//! Which link each occurrence of a name stands for.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Kind, Rule, Term};
use crate::name::Link;
use lmno_budget::deeper;

/// A term's links and items, both numbered from left to right. Rules are not entered.
#[derive(Default)]
pub struct Scopes<'t> {
    /// One link for each creation and for each free name.
    pub links: Vec<Declared<'t>>,
    /// The atoms, indirections and rules.
    pub items: Vec<Item<'t>>,
}

/// A link, told apart from others of the same name.
pub struct Declared<'t> {
    pub name: Link,
    /// The `\X.P` that creates it; `None` if it is free.
    pub creation: Option<&'t Term>,
}

/// An atom, an indirection or a rule.
pub struct Item<'t> {
    pub term: &'t Term,
    /// The numbers of its links, the incoming one first. A rule has none.
    pub links: SmallVec<[u32; 4]>,
}

impl<'t> Scopes<'t> {
    /// Resolves every link name in `term`.
    pub fn of(term: &'t Term) -> Scopes<'t> {
        let mut scopes = Scopes::default();
        scopes.add(term, &mut FxHashMap::default());
        scopes
    }

    fn add(&mut self, term: &'t Term, visible: &mut FxHashMap<Link, u32>) {
        deeper(|| match term.kind() {
            Kind::Null => {}
            Kind::Molecule(p, q) => {
                self.add(p, visible);
                self.add(q, visible);
            }
            Kind::Creation(x, p) => {
                let shadowed = visible.insert(*x, self.declare(*x, Some(term)));
                self.add(p, visible);
                match shadowed {
                    Some(outer) => visible.insert(*x, outer),
                    None => visible.remove(x),
                };
            }
            Kind::Atom(_) | Kind::Indirection(..) | Kind::Rule(_) => {
                let number = |x| *visible.entry(x).or_insert_with(|| self.declare(x, None));
                let links = term.own_links().map(number).collect();
                self.items.push(Item { term, links });
            }
        })
    }

    fn declare(&mut self, name: Link, creation: Option<&'t Term>) -> u32 {
        self.links.push(Declared { name, creation });
        self.links.len() as u32 - 1
    }

    /// The free links with their numbers, in the order of first occurrence.
    pub fn free(&self) -> impl Iterator<Item = (Link, u32)> {
        let links = self.links.iter().zip(0..);
        links.filter_map(|(link, number)| link.creation.is_none().then_some((link.name, number)))
    }
}

/// One constructor of a rule's text, with the names of links left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Bone {
    Null,
    Atom(super::Name),
    Indirection,
    Molecule,
    Creation,
    Rule,
    Link(u32),
}

/// All of a rule but the names of its links and the rules that it makes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Skeleton(Option<crate::name::Symbol>, Vec<Bone>);

impl Rule {
    /// What is left of this rule when its links are numbered in the order of first occurrence.
    pub fn skeleton(&self) -> Skeleton {
        let sides = Term::molecule(self.left.clone(), self.right.clone());
        let constructors = sides.parts().map(|part| match part.kind() {
            Kind::Null => Bone::Null,
            Kind::Atom(atom) => Bone::Atom(atom.name.clone()),
            Kind::Indirection(..) => Bone::Indirection,
            Kind::Molecule(..) => Bone::Molecule,
            Kind::Creation(..) => Bone::Creation,
            Kind::Rule(_) => Bone::Rule,
        });
        let mut bones: Vec<Bone> = constructors.collect();
        for item in Scopes::of(&sides).items {
            bones.extend(item.links.into_iter().map(Bone::Link));
            bones.push(Bone::Null);
        }
        Skeleton(self.name, bones)
    }

    /// Whether the two rules differ only in the names of links.
    pub fn is_variant_of(&self, other: &Rule) -> bool {
        let mut made = self.right.rules().zip(other.right.rules());
        self.skeleton() == other.skeleton() && deeper(|| made.all(|(a, b)| a.is_variant_of(b)))
    }
}

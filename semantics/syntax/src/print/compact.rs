//! Processes in term notation (Definition 2), with lists and operators.

use std::collections::VecDeque;
use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashMap;

use crate::lmntal::operator::{self, Class};
use lmno_budget::deeper;
use lmno_kernel::name::{Link, Name};
use lmno_kernel::print::Item;
use lmno_kernel::spelling::{Functor, Title};
use lmno_kernel::term::{Atom, Kind, Term};

/// How deeply atoms are nested. The next one stands apart, on a named link.
const MAX_NESTING: usize = 100;

/// `term` for people: `r([1,2,3])`. It reads back as a congruent term.
pub fn compact(term: &Term) -> String {
    match term.items().next() {
        Some(_) => Contents(term).to_string(),
        None => "()".to_owned(),
    }
}

/// The items of one membrane.
struct Contents<'t>(&'t Term);

impl Display for Contents<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut forest = Forest::of(self.0);
        let mut separator = "";
        let mut next = 0;
        for item in self.0.items() {
            if nestable(item).is_none() {
                f.write_str(std::mem::replace(&mut separator, ", "))?;
                other(f, item)?;
                continue;
            }
            if forest.parents[next].is_none() {
                forest.apart.push_back(next);
            }
            next += 1;
            while let Some(root) = forest.apart.pop_front() {
                f.write_str(std::mem::replace(&mut separator, ", "))?;
                forest.root(f, root)?;
            }
        }
        Ok(())
    }
}

/// The atom, unless `item` is a connector or no atom.
fn nestable(item: &Term) -> Option<&Atom> {
    match item.kind() {
        Kind::Atom(atom) if atom.as_connector().is_none() => Some(atom),
        _ => None,
    }
}

fn other(f: &mut Formatter<'_>, item: &Term) -> fmt::Result {
    let Kind::Membrane(membrane) = item.kind() else {
        return Item(item).fmt(f);
    };
    if let Some(text) = &membrane.name {
        Title {
            text,
            of_rule: false,
        }
        .fmt(f)?;
    }
    f.write_str("{")?;
    deeper(|| Contents(&membrane.contents).fmt(f))?;
    f.write_str(if membrane.stable { "}/" } else { "}" })
}

/// How an atom is written as an argument. Where two atoms share their last link,
/// the one with the later notation becomes the argument.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Notation {
    /// `+X` and `-X`, which name the ends of links rather than values.
    Port,
    Plain,
    /// With the priorities of the operator.
    Infix(u16, u16, u16),
    Cons,
    Constant,
}

fn notation(atom: &Atom) -> Notation {
    let Name::Symbol(symbol) = atom.name else {
        return if atom.links.len() == 1 {
            Notation::Constant
        } else {
            Notation::Plain
        };
    };
    match (symbol.as_str(), atom.links.len()) {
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

/// The atoms of one membrane, each under the atom whose argument it becomes.
struct Forest<'t> {
    atoms: Vec<&'t Atom>,
    parents: Vec<Option<usize>>,
    /// The atom that takes the place of each link.
    children: FxHashMap<Link, usize>,
    /// The atoms that are still to be printed as items.
    apart: VecDeque<usize>,
}

impl<'t> Forest<'t> {
    fn of(contents: &'t Term) -> Forest<'t> {
        let atoms: Vec<&Atom> = contents.items().filter_map(nestable).collect();
        let mut children: FxHashMap<Link, usize> = FxHashMap::default();
        for (index, atom) in atoms.iter().enumerate() {
            if let Some(last) = atom.links.last() {
                let child = children.entry(*last).or_insert(index);
                if notation(atom) >= notation(atoms[*child]) {
                    *child = index;
                }
            }
        }
        let mut parents = vec![None; atoms.len()];
        for (index, atom) in atoms.iter().enumerate() {
            for child in atom.links.iter().filter_map(|link| children.get(link)) {
                if *child != index {
                    parents[*child] = Some(index);
                }
            }
        }

        // A walk upwards that meets itself has found a cycle, which is cut there.
        let mut walked_from = vec![None; atoms.len()];
        for start in 0..atoms.len() {
            let mut at = Some(start);
            while let Some(index) = at.filter(|index| walked_from[*index].is_none()) {
                walked_from[index] = Some(start);
                at = parents[index];
            }
            if let Some(index) = at.filter(|index| walked_from[*index] == Some(start)) {
                parents[index] = None;
            }
        }
        children.retain(|_, child| parents[*child].is_some());
        Forest {
            atoms,
            parents,
            children,
            apart: VecDeque::new(),
        }
    }

    /// Prints an atom as an item.
    fn root(&mut self, f: &mut Formatter<'_>, index: usize) -> fmt::Result {
        let atom = self.atoms[index];
        match (notation(atom), &atom.links[..]) {
            (Notation::Cons | Notation::Infix(..), [.., last])
                if !self.children.contains_key(last) =>
            {
                write!(f, "{last}=")?;
                self.nested(f, atom, 500, 0)
            }
            (Notation::Port, [link]) if !self.children.contains_key(link) => {
                Term::atom(atom.name.clone(), atom.links.clone()).fmt(f)
            }
            (_, links) => self.prefix(f, &atom.name, links, 0),
        }
    }

    fn prefix(
        &mut self,
        f: &mut Formatter<'_>,
        name: &Name,
        links: &[Link],
        depth: usize,
    ) -> fmt::Result {
        if links.is_empty() {
            return name.fmt(f);
        }
        Functor(name).fmt(f)?;
        for (position, link) in links.iter().enumerate() {
            f.write_str(if position == 0 { "(" } else { "," })?;
            self.argument(f, *link, u16::MAX, depth)?;
        }
        f.write_str(")")
    }

    /// Prints what lies on `link`, in parentheses if it is an operator with a priority above `most`.
    fn argument(
        &mut self,
        f: &mut Formatter<'_>,
        link: Link,
        most: u16,
        depth: usize,
    ) -> fmt::Result {
        match self.children.remove(&link) {
            Some(child) if depth < MAX_NESTING || self.atoms[child].links.len() == 1 => {
                deeper(|| self.nested(f, self.atoms[child], most, depth + 1))
            }
            child => {
                self.apart.extend(child);
                link.fmt(f)
            }
        }
    }

    /// Prints an atom without its last link.
    fn nested(
        &mut self,
        f: &mut Formatter<'_>,
        atom: &Atom,
        most: u16,
        depth: usize,
    ) -> fmt::Result {
        let links = &atom.links[..atom.links.len() - 1];
        match (notation(atom), &atom.name) {
            (Notation::Cons, _) => self.list(f, atom, depth),
            (Notation::Infix(priority, left, right), Name::Symbol(symbol)) if priority <= most => {
                self.argument(f, links[0], left, depth)?;
                write!(f, " {symbol} ")?;
                self.argument(f, links[1], right, depth)
            }
            (Notation::Infix(..), _) => {
                f.write_str("(")?;
                self.nested(f, atom, u16::MAX, depth)?;
                f.write_str(")")
            }
            (_, name) => self.prefix(f, name, links, depth),
        }
    }

    fn list(&mut self, f: &mut Formatter<'_>, first: &Atom, depth: usize) -> fmt::Result {
        let mut cell = first;
        f.write_str("[")?;
        loop {
            self.argument(f, cell.links[0], u16::MAX, depth)?;
            let tail = cell.links[1];
            match self.children.get(&tail).map(|child| self.atoms[*child]) {
                Some(next) if notation(next) == Notation::Cons => cell = next,
                Some(end) if end.links.len() == 1 && end.name == Name::symbol("[]") => break,
                _ => {
                    f.write_str("|")?;
                    self.argument(f, tail, u16::MAX, depth)?;
                    break;
                }
            }
            self.children.remove(&tail);
            f.write_str(",")?;
        }
        f.write_str("]")
    }
}

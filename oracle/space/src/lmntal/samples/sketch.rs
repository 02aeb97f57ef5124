//! A process as a flat list, which is easy to change a little.

use lmno_budget::deeper;
use lmno_kernel::name::{Integer, Link, Name};
use lmno_kernel::renaming::Renaming;
use lmno_kernel::term::{Kind, Term};
use lmno_syntax::Fresh;

use crate::lmntal::nearest::molecule;

/// A membrane by its position, or else the top level.
pub(super) type Level = Option<usize>;

#[derive(Clone, Default)]
pub(in crate::lmntal) struct Sketch {
    /// Atoms, rules, and membranes without their contents. `()` is what has been removed.
    pub(super) items: Vec<(Level, Term)>,
    fresh: Fresh,
}

impl Sketch {
    pub fn of(process: &Term) -> Sketch {
        let mut sketch = Sketch::default();
        sketch.fresh.extend(process.links());
        sketch.add(None, process);
        sketch
    }

    pub(super) fn link(&mut self) -> Link {
        self.fresh.like(Link::new("X"))
    }

    /// Adds a process, and gives the position of its first item.
    pub(super) fn add(&mut self, level: Level, process: &Term) -> usize {
        let first = self.items.len();
        for item in process.items() {
            let Some(membrane) = item.as_membrane() else {
                self.items.push((level, item.clone()));
                continue;
            };
            self.items.push((level, membrane.around(Term::null())));
            let inside = Some(self.items.len() - 1);
            deeper(|| self.add(inside, &membrane.contents));
        }
        first
    }

    pub fn term(&self) -> Term {
        let mut contents: Vec<Vec<usize>> = vec![Vec::new(); self.items.len() + 1];
        for (at, (level, _)) in self.items.iter().enumerate() {
            contents[level.map_or(0, |level| level + 1)].push(at);
        }
        self.level(0, &contents)
    }

    fn level(&self, level: usize, contents: &[Vec<usize>]) -> Term {
        let items = contents[level]
            .iter()
            .map(|&at| match self.items[at].1.kind() {
                Kind::Membrane(own) => own.around(deeper(|| self.level(at + 1, contents))),
                _ => self.items[at].1.clone(),
            });
        Term::list(items.filter(|item| !item.is_null()))
    }

    pub(super) fn remove(&mut self, at: usize) {
        self.items[at].1 = Term::null();
    }

    /// Gives every occurrence of one link the name of another.
    pub(super) fn rename(&mut self, from: Link, to: Link) {
        let renaming = Renaming::of_links([(from, to)]);
        for (_, item) in &mut self.items {
            if item.own_links().contains(&from) {
                *item = renaming.term(item);
            }
        }
    }

    /// Puts another link at a port of an atom, and gives the one that was there.
    pub(super) fn rewire(&mut self, at: usize, port: usize, link: Link) -> Link {
        let Kind::Atom(mut atom) = self.items[at].1.kind().clone() else {
            unreachable!("only an atom has a port")
        };
        let old = std::mem::replace(&mut atom.links[port], link);
        self.items[at].1 = Kind::Atom(atom).into();
        old
    }

    fn changed(&self, change: impl FnOnce(&mut Sketch)) -> Term {
        let mut copy = self.clone();
        change(&mut copy);
        copy.term()
    }

    /// Processes with fewer items or with integers nearer to zero, the boldest first.
    pub fn smaller(self) -> impl Iterator<Item = Term> {
        let all = self.items.len();
        let widths = std::iter::successors(Some(all / 2), |own| Some(own / 2));
        let widths = widths.take_while(|width| *width > 1).chain([1]);
        let runs = widths.flat_map(move |n| (0..all).step_by(n).map(move |at| at..all.min(at + n)));
        let whole = self.clone();
        let cut = runs.map(move |run| whole.changed(|own| run.for_each(|at| own.remove(at))));
        cut.chain((0..all).flat_map(move |at| self.simpler(at)))
    }

    /// The ways to simplify one item.
    fn simpler(&self, at: usize) -> Vec<Term> {
        let (level, item) = &self.items[at];
        let atom = match item.kind() {
            Kind::Atom(atom) => atom,
            Kind::Membrane(_) => {
                return vec![self.changed(|own| {
                    let inside = own.items.iter_mut().filter(|own| own.0 == Some(at));
                    inside.for_each(|own| own.0 = *level);
                    own.remove(at);
                })];
            }
            _ => return Vec::new(),
        };
        let atoms = self.items.iter().map(|own| own.1.clone());
        let arguments = molecule(&Term::list(atoms), item);
        let mut found = vec![self.changed(|own| {
            let is_part = |own: &Term| {
                arguments
                    .items()
                    .any(|part| part.address() == own.address())
            };
            own.items
                .iter_mut()
                .filter(|own| is_part(&own.1))
                .for_each(|own| own.1 = Term::null());
        })];
        // An atom in a chain, such as a cell of a list, gives way to one of its arguments.
        if let [inner @ .., outer] = &atom.links[..] {
            found.extend(inner.iter().map(|link| {
                self.changed(|own| {
                    own.remove(at);
                    own.rename(*link, *outer);
                })
            }));
        }
        if let Name::Int(n) = &atom.name {
            let halves = std::iter::successors(Some(n.clone()), |own: &Integer| Some(own / 2));
            let steps = halves.take_while(|step| !step.is_zero()).take(70);
            let near = (1..=12u8)
                .map(|step| n.signum() * Integer::from(step))
                .filter(|step| (n - step).signum() == n.signum());
            let nearer = steps.chain(near).map(|step| n - step);
            found.extend(
                nearer
                    .chain((*n < Integer::ZERO).then(|| -n))
                    .map(|nearer| {
                        let simpler = Term::atom(Name::Int(nearer), atom.links.clone());
                        self.changed(|own| own.items[at].1 = simpler)
                    }),
            );
        }
        found
    }
}

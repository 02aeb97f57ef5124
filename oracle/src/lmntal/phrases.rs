//! Terms and rules as the renderers see them.

use std::fmt;
use std::sync::Arc;

use lmno_semantics::name::Link;
use lmno_semantics::print;
use lmno_semantics::rule::Rule;
use lmno_semantics::term::{Kind, Term};
use rustc_hash::FxHashMap;

use crate::picture::{Edge, Node, Picture, Shape};
use crate::tree::{Phrase, Syntax};

/// A term, exactly as the checker has it.
pub(crate) fn of_term(term: &Term) -> Phrase {
    Arc::new(Exact(term.clone()))
}

/// A process up to ≡, in term notation and without its rules.
pub(crate) fn of_state(process: &Term) -> Phrase {
    Arc::new(Compact(process.without_rules().sorted()))
}

pub(crate) fn of_rule(rule: &Rule) -> Phrase {
    Arc::new(rule.clone())
}

struct Exact(Term);
struct Compact(Term);

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_null() {
            f.write_str("()")
        } else {
            self.0.fmt(f)
        }
    }
}

impl Syntax for Exact {
    fn wrapped(&self, width: usize) -> String {
        if self.0.is_null() {
            self.to_string()
        } else {
            print::wrapped(&self.0, width)
        }
    }

    fn picture(&self) -> Option<Picture> {
        Some(picture(&self.0))
    }
}

impl fmt::Display for Compact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&print::compact(&self.0))
    }
}

impl Syntax for Compact {
    /// Kept on one line, so that a script can read a state back.
    fn wrapped(&self, _: usize) -> String {
        if self.0.is_null() {
            "()".into()
        } else {
            self.to_string()
        }
    }

    fn picture(&self) -> Option<Picture> {
        Some(picture(&self.0))
    }
}

impl Syntax for Rule {
    fn wrapped(&self, width: usize) -> String {
        print::wrapped_rule(self, width)
    }

    fn picture(&self) -> Option<Picture> {
        None
    }
}

fn picture(process: &Term) -> Picture {
    let mut picture = Picture::default();
    let mut open: FxHashMap<Link, (usize, Option<usize>)> = FxHashMap::default();
    let mut pending = vec![(None, process)];
    while let Some((parent, term)) = pending.pop() {
        let index = picture.nodes.len();
        let (shape, text) = match term.kind() {
            Kind::Null => continue,
            Kind::Par(p, q) => {
                pending.extend([(parent, q), (parent, p)]);
                continue;
            }
            Kind::Atom(atom) => {
                let ordered = atom.links.len() > 1 && atom.as_connector().is_none();
                for (port, link) in atom.links.iter().enumerate() {
                    let to = (index, ordered.then_some(port));
                    picture
                        .links
                        .extend(open.insert(*link, to).map(|from| Edge {
                            from,
                            to,
                            directed: false,
                        }));
                }
                (
                    Shape::Atom,
                    if atom.as_connector().is_some() {
                        "=".into()
                    } else {
                        atom.name.to_string()
                    },
                )
            }
            Kind::Membrane(m) => {
                pending.push((Some(index), &m.contents));
                (
                    Shape::Membrane,
                    m.name.map(|name| name.to_string()).unwrap_or_default(),
                )
            }
            Kind::Rule(rule) => (Shape::Rule, rule.to_string()),
            _ => (Shape::Atom, term.to_string()),
        };
        picture.nodes.push(Node {
            shape,
            text,
            parent,
            marked: false,
        });
    }
    for link in process.free_links() {
        picture.links.extend(open.get(&link).map(|from| Edge {
            from: *from,
            to: (picture.nodes.len(), None),
            directed: false,
        }));
        picture.nodes.push(Node {
            shape: Shape::FreeLink,
            text: link.to_string(),
            parent: None,
            marked: false,
        });
    }
    picture
}

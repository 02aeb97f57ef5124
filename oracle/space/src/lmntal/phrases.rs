//! Terms and rules as the renderers see them.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use lmno_figures::picture::Picture;
use lmno_figures::tree::{Phrase, Syntax};
use lmno_kernel::name::{Link, Name};
use lmno_kernel::program::Program;
use lmno_kernel::renaming::Renaming;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Atom, Kind, Term};
use lmno_syntax::{ProgramExt, TermExt, print};
use rustc_hash::FxHashMap;

use super::drawing::marked_picture;

/// A term, exactly as the checker has it.
pub fn of_term(term: &Term) -> Phrase {
    Arc::new(Exact(term.clone(), Vec::new()))
}

pub(super) fn of_rule(rule: &Rule) -> Phrase {
    Arc::new(Written(rule.clone()))
}

/// One side of a step, drawn with the part that the step rewrites marked.
pub(super) fn of_side(term: &Term, marks: Vec<bool>) -> Phrase {
    Arc::new(Exact(term.clone(), marks))
}

/// `[Y/X, $q/$p]`
pub(super) fn of_renaming(renaming: &Renaming) -> Phrase {
    let pairs = (renaming.0.iter()).map(|(old, new)| format!("{}/{old}", old.called(*new)));
    Arc::new(format!("[{}]", pairs.collect::<Vec<_>>().join(", ")))
}

/// The result of a match whose guard fails, which has none.
pub(super) fn undefined() -> Phrase {
    Arc::new("…".to_owned())
}

/// Writes states of a program in term notation, without their rules.
///
/// Two linked atoms with one port each can be written `a(b)` or `b(a)`. The name that the program mentions first goes outside.
pub(super) struct Speller(FxHashMap<Name, usize>);

fn unary(term: &Term) -> Option<(&Name, Link)> {
    match term.kind() {
        Kind::Atom(Atom { name, links }) if links.len() == 1 => Some((name, links[0])),
        _ => None,
    }
}

impl Speller {
    pub fn of(program: &Program) -> Speller {
        let rules = program.all_rules();
        let terms = [&program.process]
            .into_iter()
            .chain(rules.iter().flat_map(|rule| [&rule.head, &rule.body]));
        let mut ranks = FxHashMap::default();
        for (rank, (name, _)) in terms.flat_map(Term::parts).filter_map(unary).enumerate() {
            ranks.entry(name.clone()).or_insert(rank);
        }
        Speller(ranks)
    }

    pub fn state(&self, process: &Term) -> Phrase {
        Arc::new(Compact(self.outer_first(&process.without_rules().sorted())))
    }

    /// Of two such atoms, the printer makes the later one the argument.
    fn outer_first(&self, process: &Term) -> Term {
        let items = process
            .items()
            .map(|item| item.map(|inner| self.outer_first(inner)));
        let mut items: Vec<Term> = items.collect();
        let mut earlier = FxHashMap::default();
        for index in 0..items.len() {
            let Some((name, link)) = unary(&items[index]) else {
                continue;
            };
            let rank = self.0.get(name).copied().unwrap_or(usize::MAX);
            match earlier.insert(link, (index, rank)) {
                Some((other, other_rank)) if rank < other_rank => items.swap(other, index),
                _ => {}
            }
        }
        Term::list(items)
    }
}

struct Exact(Term, Vec<bool>);
struct Written(Rule);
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
    fn term(&self) -> Option<&dyn Any> {
        Some(&self.0)
    }

    fn wrapped(&self, width: usize) -> String {
        if self.0.is_null() {
            self.to_string()
        } else {
            print::wrapped(&self.0, width)
        }
    }

    fn picture(&self) -> Option<Picture> {
        Some(marked_picture(&self.0, &self.1, &[]))
    }
}

impl fmt::Display for Compact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&print::compact(&self.0))
    }
}

impl Syntax for Compact {
    fn invents_names(&self) -> bool {
        print::names_local_links(&self.0)
    }

    fn term(&self) -> Option<&dyn Any> {
        Some(&self.0)
    }

    /// Kept on one line, so that a script can read a state back.
    fn wrapped(&self, _: usize) -> String {
        if self.0.is_null() {
            "()".into()
        } else {
            self.to_string()
        }
    }

    fn picture(&self) -> Option<Picture> {
        Some(marked_picture(&self.0, &[], &[]))
    }
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Syntax for Written {
    fn term(&self) -> Option<&dyn Any> {
        Some(&self.0)
    }

    fn wrapped(&self, width: usize) -> String {
        print::wrapped_rule(&self.0, width)
    }

    fn is_rule(&self) -> bool {
        true
    }
}

//! What the searches and the printers do with terms and programs, and the kernel does not.

use lmno_kernel::name::{Name, Symbol};
use lmno_kernel::program::Program;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Atom, Kind, Term};
use rustc_hash::FxHashSet;

/// Questions about a term, and tidier forms of it.
pub trait TermExt {
    /// Whether there is a connector in this term, at any depth outside rules.
    fn has_connector(&self) -> bool;

    /// This term with its commas grouped to the left and its `()`s dropped, and with only the items that `keep` accepts.
    fn filtered(&self, keep: &impl Fn(&Term) -> bool) -> Term;

    /// This process with the items of each membrane in alphabetical order: atoms, then membranes, then rules.
    fn sorted(&self) -> Term;

    /// This process with the rules left out, at every depth.
    fn without_rules(&self) -> Term;
}

impl TermExt for Term {
    fn has_connector(&self) -> bool {
        self.parts().any(|part| part.as_connector().is_some())
    }

    fn filtered(&self, keep: &impl Fn(&Term) -> bool) -> Term {
        let kept = self.items().filter(|item| keep(item));
        Term::list(kept.map(|item| item.map(|inner| inner.filtered(keep))))
    }

    fn sorted(&self) -> Term {
        fn key(part: &Term) -> (u8, Option<&Name>, Option<Symbol>, usize) {
            match part.kind() {
                Kind::Atom(atom) => (0, Some(&atom.name), None, atom.links.len()),
                Kind::Membrane(m) => (1, None, m.name, 0),
                _ => (2, None, None, 0),
            }
        }
        let mut items: Vec<Term> = self.items().map(|item| item.map(Term::sorted)).collect();
        // The first few parts of a membrane tell it from most others.
        items.sort_by(|a, b| match (a.kind(), b.kind()) {
            (Kind::Membrane(_), Kind::Membrane(_)) => {
                a.parts().take(12).map(key).cmp(b.parts().take(12).map(key))
            }
            _ => key(a).cmp(&key(b)),
        });
        Term::list(items)
    }

    fn without_rules(&self) -> Term {
        if is_list_of(self, |item| matches!(item.kind(), Kind::Atom(_))) {
            return self.clone();
        }
        self.filtered(&|item| !matches!(item.kind(), Kind::Rule(_)))
    }
}

/// A term as a program, and the rules in it.
pub trait ProgramExt {
    /// Separates the top-level rules of `term` from the rest.
    fn split(term: &Term) -> Program;

    /// Every rule of the program: at the top, in membranes, and in other rules' bodies.
    fn all_rules(&self) -> Vec<Rule>;

    /// Whether any rule has a quantifier, which makes the program QLMNtal.
    fn has_quantifier(&self) -> bool;
}

impl ProgramExt for Program {
    fn split(term: &Term) -> Program {
        let rule = |item: &Term| item.as_rule().cloned();
        // The rules mostly stand last, and the process before them can be shared as it is.
        let mut front = term;
        while let Kind::Par(p, q) = front.kind()
            && rule(q).is_some()
        {
            front = p;
        }
        let process = match is_list_of(front, |item| rule(item).is_none()) {
            true => front.clone(),
            false => Term::list(front.items().filter(|item| rule(item).is_none()).cloned()),
        };
        Program {
            process,
            rules: term.items().filter_map(rule).collect(),
        }
    }

    fn all_rules(&self) -> Vec<Rule> {
        let rules_in = |term: &Term| -> Vec<Rule> {
            term.parts().filter_map(Term::as_rule).cloned().collect()
        };
        let mut rules = [self.rules.clone(), rules_in(&self.process)].concat();
        let mut next = 0;
        while let Some(rule) = rules.get(next) {
            rules.extend(rules_in(&rule.body));
            next += 1;
        }
        rules
    }

    fn has_quantifier(&self) -> bool {
        self.all_rules().iter().any(|rule| rule.has_quantifier())
    }
}

/// Each symbol `m` for which `name(m)` is written among the items of `contents`.
pub fn arguments_of(name: &str, contents: &Term) -> Vec<Symbol> {
    let unary = |item: &Term| match item.kind() {
        Kind::Atom(Atom {
            name: Name::Symbol(own),
            links,
        }) if links.len() == 1 => Some((*own, links[0])),
        _ => None,
    };
    let all = || contents.items().filter_map(unary);
    let links: FxHashSet<_> = all()
        .filter_map(|(own, link)| (own == name).then_some(link))
        .collect();
    let found = all().filter(|(own, link)| links.contains(link) && *own != name);
    found.map(|(own, _)| own).collect()
}

/// Whether `term` is already `P1, ..., Pn` as [`Term::list`] makes it, of items that `accept` accepts.
fn is_list_of(term: &Term, accept: impl Fn(&Term) -> bool) -> bool {
    let is_item = |term: &Term| !matches!(term.kind(), Kind::Null | Kind::Par(..)) && accept(term);
    let mut rest = term;
    while let Some((p, q)) = rest.operands() {
        if !is_item(q) {
            return false;
        }
        rest = p;
    }
    term.is_null() || is_item(rest)
}

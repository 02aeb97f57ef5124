//! What a body asks of the whole state: fusions and modules. The silent steps after it answer.

use super::modules;
use crate::name::{Name, Request, Symbol};
use crate::term::{Kind, Term};

/// `body` with a request to load beside the atoms that name a module that `is_defined`,
/// and, if it `fuses`, with a numbered request in place of each `><`, `>*<` and `>+<`.
pub fn with_requests(body: &Term, fuses: bool, is_defined: &dyn Fn(Symbol) -> bool) -> Term {
    let mut asking = Asking {
        fuses,
        is_defined,
        fusions: 0,
    };
    asking.level(body)
}

struct Asking<'a> {
    fuses: bool,
    is_defined: &'a dyn Fn(Symbol) -> bool,
    fusions: u32,
}

impl Asking<'_> {
    fn level(&mut self, contents: &Term) -> Term {
        let is_defined = self.is_defined;
        let mut named: Vec<Symbol> =
            (modules::named(contents).filter(|m| is_defined(*m))).collect();
        named.sort();
        named.dedup();
        let request = |module| Term::atom(Name::Request(Request::Load(module)), Vec::new());
        (named.into_iter().map(request)).fold(self.items(contents), Term::par)
    }

    fn items(&mut self, term: &Term) -> Term {
        match term.kind() {
            Kind::Atom(atom) if self.fuses && atom.links.len() == 2 => match atom.name {
                Name::Symbol(sign) if ["><", ">*<", ">+<"].contains(&&*sign) => {
                    self.fusions += 1;
                    let request = Request::Fuse(self.fusions, sign);
                    Term::atom(Name::Request(request), atom.links.clone())
                }
                _ => term.clone(),
            },
            Kind::Membrane(_) => term.map(|contents| self.level(contents)),
            _ => term.map(|operand| self.items(operand)),
        }
    }
}

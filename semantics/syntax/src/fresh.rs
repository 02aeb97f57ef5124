//! New names.

use lmno_kernel::name::{Ident, Symbol};
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// A supply of identifiers that differ from each other and from all that it was told to avoid.
#[derive(Clone, Debug, Default)]
pub struct Fresh {
    next: FxHashMap<Symbol, u32>,
    /// Large numbers are stepped over one by one, so that the counters stay small.
    large: FxHashSet<Ident>,
}

impl Fresh {
    /// Never hands out `used`.
    pub fn avoid(&mut self, used: Ident) {
        match used.number() {
            Some(100_000_000..) => drop(self.large.insert(used)),
            Some(number) => {
                let next = self.next.entry(used.stem()).or_insert(1);
                *next = (*next).max(number + 1);
            }
            None => {}
        }
    }

    /// A number from which on the names with this stem are unused.
    pub fn unused_from(&self, stem: Symbol) -> u32 {
        self.next.get(&stem).copied().unwrap_or(1)
    }

    /// A new name that resembles `model`: `X1` for `X`, then `X2`.
    pub fn like(&mut self, model: Ident) -> Ident {
        let mut stem = model.stem();
        if stem.ends_with(|c: char| c.is_ascii_digit() || c == '\'') {
            stem = stem
                .trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'')
                .into();
        }
        let next = self.next.entry(stem).or_insert(1);
        loop {
            let name = Ident::numbered(stem, *next);
            *next += 1;
            if !self.large.contains(&name) {
                return name;
            }
        }
    }

    /// Fresh names for all the variables of `templates`, as a copy made by (EQ) needs.
    pub fn renaming<'a>(&mut self, templates: impl IntoIterator<Item = &'a Term>) -> Renaming {
        let mut renaming = Renaming::default();
        for variable in templates.into_iter().flat_map(variables) {
            let has_letter = |name: &Ident| name.stem().contains(char::is_alphabetic);
            let model = || match (variable, variable.name().filter(has_letter)) {
                (_, Some(name)) => name,
                (Variable::Label(_), None) => Ident::new("M"),
                (Variable::Link(_) | Variable::Bundle(_), None) => Ident::new("L"),
                (Variable::Context(_) | Variable::RuleContext(_), None) => Ident::new("p"),
            };
            (renaming.0.entry(variable)).or_insert_with(|| self.like(model()));
        }
        renaming
    }
}

impl Extend<Ident> for Fresh {
    fn extend<I: IntoIterator<Item = Ident>>(&mut self, used: I) {
        used.into_iter().for_each(|name| self.avoid(name));
    }
}

//! The names of one rule, and the new names that its abbreviations need.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::Node;
use crate::fresh::Fresh;
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};

/// The names of one rule, or of the process around the rules.
#[derive(Default)]
pub struct Scope {
    pub fresh: Fresh,
    /// The context that each name in the guard stands for.
    pub typed: FxHashMap<Variable, Ident>,
    /// Outside rules: the names that are written with a `!` somewhere, and so are no links.
    pub hyperlinks: FxHashSet<Ident>,
    /// The written variable behind each one that was made from it.
    pub origins: FxHashMap<Variable, Variable>,
    /// The labels that are written, and those that are handed out as primed ones.
    labels: FxHashSet<Ident>,
    primed: FxHashMap<Option<Ident>, Ident>,
    /// How T becomes T', for each primed label and number of quantifiers around it.
    copies: FxHashMap<(Ident, usize), Renaming>,
    /// Whether something was left out for an error, which could make the rest seem wrong.
    pub spoiled: bool,
    /// How many quantifiers lie around what is being expanded.
    pub quantifiers: usize,
}

/// How deep a membrane may lie and still use a link name again. Each level costs a pass over its contents.
pub const LOCAL_DEPTH: usize = 64;

/// The names that occur in `terms` as often as two or more links would.
pub fn crowded(terms: &[&Term]) -> FxHashSet<Link> {
    let mut counts: FxHashMap<Link, usize> = FxHashMap::default();
    (terms.iter().flat_map(|term| term.links()))
        .for_each(|link| *counts.entry(link).or_default() += 1);
    counts.retain(|_, count| *count > 2 && *count % 2 == 0);
    counts.into_keys().collect()
}

/// A rule, and what it was made from.
pub struct Written<'n> {
    pub rule: Rule,
    pub node: &'n Node<'n>,
    /// The written variable behind each one that was made from it.
    pub origins: FxHashMap<Variable, Variable>,
    /// The written name of each link that was renamed in its body (reading 5).
    pub reused: Renaming,
    /// Whether it has errors other than violations.
    pub spoiled: bool,
}

impl Scope {
    /// The scope of a rule or of the whole text.
    pub fn of(node: &Node) -> Scope {
        let mut scope = Scope::default();
        for variable in node.descendants().filter_map(Node::variable) {
            scope.fresh.extend(variable.name());
            if let Variable::Label(quantifier) = variable {
                scope.labels.extend(quantifier.label);
            }
        }
        scope
    }

    /// A new name for `variable`, which messages will trace back to it.
    pub fn renamed(&mut self, variable: Variable) -> Option<Ident> {
        let name = match variable {
            Variable::Label(_) => return None,
            _ => variable.name()?,
        };
        let name = self.fresh.like(name);
        let origin = self.origins.get(&variable).copied().unwrap_or(variable);
        self.origins.insert(variable.called(name), origin);
        Some(name)
    }

    /// `term` with a new name for each `crowded` link in each membrane that has both its ends, as in
    /// `{a(X,X)}, {b(X,X)}`. Inner membranes go first. Only the outermost `depth` levels are looked at.
    pub fn localised(&mut self, term: &Term, crowded: &FxHashSet<Link>, depth: usize) -> Term {
        match term.kind() {
            _ if crowded.is_empty() || depth == 0 => term.clone(),
            Kind::Membrane(_) => term.map(|contents| {
                let contents = self.localised(contents, crowded, depth - 1);
                let counts = contents.link_counts().into_iter();
                let local = counts.filter(|(link, count)| *count == 2 && crowded.contains(link));
                let renamed =
                    local.filter_map(|(link, _)| Some((link, self.renamed(Variable::Link(link))?)));
                Renaming::of_links(renamed).term(&contents)
            }),
            _ => term.map(|operand| self.localised(operand, crowded, depth)),
        }
    }

    /// The l' of Table 2: `M'` for `M`, `_'` for the empty label, and more primes if those are taken.
    pub fn primed(&mut self, label: Option<Ident>) -> Ident {
        *self.primed.entry(label).or_insert_with(|| {
            let mut name = label.map_or("_".to_owned(), |label| label.to_string());
            loop {
                name.push('\'');
                if self.labels.insert(Ident::new(&name)) {
                    return Ident::new(&name);
                }
            }
        })
    }

    /// What makes the T' of Table 2, alike in every template of one primed label.
    pub fn renaming(&mut self, template: &Term, primed: Ident) -> &Renaming {
        let key = (primed, self.quantifiers);
        let mut renaming = self.copies.remove(&key).unwrap_or_default();
        for variable in variables(template) {
            if !renaming.0.contains_key(&variable) {
                let name = self.renamed(variable);
                renaming.0.extend(name.map(|name| (variable, name)));
            }
        }
        self.copies.entry(key).or_insert(renaming)
    }
}

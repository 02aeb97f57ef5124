//! The names of one rule, and the new names that its abbreviations need.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Node, Shape};
use crate::fresh::Fresh;
use lmno_kernel::name::Ident;
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Quantifier, Term};

/// The names of one rule, or of the process around the rules.
#[derive(Default)]
pub struct Scope {
    pub fresh: Fresh,
    /// The context that each name in the guard stands for.
    pub typed: FxHashMap<Variable, Ident>,
    /// The names that are written with a `!` outside a guard, and so are no links.
    pub hyperlinks: FxHashSet<Ident>,
    /// The contexts that are spelled, and those that are named after links.
    pub contexts: FxHashSet<Ident>,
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
        // A history in a guard may hold a hyperlink of the state, whatever the rule's links are called.
        let guard = matches!(node.shape, Shape::Rule(_)).then(|| node.children[2].span());
        let is_guard = |node: &Node| {
            guard
                .as_ref()
                .is_some_and(|own| own.contains(&node.span().start))
        };
        for node in node.descendants() {
            let Some(variable) = node.variable() else {
                continue;
            };
            scope.fresh.extend(variable.name());
            match (variable, node.shape) {
                (Variable::Label(quantifier), _) => scope.labels.extend(quantifier.label),
                (Variable::Context(name), _) => _ = scope.contexts.insert(name),
                (Variable::Link(name), Shape::Hyperlink(_)) if !is_guard(node) => {
                    _ = scope.hyperlinks.insert(name)
                }
                _ => {}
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

    /// The context that a link name stands for: `$n` for `N`, unless that is taken.
    pub fn typed_link(&mut self, name: &str) -> Ident {
        let link = Variable::Link(Ident::new(name));
        *self.typed.entry(link).or_insert_with(|| {
            let lowercase = name
                .trim_start_matches('_')
                .replace('\'', "")
                .to_lowercase();
            let mut context = match lowercase.starts_with(char::is_lowercase) {
                true => Ident::new(&lowercase),
                false => Ident::new(&format!("v{lowercase}")),
            };
            while self.origins.contains_key(&Variable::Context(context))
                || !self.contexts.insert(context)
            {
                context = self.fresh.like(context);
            }
            self.fresh.avoid(context);
            self.origins.insert(Variable::Context(context), link);
            context
        })
    }

    /// The l' of Table 2: `M'` for `M`, `_'` for the empty label, and more primes if those are taken.
    /// With it comes the quantifier under that label, which messages will trace back to the `written` one.
    pub fn primed(&mut self, written: Quantifier) -> (Ident, Quantifier) {
        let label = written.label;
        let primed = *self.primed.entry(label).or_insert_with(|| {
            let mut name = label.map_or("_".to_owned(), |label| label.to_string());
            loop {
                name.push('\'');
                if self.labels.insert(Ident::new(&name)) {
                    return Ident::new(&name);
                }
            }
        });
        let label = Some(primed);
        let own = Quantifier { label, ..written };
        self.origins
            .insert(Variable::Label(own), Variable::Label(written));
        (primed, own)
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

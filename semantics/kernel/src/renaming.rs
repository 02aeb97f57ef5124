//! Renaming the links, contexts and labels of a term or a rule.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::name::{Ident, Link};
use crate::rule::RuleParts;
use crate::term::{Context, Form, Kind, Quantifier, Term};
use lmno_budget::deeper;

/// A name that can be changed without changing what a rule means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    Link(Link),
    Context(Ident),
    RuleContext(Ident),
    Bundle(Ident),
    /// The label of this one quantifier. Others that share the label are unrelated to it.
    Label(Quantifier),
}

impl Variable {
    /// How it is spelled; `None` for the empty label.
    pub fn name(self) -> Option<Ident> {
        match self {
            Variable::Link(name)
            | Variable::Context(name)
            | Variable::RuleContext(name)
            | Variable::Bundle(name) => Some(name),
            Variable::Label(quantifier) => quantifier.label,
        }
    }

    /// The same kind of variable under another name.
    pub fn called(self, name: Ident) -> Variable {
        match self {
            Variable::Link(_) => Variable::Link(name),
            Variable::Context(_) => Variable::Context(name),
            Variable::RuleContext(_) => Variable::RuleContext(name),
            Variable::Bundle(_) => Variable::Bundle(name),
            Variable::Label(q) => Variable::Label(Quantifier {
                label: Some(name),
                ..q
            }),
        }
    }
}

/// Every occurrence of a variable, from left to right. A nested rule's variables are its own.
pub fn variables(term: &Term) -> impl Iterator<Item = Variable> {
    term.parts().flat_map(|part| {
        let mut found: SmallVec<[Variable; 4]> = SmallVec::new();
        match part.kind() {
            Kind::Atom(atom) => found.extend(atom.links.iter().copied().map(Variable::Link)),
            Kind::Context(context) => {
                found.push(Variable::Context(context.name));
                found.extend(context.links.iter().copied().map(Variable::Link));
                if let Form::Bundle(bundle) = context.form {
                    found.push(Variable::Bundle(bundle));
                }
            }
            Kind::RuleContext(name) => found.push(Variable::RuleContext(*name)),
            Kind::Aggregate(_, bundles) => {
                found.extend(bundles.iter().copied().map(Variable::Bundle))
            }
            Kind::Quantified(quantifier, _) => found.push(Variable::Label(*quantifier)),
            Kind::Null | Kind::Par(..) | Kind::Membrane(_) | Kind::Rule(_) => {}
        }
        found
    })
}

/// New names for some variables, given all at once. The others keep theirs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Renaming(pub IndexMap<Variable, Ident, FxBuildHasher>);

impl Renaming {
    /// The renaming of each first link to the second.
    pub fn of_links(pairs: impl IntoIterator<Item = (Link, Link)>) -> Renaming {
        Renaming(
            pairs
                .into_iter()
                .map(|(from, to)| (Variable::Link(from), to))
                .collect(),
        )
    }

    /// The new name of `name`, as a variable of the given kind.
    pub fn name(&self, kind: fn(Ident) -> Variable, name: Ident) -> Ident {
        self.0.get(&kind(name)).copied().unwrap_or(name)
    }

    /// The quantifier under its new label.
    pub fn quantifier(&self, quantifier: Quantifier) -> Quantifier {
        let label = self.0.get(&Variable::Label(quantifier)).copied();
        Quantifier {
            label: label.or(quantifier.label),
            ..quantifier
        }
    }

    /// The renamed term.
    pub fn term(&self, term: &Term) -> Term {
        if self.0.is_empty() {
            return term.clone();
        }
        let all = |kind: fn(Ident) -> Variable, names: &[Ident]| -> Vec<Ident> {
            names.iter().map(|name| self.name(kind, *name)).collect()
        };
        match term.kind() {
            Kind::Atom(atom) => Term::atom(atom.name.clone(), all(Variable::Link, &atom.links)),
            Kind::Context(context) => Kind::Context(Context {
                name: self.name(Variable::Context, context.name),
                links: all(Variable::Link, &context.links),
                form: match context.form {
                    Form::Bundle(bundle) => Form::Bundle(self.name(Variable::Bundle, bundle)),
                    form => form,
                },
            })
            .into(),
            Kind::RuleContext(name) => {
                Kind::RuleContext(self.name(Variable::RuleContext, *name)).into()
            }
            Kind::Aggregate(name, bundles) => {
                Kind::Aggregate(name.clone(), all(Variable::Bundle, bundles)).into()
            }
            Kind::Quantified(q, t) => {
                Kind::Quantified(self.quantifier(*q), deeper(|| self.term(t))).into()
            }
            Kind::Null | Kind::Par(..) | Kind::Membrane(_) | Kind::Rule(_) => {
                term.map(|t| self.term(t))
            }
        }
    }

    /// The renamed rule.
    pub fn rule(&self, rule: &RuleParts) -> RuleParts {
        RuleParts {
            name: rule.name,
            head: self.term(&rule.head),
            guard: rule.guard.iter().map(|c| c.renamed(self)).collect(),
            body: self.term(&rule.body),
            history: rule.history.clone(),
            role: rule.role,
        }
    }
}

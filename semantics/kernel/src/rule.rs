//! Rules, and when two of them are the same process.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxBuildHasher;

use crate::guard::{Constraint, Value};
use crate::name::{Ident, Symbol};
use crate::renaming::{Renaming, Variable, variables};
use crate::role::Role;
use crate::term::Term;

/// The parts of `name @@ head :- guard | body`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct RuleParts {
    pub name: Option<Symbol>,
    pub head: Term,
    /// In an order that the constraints' modes allow.
    pub guard: Vec<Constraint>,
    pub body: Term,
    /// The tuples that this copy of the rule has been applied to, for `uniq`.
    pub history: BTreeSet<Vec<Value>>,
    pub role: Role,
}

/// A rule. Cloning shares it.
///
/// Rules are equal when they differ only in the names of links, contexts and labels.
#[derive(Clone, Debug)]
pub struct Rule(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    parts: RuleParts,
    /// The parts with their variables numbered by first occurrence, and the hash of that.
    numbered: OnceLock<(u64, RuleParts)>,
    /// Set once `wellformed` has accepted it.
    well_formed: OnceLock<()>,
}

impl RuleParts {
    /// Every occurrence of a link, context, bundle or quantifier in the head, the guard and the body.
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        let guard = self.guard.iter().flat_map(Constraint::variables);
        variables(&self.head)
            .chain(guard)
            .chain(variables(&self.body))
    }

    /// Whether its history holds a hyperlink.
    pub fn remembers_hyperlinks(&self) -> bool {
        let mut hyperlinks = self.history.iter().flatten().flat_map(Value::hyperlinks);
        hyperlinks.next().is_some()
    }

    /// Whether the rule itself has a quantifier.
    pub fn has_quantifier(&self) -> bool {
        self.variables()
            .any(|variable| matches!(variable, Variable::Label(_)))
    }
}

impl Rule {
    /// `head :- body`.
    pub fn new(head: Term, body: Term) -> Rule {
        RuleParts {
            head,
            body,
            ..RuleParts::default()
        }
        .into()
    }

    pub(crate) fn well_formed(&self) -> &OnceLock<()> {
        &self.0.well_formed
    }

    /// The address of this shared rule, the same for all its clones.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// This copy of the rule after it has been applied with these `uniq` tuples.
    pub fn remembering(&self, tuples: &[Vec<Value>]) -> Rule {
        if tuples.is_empty() {
            return self.clone();
        }
        let mut parts = RuleParts::clone(self);
        parts.history.extend(tuples.iter().cloned());
        parts.into()
    }

    fn numbered(&self) -> &(u64, RuleParts) {
        self.0.numbered.get_or_init(|| {
            let stem = Symbol::from("V");
            let mut numbers = Renaming::default();
            for variable in self.variables() {
                let next = Ident::numbered(stem, numbers.0.len() as u32);
                numbers.0.entry(variable).or_insert(next);
            }
            let parts = numbers.rule(self);
            (FxBuildHasher.hash_one(&parts), parts)
        })
    }
}

impl From<RuleParts> for Rule {
    fn from(parts: RuleParts) -> Rule {
        Rule(Arc::new(Shared {
            parts,
            numbered: OnceLock::new(),
            well_formed: OnceLock::new(),
        }))
    }
}

impl Deref for Rule {
    type Target = RuleParts;

    fn deref(&self) -> &RuleParts {
        &self.0.parts
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Rule) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.numbered() == other.numbered()
    }
}

impl Eq for Rule {}

impl Hash for Rule {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.numbered().0);
    }
}

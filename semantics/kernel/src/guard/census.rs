//! What a guard can ask about the hyperlinks of the whole state (reading 29).

use rustc_hash::FxHashMap;

use super::Value;
use crate::name::{Hyperlink, Ident, Name};
use crate::term::{Kind, Term};

/// The number of ends of each hyperlink of a state. One that only a history holds has none.
#[derive(Clone, Debug, Default)]
pub struct Census(FxHashMap<Ident, usize>);

impl Census {
    pub fn of(state: &Term) -> Census {
        let mut counts = FxHashMap::default();
        for part in state.parts() {
            if let Some(end) = part.as_end() {
                *counts.entry(end.id).or_insert(0) += 1;
            } else if let Kind::Rule(rule) = part.kind() {
                for remembered in rule.history.iter().flatten().flat_map(Value::hyperlinks) {
                    counts.entry(remembered.id).or_insert(0);
                }
            }
        }
        Census(counts)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `num(H)`
    pub fn ends(&self, hyperlink: &Hyperlink) -> usize {
        self.0.get(&hyperlink.id).copied().unwrap_or(0)
    }

    /// Whether a history holds a hyperlink that has no end.
    pub fn has_dead(&self) -> bool {
        self.0.values().any(|ends| *ends == 0)
    }

    /// The first of `!H1`, `!H2`, … that the state does not have, after `skipped` others.
    pub(super) fn fresh(&self, skipped: usize, attribute: Option<Name>) -> Option<Name> {
        let stem = "H".into();
        let all = (1..).map(|number| Ident::numbered(stem, number));
        let id = all.filter(|id| !self.0.contains_key(id)).nth(skipped)?;
        let attribute = attribute.map(Into::into);
        Some(Name::Hyperlink(Hyperlink { id, attribute }))
    }
}

//! Steps, as changes to a bag.

use std::ops::Range;

use lmno_budget::Limit;

use crate::label::Tag;
use crate::machine::Machine;
use crate::rules::{History, RuleCopy, RuleSet};
use crate::state::{Bag, Change, Entry};

/// Some consecutive items of a vector.
#[derive(Clone, Copy, Default)]
pub struct Span(u32, u32);

impl Span {
    /// The items from `start` to the end of `items`.
    pub fn since<T>(start: usize, items: &[T]) -> Span {
        Span(start as u32, items.len() as u32)
    }

    /// Appends these items of `old` to `new`, and says where they are there.
    pub fn copy<T: Copy>(self, old: &[T], new: &mut Vec<T>) -> Span {
        let start = new.len();
        new.extend_from_slice(&old[self.range()]);
        Span::since(start, new)
    }

    pub fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }

    pub fn is_empty(self) -> bool {
        self.0 == self.1
    }
}

/// What a step does to any bag that holds the molecules that it needs.
#[derive(Clone, Copy, Default)]
pub struct Outcome {
    changes: Span,
    /// The rules that it adds.
    added: RuleSet,
    /// The modules that it loads.
    loads: Span,
    /// The rule that took it and its new history, if that changes.
    pub aged: Option<(RuleCopy, History)>,
    /// Whether it is one of endlessly many.
    pub endless: bool,
}

/// The outcomes worked out so far.
#[derive(Default)]
pub struct Outcomes {
    pub all: Vec<Outcome>,
    changes: Vec<Change>,
    loads: Vec<u32>,
}

impl Outcomes {
    /// Notes a step that turns the molecules `old` into the molecules and rules of `new`, and loads some modules.
    pub fn push(
        &mut self,
        old: &[Entry],
        new: &Bag,
        loads: impl IntoIterator<Item = u32>,
    ) -> &mut Outcome {
        let (changes, loaded, at) = (self.changes.len(), self.loads.len(), self.all.len());
        new.changes_from(old, &mut self.changes);
        self.loads.extend(loads);
        self.all.push(Outcome {
            changes: Span::since(changes, &self.changes),
            added: new.rules,
            loads: Span::since(loaded, &self.loads),
            ..Outcome::default()
        });
        &mut self.all[at]
    }

    /// The outcomes from `start` on, after dropping repeated ones.
    pub fn distinct_since(&mut self, start: usize) -> Span {
        if self.all.len() - start < 2 {
            return Span::since(start, &self.all);
        }
        let key = |o: &Outcome| {
            (
                &self.changes[o.changes.range()],
                o.added,
                &self.loads[o.loads.range()],
                o.aged,
                o.endless,
            )
        };
        self.all[start..].sort_unstable_by(|a, b| key(a).cmp(&key(b)));
        let mut kept = start;
        for at in start..self.all.len() {
            if kept == start || key(&self.all[kept - 1]) != key(&self.all[at]) {
                self.all[kept] = self.all[at];
                kept += 1;
            }
        }
        self.all.truncate(kept);
        Span::since(start, &self.all)
    }

    /// Appends the encoding of what `outcome` turns `old` into, in a membrane with this name and these rules.
    #[inline]
    pub fn apply(
        &self,
        outcome: &Outcome,
        (membrane, old): (Tag, &Bag),
        machine: &Machine,
        output: &mut Vec<u8>,
    ) -> Result<(), Limit> {
        let mut rules = membrane.value as RuleSet;
        if let Some((rule, history)) = outcome.aged {
            rules = machine.rules.with_history(rules, rule, history);
        }
        rules = machine.rules.union(rules, outcome.added);
        for module in outcome.loads.range() {
            rules = machine.with_module(rules, membrane.label, self.loads[module]);
        }
        old.write_changed(rules, &self.changes[outcome.changes.range()], output)
    }

    /// Takes over some outcomes of `other`.
    pub fn adopt(&mut self, other: &Outcomes, span: Span) -> Span {
        let start = self.all.len();
        for outcome in &other.all[span.range()] {
            self.all.push(Outcome {
                changes: outcome.changes.copy(&other.changes, &mut self.changes),
                loads: outcome.loads.copy(&other.loads, &mut self.loads),
                ..*outcome
            });
        }
        Span::since(start, &self.all)
    }

    pub fn clear(&mut self) {
        self.all.clear();
        self.changes.clear();
        self.loads.clear();
    }
}

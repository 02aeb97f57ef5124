//! The rules that a membrane holds, with their `uniq` histories, as interned values.

use crate::faults::{Planted, planted};
pub use crate::graph::RuleSet;
use crate::intern::Interner;
use crate::label::Tag;
use crate::value::Value;

/// The number of a set of tuples.
pub type History = u32;

pub const NO_RULES: RuleSet = 0;
pub const NO_HISTORY: History = 0;

/// One copy of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleCopy {
    /// Its position among the compiled rules.
    pub code: u32,
    pub history: History,
}

/// A set of tuple numbers, split by their bits from the lowest up.
///
/// A set has only one such shape, so equal histories get one number, and
/// adding a tuple shares all but one path with the old history.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Trie {
    Empty,
    One(u32),
    Split([History; 2]),
}

/// Every multiset of rules and every history met so far.
pub struct RuleSets {
    sets: Interner<Box<[RuleCopy]>>,
    tries: Interner<Trie>,
    tuples: Interner<Box<[Value]>>,
    fault: Planted,
}

impl RuleSets {
    pub fn new(fault: Planted) -> RuleSets {
        let store = RuleSets {
            sets: Interner::default(),
            tries: Interner::default(),
            tuples: Interner::default(),
            fault,
        };
        store.set(Vec::new());
        store.trie(Trie::Empty);
        store
    }

    pub fn set(&self, mut copies: Vec<RuleCopy>) -> RuleSet {
        if !planted!(self.fault, RuleOrderCounts) {
            copies.sort_unstable();
        }
        if planted!(self.fault, EqualRulesMerge) {
            copies.dedup();
        }
        self.sets.intern(&copies[..], || copies[..].into())
    }

    /// The members of `set`, with equal ones next to each other.
    pub fn members(&self, set: RuleSet) -> &[RuleCopy] {
        &self.sets[set]
    }

    /// The members of `set`, each once.
    pub fn distinct(&self, set: RuleSet) -> impl Iterator<Item = RuleCopy> {
        self.members(set).chunk_by(|a, b| a == b).map(|run| run[0])
    }

    pub fn union(&self, a: RuleSet, b: RuleSet) -> RuleSet {
        match (a, b) {
            (NO_RULES, only) | (only, NO_RULES) => only,
            _ => self.set([self.members(a), self.members(b)].concat()),
        }
    }

    /// `set` after one `copy` in it has got a new history.
    pub fn with_history(&self, set: RuleSet, copy: RuleCopy, history: History) -> RuleSet {
        if history == copy.history {
            return set;
        }
        let mut copies = self.members(set).to_vec();
        if let Some(found) = copies.iter_mut().find(|member| **member == copy) {
            found.history = history;
        }
        self.set(copies)
    }

    fn trie(&self, trie: Trie) -> History {
        self.tries.intern(&trie, || trie)
    }

    /// The number of a tuple.
    pub fn tuple(&self, values: &[Value]) -> u32 {
        self.tuples.intern(values, || values.into())
    }

    /// The tuple with this number.
    pub fn values(&self, tuple: u32) -> &[Value] {
        &self.tuples[tuple]
    }

    /// `set` with the end `new` in place of `old` in all its histories.
    pub fn renamed(&self, set: RuleSet, old: Tag, new: Tag) -> RuleSet {
        let rename = |value: &Value| value.renamed(|end| if end == old { new } else { end });
        let copies = self.members(set).iter().map(|&copy| {
            let tuples = self.tuples(copy.history);
            if !(tuples.iter().copied().flatten().flat_map(Value::ends)).any(|end| end == old) {
                return copy;
            }
            let history = tuples.into_iter().fold(NO_HISTORY, |history, tuple| {
                self.remember(history, &tuple.iter().map(rename).collect::<Vec<Value>>())
            });
            RuleCopy { history, ..copy }
        });
        self.set(copies.collect())
    }

    /// Whether `history` holds the tuple.
    pub fn remembers(&self, mut history: History, values: &[Value]) -> bool {
        let tuple = self.tuple(values);
        let mut bits = tuple;
        while let Trie::Split(halves) = self.tries[history] {
            history = halves[bits as usize % 2];
            bits /= 2;
        }
        self.tries[history] == Trie::One(tuple)
    }

    /// `history` with the tuple added.
    pub fn remember(&self, history: History, values: &[Value]) -> History {
        self.insert(history, self.tuple(values), 0)
    }

    fn insert(&self, history: History, tuple: u32, bit: u32) -> History {
        let side = |tuple: u32| (tuple >> bit) as usize % 2;
        let mut halves = [NO_HISTORY; 2];
        match self.tries[history] {
            Trie::Empty => return self.trie(Trie::One(tuple)),
            Trie::One(other) if other == tuple => return history,
            Trie::One(other) => halves[side(other)] = history,
            Trie::Split(both) => halves = both,
        }
        halves[side(tuple)] = self.insert(halves[side(tuple)], tuple, bit + 1);
        self.trie(Trie::Split(halves))
    }

    /// The tuples of `history`.
    pub fn tuples(&self, history: History) -> Vec<&[Value]> {
        match self.tries[history] {
            Trie::Empty => Vec::new(),
            Trie::One(tuple) => vec![&self.tuples[tuple]],
            Trie::Split([even, odd]) => [self.tuples(even), self.tuples(odd)].concat(),
        }
    }
}

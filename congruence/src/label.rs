//! What a node of a graph is, as one machine word.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use indexmap::IndexMap;
use lmno_kernel::name::{Integer, Link, Name, Symbol};
use lmno_kernel::rule::Rule;
use rustc_hash::FxBuildHasher;

/// What a [`Label`] stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// An atom other than a connector.
    Atom(Name),
    Membrane(Option<Symbol>),
    Rule(Rule),
    /// The far end of a free link.
    Free(Link),
    Connector,
}

/// The sorts of node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Atom,
    Membrane,
    Rule,
    Free,
    Connector,
    /// A node that was removed.
    Gone,
}

/// A [`Meaning`], interned. Labels of one table are equal exactly when their meanings are.
///
/// The low 3 bits are a tag. The rest is a small integer, or a hash of the meaning above two flags and its
/// index in the table, so that the order of labels does not depend on which thread met one first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(u64);

const SMALL_INT: u64 = 0;
const INDEX_MASK: u64 = (1 << 27) - 1;
const HYPERLINKS: u64 = 1 << 30;
const ROLE: u64 = 1 << 31;

impl Label {
    pub(crate) const CONNECTOR: Label = Label(5);
    pub(crate) const GONE: Label = Label(6);
    pub(crate) const ROOT: Label = Label(2);

    pub fn class(self) -> Class {
        match self.0 & 7 {
            0 | 1 => Class::Atom,
            2 => Class::Membrane,
            3 => Class::Rule,
            4 => Class::Free,
            5 => Class::Connector,
            _ => Class::Gone,
        }
    }

    /// Whether this is an integer of up to 61 bits.
    pub fn is_number(self) -> bool {
        self.0 & 7 == SMALL_INT
    }

    /// Whether this is an end of a hyperlink, or a rule whose history holds one.
    pub fn has_hyperlinks(self) -> bool {
        !self.is_number() && self.0 & HYPERLINKS != 0
    }

    /// Whether this concerns the whole state: it [has hyperlinks](Label::has_hyperlinks), or is a request or a rule with a role.
    pub fn is_marked(self) -> bool {
        !self.is_number() && self.0 & (HYPERLINKS | ROLE) != 0
    }

    pub(crate) fn bits(self) -> u64 {
        self.0
    }

    /// A hash that does not depend on when the label was made.
    pub(crate) fn colour(self) -> u64 {
        match self.is_number() {
            true => self.0,
            false => self.0 & !(INDEX_MASK << 3),
        }
    }

    fn small(n: i64) -> Option<Label> {
        let shifted = n.checked_mul(8)?;
        Some(Label(shifted as u64 | SMALL_INT))
    }

    /// A short number from which [`Table::expand`] gives this label back.
    pub(crate) fn compressed(self) -> u64 {
        match self.0 & 7 {
            SMALL_INT => {
                let n = self.0 as i64 >> 3;
                ((n << 1 ^ n >> 63) as u64) << 1 | 1
            }
            5 => 0,
            _ => ((self.0 >> 3 & INDEX_MASK) + 1) << 1,
        }
    }
}

type Entries = IndexMap<Meaning, Label, FxBuildHasher>;

/// The labels of one program's states. Threads share it.
#[derive(Debug, Default)]
pub struct Labels {
    entries: RwLock<Entries>,
    any_marked: AtomicBool,
}

/// A view of [`Labels`] for looking many up. No label may be added while it lives.
pub(crate) struct Table<'a>(RwLockReadGuard<'a, Entries>);

impl Labels {
    pub fn label(&self, meaning: Meaning) -> Label {
        let tag = match &meaning {
            Meaning::Connector => return Label::CONNECTOR,
            Meaning::Atom(Name::Int(n)) => match i64::try_from(n).ok().and_then(Label::small) {
                Some(small) => return small,
                None => 1,
            },
            Meaning::Atom(_) => 1,
            Meaning::Membrane(_) => 2,
            Meaning::Rule(_) => 3,
            Meaning::Free(_) => 4,
        };
        if let Some(label) = self.table().0.get(&meaning) {
            return *label;
        }
        let hash = crate::mix(FxBuildHasher.hash_one(&meaning), 0) >> 32;
        let flags = match &meaning {
            Meaning::Atom(Name::Hyperlink(_)) => HYPERLINKS,
            Meaning::Atom(Name::Request(_)) => ROLE,
            Meaning::Rule(rule) if rule.remembers_hyperlinks() => HYPERLINKS,
            Meaning::Rule(rule) if !rule.role.is_plain() => ROLE,
            _ => 0,
        };
        self.any_marked.fetch_or(flags != 0, Ordering::Relaxed);
        let mut entries = self.entries.write().unwrap_or_else(PoisonError::into_inner);
        let index = entries.len() as u64;
        *entries
            .entry(meaning)
            .or_insert(Label(hash << 32 | flags | index << 3 | tag))
    }

    /// Whether any label so far [is marked](Label::is_marked).
    pub fn any_marked(&self) -> bool {
        self.any_marked.load(Ordering::Relaxed)
    }

    /// The label of an atom with this name and this many links.
    pub fn of_atom(&self, name: &Name, arity: usize) -> Label {
        if arity == 2 && name.is_connector() {
            Label::CONNECTOR
        } else {
            self.label(Meaning::Atom(name.clone()))
        }
    }

    pub fn meaning(&self, label: Label) -> Meaning {
        match label.0 & 7 {
            SMALL_INT => Meaning::Atom(Name::Int(Integer::from(label.0 as i64 >> 3))),
            5.. => Meaning::Connector,
            _ => self.table().entry(label.0 >> 3 & INDEX_MASK).0.clone(),
        }
    }

    pub(crate) fn table(&self) -> Table<'_> {
        Table(self.entries.read().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Table<'_> {
    fn entry(&self, index: u64) -> (&Meaning, &Label) {
        self.0
            .get_index(index as usize)
            .expect("a label is used only with the table that made it")
    }

    pub(crate) fn expand(&self, compressed: u64) -> Label {
        match (compressed & 1, compressed >> 1) {
            (1, zigzag) => Label((((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64)) << 3) as u64),
            (_, 0) => Label::CONNECTOR,
            (_, index) => *self.entry(index - 1).1,
        }
    }
}

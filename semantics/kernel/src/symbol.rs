//! Interned strings.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use serde::Deserialize;

/// A string that is stored once and for good. It compares in one step, and sorts and hashes by its
/// text, so no result depends on the order in which symbols were made.
#[derive(Clone, Copy, Deserialize)]
#[serde(from = "String")]
pub struct Symbol(&'static Spelling);

struct Spelling {
    hash: u64,
    text: Box<str>,
}

/// Several, so that threads seldom wait. They start empty, which keeps a short run short.
static TABLES: [Mutex<HashTable<Symbol>>; 32] = [const { Mutex::new(HashTable::new()) }; 32];

impl Symbol {
    /// Its text.
    pub fn as_str(self) -> &'static str {
        &self.0.text
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Symbol {
        let hash = FxBuildHasher.hash_one(text);
        let table = &TABLES[(hash >> 32) as usize % TABLES.len()];
        let mut table = table.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = table.entry(hash, |known| known.as_str() == text, |known| known.0.hash);
        let text = || text.into();
        let new = || Symbol(Box::leak(Box::new(Spelling { hash, text: text() })));
        *entry.or_insert_with(new).get()
    }
}

impl From<String> for Symbol {
    fn from(text: String) -> Symbol {
        text.as_str().into()
    }
}

impl Deref for Symbol {
    type Target = str;

    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Symbol) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl PartialEq<&str> for Symbol {
    fn eq(&self, text: &&str) -> bool {
        self.as_str() == *text
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Symbol) -> Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Symbol) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

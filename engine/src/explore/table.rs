//! The states found so far.

use crate::intern::{Digest, Numbers};

/// Byte strings, end to end.
#[derive(Default)]
pub struct Strings {
    pub bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Strings {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, at: usize) -> &[u8] {
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[at]]
    }

    /// Makes a string of the bytes added since the last one.
    #[inline]
    pub fn finish(&mut self) {
        self.ends.push(self.bytes.len());
    }

    #[inline]
    pub fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.finish();
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }
}

/// Where a state is stored.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address {
    pub shard: u32,
    pub position: u32,
}

/// The states whose digests pick one shard.
#[derive(Default)]
pub struct Shard {
    numbers: Numbers,
    pub states: Strings,
}

impl Shard {
    #[inline]
    pub fn find(&self, digest: Digest, state: &[u8]) -> Option<u32> {
        self.numbers.find(digest, |position| {
            self.states.get(position as usize) == state
        })
    }

    /// Stores a state that [`Shard::find`] did not find.
    pub fn insert(&mut self, digest: Digest, state: &[u8]) -> u32 {
        let position = self.states.len() as u32;
        self.states.push(state);
        self.numbers.insert(digest, position);
        position
    }
}

/// Some states to expand, with their encodings at hand.
#[derive(Default)]
pub struct Batch {
    pub addresses: Vec<Address>,
    pub states: Strings,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.addresses.len()
    }

    /// Whether it is enough for one thread at a time. Large states tend to have many successors.
    pub fn is_full(&self) -> bool {
        self.len() >= 32 || self.states.bytes.len() >= 2048
    }

    pub fn push(&mut self, address: Address, state: &[u8]) {
        self.addresses.push(address);
        self.states.push(state);
    }

    pub fn clear(&mut self) {
        self.addresses.clear();
        self.states.clear();
    }
}

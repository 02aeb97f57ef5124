//! The states found so far.
//!
//! Each thread writes its states to pages of its own, and any thread may read them. An encoding is
//! padded with zeros to whole words. Only its first byte and its last can be zero themselves, so it
//! ends with the first word whose high byte is zero.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use lmno_budget::Limit;

use super::quota::Quota;
use crate::index::{Digest, Index, VOID};

/// The words of a page. A longer state has a page to itself.
const PAGE: usize = 1 << 10;

/// How many keys a thread reserves in the index beyond those that it needs at once.
const SPARE_KEYS: usize = 128;

/// The first word of a stored state. The initial state's is 0.
pub type Address = u32;

type Word = [u8; 8];

/// Encoded states that are not stored yet, end to end.
#[derive(Default)]
pub struct Candidates {
    pub bytes: Vec<u8>,
    /// Where each ends, in words.
    ends: Vec<usize>,
}

impl Candidates {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Makes a state of the bytes added since the last one.
    #[inline]
    pub fn finish(&mut self) {
        let words = self.bytes.len().div_ceil(8);
        self.bytes.extend_from_slice(&[0; 8]);
        self.bytes.truncate(words * 8);
        self.ends.push(words);
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &[Word]> {
        let (words, mut start) = (self.bytes.as_chunks().0, 0);
        let state = move |end: &usize| &words[std::mem::replace(&mut start, *end)..*end];
        self.ends.iter().map(state)
    }
}

/// The encodings of the stored states.
#[derive(Default)]
pub struct Pages(boxcar::Vec<Box<[AtomicU64]>>);

impl Pages {
    #[inline]
    fn words(&self, address: Address) -> impl Iterator<Item = Word> {
        let words = &self.0[address as usize / PAGE][address as usize % PAGE..];
        words.iter().map(|word| word.load(Relaxed).to_le_bytes())
    }

    /// Makes `bytes` the encoding of a state.
    #[inline]
    pub fn read(&self, address: Address, bytes: &mut Vec<u8>) {
        bytes.clear();
        for word in self.words(address) {
            bytes.extend_from_slice(&word);
            if word[7] == 0 {
                break;
            }
        }
    }
}

pub struct Table {
    pub pages: Pages,
    pub quota: Quota,
    pub index: Index,
}

/// One thread's means of adding to the table.
pub struct Writer<'a> {
    table: &'a Table,
    thread: usize,
    /// What is left of its page, which begins at `next`.
    free: &'a [AtomicU64],
    next: Address,
    /// How many keys it may still add to the index.
    reserved: usize,
    digests: Vec<Digest>,
    /// The states that it has added, in ascending order.
    pub stored: Vec<Address>,
}

impl<'a> Writer<'a> {
    pub fn new(table: &'a Table, thread: usize) -> Writer<'a> {
        Writer {
            table,
            thread,
            free: &[],
            next: 0,
            reserved: 0,
            digests: Vec::new(),
            stored: Vec::new(),
        }
    }

    /// Makes `found` the addresses of `candidates`, and stores the new ones.
    /// Those for which there is no room are [`VOID`].
    pub fn look_up(
        &mut self,
        candidates: &Candidates,
        found: &mut Vec<Address>,
    ) -> Result<(), Limit> {
        let table = self.table;
        if self.reserved < candidates.len() {
            let more = candidates.len() - self.reserved + SPARE_KEYS;
            table.index.reserve(more);
            self.reserved += more;
        }
        let mut digests = std::mem::take(&mut self.digests);
        digests.clear();
        digests.extend(
            candidates
                .iter()
                .map(|state| Digest::of(state.as_flattened())),
        );
        let (view, mut outcome) = (table.index.view(), Ok(()));
        digests.iter().for_each(|digest| view.warm(*digest));
        found.clear();
        for (state, digest) in candidates.iter().zip(&digests) {
            let is_key = |address| table.pages.words(address).zip(state).all(|(a, b)| a == *b);
            let add = || self.store(state).map_err(|why| outcome = Err(why)).ok();
            found.push(view.find_or_add(*digest, is_key, add).unwrap_or(VOID));
        }
        self.digests = digests;
        outcome
    }

    fn store(&mut self, state: &[Word]) -> Result<Address, Limit> {
        self.reserved -= 1;
        if self.free.len() < state.len() {
            let pages = &self.table.pages.0;
            let page = pages.push((0..state.len().max(PAGE)).map(|_| 0.into()).collect());
            if page >= VOID as usize / PAGE {
                return Err(Limit::Memory);
            }
            (self.free, self.next) = (&pages[page], (page * PAGE) as Address);
        }
        if !self.table.quota.fill(self.thread) {
            return Err(Limit::States);
        }
        let (address, (place, free)) = (self.next, self.free.split_at(state.len()));
        for (slot, word) in place.iter().zip(state) {
            slot.store(u64::from_le_bytes(*word), Relaxed);
        }
        (self.free, self.next) = (free, address.wrapping_add(state.len() as Address));
        self.stored.push(address);
        Ok(address)
    }
}

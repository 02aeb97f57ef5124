//! Tables that give equal values one number, shared by all threads.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::ops::Index;
use std::sync::{Mutex, MutexGuard, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Locks `mutex`. A thread that panicked passes its panic on when it is joined.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The hash of a key, split in two: one half picks a shard and the other a slot in it.
#[derive(Clone, Copy)]
pub struct Digest(u64);

impl Digest {
    pub fn of<K: Hash + ?Sized>(key: &K) -> Digest {
        Digest(FxBuildHasher.hash_one(key))
    }

    /// Which of `count` shards holds the key.
    pub fn shard(self, count: usize) -> usize {
        (((self.0 >> 32) * count as u64) >> 32) as usize
    }
}

/// Finds the number of a key that is stored elsewhere. Aligned so that shards share no cache line.
#[derive(Default)]
#[repr(align(64))]
pub struct Numbers(HashTable<(u32, u32)>);

impl Numbers {
    fn spread(hash: u32) -> u64 {
        u64::from(hash) << 32 | u64::from(hash)
    }

    /// The number with this digest that `is_key` accepts.
    pub fn find(&self, digest: Digest, is_key: impl Fn(u32) -> bool) -> Option<u32> {
        let hash = digest.0 as u32;
        let same = |entry: &(u32, u32)| entry.0 == hash && is_key(entry.1);
        self.0.find(Self::spread(hash), same).map(|entry| entry.1)
    }

    pub fn insert(&mut self, digest: Digest, number: u32) {
        let hash = digest.0 as u32;
        let rehash = |entry: &(u32, u32)| Self::spread(entry.0);
        self.0
            .insert_unique(Self::spread(hash), (hash, number), rehash);
    }
}

/// Values numbered from 0 in the order of their arrival. Reading one takes no lock.
pub struct Interner<T> {
    values: boxcar::Vec<T>,
    shards: Box<[Mutex<Numbers>]>,
}

impl<T> Interner<T> {
    pub fn new(shards: usize) -> Interner<T> {
        Interner {
            values: boxcar::Vec::new(),
            shards: (0..shards).map(|_| Mutex::default()).collect(),
        }
    }

    /// The number of the value that equals `key`, which `make` supplies if it is new.
    pub fn intern<K>(&self, key: &K, make: impl FnOnce() -> T) -> u32
    where
        K: Hash + Eq + ?Sized,
        T: Borrow<K>,
    {
        let digest = Digest::of(key);
        let mut numbers = lock(&self.shards[digest.shard(self.shards.len())]);
        let found = numbers.find(digest, |number| self[number].borrow() == key);
        found.unwrap_or_else(|| {
            let number = self.values.push(make()) as u32;
            numbers.insert(digest, number);
            number
        })
    }
}

impl<T> Index<u32> for Interner<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.values[number as usize]
    }
}

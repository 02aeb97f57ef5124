//! A hash table from keys that are stored elsewhere to their numbers, shared by all threads.
//!
//! A search that finds its key writes to no memory that another thread reads, so it is as
//! quick on several threads as on one. Only growing makes the others wait.

use std::hash::{BuildHasher, Hash};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam_utils::CachePadded;
use crossbeam_utils::sync::{ShardedLock, ShardedLockReadGuard};
use rustc_hash::FxBuildHasher;

/// A slot is this, or a digest above a number.
const EMPTY: u64 = 0;
/// In place of a number: a thread is storing the key.
const PENDING: u32 = u32::MAX;
/// In place of a number: the key was not stored after all. Real numbers are smaller.
pub const VOID: u32 = u32::MAX - 1;

/// Locks `mutex`. A thread that panicked passes its panic on when it is joined.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The hash of a key. It is never 0.
#[derive(Clone, Copy, PartialEq)]
pub struct Digest(u32);

impl Digest {
    #[inline]
    pub fn of<K: Hash + ?Sized>(key: &K) -> Digest {
        let mixed = FxBuildHasher
            .hash_one(key)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Digest((mixed >> 32) as u32 | 1)
    }

    fn in_slot(slot: u64) -> Digest {
        Digest((slot >> 32) as u32)
    }

    fn slot(self, number: u32) -> u64 {
        u64::from(self.0) << 32 | u64::from(number)
    }

    /// Where its search begins among this many slots.
    fn home(self, slots: usize) -> usize {
        ((u64::from(self.0) * slots as u64) >> 32) as usize
    }
}

#[derive(Default)]
pub struct Index {
    /// None, or a power of two.
    slots: ShardedLock<Box<[AtomicU64]>>,
    /// How many keys may have been added in all.
    promised: CachePadded<AtomicUsize>,
    capacity: AtomicUsize,
    growing: Mutex<()>,
}

impl Index {
    /// Makes room for the caller to add `more` keys. It must not hold a [`View`].
    pub fn reserve(&self, more: usize) {
        let promised = self.promised.fetch_add(more, Relaxed) + more;
        let fills = |sixteenths: usize| promised > self.capacity.load(Acquire) / 16 * sixteenths;
        if !fills(12) {
            return;
        }
        // While there is room left, the others go on and leave the growing to one.
        let turn = match fills(15) {
            true => Some(lock(&self.growing)),
            false => self.growing.try_lock().ok(),
        };
        if turn.is_some() && fills(12) {
            self.grow((promised * 4 / 3 + 1).next_power_of_two());
        }
    }

    fn grow(&self, capacity: usize) {
        let mut larger: Box<[AtomicU64]> = (0..capacity).map(|_| EMPTY.into()).collect();
        // Writing each page now keeps its fault out of the time that the others wait.
        let pages = larger.iter().step_by(512);
        pages.for_each(|slot| slot.store(EMPTY, Relaxed));
        let mut slots = self.slots.write().unwrap_or_else(PoisonError::into_inner);
        let filled = slots.iter().map(|slot| slot.load(Relaxed));
        for slot in filled.filter(|slot| *slot != EMPTY) {
            let mut at = Digest::in_slot(slot).home(capacity);
            while *larger[at].get_mut() != EMPTY {
                at = (at + 1) & (capacity - 1);
            }
            *larger[at].get_mut() = slot;
        }
        let _smaller = std::mem::replace(&mut *slots, larger);
        drop(slots);
        self.capacity.store(capacity, Release);
    }

    #[inline]
    pub fn view(&self) -> View<'_> {
        View(self.slots.read().unwrap_or_else(PoisonError::into_inner))
    }
}

/// An index that is kept from growing, to search it.
pub struct View<'a>(ShardedLockReadGuard<'a, Box<[AtomicU64]>>);

/// A pending slot. Dropping it lets those go on who wait for it, after a panic too.
struct Claim<'a> {
    slot: &'a AtomicU64,
    outcome: u64,
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.slot.store(self.outcome, Release);
    }
}

impl View<'_> {
    /// Starts to fetch the slot of a key that is about to be searched for.
    #[inline]
    pub fn warm(&self, digest: Digest) {
        self.0[digest.home(self.0.len())].load(Relaxed);
    }

    /// The number with this digest that `is_key` accepts, or else the one that `add` gives, if it does.
    /// Each call of `add` uses up one key of those [reserved](Index::reserve).
    #[inline]
    pub fn find_or_add(
        &self,
        digest: Digest,
        is_key: impl Fn(u32) -> bool,
        add: impl FnOnce() -> Option<u32>,
    ) -> Option<u32> {
        let slots = &self.0[..];
        let mut at = digest.home(slots.len());
        loop {
            let (slot, pending) = (&slots[at], digest.slot(PENDING));
            let seen = slot.load(Acquire);
            if seen == EMPTY {
                if slot
                    .compare_exchange(EMPTY, pending, Relaxed, Relaxed)
                    .is_ok()
                {
                    let outcome = digest.slot(VOID);
                    let mut claim = Claim { slot, outcome };
                    return add().inspect(|number| claim.outcome = digest.slot(*number));
                }
            } else if seen == pending {
                std::thread::yield_now();
            } else if Digest::in_slot(seen) == digest && seen as u32 != VOID && is_key(seen as u32)
            {
                return Some(seen as u32);
            } else {
                at = (at + 1) & (slots.len() - 1);
            }
        }
    }
}

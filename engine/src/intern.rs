//! Tables that give equal values one number, shared by all threads.

use std::borrow::Borrow;
use std::cell::Cell;
use std::hash::Hash;
use std::sync::OnceLock;

use crossbeam_utils::CachePadded;
use thread_local::ThreadLocal;

use crate::index::{Digest, Index};

/// How many numbers a thread takes at a time, so that threads write to different cache lines.
const PAGE: u32 = 32;

/// Values with small numbers. The first is 0.
pub struct Interner<T> {
    index: Index,
    pages: boxcar::Vec<Box<[OnceLock<T>; PAGE as usize]>>,
    /// For each thread, its next number and the end of its page.
    unused: ThreadLocal<CachePadded<Cell<(u32, u32)>>>,
}

impl<T> Default for Interner<T> {
    fn default() -> Interner<T> {
        Interner {
            index: Index::default(),
            pages: boxcar::Vec::new(),
            unused: ThreadLocal::new(),
        }
    }
}

impl<T> Interner<T> {
    /// The number of the value that equals `key`, which `make` supplies if it is new.
    pub fn intern<K>(&self, key: &K, make: impl FnOnce() -> T) -> u32
    where
        K: Hash + Eq + ?Sized,
        T: Borrow<K>,
    {
        let unused = self.unused.get_or_default();
        if unused.get().0 == unused.get().1 {
            self.index.reserve(PAGE as usize);
            let page = Box::new(std::array::from_fn(|_| OnceLock::new()));
            let first = self.pages.push(page) as u32 * PAGE;
            unused.set((first, first + PAGE));
        }
        let (next, end) = unused.get();
        let add = || {
            self.place(next).get_or_init(make);
            unused.set((next + 1, end));
            Some(next)
        };
        let is_key = |number: u32| self[number].borrow() == key;
        let number = self.index.view().find_or_add(Digest::of(key), is_key, add);
        number.unwrap_or(next)
    }

    #[inline]
    fn place(&self, number: u32) -> &OnceLock<T> {
        &self.pages[(number / PAGE) as usize][(number % PAGE) as usize]
    }
}

impl<T> std::ops::Index<u32> for Interner<T> {
    type Output = T;

    #[inline]
    fn index(&self, number: u32) -> &T {
        let value = self.place(number).get();
        value.expect("a number is handed out only once its value is stored")
    }
}

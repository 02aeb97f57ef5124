//! The limit on states, kept exactly without a counter that all threads write to.

use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crossbeam_utils::CachePadded;

use crate::index::lock;

/// How many places a thread takes at a time.
const SHARE: usize = 256;

/// The places that are left for new states.
pub struct Quota {
    size: usize,
    /// Those that no thread has taken.
    common: CachePadded<Mutex<usize>>,
    /// Those that each thread has taken and not filled.
    shares: Box<[CachePadded<AtomicUsize>]>,
}

impl Quota {
    pub fn new(size: usize, threads: usize) -> Quota {
        Quota {
            size,
            common: Mutex::new(size).into(),
            shares: (0..threads).map(|_| CachePadded::default()).collect(),
        }
    }

    /// Fills a place for this thread, unless all are full.
    #[inline]
    pub fn fill(&self, thread: usize) -> bool {
        let take = |share: &AtomicUsize| {
            let less = |left: usize| left.checked_sub(1);
            share.fetch_update(Relaxed, Relaxed, less).is_ok()
        };
        if take(&self.shares[thread]) {
            return true;
        }
        let mut common = lock(&self.common);
        let Some(share) = common.min(SHARE).checked_sub(1) else {
            return self.shares.iter().any(|share| take(share));
        };
        *common -= share + 1;
        self.shares[thread].fetch_add(share, Relaxed);
        true
    }

    pub fn filled(&self) -> usize {
        let common = lock(&self.common);
        let shares: usize = self.shares.iter().map(|share| share.load(Relaxed)).sum();
        self.size - *common - shares
    }
}

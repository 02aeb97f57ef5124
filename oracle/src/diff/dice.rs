//! Random choices from proptest's generator.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::diff::campaign::mix;

pub(super) struct Dice(pub TestRng);

/// A generator that depends on `seed` alone.
pub(super) fn seeded(seed: u64) -> TestRng {
    let bytes = [mix(seed, 1).to_le_bytes(), mix(seed, 2).to_le_bytes()].concat();
    TestRng::from_seed(RngAlgorithm::XorShift, &bytes)
}

impl Dice {
    /// One of `0..bound`, or 0.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.0.next_u32()) * bound as u64) >> 32) as usize
    }

    pub fn percent(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Removes an element, if there is any.
    pub fn take<T>(&mut self, pool: &mut Vec<T>) -> Option<T> {
        (!pool.is_empty()).then(|| pool.swap_remove(self.below(pool.len())))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|index| items.swap(index, self.below(index + 1)));
    }
}

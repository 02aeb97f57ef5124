//! Random choices from proptest's generator.

use proptest::prelude::Rng;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

pub(super) struct Dice(pub TestRng);

/// A well-mixed function of two numbers, by the finaliser of SplitMix64.
pub(crate) fn mix(seed: u64, index: u64) -> u64 {
    let finalise = |mut z: u64| {
        z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    };
    finalise(finalise(seed).wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)))
}

/// A generator that depends on `seed` alone.
fn seeded(seed: u64) -> TestRng {
    let bytes = [mix(seed, 1).to_le_bytes(), mix(seed, 2).to_le_bytes()].concat();
    TestRng::from_seed(RngAlgorithm::XorShift, &bytes)
}

/// The program that a strategy gives for `seed`.
pub(super) fn draw<S: Strategy>(programs: S, seed: u64) -> S::Value {
    let config = Config {
        failure_persistence: None,
        ..Config::default()
    };
    let tree = programs.new_tree(&mut TestRunner::new_with_rng(config, seeded(seed)));
    tree.expect("programs without any feature are always fit")
        .current()
}

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(seeded(seed))
    }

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

//! Seeded choices. Each program has a stream of its own, so the order of work changes nothing.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// What generated programs read. Its last word is no integer, so that a long read fails.
pub(crate) const INPUT: &str = "3 -7 0 12 1 18446744073709551616 5 -2 9 4 2 -1 8 6 stop";

pub(crate) struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64, index: u64) -> Random {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(index);
        Random(generator)
    }

    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0.random_range(low..=high)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
    }

    pub fn percent(&mut self, chance: u32) -> bool {
        self.0.random_range(0..100) < chance
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn pick_any<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        if items.is_empty() { None } else { Some(self.pick(items)) }
    }

    /// The first item should have some weight, as it is chosen when none has.
    pub fn weighted<T: Clone>(&mut self, items: &[(u32, T)]) -> T {
        let mut left = self.0.random_range(0..items.iter().map(|(weight, _)| weight).sum::<u32>().max(1));
        for (weight, item) in items {
            if left < *weight {
                return item.clone();
            }
            left -= weight;
        }
        items[0].1.clone()
    }
}

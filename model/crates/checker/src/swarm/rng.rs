//! Choices that are the same on every machine.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

/// It uses ChaCha's raw words only, since `rand`'s distributions may change between versions.
pub(super) struct Rng(ChaCha8Rng);

impl Rng {
    /// Each run has a stream of its own, so no run depends on another.
    pub fn new(seed: u64, run: u64) -> Self {
        let mut chacha = ChaCha8Rng::seed_from_u64(seed);
        chacha.set_stream(run);
        Self(chacha)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// One of the items, of which there is at least one. An item listed twice is twice as likely.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// Once in `count` times, sets an optional key to one of the values.
    pub fn sometimes<T: Clone>(&mut self, count: usize, key: &mut Option<T>, values: &[T]) {
        if self.one_in(count) {
            *key = Some(self.pick(values));
        }
    }

    /// At most `count` different items, in their order.
    pub fn subset<T>(&mut self, mut items: Vec<T>, count: usize) -> Vec<T> {
        while items.len() > count {
            items.remove(self.below(items.len()));
        }
        items
    }
}

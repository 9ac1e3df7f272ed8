//! Random messages, the same on every run.

use arbitrary::{Arbitrary, Unstructured};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};

const CASES: u32 = 1000;

pub fn seeded() -> ProptestConfig {
    ProptestConfig {
        cases: CASES,
        rng_seed: RngSeed::Fixed(4189),
        failure_persistence: None,
        ..Default::default()
    }
}

/// Shrinks by shrinking the bytes that `Arbitrary` draws on.
pub fn generated<T: for<'a> Arbitrary<'a> + std::fmt::Debug>() -> impl Strategy<Value = T> {
    vec(any::<u8>(), 0..1500).prop_filter_map("ran out of bytes", |bytes| {
        Unstructured::new(&bytes).arbitrary().ok()
    })
}

pub fn samples<T: for<'a> Arbitrary<'a> + std::fmt::Debug>() -> impl Iterator<Item = T> {
    let mut runner = TestRunner::new(seeded());
    (0..CASES).map(move |_| generated().new_tree(&mut runner).unwrap().current())
}

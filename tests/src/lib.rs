//! Helpers that the tests and benchmarks share.

pub mod packets;
pub mod toys;

//! Helpers that the tests and benchmarks share.

pub mod packets;

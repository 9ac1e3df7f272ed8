//! Helpers that the tests and benchmarks share.

pub mod packets;
pub mod script;
pub mod toys;

//! Helpers that the tests and benchmarks share.

pub mod program;
pub mod proxy;
pub mod running;

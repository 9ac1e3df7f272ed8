//! Helpers that the tests and benchmarks share.

pub mod agreement;
pub mod net;
pub mod packets;
pub mod program;
pub mod proxy;
pub mod running;
pub mod script;
pub mod toys;
pub mod traffic;
pub mod walk;

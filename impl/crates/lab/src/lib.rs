//! The speakers on real sockets, and the probe that tests a peer with them.

pub mod live;
pub mod probe;

//! Messages and captures that the tests of several crates build.

pub mod generate;
pub mod messages;
pub mod packets;
pub mod script;
pub mod wire;

//! The tests of the protocol, in one binary so that it links once.

mod speakers;
mod wire;

//! PCEP without I/O.

pub mod spec;

pub mod wire;

//! PCEP without I/O.

pub mod spec;

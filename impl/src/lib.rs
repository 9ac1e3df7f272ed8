//! PCEP without I/O.

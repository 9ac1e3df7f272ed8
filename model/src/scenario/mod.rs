//! Reading and validating scenario files.

mod format;

pub use format::*;

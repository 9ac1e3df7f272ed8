//! Reading and validating scenario files.

pub mod builtin;
mod format;

pub use format::*;

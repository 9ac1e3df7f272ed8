//! What the documents require.

pub mod reading;
pub mod rule;

//! What the documents require.

pub mod rule;

//! What the documents require.

mod due;
pub mod reading;
pub mod rule;

//! What the documents require.
//!
//! A rule that a draft shares with its RFC is filed under the draft, and its ID never changes. Two rules bind the
//! caller of the speakers: it supplies the session ID (`RFC5440-7.3-3`), and its operator chooses the names
//! (`RFC8231-7.3.2-4`).

mod due;
pub mod reading;
pub mod rule;

//! The sentences that each finding is about, found in the user's own copy of a document.
//!
//! The project holds no text of the documents. `sources/` has a fingerprint of each sentence of the revisions that
//! were read, and `sources/places.toml` says which sentences each finding is about.

mod comparison;
mod draft;
mod fingerprint;
mod layout;
mod name;
mod place;
mod review;

pub use self::comparison::{Comparison, Evidence, Fate, Passage};
pub use self::draft::{Draft, Sentence};
pub use self::fingerprint::{Fingerprints, Position};
pub use self::name::Name;
pub use self::place::{Field, Place, Record};
pub use self::review::Review;

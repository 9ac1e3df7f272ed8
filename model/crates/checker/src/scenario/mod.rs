//! A scenario as data.

pub(crate) mod bounds;
mod format;
pub mod keys;
mod supports;
pub(crate) mod write;

pub use self::bounds::BOUND_NAMES;
pub use self::format::*;
pub use self::supports::Supports;

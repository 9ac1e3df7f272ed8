//! A scenario as data.

pub(crate) mod bounds;
mod format;

pub use self::bounds::BOUND_NAMES;
pub use self::format::*;

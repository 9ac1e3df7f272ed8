//! Reading and validating scenario files.

mod bounds;
pub mod builtin;
mod format;
mod load;
mod names;
mod overrides;
mod validate;

pub use self::bounds::BOUND_NAMES;
pub use self::format::*;
pub use self::names::{choice, codec};
pub use self::overrides::{Overrides, Reading};

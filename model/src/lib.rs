//! The library behind `pcepcheck`.

#[doc(hidden)]
pub mod cli;

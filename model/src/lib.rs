//! The library behind `pcepcheck`.

#[doc(hidden)]
pub mod capture;
#[doc(hidden)]
pub mod cli;

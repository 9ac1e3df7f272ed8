//! The library behind `pcepcheck`.

#[doc(hidden)]
pub mod audit;
#[doc(hidden)]
pub mod capture;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod dump;
#[doc(hidden)]
pub mod io;
#[doc(hidden)]
pub mod property;
#[doc(hidden)]
pub mod scenario;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod system;

//! The library behind `pcepcheck`, a model checker for PCEP.
//!
//! [`check`] searches a scenario from your own `cargo test`. A search is slow unoptimised, so give
//! your workspace's `Cargo.toml` these lines:
//!
//! ```toml
//! [profile.test.package."*"]
//! opt-level = 2
//! ```

#[doc(hidden)]
pub mod ambiguity;
#[doc(hidden)]
pub mod audit;
#[doc(hidden)]
pub mod capture;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod dump;
mod embed;
#[doc(hidden)]
pub mod evidence;
#[doc(hidden)]
pub mod gate;
#[doc(hidden)]
pub mod io;
#[doc(hidden)]
pub mod live;
#[doc(hidden)]
pub mod probe;
#[doc(hidden)]
pub mod property;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod run;
#[doc(hidden)]
pub mod scenario;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod system;
#[doc(hidden)]
pub mod trace;

pub use embed::{Report, ScenarioError, check};

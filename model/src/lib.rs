//! The library behind `pcepcheck`, a model checker for PCEP.
//!
//! [`check`] searches a scenario from your own `cargo test`. A search is slow unoptimised, so give
//! your workspace's `Cargo.toml` these lines:
//!
//! ```toml
//! [profile.test.package."*"]
//! opt-level = 2
//! ```

#[cfg(feature = "cli")]
mod cli;
mod embed;

#[cfg(feature = "cli")]
pub use cli::run_cli;
pub use embed::{Report, ScenarioError, check};

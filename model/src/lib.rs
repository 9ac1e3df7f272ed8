//! The library behind `pcepcheck`, a model checker for PCEP.
//!
//! [`check`] searches a scenario from your own `cargo test`. [`Check`] also lets you change the
//! scenario, give a node to a [`Speaker`] of your own, and add properties and witnesses:
//!
//! ```
//! use pcep_model::Check;
//! use pcep_model::proto::wire::Pdu;
//!
//! let report = Check::load("delegation")?
//!     .bound("lsps", 1)
//!     .bound("operations", 2)
//!     .each_step("updates-have-hops", |step, judgement| {
//!         for (_, pdu) in step.sent {
//!             if let Pdu::Update(updates) = pdu {
//!                 let has_hops = updates.iter().all(|it| !it.lsp.delegate || !it.ero.is_empty());
//!                 judgement.require(has_hops, || format!("{} has sent an empty path", step.node));
//!             }
//!         }
//!     })
//!     .run()?;
//! assert!(report.holds(), "{report}");
//! # Ok::<(), pcep_model::ScenarioError>(())
//! ```
//!
//! A search is slow unoptimised, so give your workspace's `Cargo.toml` these lines:
//!
//! ```toml
//! [profile.test.package."*"]
//! opt-level = 2
//! ```

#[cfg(doctest)]
#[doc = include_str!("../../docs/own-speakers.md")]
struct OwnSpeakers;

#[cfg(feature = "cli")]
mod cli;
mod embed;

#[cfg(feature = "cli")]
pub use cli::run_cli;
pub use embed::{Check, Report, ScenarioError, Trace, TraceStep, Verdict, check};
pub use pcep_checker::node::Command;
pub use pcep_checker::node::foreign::{Context, Speaker};
pub use pcep_checker::node::view::{Lsp, View};
pub use pcep_checker::property::Judgement;
pub use pcep_checker::property::own::{Node, Step};
pub use pcep_checker::scenario::Supports;
/// The messages, inputs and outputs that speakers and properties work with.
pub use pcep_proto as proto;

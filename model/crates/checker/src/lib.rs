//! PCEP speakers as the actors of a search: scenarios go in, and verdicts with their traces come out.
//!
//! The modules build on each other in this order: `scenario`, `node`, `property`, `load` and `system`, `trace`, `run`, `swarm`.

pub mod load;
pub mod node;
pub mod property;
pub mod run;
pub mod scenario;
pub mod swarm;
pub mod system;
pub mod trace;

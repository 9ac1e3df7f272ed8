//! The properties, and the engines on real speakers.

#[path = "../../../search/tests/search/agreement.rs"]
mod agreement;
mod endless;
mod engines;
mod histories;
mod properties;
mod settings;
mod swarm;
mod walk;

//! The properties, and the engines on real speakers.

#[path = "../../../search/tests/search/agreement.rs"]
mod agreement;
mod endless;
mod engines;
mod environment;
mod histories;
mod properties;
mod races;
mod settings;
mod swarm;
mod walk;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

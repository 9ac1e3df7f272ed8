//! The network and the engines, on toy protocols.

mod agreement;
mod endless;
mod engines;
mod network;
mod toys;
mod unbounded;

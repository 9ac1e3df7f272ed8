//! The network and the engines, on toy protocols.

mod agreement;
mod engines;
mod network;
mod toys;

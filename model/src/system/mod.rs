//! Actors, channels and environment: the stateright `Model`.

pub mod action;
pub mod actors;
pub mod link;
pub mod network;
pub mod wiring;

pub use action::{Action, ActionOf, Kind};
pub use network::{State, StateOf, System, Transition};

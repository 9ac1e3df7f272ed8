//! Actors, channels and environment: the stateright `Model`.

pub mod action;
pub mod actors;
pub mod deed;
mod environment;
pub mod layout;
pub mod link;
pub mod network;
pub mod node;
mod operator;
pub mod story;
pub mod wiring;
pub mod world;

pub use action::{Action, ActionOf, Kind};
pub use network::{State, StateOf, System, Transition};
mod renumber;

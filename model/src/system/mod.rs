//! Actors, channels and environment: the stateright `Model`.

pub mod actors;

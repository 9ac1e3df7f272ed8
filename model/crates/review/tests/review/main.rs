//! The built-in scenarios, the register and the gate.

mod findings;
mod gate;
mod scenarios;

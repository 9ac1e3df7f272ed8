//! What a reviewer and a maintainer make of many searches: the register of findings, the state machines, their site, and the gate.

pub mod ambiguity;
pub mod evidence;
pub mod gate;
pub mod machine;
pub mod report;
pub mod source;

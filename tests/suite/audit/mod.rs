//! The audit as a command, and on traffic from the model.

mod command;
#[path = "../../../impl/crates/audit/tests/audit/outcome.rs"]
#[allow(dead_code, reason = "the audit's own tests use the rest")]
mod outcome;
mod traffic;
mod walks;

use pcep_audit::Options;
use pcep_testkit::packets::{self, Form, Packet};

use self::outcome::*;

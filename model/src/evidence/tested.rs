//! The rules that a test shows, where no built-in scenario applies them.

use pcep_proto::spec::rule::Rule;

/// Each rule with the name of a test of it, as `cargo test` prints that.
pub const TESTED: &[(Rule, &str)] = &[];

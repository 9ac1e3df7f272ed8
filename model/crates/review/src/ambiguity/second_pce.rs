//! What a finding's scenarios show with the PCE of `model/examples/second-pce`.
//!
//! That PCE is no part of the program, so its results are recorded, and a test searches each of them again.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SecondPce {
    /// The property that it violates in some scenario of the finding.
    pub violates: String,
    /// The choice under which it does so, as the built-in PCE does. With none, only the second PCE fails.
    pub under: Option<String>,
    /// The one node that makes that choice, if not all do.
    pub at: Option<String>,
    /// The choice under which it keeps that property in every scenario, if it implements one.
    pub mended: Option<String>,
}

impl fmt::Display for SecondPce {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let property = &self.violates;
        f.write_str("This PCE shares only the codec with the built-in one, and follows section 5.1 step by step. ")?;
        let Some(choice) = &self.under else {
            return write!(
                f,
                "It keeps several requests open for one LSP, and violates {property} in each of the same scenarios. The built-in PCE keeps one open, and does not."
            );
        };
        write!(
            f,
            "It reproduces the finding: {property} is violated under \"{choice}\""
        )?;
        (self.at.iter()).try_for_each(|node| write!(f, " at the {node}"))?;
        match &self.mended {
            Some(choice) => write!(f, ", and holds under \"{choice}\"."),
            None => f.write_str(". It does not implement the whole repair."),
        }
    }
}

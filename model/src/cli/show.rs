//! `pcepcheck show`: a built-in scenario's file.

use clap::Args;
use pcep_checker::load::builtin;
use pcep_io::{Error, output};

use super::{Globals, Status};

#[derive(Args)]
pub struct Show {
    /// A name from `pcepcheck list scenarios`
    scenario: String,
}

impl Show {
    pub fn run(self, _: &Globals) -> Result<Status, Error> {
        output::print(builtin::text(&self.scenario)?)?;
        Ok(Status::Success)
    }
}

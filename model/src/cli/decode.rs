//! `pcepcheck decode`: messages as a tree, or as JSON Lines.

use std::path::PathBuf;

use clap::Args;

use super::{Globals, Status};
use crate::dump::{self, Printer};
use crate::io::{self, Error};

#[derive(Args)]
pub struct Decode {
    /// Raw messages or hex text; `-` is standard input
    file: PathBuf,
    /// Print one line of JSON for each message, which `encode` turns back into the same bytes
    #[arg(long)]
    json: bool,
}

impl Decode {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let mut printer = Printer::new(std::io::stdout().lock(), globals.codec()?, self.json);
        dump::decode(
            io::open(&self.file)?,
            &io::name_of(&self.file),
            &mut printer,
        )?;
        Ok(Status::Success)
    }
}

//! `pcepcheck decode`: messages as a tree, or as JSON Lines.

use std::path::PathBuf;

use clap::Args;
use pcep_proto::wire::{CodePointError, CodePoints, Codec, Dialect};

use super::{Globals, Status};
use crate::dump::{self, Printer};
use crate::io::{self, Error};
use crate::scenario::DialectName;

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
        let mut printer = Printer::new(std::io::stdout().lock(), codec(globals)?, self.json);
        dump::decode(
            io::open(&self.file)?,
            &io::name_of(&self.file),
            &mut printer,
        )?;
        Ok(Status::Success)
    }
}

/// The codec that `--dialect` and `--codepoint` ask for.
pub(super) fn codec(globals: &Globals) -> Result<Codec, Error> {
    let draft = globals.dialect == Some(DialectName::Draft);
    let mut codec = Codec::new(if draft { Dialect::Draft } else { Dialect::Rfc });
    for (name, value) in &globals.codepoints {
        codec
            .code_points
            .set(name, (*value).into())
            .map_err(|error| match error {
                CodePointError::Unknown { .. } => {
                    Error::unknown("code point", name, CodePoints::NAMES.iter().copied())
                }
                other => Error::new(other),
            })?;
    }
    Ok(codec)
}

//! `pcepcheck decode`: messages as a tree, or as JSON Lines.

use std::path::PathBuf;

use clap::Args;
use pcep_capture::dump::{self, Printer};
use pcep_io::Error;

use super::ports::Ports;
use super::{Globals, Status};

#[derive(Args)]
pub struct Decode {
    /// Raw messages, hex text or a capture; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    ports: Ports,
    /// Print one line of JSON for each message, which `encode` turns back into the same bytes
    #[arg(long)]
    json: bool,
}

impl Decode {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let mut printer = Printer::new(std::io::stdout().lock(), globals.codec()?, self.json);
        let name = pcep_io::name_of(&self.file);
        let (start, input) = dump::peek(pcep_io::open(&self.file)?)
            .map_err(|error| Error::io("read", &name, &error))?;
        if pcep_capture::is_capture(&start) {
            let summary = dump::decode_capture(input, &name, &self.ports.numbers, &mut printer)?;
            self.ports.conclude(&name, &summary)?;
        } else {
            dump::decode(input, &name, &mut printer)?;
        }
        Ok(Status::Success)
    }
}

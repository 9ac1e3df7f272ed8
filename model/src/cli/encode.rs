//! `pcepcheck encode`: JSON Lines back to raw messages.

use std::io::{BufWriter, IsTerminal, Write, stdout};
use std::path::{Path, PathBuf};

use clap::Args;
use pcep_capture::dump;
use pcep_io::Error;
use pcep_io::output::stdout_error;

use super::{Globals, Status};

#[derive(Args)]
pub struct Encode {
    /// One message a line, as `decode --json` prints them; `-` is standard input
    file: PathBuf,
    /// Write the messages to this file, whole or not at all, instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Encode {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let (codec, input, name) = (
            globals.codec()?,
            pcep_io::open(&self.file)?,
            pcep_io::name_of(&self.file),
        );
        match self.output.filter(|path| path != Path::new("-")) {
            Some(path) => {
                let unwritable = |error| Error::io("write", path.display(), &error);
                let mut file = dump::Spool::new(&path).map_err(unwritable)?;
                dump::encode(input, &name, &codec, |bytes, _| {
                    file.append(bytes).map_err(unwritable)
                })?;
                file.finish().map_err(unwritable)?;
            }
            None if stdout().is_terminal() => {
                return Err(Error::new("raw messages would garble the terminal")
                    .help("use -o FILE, or a pipe"));
            }
            None => {
                let mut output = BufWriter::new(stdout().lock());
                dump::encode(input, &name, &codec, |bytes, pause| {
                    output.write_all(bytes).map_err(stdout_error)?;
                    if pause {
                        output.flush().map_err(stdout_error)
                    } else {
                        Ok(())
                    }
                })?;
            }
        }
        Ok(Status::Success)
    }
}

//! Output of any size that still reaches its file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use pcep_io::output;

/// Gathers output in a file without a name, so that an interrupt leaves nothing behind.
pub struct Spool {
    gathered: BufWriter<File>,
    target: PathBuf,
}

impl Spool {
    pub fn new(path: &Path) -> io::Result<Self> {
        let (target, gathered) = if fs::metadata(path).is_ok_and(|old| !old.is_file()) {
            (path.to_owned(), tempfile::tempfile()?)
        } else {
            // Beside the target, so that a directory which cannot take it fails before any work is done.
            let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
            let gathered = tempfile::tempfile_in(target.with_file_name(""))?;
            (target, gathered)
        };
        Ok(Self {
            gathered: BufWriter::new(gathered),
            target,
        })
    }

    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.gathered.write_all(bytes)
    }

    pub fn finish(self) -> io::Result<()> {
        let mut gathered = self.gathered.into_inner()?;
        gathered.rewind()?;
        output::replace(&self.target, gathered)
    }
}

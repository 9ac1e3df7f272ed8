//! Output of any size that still reaches its file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

/// Gathers output in a file without a name, so that an interrupt leaves nothing behind.
pub struct Spool {
    gathered: BufWriter<File>,
    target: PathBuf,
    /// Where the target is. `None` for a device or a pipe, which is written to and not replaced.
    directory: Option<PathBuf>,
}

impl Spool {
    pub fn new(path: &Path) -> io::Result<Self> {
        let (target, directory) = if fs::metadata(path).is_ok_and(|old| !old.is_file()) {
            (path.to_owned(), None)
        } else {
            // A rename works only within one file system, and must not replace a symbolic link.
            let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
            (target.clone(), Some(target.with_file_name("")))
        };
        let gathered = directory
            .as_ref()
            .map_or_else(tempfile::tempfile, tempfile::tempfile_in)?;
        Ok(Self {
            gathered: BufWriter::new(gathered),
            target,
            directory,
        })
    }

    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.gathered.write_all(bytes)
    }

    pub fn finish(self) -> io::Result<()> {
        let mut gathered = self.gathered.into_inner()?;
        gathered.rewind()?;
        let Some(directory) = self.directory else {
            return io::copy(
                &mut gathered,
                &mut File::options().write(true).open(self.target)?,
            )
            .map(drop);
        };
        let mut draft = tempfile::Builder::new()
            .prefix(".pcepcheck")
            .make_in(directory, |at| File::create_new(at))?;
        io::copy(&mut gathered, draft.as_file_mut())?;
        if let Ok(old) = fs::metadata(&self.target) {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.persist(self.target)?;
        Ok(())
    }
}

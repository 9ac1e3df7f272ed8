//! Output of any size that still reaches its file whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Gathers output on disk, and puts it in place only when it is complete.
pub struct Spool {
    draft: BufWriter<NamedTempFile>,
    target: PathBuf,
    old: Option<Metadata>,
}

impl Spool {
    pub fn new(path: &Path) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        let (target, directory) = if old.as_ref().is_some_and(|old| !old.is_file()) {
            (path.to_owned(), std::env::temp_dir())
        } else {
            // A rename works only within one file system, and must not replace a symbolic link.
            let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
            (target.clone(), target.with_file_name(""))
        };
        let draft = tempfile::Builder::new()
            .prefix(".pcepcheck")
            .make_in(directory, |at| File::create_new(at))?;
        Ok(Self {
            draft: BufWriter::new(draft),
            target,
            old,
        })
    }

    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.draft.write_all(bytes)
    }

    pub fn finish(self) -> io::Result<()> {
        let mut draft = self.draft.into_inner()?;
        match self.old {
            Some(device) if !device.is_file() => {
                draft.rewind()?;
                return io::copy(
                    &mut draft,
                    &mut File::options().write(true).open(self.target)?,
                )
                .map(drop);
            }
            Some(old) => draft.as_file().set_permissions(old.permissions())?,
            None => {}
        }
        draft.persist(self.target)?;
        Ok(())
    }
}

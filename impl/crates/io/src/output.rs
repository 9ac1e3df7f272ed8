//! Results: to standard output, or to a file that is written whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anstyle::{AnsiColor, Style};
use serde::Serialize;

use crate::Error;

/// Styles for `format!("{GOOD}holds{GOOD:#}")`. [`print()`] strips them unless colour is wanted.
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const UNSURE: Style = AnsiColor::Yellow.on_default();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();

/// Turns a failed write to standard output into an error, which ends quietly if the pipe has closed.
pub fn stdout_error(error: io::Error) -> Error {
    Error::io("write to", "standard output", &error)
}

/// Prints text as it is. Pass users' words through [`escape`](super::text::escape) first.
pub fn print(text: &str) -> Result<(), Error> {
    write_all(anstream::stdout().lock(), text.as_bytes()).map_err(stdout_error)
}

/// Lets a closed pipe pass, for a command whose exit code must still give its verdict.
pub fn despite_closed_pipe(printed: Result<(), Error>) -> Result<(), Error> {
    match printed {
        Err(error) if error.is_closed_pipe() => Ok(()),
        other => other,
    }
}

/// An indented JSON document that ends its last line.
pub fn json(value: &impl Serialize) -> Result<String, Error> {
    let text = serde_json::to_string_pretty(value).map_err(Error::new)?;
    // JSON allows DEL, C1 controls and bidirectional marks in strings, but a terminal obeys them.
    let mut safe = String::with_capacity(text.len() + 1);
    for c in text.chars() {
        if c != '\n' && super::text::is_control(c) {
            safe += &format!("\\u{:04x}", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    Ok(safe + "\n")
}

/// Prints one JSON document.
pub fn print_json(value: &impl Serialize) -> Result<(), Error> {
    write(None, json(value)?.as_bytes())
}

/// Writes bytes to the file of an `-o` flag, or to standard output if there is none or it is `-`.
pub fn write(path: Option<&Path>, bytes: &[u8]) -> Result<(), Error> {
    match path {
        Some(path) if path != Path::new("-") => write_file(path, bytes),
        _ => write_all(io::stdout().lock(), bytes).map_err(stdout_error),
    }
}

/// Creates a directory, with its parents.
pub fn create_dir(path: &Path) -> Result<(), Error> {
    fs::create_dir_all(path).map_err(|e| Error::io("create the directory", path.display(), &e))
}

/// Writes a file whole, or leaves what was there.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    replace(path, bytes).map_err(|error| Error::io("write", path.display(), &error))
}

/// The same, for contents of any size.
pub fn replace(path: &Path, mut contents: impl io::Read) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe must not be replaced by a file.
        let mut device = fs::OpenOptions::new().write(true).open(path)?;
        return io::copy(&mut contents, &mut device).map(drop);
    }
    // Through a symbolic link, it is the target that is replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    let mut draft = tempfile::Builder::new()
        .prefix(".pcepcheck")
        .make_in(parent.unwrap_or(Path::new(".")), |at| {
            fs::File::create_new(at)
        })?;
    io::copy(&mut contents, draft.as_file_mut())?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.persist(&path)?;
    Ok(())
}

fn write_all(mut output: impl Write, bytes: &[u8]) -> io::Result<()> {
    output.write_all(bytes)?;
    output.flush()
}

/// Prints a warning on standard error. It may hold users' text as it is.
pub fn warn(text: &str) {
    let text = super::text::escape(text);
    // If standard error is gone, there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{UNSURE}warning{UNSURE:#}: {text}");
}

//! The entries, one file for each document.

use super::Entry;

/// The files in `scenarios/findings` with these names.
macro_rules! files {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../scenarios/findings/", $name, ".toml")))),*]
    };
}

mod init;
mod seg;

pub(super) const ENTRIES: &[&[Entry]] = &[seg::ENTRIES, init::ENTRIES];

//! The entries, by document.

use super::Entry;

/// The files in `model/findings` with these names.
macro_rules! files {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../findings/", $name, ".toml")))),*]
    };
}

mod init;
mod pcecc;
mod seg;
mod sr;

pub(super) const ENTRIES: &[&[Entry]] = &[seg::ENTRIES, pcecc::ENTRIES, init::ENTRIES, sr::ENTRIES];

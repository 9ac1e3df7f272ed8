//! The two forms of an audit's report. Neither holds more in memory as a capture grows.

mod json;
mod text;

use std::io::{self, Write};

pub use self::json::Json;
pub use self::text::Text;
use crate::Sink;

/// What the audits of all files came to.
#[derive(Clone, Debug, Default)]
pub struct Totals {
    /// PCEP messages read.
    pub messages: u64,
    /// Findings that `--ignore` set aside.
    pub ignored: u64,
    /// What was wrong with the files themselves.
    pub warnings: Vec<String>,
}

/// A report in the making.
pub trait Format: Sink {
    /// What follows comes from the file of this name.
    fn start_file(&mut self, name: &str);
    /// Writes the report.
    fn write(&mut self, totals: &Totals, out: &mut dyn Write) -> io::Result<()>;
}

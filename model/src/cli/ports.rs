//! The flag that says where PCEP is in a capture.

use clap::Args;
use pcep_capture::{PCEP_PORT, Summary};
use pcep_io::{Error, output};

#[derive(Args)]
pub struct Ports {
    /// The TCP port of PCEP in a capture; repeatable
    #[arg(long = "port", value_name = "N", value_delimiter = ',', default_values_t = [PCEP_PORT])]
    pub numbers: Vec<u16>,
}

impl Ports {
    /// Fails if a capture held no PCEP. Else prints the warnings about the file, and returns them.
    pub fn conclude(&self, name: &str, summary: &Summary) -> Result<Vec<String>, Error> {
        if summary.messages == 0 {
            return Err(Error::new(summary.why_no_pcep(&self.numbers)).within(name));
        }
        let warnings = summary.warnings().map(|text| format!("{name}: {text}"));
        Ok(warnings.inspect(|warning| output::warn(warning)).collect())
    }
}

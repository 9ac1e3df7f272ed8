//! The flags that every command takes.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use pcep_io::Error;
use pcep_io::settings::{self, DialectName};
use pcep_proto::wire::Codec;

/// How bytes are read and written.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Encoding", about = None, long_about = None)]
pub struct Globals {
    /// The encodings and rules of the published RFCs (the default), or of the drafts as written
    #[arg(long, global = true, value_parser = dialect())]
    pub dialect: Option<DialectName>,
    /// Change a code point that IANA has not assigned, such as path-segment-tlv=80
    #[arg(long = "codepoint", global = true, value_name = "NAME=N", value_parser = assignment)]
    pub codepoints: Vec<(String, u32)>,
}

impl Globals {
    /// The codec that the flags ask for.
    pub fn codec(&self) -> Result<Codec, Error> {
        let changes = self.codepoints.iter().cloned().collect();
        settings::codec(self.dialect.unwrap_or_default(), &changes)
            .map_err(|bad| bad.error.within("--codepoint"))
    }
}

fn dialect() -> impl TypedValueParser<Value = DialectName> {
    PossibleValuesParser::new(["rfc", "draft"]).map(|name| match name.as_str() {
        "draft" => DialectName::Draft,
        _ => DialectName::Rfc,
    })
}

/// Parses `NAME=N`, with N in decimal or after `0x`.
pub(super) fn assignment(text: &str) -> Result<(String, u32), String> {
    let (name, number) = text.split_once('=').ok_or("expected NAME=N")?;
    let number = number.trim();
    let parsed = match number.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => number.parse(),
    };
    let number = parsed.map_err(|_| "expected a whole number below 2^32 after the `=`")?;
    Ok((name.trim().to_owned(), number))
}

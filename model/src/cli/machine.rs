//! `pcepcheck machine`: the state machine of one procedure at one node.

use clap::{Args, ValueEnum};
use pcep_io::{Error, output};
use pcep_review::machine::{Machine, Procedure};

use super::searcher::{SearchFlags, Searcher};
use super::variation::ReadingFlags;
use super::{Globals, Status};

#[derive(Args)]
pub struct Draw {
    /// A name from `pcepcheck list machines`
    name: String,
    /// How to show it
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Print one JSON document, with the rules of each transition
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Allow one more operation, which shows more requests that overlap
    #[arg(long)]
    deep: bool,
    #[command(flatten)]
    readings: ReadingFlags,
    #[command(flatten)]
    search: SearchFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Mermaid,
    Dot,
}

impl Draw {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let procedure = Procedure::by_name(&self.name)?;
        let searcher = Searcher::new(&self.search)?;
        let mut overrides = self.readings.overrides(globals);
        overrides.deep = self.deep;
        let machine = Machine::new(procedure, &overrides, &|| searcher.options())?;
        output::despite_closed_pipe(match self.format {
            _ if self.json => output::print_json(&machine.json()),
            Format::Text => output::print(&machine.styled_text()),
            Format::Mermaid => output::print(&machine.mermaid()),
            Format::Dot => output::print(&machine.dot()),
        })?;
        Ok(if machine.is_complete() {
            Status::Success
        } else {
            Status::Incomplete
        })
    }
}

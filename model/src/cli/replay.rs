//! `pcepcheck replay`: take a trace's steps again, and show them.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use pcep_checker::run::SpeakerFailure;
use pcep_checker::trace::{self, Script};
use pcep_io::{Error, Source, output};

use super::variation::{CommandFlag, ReadingFlags};
use super::{Globals, Status};

#[derive(Args)]
pub struct Replay {
    /// A file that `check --traces` wrote
    trace: PathBuf,
    /// How to show the steps
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Print the steps as a trace file again, with `violated` added
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Write to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    readings: ReadingFlags,
    #[command(flatten)]
    commands: CommandFlag,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Mermaid,
    Pcap,
}

impl Replay {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let file = self.output.as_deref();
        if self.format == Format::Pcap && file.is_none() && std::io::stdout().is_terminal() {
            return Err(Error::new("a capture is not for a terminal").help("add `-o FILE.pcap`"));
        }
        let mut script = Script::read(&Source::read(&self.trace, Script::MOST_MIB)?)?;
        (script.scenario).anchor(self.trace.parent().unwrap_or(Path::new("")))?;
        let scenario = std::slice::from_mut(&mut script.scenario);
        self.readings.overrides(globals).apply(scenario)?;
        self.commands.admit(scenario)?;
        let replay = trace::Replay::new(&script);
        SpeakerFailure::rule_out(&script.scenario, replay.system().actors())?;
        let trace = &replay.trace;

        output::despite_closed_pipe(match self.format {
            _ if self.json => {
                let mut document = serde_json::json!(trace);
                document["violated"] = trace.violates.into();
                output::write(file, output::json(&document)?.as_bytes())
            }
            Format::Text if file.is_none() => output::print(&trace.styled_text()),
            Format::Text => output::write(file, trace.text().as_bytes()),
            Format::Mermaid => output::write(file, trace.mermaid().as_bytes()),
            Format::Pcap => output::write(file, &super::pcap::write(&replay).map_err(Error::new)?),
        })?;
        Ok(if trace.violates {
            Status::Failure
        } else {
            Status::Success
        })
    }
}

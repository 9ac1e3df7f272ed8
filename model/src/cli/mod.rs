//! The command line: one file per command.
//!
//! A command is a `clap::Args` struct with `fn run(self, &Globals) -> Result<Status, Error>`.
//! The reference that ends its `--help` is a file in `help/`.

mod audit;
mod check;
mod decode;
mod encode;
mod explain;
mod explore;
mod gate;
mod globals;
mod list;
mod machine;
mod pcap;
mod ports;
mod probe;
mod replay;
mod report;
mod review;
mod searcher;
mod shard;
mod show;
mod speak;
mod swarm;
mod variation;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use pcep_io::Error;

pub use self::globals::Globals;

/// The exit code for bad input or usage, which clap gives too.
const BAD_INPUT: u8 = 2;

/// How a command ends when its input was good.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    /// A property is violated, a witness is unreached, or a gate, audit or probe fails.
    Failure = 1,
    /// Nothing is violated so far, but a limit or an interrupt ended the search.
    Incomplete = 3,
}

/// A model checker, auditor and probe for PCEP
#[derive(Parser)]
#[command(
    name = "pcepcheck",
    bin_name = "pcepcheck",
    version,
    max_term_width = 100
)]
#[command(after_help = include_str!("help/pcepcheck.txt"))]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    globals: Globals,
}

#[derive(Subcommand)]
enum Command {
    /// Search every ordering of messages, timers and failures, and say which properties hold
    #[command(after_long_help = include_str!("help/check.txt"))]
    Check(check::Check),
    /// Search many small scenarios drawn at random, and shrink those that fail
    #[command(after_long_help = include_str!("help/swarm.txt"))]
    Swarm(swarm::Swarm),
    /// List the scenarios, properties, witnesses, findings, machines, rules or code points
    #[command(after_long_help = include_str!("help/list.txt"))]
    List(list::List),
    /// Print a built-in scenario's file, as a start for your own
    Show(show::Show),
    /// Take a counterexample's steps again, and show them as text, a diagram or a capture
    #[command(after_long_help = include_str!("help/replay.txt"))]
    Replay(replay::Replay),
    /// Show what each choice at a finding leads to, as a mail for the document's authors
    #[command(after_long_help = include_str!("help/explain.txt"))]
    Explain(explain::Explain),
    /// Say which findings still have their sentences in your revision of a draft
    #[command(after_long_help = include_str!("help/review.txt"))]
    Review(review::Review),
    /// Print the state machine of a procedure, as searches of the speakers show it
    #[command(after_long_help = include_str!("help/machine.txt"))]
    Machine(machine::Draw),
    /// Write a static site of the verdicts, the findings, the state machines and the rules
    #[command(after_long_help = include_str!("help/report.txt"))]
    Report(report::Site),
    /// Walk through a scenario's states in a browser
    Explore(explore::Explore),
    /// Say whether a change to the protocol code is safe, and what behaviour it changed
    #[command(after_long_help = include_str!("help/gate.txt"))]
    Gate(gate::Gate),
    /// Tell who broke which rule in a capture, and in which frame
    #[command(after_long_help = include_str!("help/audit.txt"))]
    Audit(audit::Audit),
    /// Print messages as a tree, or as JSON Lines
    #[command(after_long_help = include_str!("help/decode.txt"))]
    Decode(decode::Decode),
    /// Turn the JSON Lines of `decode` back into raw messages
    #[command(after_long_help = include_str!("help/encode.txt"))]
    Encode(encode::Encode),
    /// Run the checked PCE on a socket
    Pce(speak::Pce),
    /// Run the checked PCC on a socket
    Pcc(speak::Pcc),
    /// Test somebody else's PCC or PCE by playing the other side
    Probe(probe::Probe),
}

impl Command {
    fn run(self, globals: &Globals) -> Result<Status, Error> {
        match self {
            Self::Check(command) => command.run(globals),
            Self::Swarm(command) => command.run(globals),
            Self::List(command) => command.run(globals),
            Self::Gate(command) => command.run(globals),
            Self::Audit(command) => command.run(globals),
            Self::Report(command) => command.run(globals),
            Self::Show(command) => command.run(globals),
            Self::Replay(command) => command.run(globals),
            Self::Explain(command) => command.run(globals),
            Self::Review(command) => command.run(globals),
            Self::Machine(command) => command.run(globals),
            Self::Explore(command) => command.run(globals),
            Self::Decode(command) => command.run(globals),
            Self::Encode(command) => command.run(globals),
            Self::Pce(command) => command.run(globals),
            Self::Pcc(command) => command.run(globals),
            Self::Probe(command) => command.run(globals),
        }
    }
}

/// Runs the `pcepcheck` command that the process's arguments name. It needs the feature `cli`.
pub fn run_cli() -> ExitCode {
    let cli = Cli::parse();
    match cli.command.run(&cli.globals) {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) if error.is_closed_pipe() => ExitCode::SUCCESS,
        Err(error) => {
            error.report();
            ExitCode::from(BAD_INPUT)
        }
    }
}

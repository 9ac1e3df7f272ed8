//! `pcepcheck pce` and `pcepcheck pcc`: the speakers on a socket.

use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;

use clap::Args;
use pcep_io::Error;
use pcep_lab::live::{self, Options, address};

use super::{Globals, Status};

const REFERENCE: &str = include_str!("help/live.txt");
const AFTER_HELP: &str = "\
Commands are read from standard input: type `help` for a list. SIGINT or SIGTERM closes the
sessions and exits. There is no TLS and no authentication: this is a tool for a lab.";

#[derive(Args)]
#[command(after_help = AFTER_HELP, after_long_help = REFERENCE)]
pub struct Pce {
    /// Where to wait for PCCs; port 0 takes a free one
    #[arg(long, value_name = "ADDR:PORT", default_value = address::DEFAULT, value_parser = address::parse)]
    listen: SocketAddr,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
#[command(after_help = AFTER_HELP, after_long_help = REFERENCE)]
pub struct Pcc {
    /// The PCE; repeat for backups, the preferred one first
    #[arg(long, value_name = "ADDR:PORT", default_value = address::DEFAULT, value_parser = address::parse)]
    connect: Vec<SocketAddr>,
    /// This router's address, which no other PCC may share, such as 127.0.0.2
    #[arg(long, value_name = "ADDR")]
    source: Option<IpAddr>,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
struct Common {
    /// A TOML file of capabilities, timers, limits, label pools, LSPs and readings
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Record the sessions in this file
    #[arg(long, value_name = "FILE.pcap")]
    record: Option<PathBuf>,
    /// Log sessions and failures, but not each message
    #[arg(short, long)]
    quiet: bool,
}

impl Common {
    fn options(self, globals: &Globals) -> Result<Options, Error> {
        Ok(Options {
            codec: globals.codec()?,
            config: self.config,
            record: self.record,
            quiet: self.quiet,
        })
    }
}

impl Pce {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        live::pce(self.listen, &self.common.options(globals)?)?;
        Ok(Status::Success)
    }
}

impl Pcc {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        live::pcc(&self.connect, self.source, &self.common.options(globals)?)?;
        Ok(Status::Success)
    }
}

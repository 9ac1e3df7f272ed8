//! `pcepcheck probe`: a conformance test of somebody else's PCC or PCE.

use std::io::{IsTerminal, Write, stderr};
use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Subcommand, value_parser};
use pcep_io::Error;
use pcep_io::output::{self, despite_closed_pipe};
use pcep_lab::live::address;
use pcep_lab::probe::{self, Options, Outcome, Target, Verdict};

use super::{Globals, Status};

const REFERENCE: &str = include_str!("help/probe.txt");
const AFTER_HELP: &str = "\
The probe ends sessions and sends messages that break the rules, which can crash a router.
Use it in a lab only.";

#[derive(Args)]
#[command(after_help = AFTER_HELP, after_long_help = REFERENCE)]
pub struct Probe {
    #[command(subcommand)]
    peer: Peer,
}

#[derive(Subcommand)]
enum Peer {
    /// Play a PCE, and test the PCC that connects
    #[command(after_help = AFTER_HELP, after_long_help = REFERENCE)]
    Pcc {
        /// Where to wait for the PCC; port 0 takes a free one
        #[arg(long, value_name = "ADDR:PORT", default_value = address::DEFAULT, value_parser = address::parse)]
        listen: SocketAddr,
        /// Let in this PCC only, instead of the first to connect
        #[arg(long, value_name = "ADDR")]
        peer: Option<IpAddr>,
        /// Also aim at LSPs that the probe did not create. A faulty PCC may lose them
        #[arg(long)]
        touch_other_lsps: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Play a PCC, and test a PCE
    #[command(after_help = AFTER_HELP, after_long_help = REFERENCE)]
    Pce {
        /// The PCE
        #[arg(long, value_name = "ADDR:PORT", default_value = address::DEFAULT, value_parser = address::parse)]
        connect: SocketAddr,
        /// The probe's address, which no real PCC of this PCE may have
        #[arg(long, value_name = "ADDR")]
        source: Option<IpAddr>,
        /// A second address of this host, from which to play the egress of a Path Segment
        #[arg(long, value_name = "ADDR")]
        egress: Option<IpAddr>,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Args)]
struct Common {
    /// Run this case only; repeatable
    #[arg(long = "case", value_name = "NAME", value_delimiter = ',')]
    cases: Vec<String>,
    /// Skip this case; repeatable
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    skip: Vec<String>,
    /// Let the audit fail no case under this rule, by its ID; repeatable
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    ignore: Vec<String>,
    /// List the cases, and run none
    #[arg(long, conflicts_with_all = ["json", "junit", "record"])]
    list: bool,
    /// How long an answer may take
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds)]
    timeout: Duration,
    /// How long to wait for the peer to connect, or to come back
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    wait: Duration,
    /// Where the probe's LSPs end [default: 192.0.2.200, or 2001:db8::c8]
    #[arg(long, value_name = "ADDR")]
    destination: Option<IpAddr>,
    /// The first of the consecutive labels in the probe's paths
    #[arg(long, value_name = "N", default_value_t = 16_001, value_parser = value_parser!(u32).range(16..=1_048_000))]
    label: u32,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Record the sessions in this file
    #[arg(long, value_name = "FILE.pcap")]
    record: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = (text.parse().ok()).filter(|it| (0.01..=86_400.0).contains(it));
    (seconds.map(Duration::from_secs_f64)).ok_or("expected seconds, from 0.01 to 86400")
}

impl Probe {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        match self.peer {
            Peer::Pcc {
                listen,
                peer,
                touch_other_lsps,
                common,
            } => common.run(globals, || {
                let pcc = probe::Pcc::listen(listen, peer, touch_other_lsps)?;
                // With port 0, a script needs this too.
                if stderr().is_terminal() || listen.port() == 0 {
                    let address = pcc.address().unwrap_or(listen);
                    writeln!(stderr(), "listening on {address} for a PCC").ok();
                }
                Ok(pcc)
            }),
            Peer::Pce {
                connect,
                source,
                egress,
                common,
            } => common.run(globals, || probe::Pce::new(connect, source, egress)),
        }
    }
}

impl Common {
    fn run<T: Target>(
        self,
        globals: &Globals,
        target: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Status, Error> {
        let options = Options {
            codec: globals.codec()?,
            cases: self.cases,
            except: self.skip,
            ignored: self
                .ignore
                .iter()
                .map(|id| super::audit::rule(id))
                .collect::<Result<_, _>>()?,
            timeout: self.timeout,
            wait: self.wait,
            destination: self.destination,
            label: self.label,
            record: self.record,
        };
        if self.list {
            let cases = probe::list::<T>(&options)?;
            output::print(&String::from_iter(cases.iter().map(Outcome::listed)))?;
            return Ok(Status::Success);
        }
        let report = probe::run(target, options, |outcome| match self.json {
            true => Ok(()),
            false => despite_closed_pipe(output::print(&outcome.render())),
        })?;
        despite_closed_pipe(match self.json {
            true => output::print_json(&report),
            false => output::print(&report.summary()),
        })?;
        if let Some(path) = &self.junit {
            output::write_file(path, report.junit()?.as_bytes())?;
        }
        let failed = report.count(Verdict::Fail) > 0;
        Ok(match report.complete {
            _ if failed => Status::Failure,
            false => Status::Incomplete,
            true if report.left_behind.is_empty() => Status::Success,
            true => Status::Failure,
        })
    }
}

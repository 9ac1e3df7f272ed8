//! Plays one side of PCEP against somebody else's implementation, and judges the answers.
//!
//! The speakers never send a wrong message, so the probe composes its own with the codec. A case
//! checks what only it can know to be due, and leaves the rest to an audit of its sessions.

#[macro_use]
mod case;
mod expect;
mod extensions;
mod framing;
mod handshake;
mod link;
mod parts;
mod pcc;
mod pce;
mod report;
mod run;
mod session;
mod timers;
mod transcript;

use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;
use std::time::Duration;

use pcep_io::Error;
use pcep_proto::spec::rule::Rule;
use pcep_proto::wire::{Capabilities, Codec, Message, Open, Pdu};

use self::case::{Case, Evidence, Step};
use self::link::Link;
pub use self::pcc::Pcc;
pub use self::pce::Pce;
pub use self::report::{Outcome, RunReport, Verdict};
pub use self::run::{list, run};
use self::transcript::Transcript;

pub struct Options {
    pub codec: Codec,
    /// All of them when empty.
    pub cases: Vec<String>,
    pub except: Vec<String>,
    /// The audit fails no case under these.
    pub ignored: Vec<Rule>,
    /// How long an answer may take.
    pub timeout: Duration,
    /// How long a connection may take.
    pub wait: Duration,
    /// Where the probe's LSPs end.
    pub destination: Option<IpAddr>,
    /// The first of the consecutive labels that its paths are made of.
    pub label: u32,
    pub record: Option<PathBuf>,
}

/// What depends on the role of the peer under test.
pub trait Target: Sized + 'static {
    /// `PCC` or `PCE`.
    const ROLE: &str;
    /// Who makes the candidate paths that the probe gives this peer (RFC 9857 §8.4).
    const PROTOCOL_ORIGIN: u8;
    /// The Keepalive interval that the probe tries first.
    const KEEPALIVE: u8 = handshake::USUAL_KEEPALIVE;

    fn cases() -> Vec<Case<Self>>;
    /// The plain case whose kind of message this one needs too, if its name does not start with that.
    fn basis(case: &str) -> Option<&'static str>;
    /// Gets the next connection.
    fn connect(probe: &mut Probe<Self>) -> Step<Link>;
    /// What the probe announces, given that it can do all that the peer can.
    fn announce(_: &mut Capabilities) {}
    /// Takes a session that is up through synchronisation.
    fn synchronise(probe: &mut Probe<Self>) -> Step;
    /// A request with this ID that changes nothing and must be answered.
    fn harmless_request(probe: &Probe<Self>, id: u32) -> Step<Message>;
    /// Sees all that the peer sends.
    fn observe(&mut self, _: &Pdu) {}
    /// Removes what a case created.
    fn clean_up(probe: &mut Probe<Self>) -> Step;
    /// Tidies once more at the end of the run.
    fn finish(probe: &mut Probe<Self>) -> Step;
    /// The LSPs that it created and could not remove.
    fn left_behind(&self) -> Vec<String> {
        Vec::new()
    }
}

/// The state of a run.
pub struct Probe<T> {
    target: T,
    options: Options,
    transcript: Transcript,
    interrupt: run::Interrupt,
    link: Option<Link>,
    /// The other connection of a case that has two.
    other_link: Option<Link>,
    /// The two ends of the first connection: ours, and the peer's.
    ends: Option<(SocketAddr, SocketAddr)>,
    /// The peer's latest Open.
    peer: Option<Open>,
    session_id: u8,
    /// The Keepalive interval that the probe announces.
    keepalive: u8,
    /// The last SRP-ID or Request-ID. It is never used again, so a late answer cannot be mistaken.
    last_id: u32,
    /// What the names of this run's LSPs start with.
    prefix: String,
    /// The rule of the case that is running.
    rule: Rule,
    evidence: Evidence,
    /// The peer's timers before the probe proposed others.
    usual_timers: Option<timers::Timers>,
    /// The peer has gone, and has not come back.
    is_dead: bool,
    /// Why the run could not start, if that is the user's to put right.
    fatal: Option<Error>,
}

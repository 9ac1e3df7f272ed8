//! Judges the PCEP in a capture by the rule catalogue, with only the state that the wire reveals.
//!
//! `decode` cuts each message into items. `session` follows one connection and holds what it has shown.
//! `lsp`, `path`, `segment` and `extension` judge the items by that. `timing` decides what a sender could have known.
//!
//! Some cases are left open on purpose:
//!
//! - A PCC may accept an SR path that came without PATH-SETUP-TYPE, since no PCErr is defined for that. Only the
//!   PCE is blamed.
//! - The delegation of an LSP with no path and no PCReq is a note. RFC 8231 §5.8.2 forbids it, but a draft
//!   amendment would allow it, and an SR Policy is exempt (RFC 9862 §5.3).
//! - An LSP that goes down without an LSP error code is a note, since the wire does not show whether it failed.
//! - P or I on an SRP or LSP object is a note if the capture lacks the Opens, which may have announced RELAX.
//! - An unanswered PCReq or request for a Path Segment is a note. The first has no deadline, and for the second a
//!   PCE has no refusal to send.
//! - Unassigned flags in OPEN, SRP or STATEFUL-PCE-CAPABILITY are a note, since IANA goes on assigning them. The
//!   flags of route subobjects are not judged.
//! - A stream that stops inside a message with no FIN is a note. A length that is too large shows only when the
//!   next message starts inside it.

mod decode;
mod extension;
mod finding;
mod lsp;
mod message;
pub mod output;
mod path;
mod relay;
mod segment;
mod session;
mod timing;

use std::io::Read;

use hashbrown::HashMap;
use pcep_capture::{Event, Kind, PCEP_PORT, Summary};
use pcep_proto::spec::rule::{Level, Rule};
use pcep_proto::wire::{Codec, Dialect};

use self::decode::batch::Decoded;
pub use self::finding::{Code, Finding, Role, SessionSummary, Severity, Sink};
use self::relay::relay;
use self::session::Session;
use self::session::network::Network;

/// What to read, and by which rules.
#[derive(Clone, Debug)]
pub struct Options {
    /// The dialect and the code points.
    pub codec: Codec,
    /// The TCP ports that carry PCEP.
    pub ports: Vec<u16>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            codec: Codec::default(),
            ports: vec![PCEP_PORT],
        }
    }
}

impl Options {
    fn is_rfc(&self) -> bool {
        self.codec.dialect == Dialect::Rfc
    }

    fn applies(&self, rule: Rule) -> bool {
        rule.holds_in(self.codec.dialect)
    }

    fn level(&self, rule: Rule) -> Level {
        rule.level_in(self.codec.dialect)
    }

    fn code(&self, rule: Rule) -> Option<Code> {
        let code = rule.error_code(&self.codec.code_points)?;
        Some((code.error_type, code.error_value))
    }
}

/// Audits one capture, and gives `sink` its findings and sessions.
pub fn audit(
    input: impl Read,
    options: &Options,
    sink: &mut dyn Sink,
) -> Result<Summary, pcep_capture::Error> {
    relay(input, options, || {
        let mut sessions: HashMap<u64, Box<Session<'_>>> = HashMap::new();
        let mut network = Network::default();
        move |event: &Event<'_>, decoded: &Decoded<'_>| {
            sessions
                .entry(event.connection)
                .or_insert_with(|| Box::new(Session::new(options, event)))
                .take(event, decoded, &mut network, sink);
            if matches!(event.kind, Kind::Over) {
                sessions.remove(&event.connection);
            }
            // A session that a crash has left half open would keep its LSPs to the end of the file.
            let now = event.at.time;
            while let Some(id) = network.cross_session.next_replaced(now) {
                match sessions.get_mut(&id) {
                    Some(session) if session.is_dead(now) => {
                        session.finish(&mut network, sink);
                        sessions.remove(&id);
                    }
                    Some(_) => network.cross_session.watch(id, now),
                    None => {}
                }
            }
        }
    })
}

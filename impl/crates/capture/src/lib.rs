//! Captures of PCEP traffic: [`read`] turns one into messages, and [`Writer`] makes one.
//!
//! Reading is a pipeline: `file` yields frames, `link` and `packet` find the TCP segment in each,
//! `tcp` sorts segments into connections, `connection` puts them in order, and `framing` cuts out
//! the messages.

mod connection;
pub mod dump;
mod file;
mod fragments;
mod framing;
mod input;
mod link;
mod packet;
mod tcp;
mod writer;

use std::collections::BTreeSet;
use std::fmt;
use std::io::{self, Read};
use std::net::SocketAddr;
use std::ops::ControlFlow;
use std::time::Duration;

pub use connection::MAX_WAITING;
pub use file::is_capture;
pub use tcp::{MAX_CONNECTIONS, MAX_WAITING_IN_ALL};
pub use writer::Writer;

/// PCEP's TCP port (RFC 5440 §5).
pub const PCEP_PORT: u16 = 4189;

/// How many other ports that seem to carry PCEP are remembered for a hint.
const MAX_OTHER_PORTS: usize = 8;

/// A place in a capture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stamp {
    /// The frame's number as Wireshark shows it, from 1.
    pub frame: u64,
    /// The frame's time since the Unix epoch.
    pub time: Duration,
}

/// Something that one end of a TCP connection did.
///
/// The events of one end come in the order of its stream. A message comes after the peer's
/// messages that its segment acknowledges, whatever their order in the file.
#[derive(Clone, Copy, Debug)]
pub struct Event<'a> {
    /// Tells connections apart, also those that reuse addresses and ports.
    pub connection: u64,
    /// Which end of the connection this is: 0 or 1.
    pub end: usize,
    /// That end's address.
    pub from: SocketAddr,
    /// The other end's address.
    pub to: SocketAddr,
    /// Where it shows; for a message, the frame that completes it.
    pub at: Stamp,
    /// What happened.
    pub kind: Kind<'a>,
}

impl Event<'_> {
    /// The event for keeping: a message's `bytes`, which last only for the visit, are left empty.
    #[inline]
    pub fn without_bytes(&self) -> Event<'static> {
        let kind = match self.kind {
            Kind::Message {
                offset,
                acknowledged,
                ..
            } => Kind::Message {
                bytes: &[],
                offset,
                acknowledged,
            },
            Kind::Syn { active } => Kind::Syn { active },
            Kind::BadHeader(header) => Kind::BadHeader(header),
            Kind::Gap(loss) => Kind::Gap(loss),
            Kind::Fin {
                mid_message,
                acknowledged,
            } => Kind::Fin {
                mid_message,
                acknowledged,
            },
            Kind::Idle => Kind::Idle,
            Kind::Reset => Kind::Reset,
            Kind::Over => Kind::Over,
        };
        let Self {
            connection,
            end,
            from,
            to,
            at,
            ..
        } = *self;
        Event {
            connection,
            end,
            from,
            to,
            at,
            kind,
        }
    }
}

/// What an [`Event`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind<'a> {
    /// The capture has this end's stream from its first byte.
    Syn {
        /// This end asked for the connection.
        active: bool,
    },
    /// A whole PCEP message.
    Message {
        /// The message, from its common header on.
        bytes: &'a [u8],
        /// How far into this end's stream the message ends.
        offset: u64,
        /// How much of the peer's stream had arrived when the message was sent, if that shows.
        acknowledged: Option<u64>,
    },
    /// These four bytes stand where a common header was due, and are none: the version is wrong, or
    /// the length is too small, or it reaches into the next message.
    BadHeader([u8; 4]),
    /// Part of this end's stream cannot be read.
    Gap(Loss),
    /// This end closed its stream.
    Fin {
        /// The stream ends inside a message.
        mid_message: bool,
        /// How much of the peer's stream had arrived by then, if that shows.
        acknowledged: Option<u64>,
    },
    /// This end's latest bare acknowledgment, which shows that its host was up and had sent nothing
    /// more. It is told once, as the connection ends.
    Idle,
    /// This end reset the connection.
    Reset,
    /// The last event of a connection, however it ended. It belongs to neither end.
    Over,
}

/// Why part of a stream cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// Segments are not in the capture.
    Missing,
    /// The capture kept only the start of a packet.
    Snapped,
    /// A segment from before the first one of the capture came too late to be put in order.
    Overtaken,
    /// The capture has only the start of the stream's last message.
    Unfinished,
    /// The rest of the stream is TLS.
    Encrypted,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Missing => "the capture lacks TCP segments",
            Self::Snapped => "the capture's snap length cut a packet short",
            Self::Overtaken => "the capture starts with TCP segments out of order",
            Self::Unfinished => "the last message is incomplete, or its length is too large",
            Self::Encrypted => "the rest of the stream is TLS",
        })
    }
}

/// Why reading stopped before the end of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Damage {
    /// The file ends inside a record.
    CutOff,
    /// A record makes no sense, for this reason.
    Corrupt(String),
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CutOff => f.write_str("the file is cut off in the middle of a packet"),
            Self::Corrupt(cause) => write!(f, "the file is damaged ({cause})"),
        }
    }
}

/// What a capture held, besides its events.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    /// Frames read.
    pub frames: u64,
    /// PCEP messages found.
    pub messages: u64,
    /// What follows the last frame, if that is not the end of the file.
    pub damage: Option<Damage>,
    /// Other ports whose traffic looks like PCEP.
    pub other_ports: BTreeSet<u16>,
    /// The link type of frames that were skipped because it is not supported.
    pub unknown_link: Option<u32>,
    /// Segments with data on the ports that were asked for.
    segments: u64,
    /// How many of those were cut short.
    snapped: u64,
}

impl Summary {
    /// What a reader of the messages should know about the rest of the file.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let frames = self.frames;
        let flags = list(self.other_ports.iter(), "--port ", " ");
        let warnings = [
            (self.damage.as_ref())
                .map(|damage| format!("after frame {frames} {damage}; it was read up to there")),
            (self.unknown_link).map(|link| format!("frames of link type {link} were skipped")),
            (self.snapped > 0).then(|| {
                format!(
                    "the snap length cut {} of {} segments short; capture again with `tcpdump -s 0`",
                    self.snapped, self.segments
                )
            }),
            (!flags.is_empty())
                .then(|| format!("other traffic looks like PCEP too; {flags} reads it")),
        ];
        warnings.into_iter().flatten()
    }

    /// Says why no message was found on `ports`, and what to try.
    pub fn why_no_pcep(&self, ports: &[u16]) -> String {
        let ports = list(ports.iter(), "", " or ");
        let cause = if !self.other_ports.is_empty() {
            let flags = list(self.other_ports.iter(), "--port ", " ");
            format!("other traffic looks like PCEP, so try {flags}")
        } else if self.snapped > 0 {
            "the snap length cut its packets short; capture again with `tcpdump -s 0`".to_owned()
        } else if self.segments > 0 {
            "the traffic there is encrypted or another protocol; name PCEP's port with --port"
                .to_owned()
        } else if let Some(link) = self.unknown_link {
            format!(
                "link type {link} is not supported; capture on Ethernet, or with `tcpdump -i any`"
            )
        } else if self.frames == 0 {
            "the capture has no packets; check its interface and filter, and --port".to_owned()
        } else {
            "if PCEP runs on another port, name it with --port".to_owned()
        };
        let damage = match &self.damage {
            Some(damage) => format!("; after frame {} {damage}", self.frames),
            None => String::new(),
        };
        format!("no PCEP message on TCP port {ports}: {cause}{damage}")
    }
}

fn list<'a>(ports: impl Iterator<Item = &'a u16>, prefix: &str, separator: &str) -> String {
    let ports: Vec<_> = ports.map(|port| format!("{prefix}{port}")).collect();
    ports.join(separator)
}

/// Why a file cannot be read as a capture at all.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It is something else.
    #[error("not a pcap or pcapng capture: {0}")]
    NotACapture(String),
    /// It starts like a capture, but its header is unusable.
    #[error("the capture's header cannot be read: {0}")]
    Header(String),
}

impl Error {
    /// As the error of a command that was given the file `name`.
    pub fn about(self, name: &str) -> pcep_io::Error {
        match self {
            Self::Io(error) => pcep_io::Error::io("read", name, &error),
            other => pcep_io::Error::new(other).within(name),
        }
    }
}

/// Reads a pcap or pcapng capture, gzipped or not, and tells `visit` what happens on TCP `ports`.
///
/// Reading stops early when `visit` breaks. Damage after the file's header is no error: what came
/// before it is delivered, and the summary names it.
pub fn read(
    input: impl Read,
    ports: &[u16],
    mut visit: impl FnMut(&Event<'_>) -> ControlFlow<()>,
) -> Result<Summary, Error> {
    let mut frames = file::Frames::open(input)?;
    let mut connections = tcp::Connections::default();
    let mut fragments = fragments::Fragments::default();
    let mut summary = Summary::default();
    let stopped = std::cell::Cell::new(false);
    let mut messages = 0;
    let mut emit = |event: &Event<'_>| {
        if !stopped.get() {
            messages += u64::from(matches!(event.kind, Kind::Message { .. }));
            stopped.set(visit(event).is_break());
        }
    };
    let damage = frames.each(|frame| {
        let layer = link::Layer::of_link_type(frame.link);
        match layer.map(|layer| packet::segment(layer, &frame, &mut fragments)) {
            None => summary.unknown_link = Some(frame.link),
            Some(None) => {}
            Some(Some(segment)) => {
                let (from, to) = (segment.from.port(), segment.to.port());
                if ports.contains(&from) || ports.contains(&to) {
                    summary.segments += u64::from(segment.length > 0);
                    summary.snapped += u64::from(segment.payload.len() < segment.length);
                    connections.take(&segment, frame.at, &mut emit);
                } else if summary.other_ports.len() < MAX_OTHER_PORTS
                    && framing::looks_like_pcep(segment.payload)
                {
                    // The lower port is the one less likely to be ephemeral.
                    summary.other_ports.insert(from.min(to));
                }
            }
        }
        !stopped.get()
    });
    connections.finish(&mut emit);
    Ok(Summary {
        frames: frames.count(),
        messages,
        damage,
        ..summary
    })
}

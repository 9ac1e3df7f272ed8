//! Sending and receiving on the probe's connection, with a record of both.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::time::{Duration, Instant};

use pcep_proto::wire::{CloseReason, Codec, Message, Open, Pdu, StreamDecoder};

use super::case::{Step, fail, skip};
use super::{Probe, Target};
use crate::live::record::describe;

/// How often a wait looks for an interrupt.
pub const POLL: Duration = Duration::from_millis(20);
/// How long the peer has to close its half of a connection that the probe has ended.
const LINGER: Duration = Duration::from_secs(1);
/// The most messages that are kept as evidence of one case.
const MOST_SEEN: usize = 12;

pub struct Link {
    stream: TcpStream,
    pub local: SocketAddr,
    pub remote: SocketAddr,
    dialled: bool,
    decoder: StreamDecoder,
    /// The rest of a message that had several reports or errors, each with its line of evidence.
    inbox: VecDeque<(Option<Pdu>, String)>,
    /// The last whole message.
    pub last: Message,
    /// The peer's Open, until the probe has acknowledged it.
    pub offer: Option<Open>,
    pub up: bool,
    /// The session is on the usual terms, so the next case can use it.
    pub usual: bool,
    /// The peer has closed, or its bytes can no longer be read.
    pub over: bool,
    pub keepalive: Option<Duration>,
    last_sent: Instant,
    /// Goes before each line of evidence, where a case has two connections.
    pub tag: &'static str,
}

#[allow(clippy::large_enum_variant, reason = "matched on at once")]
pub enum Received {
    Pdu(Pdu),
    Unreadable,
    Closed,
    Silence,
}

impl Link {
    pub fn new(stream: TcpStream, dialled: bool, codec: Codec) -> io::Result<Self> {
        stream.set_nonblocking(false)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(POLL))?;
        stream.set_write_timeout(Some(LINGER))?;
        Ok(Self {
            local: stream.local_addr()?,
            remote: stream.peer_addr()?,
            stream,
            dialled,
            decoder: StreamDecoder::new(codec),
            inbox: VecDeque::new(),
            last: Message::default(),
            offer: None,
            up: false,
            usual: false,
            over: false,
            keepalive: None,
            last_sent: Instant::now(),
            tag: "",
        })
    }
}

impl<T: Target> Probe<T> {
    pub(super) fn link(&mut self) -> Step<&mut Link> {
        (self.link.as_mut()).map_or_else(|| fail("there is no connection"), Ok)
    }

    /// Makes a new connection the current one.
    pub(super) fn attach(&mut self, link: Link) {
        let ends = match link.dialled {
            true => (link.local, link.remote),
            false => (link.remote, link.local),
        };
        (self.transcript).open(ends, link.remote, self.other_link.is_none());
        self.ends.get_or_insert((link.local, link.remote));
        self.link = Some(link);
    }

    /// Turns to the other connection of a case that has two.
    pub(super) fn switch(&mut self) {
        std::mem::swap(&mut self.link, &mut self.other_link);
    }

    pub(super) fn compose(&self, pdu: Pdu) -> Message {
        self.options.codec.compose(&pdu)
    }

    pub(super) fn send(&mut self, pdu: Pdu) -> Step {
        self.send_message(&self.compose(pdu))
    }

    pub(super) fn send_message(&mut self, message: &Message) -> Step {
        let text = describe(&self.options.codec, message);
        self.send_bytes(&self.encode(message)?, &text)
    }

    pub(super) fn encode(&self, message: &Message) -> Step<bytes::Bytes> {
        let encoded = self.options.codec.encode(message);
        encoded.or_else(|error| skip(format!("the message cannot be sent: {error}")))
    }

    pub(super) fn send_bytes(&mut self, bytes: &[u8], text: &str) -> Step {
        let line = format!("{}{text}", self.link()?.tag);
        self.evidence.sent.push(line);
        self.write(bytes);
        Ok(())
    }

    /// A write that fails says nothing new: the next read finds the connection closed.
    pub(super) fn write(&mut self, bytes: &[u8]) {
        if let Some(link) = self.link.as_mut().filter(|link| !link.over) {
            link.last_sent = Instant::now();
            if link.stream.write_all(bytes).is_ok() {
                self.transcript.data((link.local, link.remote), bytes);
            }
        }
    }

    /// The next report, reply, error or other message.
    pub(super) fn receive(&mut self, deadline: Instant) -> Step<Received> {
        loop {
            self.interrupt.check()?;
            // Asked first, so that a peer that never stops talking cannot hold the probe.
            if Instant::now() >= deadline {
                return Ok(Received::Silence);
            }
            let link = self.link()?;
            if let Some((pdu, line)) = link.inbox.pop_front() {
                self.saw(line);
                pdu.iter().for_each(|pdu| self.target.observe(pdu));
                return Ok(pdu.map_or(Received::Unreadable, Received::Pdu));
            }
            if link.over {
                return Ok(Received::Closed);
            }
            if (link.keepalive).is_some_and(|period| link.last_sent.elapsed() >= period) {
                self.write(&self.encode(&self.compose(Pdu::Keepalive))?);
            }
            self.fill();
        }
    }

    pub(super) fn saw(&mut self, line: String) {
        let seen = &mut self.evidence.seen;
        if seen.len() == MOST_SEEN {
            seen.remove(MOST_SEEN / 2);
            seen[MOST_SEEN / 2] = "...".to_owned();
        }
        seen.push(line);
    }

    /// Reads for a while, and leaves what comes to be received.
    pub(super) fn listen(&mut self, time: Duration) {
        let deadline = Instant::now() + time;
        while Instant::now() < deadline && self.link.as_ref().is_some_and(|link| !link.over) {
            self.fill();
        }
    }

    /// Decodes one message, or else reads for a moment.
    fn fill(&mut self) {
        let codec = self.options.codec;
        let Some(link) = &mut self.link else { return };
        let (theirs, tag) = ((link.remote, link.local), link.tag);
        match link.decoder.next_message() {
            Ok(Some(message)) => {
                (link.inbox).extend(codec.parse_each(&message).map(|parsed| match parsed {
                    Ok(pdu) => {
                        let line = format!("{tag}{:#}", codec.summary(&pdu));
                        (Some(pdu), line)
                    }
                    Err(error) => (None, format!("{tag}{} ({error})", message.kind)),
                }));
                link.last = message;
            }
            Ok(None) => {
                let mut chunk = [0; 16 << 10];
                match link.stream.read(&mut chunk).map_err(|error| error.kind()) {
                    Ok(length @ 1..) => {
                        self.transcript.data(theirs, &chunk[..length]);
                        link.decoder.push(&chunk[..length]);
                    }
                    Err(ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
                    ended => {
                        match ended {
                            Ok(_) => self.transcript.close(theirs),
                            Err(_) => self.transcript.reset(theirs),
                        }
                        link.over = true;
                    }
                }
            }
            Err(error) => {
                let line = format!("{tag}bytes that are not PCEP ({error})");
                link.inbox.push_back((None, line));
                link.over = true;
            }
        }
    }

    /// Ends the connection, with Close if a session is up on it. None of this is evidence.
    pub(super) fn hang_up(&mut self) {
        let evidence = std::mem::take(&mut self.evidence);
        if self.link.as_ref().is_some_and(|link| link.up) {
            self.send(Pdu::Close(CloseReason::NO_EXPLANATION)).ok();
        }
        if let Some(link) = &mut self.link {
            link.keepalive = None;
            link.stream.shutdown(Shutdown::Write).ok();
            // Until the peer has let go, it would take the next connection for a second one.
            let deadline = Instant::now() + LINGER;
            while matches!(
                self.receive(deadline),
                Ok(Received::Pdu(_) | Received::Unreadable)
            ) {}
        }
        if let Some(link) = self.link.take() {
            self.transcript.close((link.local, link.remote));
        }
        self.evidence = evidence;
    }
}

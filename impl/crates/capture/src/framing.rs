//! Cuts a byte stream into PCEP messages, and finds its way back in after a gap.

use std::collections::VecDeque;

use crate::{Kind, Loss, Stamp};

const HEADER: usize = 4;
const OPEN: u8 = 1;
const KEEPALIVE: u8 = 2;
/// The highest message type that IANA has assigned.
const START_TLS: u8 = 13;
/// This many objects that chain are proof enough of a message, and keep the search linear.
const ENOUGH_OBJECTS: usize = 16;

/// The segment that brought some bytes.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub at: Stamp,
    pub acknowledged: Option<u64>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    /// The next byte may be anywhere in a message.
    #[default]
    Searching,
    Aligned,
    Encrypted,
}

#[derive(Default)]
pub(super) struct Framer {
    mode: Mode,
    /// The start of a message whose end is yet to come.
    partial: Vec<u8>,
    /// How many bytes of that message's body are known to be objects.
    checked: usize,
    /// Where the bytes of `partial` came from, each with the offset at which its share ends.
    origins: VecDeque<(u64, Origin)>,
}

impl Framer {
    /// A framer for a stream that is seen from its first byte.
    pub fn at_start() -> Self {
        Self {
            mode: Mode::Aligned,
            ..Self::default()
        }
    }

    pub fn is_mid_message(&self) -> bool {
        self.mode == Mode::Aligned && !self.partial.is_empty()
    }

    /// The bytes that come next do not follow those before.
    pub fn lose_track(&mut self) {
        if self.mode != Mode::Encrypted {
            *self = Self::default();
        }
    }

    /// Takes the bytes at `offset` of the stream, and reports what they complete.
    pub fn push(
        &mut self,
        bytes: &[u8],
        offset: u64,
        origin: Origin,
        found: &mut impl FnMut(Stamp, Kind<'_>),
    ) {
        if bytes.is_empty() {
            return;
        }
        let stop = offset + bytes.len() as u64;
        // Most segments are exactly one message.
        if let Some(&header) = bytes.first_chunk()
            && self.mode == Mode::Aligned
            && self.partial.is_empty()
            && header[0] >> 5 == 1
            && length_of(header) == bytes.len()
        {
            let message = Kind::Message {
                bytes,
                offset: stop,
                acknowledged: origin.acknowledged,
            };
            return found(origin.at, message);
        }
        self.origins.push_back((stop, origin));
        if self.partial.is_empty() {
            let used = self.cut(bytes, offset, found);
            self.partial.extend_from_slice(&bytes[used..]);
        } else {
            let mut joined = std::mem::take(&mut self.partial);
            joined.extend_from_slice(bytes);
            let used = self.cut(&joined, stop - joined.len() as u64, found);
            joined.drain(..used);
            if !joined.is_empty() {
                self.partial = joined;
            }
        }
        self.forget_origins(stop - self.partial.len() as u64);
    }

    /// Reports the messages in `bytes`, and returns how many bytes are done with.
    fn cut(&mut self, bytes: &[u8], offset: u64, found: &mut impl FnMut(Stamp, Kind<'_>)) -> usize {
        let mut used = 0;
        while let Some(&header) = bytes[used..].first_chunk::<HEADER>() {
            let (rest, start) = (&bytes[used..], offset + used as u64);
            let length = length_of(header);
            match self.mode {
                Mode::Encrypted => return bytes.len(),
                Mode::Searching => match starts_message(rest) {
                    Some(true) => self.mode = Mode::Aligned,
                    Some(false) => used += 1,
                    None => break,
                },
                // A TLS handshake record, as follows StartTLS.
                Mode::Aligned if matches!(header, [0x16, 3, ..]) => {
                    found(self.origin(start, HEADER).at, Kind::Gap(Loss::Encrypted));
                    self.mode = Mode::Encrypted;
                }
                Mode::Aligned if header[0] >> 5 != 1 || length < HEADER => {
                    found(self.origin(start, HEADER).at, Kind::BadHeader(header));
                    self.mode = Mode::Searching;
                }
                Mode::Aligned => {
                    if let Some(end) = self.early_end(rest, length) {
                        found(self.origin(start, end).at, Kind::BadHeader(header));
                        (used, self.checked) = (used + end, 0);
                        continue;
                    }
                    if rest.len() < length {
                        break;
                    }
                    self.checked = 0;
                    let Origin { at, acknowledged } = self.origin(start, length);
                    let message = Kind::Message {
                        bytes: &rest[..length],
                        offset: start + length as u64,
                        acknowledged,
                    };
                    found(at, message);
                    used += length;
                }
            }
        }
        used
    }

    /// Where the next message starts, if that is short of the `length` which this one claims. A
    /// common header cannot pass for an object's, in which it would read as the reserved type 0.
    fn early_end(&mut self, bytes: &[u8], length: usize) -> Option<usize> {
        loop {
            let at = HEADER + self.checked;
            let rest = bytes.get(at..).filter(|_| at < length)?;
            if starts_message(rest)? {
                return Some(at);
            }
            let size = length_of(*rest.first_chunk()?);
            self.checked += if size < HEADER { length } else { size };
        }
    }

    /// The latest frame that has part of some bytes, and what the segment with the first acknowledged.
    fn origin(&mut self, start: u64, length: usize) -> Origin {
        self.forget_origins(start);
        let mut whole = self.origins[0].1;
        for (stop, origin) in &self.origins {
            if origin.at.frame > whole.at.frame {
                whole.at = origin.at;
            }
            if *stop >= start + length as u64 {
                break;
            }
        }
        whole
    }

    fn forget_origins(&mut self, before: u64) {
        while self
            .origins
            .front()
            .is_some_and(|(stop, _)| *stop <= before)
        {
            self.origins.pop_front();
        }
    }
}

/// The length in a common header or an object header.
fn length_of(header: [u8; HEADER]) -> usize {
    u16::from_be_bytes([header[2], header[3]]).into()
}

/// Whether a well-formed message starts here, or `None` until more bytes tell.
fn starts_message(bytes: &[u8]) -> Option<bool> {
    let header = *bytes.first_chunk()?;
    let length = length_of(header);
    if !matches!(header, [0x20, 1..=START_TLS, ..])
        || length < HEADER
        || !length.is_multiple_of(4)
        || (length == HEADER) != matches!(header[1], KEEPALIVE | START_TLS)
    {
        return Some(false);
    }
    let mut at = HEADER;
    for _ in 0..ENOUGH_OBJECTS {
        if at == length {
            return Some(bytes.get(at).is_none_or(|&next| next == 0x20));
        }
        let object = *bytes.get(at..)?.first_chunk()?;
        let size = length_of(object);
        let is_numbered = object[0] != 0 && object[1] >> 4 != 0;
        if !is_numbered || size < HEADER || !size.is_multiple_of(4) || at + size > length {
            return Some(false);
        }
        at += size;
    }
    Some(true)
}

/// Whether a segment's data start with a whole PCEP message.
pub(super) fn looks_like_pcep(payload: &[u8]) -> bool {
    starts_message(payload) == Some(true)
        && (payload.first_chunk()).is_some_and(|&header| length_of(header) <= payload.len())
}

/// The session ID, if a segment's data start with an Open.
pub(super) fn session_id(payload: &[u8]) -> Option<u8> {
    match payload {
        [0x20, OPEN, ..] if looks_like_pcep(payload) => payload.get(2 * HEADER + 3).copied(),
        _ => None,
    }
}

//! The way in and out of the wire format, and what can go wrong there.

use std::fmt;

use bytes::Bytes;

use super::{CodePoints, GrammarError, Message, Pdu, grammar, message};

/// Which documents' encodings and rules apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub enum Dialect {
    /// RFC 8281, RFC 8408 and RFC 8664, as deployed.
    #[default]
    Rfc,
    /// The drafts INIT, PST and SR, as written.
    Draft,
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Rfc => "rfc",
            Self::Draft => "draft",
        })
    }
}

/// Encodes and decodes for one dialect and one table of code points.
///
/// Framing is the same in both dialects, since a [`Message`] records which form each part has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Codec {
    /// Decides where an Open carries its SR capability.
    pub dialect: Dialect,
    /// The numbers that IANA has not assigned.
    pub code_points: CodePoints,
}

impl Codec {
    /// A codec with the default code points.
    pub const fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            code_points: CodePoints::DEFAULT,
        }
    }

    /// The bytes of `message`.
    pub fn encode(&self, message: &Message) -> Result<Bytes, EncodeError> {
        let mut out = Vec::with_capacity(256);
        self.encode_into(message, &mut out)?;
        // An exact copy needs no shared header, and keeps no spare capacity alive in a queue.
        Ok(Bytes::copy_from_slice(&out))
    }

    /// Appends the bytes of `message` to `out`. After an error `out` is as it was.
    pub fn encode_into(&self, message: &Message, out: &mut Vec<u8>) -> Result<(), EncodeError> {
        let start = out.len();
        message::encode(message, out, &self.code_points).inspect_err(|_| out.truncate(start))
    }

    /// Decodes exactly one message. For a stream, use [`StreamDecoder`](super::StreamDecoder).
    pub fn decode(&self, bytes: impl AsRef<[u8]>) -> Result<Message, DecodeError> {
        let bytes = bytes.as_ref();
        let (frame, rest) = bytes.split_at(message::frame_length(bytes)?);
        if !rest.is_empty() {
            return Err(DecodeError::at(
                frame.len(),
                DecodeCause::Trailing { length: rest.len() },
            ));
        }
        message::decode(frame, &self.code_points)
    }

    /// Reads `message` by the grammar of its type. The first fault refuses all of it.
    pub fn parse(&self, message: &Message) -> Result<Pdu, GrammarError> {
        grammar::parse(message, self)
    }

    /// The message that says `pdu`, in this codec's dialect.
    pub fn compose(&self, pdu: &Pdu) -> Message {
        grammar::compose(pdu, self)
    }

    /// [`compose`](Self::compose), then [`encode`](Self::encode).
    pub fn encode_pdu(&self, pdu: &Pdu) -> Result<Bytes, EncodeError> {
        self.encode(&self.compose(pdu))
    }

    /// [`decode`](Self::decode), then [`parse`](Self::parse).
    pub fn decode_pdu(&self, bytes: impl AsRef<[u8]>) -> Result<Pdu, PduError> {
        Ok(self.parse(&self.decode(bytes)?)?)
    }
}

/// A value that the wire format cannot hold. Nothing is ever cut short instead.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum EncodeError {
    /// A number is too large for its field.
    #[error("{field} is {value}, but its field holds at most {max}")]
    OutOfRange {
        field: &'static str,
        value: u64,
        max: u64,
    },
    /// A part is too long for its length field.
    #[error("the {what} is {length} bytes long, but at most {max} fit")]
    TooLong {
        what: &'static str,
        length: usize,
        max: usize,
    },
    /// An object does not end on a four-byte boundary.
    #[error("an object of class {class} is {length} bytes long, which is not a multiple of 4")]
    Unaligned { class: u8, length: usize },
    /// Two fields contradict each other.
    #[error("{0}")]
    Inconsistent(&'static str),
}

/// Bytes that are not well framed. No PCErr is defined for this: a speaker closes with reason 3.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("offset {offset}: {cause}")]
#[non_exhaustive]
pub struct DecodeError {
    /// Where the faulty header starts, in bytes from the start of the input or stream.
    pub offset: u64,
    /// What is wrong there.
    pub cause: DecodeCause,
}

impl DecodeError {
    pub(super) fn at(offset: usize, cause: DecodeCause) -> Self {
        Self {
            offset: offset as u64,
            cause,
        }
    }
}

/// How framing is broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeCause {
    /// The input ends inside a message.
    #[error("truncated message: the input ends after {present} of {needed} bytes")]
    Truncated { needed: usize, present: usize },
    /// The common header has a version other than 1.
    #[error("the header has version {0}, but PCEP has only version 1")]
    Version(u8),
    /// The message length cannot be that of a header and whole objects.
    #[error("the message length is {0}, but must be a multiple of 4 and at least 4")]
    MessageLength(u16),
    /// The object length is below 4, or not a multiple of 4.
    #[error("the object length is {0}, but must be a multiple of 4 and at least 4")]
    ObjectLength(u16),
    /// An object runs past the end of its message.
    #[error("the object length is {length}, but only {left} bytes of the message are left")]
    ObjectOverrun { length: u16, left: usize },
    /// More follows where exactly one message was expected.
    #[error("{length} more bytes follow the message")]
    Trailing { length: usize },
}

/// A failure in either layer.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
pub enum PduError {
    /// The bytes are not well framed.
    #[error(transparent)]
    Framing(#[from] DecodeError),
    /// The message breaks its grammar.
    #[error(transparent)]
    Grammar(#[from] GrammarError),
}

//! Finds the messages in a byte stream that arrives in pieces.

use bytes::{Buf, BytesMut};

use super::{Codec, DecodeCause, DecodeError, Message, message};

/// Decodes a stream, given in pieces of any size.
///
/// Drained after each [`push`](Self::push), it holds less than one message between pushes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct StreamDecoder {
    codec: Codec,
    buffer: BytesMut,
    offset: u64,
}

impl StreamDecoder {
    /// A decoder at the start of a stream.
    pub fn new(codec: Codec) -> Self {
        Self {
            codec,
            ..Self::default()
        }
    }

    /// Takes the next bytes of the stream.
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
    }

    /// The next message, or `None` until more bytes arrive.
    ///
    /// PCEP has no marker to find its place by, so an error is final: every later call repeats it.
    pub fn next_message(&mut self) -> Result<Option<Message>, DecodeError> {
        let length = match message::frame_length(&self.buffer) {
            Err(DecodeError {
                cause: DecodeCause::Truncated { .. },
                ..
            }) => return Ok(None),
            other => other.map_err(|error| self.locate(error))?,
        };
        let message = message::decode(&self.buffer[..length], &self.codec.code_points)
            .map_err(|error| self.locate(error))?;
        self.buffer.advance(length);
        self.offset += length as u64;
        Ok(Some(message))
    }

    /// Call when the stream has ended and its messages are taken: fails if it ended inside one.
    pub fn finish(&self) -> Result<(), DecodeError> {
        let mut rest = self.clone();
        while rest.next_message()?.is_some() {}
        match message::frame_length(&rest.buffer) {
            Err(error) if !rest.buffer.is_empty() => Err(rest.locate(error)),
            _ => Ok(()),
        }
    }

    /// Where in the stream the next message starts.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The bytes that were pushed and are not yet decoded.
    pub fn pending(&self) -> &[u8] {
        &self.buffer
    }

    fn locate(&self, error: DecodeError) -> DecodeError {
        DecodeError {
            offset: self.offset + error.offset,
            ..error
        }
    }
}

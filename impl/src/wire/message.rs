//! The common header (RFC 5440 §6.1), and the objects that it frames.

#[cfg(feature = "arbitrary")]
use {
    crate::wire::layout::few,
    arbitrary::{Arbitrary, Unstructured},
};

use super::layout::{Choice, Field, Written, append, fit, set_length};
use super::value::open_code;
use super::{Body, CodePoints, DecodeCause, DecodeError, Object};

const HEADER: usize = 4;
pub(super) const VERSION: u8 = 1;

open_code! {
    /// The Message-Type of the common header.
    MessageType(8), "message type" {
        OPEN = 1, "Open";
        KEEPALIVE = 2, "Keepalive";
        REQUEST = 3, "PCReq";
        REPLY = 4, "PCRep";
        NOTIFICATION = 5, "PCNtf";
        ERROR = 6, "PCErr";
        CLOSE = 7, "Close";
        MONITORING_REQUEST = 8, "PCMonReq";
        MONITORING_REPLY = 9, "PCMonRep";
        REPORT = 10, "PCRpt";
        UPDATE = 11, "PCUpd";
        INITIATE = 12, "PCInitiate";
        START_TLS = 13, "StartTLS";
    }
}

/// A well-framed message, with everything needed to give back its bytes.
///
/// ```text
/// | Ver |  Flags  |  Message-Type |        Message-Length         |
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Message {
    /// The Message-Type.
    pub kind: MessageType,
    /// Five bits, all unassigned.
    pub flags: u8,
    /// The objects, in the order sent.
    pub objects: Vec<Object>,
}

impl Message {
    /// A message with no flags set.
    pub fn new(kind: MessageType, objects: Vec<Object>) -> Self {
        Self {
            kind,
            flags: 0,
            objects,
        }
    }
}

#[cfg(feature = "arbitrary")]
impl<'a> Arbitrary<'a> for Message {
    fn arbitrary(u: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Self {
            kind: u.arbitrary()?,
            flags: u8::generate(u, 5)?,
            objects: few(u, 6, Object::arbitrary)?,
        })
    }
}

/// The length of the message that `bytes` start with, if all of it is there.
#[inline]
pub(super) fn frame_length(bytes: &[u8]) -> Result<usize, DecodeError> {
    let fail = |cause| Err(DecodeError::at(0, cause));
    let present = bytes.len();
    let Some(&[first, _, high, low]) = bytes.first_chunk() else {
        return fail(DecodeCause::Truncated {
            needed: HEADER,
            present,
        });
    };
    let length = u16::from_be_bytes([high, low]);
    match usize::from(length) {
        _ if first >> 5 != VERSION => fail(DecodeCause::Version(first >> 5)),
        needed if needed < HEADER || needed % 4 != 0 => fail(DecodeCause::MessageLength(length)),
        needed if needed > present => fail(DecodeCause::Truncated { needed, present }),
        needed => Ok(needed),
    }
}

/// Decodes a `frame` that [`frame_length`] has measured.
pub(super) fn decode(frame: &[u8], codes: &CodePoints) -> Result<Message, DecodeError> {
    let mut rest = &frame[HEADER..];
    let mut objects = Vec::with_capacity((rest.len() / 4).min(8));
    while let Some(&[class, bits, high, low]) = rest.first_chunk() {
        let fail = |cause| Err(DecodeError::at(frame.len() - rest.len(), cause));
        let length = u16::from_be_bytes([high, low]);
        if length < 4 || length % 4 != 0 {
            return fail(DecodeCause::ObjectLength(length));
        }
        let Some((object, after)) = rest.split_at_checked(length.into()) else {
            return fail(DecodeCause::ObjectOverrun {
                length,
                left: rest.len(),
            });
        };
        append(&mut objects, || Object::from(Body::blank())).decode(
            class,
            bits,
            &object[HEADER..],
            codes,
        );
        rest = after;
    }
    Ok(Message {
        kind: MessageType(frame[1]),
        flags: frame[0] & 0x1f,
        objects,
    })
}

pub(super) fn encode(message: &Message, out: &mut Vec<u8>, codes: &CodePoints) -> Written {
    fit(message.flags.into(), "flags", 5)?;
    let start = out.len();
    out.extend_from_slice(&[VERSION << 5 | message.flags, message.kind.0, 0, 0]);
    for object in &message.objects {
        object.encode(out, codes)?;
    }
    let length = out.len() - start;
    set_length(out, start, length, "message")
}

//! The parts that show both as fields and as `data`.
//!
//! Readers of format 1 know the extensions only by their `data`, and may edit it. Others edit the
//! fields. A `checksum` of the bytes as they were decoded tells which of the two was changed.

use bytes::Bytes;

use super::{Built, Described, FieldError, Sink, Source};
use crate::wire::CodePoints;
use crate::wire::layout::Choice;

/// The keys that a part has whatever its layout.
const HEADER_KEYS: [&str; 12] = [
    "class",
    "type",
    "name",
    "process",
    "ignored",
    "header_reserved",
    "loose",
    "padding",
    "malformed",
    "meaning",
    "data",
    "checksum",
];

/// FNV-1a.
fn checksum(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0x811c_9dc5, |sum, &byte| {
        (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    })
}

fn encoded(value: &impl Choice, codes: &CodePoints) -> Built<Bytes> {
    let mut out = Vec::new();
    match value.encode(&mut out, codes) {
        Ok(()) => Ok(out.into()),
        Err(error) => Err(FieldError::new("", error.to_string())),
    }
}

/// Adds the bytes of `value`, whose fields have been described.
pub(super) fn describe_bytes(value: &impl Choice, sink: &mut Sink) {
    if let Ok(data) = encoded(value, sink.codes) {
        data.describe("data", sink);
        checksum(&data).describe("checksum", sink);
    }
}

pub(super) fn has_fields(source: &Source) -> bool {
    let mut keys = source.record.iter().map(|(key, _)| &**key);
    keys.any(|key| !HEADER_KEYS.contains(&key))
}

/// Whether the part is to be built from its fields, which give `value`, and not from `data`.
pub(super) fn fields_prevail(value: &impl Choice, data: &[u8], source: &mut Source) -> Built<bool> {
    let decoded = source.optional::<u32>("checksum", 32)?;
    let from_fields = encoded(value, source.codes)?;
    if from_fields == data || decoded == Some(checksum(data)) {
        Ok(true)
    } else if decoded == Some(checksum(&from_fields)) {
        Ok(false)
    } else {
        let problem = "these bytes differ from what the fields beside them say: change only one of the two, or leave `data` out";
        Err(FieldError::new("data", problem))
    }
}

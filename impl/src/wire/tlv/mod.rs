//! TLVs as they lie on the wire (RFC 5440 §7.1), reserved bits and padding included.
//!
//! A field called `reserved` or `flags` holds the bits that have no field of their own,
//! moved down to bit 0.

mod capability;
mod lsp;

use bytes::Bytes;
#[cfg(feature = "arbitrary")]
use {
    crate::wire::layout::few,
    arbitrary::{Arbitrary, Unstructured},
};

pub use self::{capability::*, lsp::*};
use super::layout::{
    Choice, Field, REST, Reader, Writer, Written, append, choice, layout, set_length,
};
use super::{CodePoints, EncodeError, SetupType, SpeakerId, SymbolicName};

/// A TLV with the bytes that pad it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tlv<V = TlvValue> {
    /// The type and the value.
    pub value: V,
    /// The bytes after the value, up to the next multiple of four. They should be zero; the rest must be.
    pub padding: [u8; 3],
}

impl<V> From<V> for Tlv<V> {
    fn from(value: V) -> Self {
        Self {
            value,
            padding: [0; 3],
        }
    }
}

choice! {
    /// The TLVs of objects, by type.
    pub enum TlvValue: u16, |codes| {
        /// Why there is no path, as flags (RFC 5440 §7.5).
        NoPathVector(NoPathVector) = 1, "NO-PATH-VECTOR";
        OverloadedDuration(OverloadedDuration) = 2, "OVERLOADED-DURATION";
        RequestMissing(RequestMissing) = 3, "REQ-MISSING";
        StatefulCapability(StatefulCapability) = 16, "STATEFUL-PCE-CAPABILITY";
        SymbolicName(SymbolicPathName) = 17, "SYMBOLIC-PATH-NAME";
        Ipv4LspIdentifiers(Ipv4LspIdentifiers) = 18, "IPV4-LSP-IDENTIFIERS";
        Ipv6LspIdentifiers(Ipv6LspIdentifiers) = 19, "IPV6-LSP-IDENTIFIERS";
        LspErrorCode(LspErrorCode) = 20, "LSP-ERROR-CODE";
        RsvpErrorSpec(RsvpErrorSpec) = 21, "RSVP-ERROR-SPEC";
        DbVersion(DbVersion) = 23, "LSP-DB-VERSION";
        SpeakerId(SpeakerEntityId) = 24, "SPEAKER-ENTITY-ID";
        /// The SR capability where the draft puts it: directly in the OPEN object.
        SrCapability(SrPceCapability) = 26, "SR-PCE-CAPABILITY";
        SetupType(PathSetupType) = 28, "PATH-SETUP-TYPE";
        SetupTypeCapability(SetupTypeCapability) = SETUP_TYPE_CAPABILITY, "PATH-SETUP-TYPE-CAPABILITY";
        PathSegment(PathSegmentTlv) = codes.path_segment_tlv(), "PATH-SEGMENT";
    }
    raw = |u| raw_tlv(u, &[16, 18, 28, SETUP_TYPE_CAPABILITY, CodePoints::DEFAULT.path_segment_tlv()]);
}

pub(super) const SETUP_TYPE_CAPABILITY: u16 = 34;

/// Favours the types in `known`, so that they turn up with the wrong length.
#[cfg(feature = "arbitrary")]
fn raw_tlv(u: &mut Unstructured, known: &[u16]) -> arbitrary::Result<(u16, Vec<u8>)> {
    let code = if u.arbitrary()? {
        *u.choose(known)?
    } else {
        u.arbitrary()?
    };
    Ok((code, Bytes::generate(u, REST)?.into()))
}

layout! {
    /// Why no path was found (RFC 5440 §7.5).
    #[derive(Copy, Default)]
    pub struct NoPathVector {
        flags: u32 = 29,
        unknown_source: bool = 1,
        unknown_destination: bool = 1,
        pce_unavailable: bool = 1,
    }

    /// How long a PCE expects to be overloaded (RFC 5440 §7.14, erratum 8349).
    pub struct OverloadedDuration {
        seconds: u32 = 32,
    }

    /// A synchronised request that never came (RFC 5440 §7.15).
    pub struct RequestMissing {
        request_id: u32 = 32,
    }

    /// The name of an LSP (RFC 8231 §7.3.2).
    pub struct SymbolicPathName {
        path_name: SymbolicName = REST,
    }

    /// The version of an LSP database (RFC 8232 §3.3.1).
    pub struct DbVersion {
        version: u64 = 64,
    }

    /// The identity of a speaker across sessions (RFC 8232 §3.3.2).
    pub struct SpeakerEntityId {
        speaker_id: SpeakerId = REST,
    }

    /// The setup type of one request (RFC 8408 §4).
    pub struct PathSetupType {
        reserved: u32 = 24,
        setup_type: SetupType = 8,
    }
}

const fn padding_after(length: usize) -> usize {
    length.wrapping_neg() % 4
}

#[inline(always)]
fn decode_list<V: Choice<Code = u16>>(mut bytes: &[u8], codes: &CodePoints) -> Option<Vec<Tlv<V>>> {
    let mut tlvs = Vec::with_capacity((bytes.len() / 8).min(4));
    while !bytes.is_empty() {
        let (&[a, b, c, d], rest) = bytes.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u16::from_be_bytes([c, d]).into())?;
        let (pad, rest) = rest.split_at_checked(padding_after(data.len()))?;
        let padding = std::array::from_fn(|at| pad.get(at).copied().unwrap_or(0));
        let tlv = append(&mut tlvs, || Tlv::from(V::blank()));
        tlv.padding = padding;
        tlv.value.decode(u16::from_be_bytes([a, b]), data, codes);
        bytes = rest;
    }
    Some(tlvs)
}

/// Returns how many bytes of padding it wrote.
#[inline(always)]
fn encode<V: Choice<Code = u16>>(
    tlv: &Tlv<V>,
    out: &mut Vec<u8>,
    codes: &CodePoints,
) -> Result<usize, EncodeError> {
    let start = out.len();
    let [high, low] = tlv.value.header_code(codes).to_be_bytes();
    out.extend_from_slice(&[high, low, 0, 0]);
    tlv.value.encode(out, codes)?;
    let length = out.len() - start - 4;
    set_length(out, start, length, "TLV")?;
    let (pad, spare) = tlv.padding.split_at(padding_after(length));
    if tlv.padding != [0; 3] && spare.iter().any(|&byte| byte != 0) {
        return Err(EncodeError::Inconsistent(
            "a TLV has more padding than its length leaves room for",
        ));
    }
    pad.iter().for_each(|&byte| out.push(byte));
    Ok(pad.len())
}

impl Field for Vec<Tlv> {
    #[inline(always)]
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        fn read(bytes: &[u8], codes: &CodePoints) -> Option<Vec<Tlv>> {
            decode_list(bytes, codes)
        }
        read(reader.rest(), reader.codes)
    }
    #[inline(always)]
    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        fn write(tlvs: &[Tlv], out: &mut Vec<u8>, codes: &CodePoints) -> Written {
            tlvs.iter()
                .try_for_each(|tlv| encode(tlv, out, codes).map(drop))
        }
        write(self, writer.out, writer.codes)
    }
    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        few(u, 3, Tlv::arbitrary)
    }
}

#[cfg(feature = "arbitrary")]
impl<'a> Arbitrary<'a> for Tlv {
    fn arbitrary(u: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        let mut tlv = Tlv::from(TlvValue::arbitrary(u)?);
        if u.ratio(1, 4)? {
            let room = encode(&tlv, &mut Vec::new(), &CodePoints::DEFAULT).unwrap_or(0);
            u.fill_buffer(&mut tlv.padding[..room])?;
        }
        Ok(tlv)
    }
}

//! TLVs as they lie on the wire (RFC 5440 §7.1), reserved bits and padding included.
//!
//! A field called `reserved` or `flags` holds the bits that have no field of their own,
//! moved down to bit 0.

mod association;
mod binding;
mod capability;
mod lsp;
mod multipath;

use bytes::Bytes;
#[cfg(feature = "arbitrary")]
use {
    crate::wire::layout::few,
    arbitrary::{Arbitrary, Unstructured},
};

pub use self::{association::*, binding::*, capability::*, lsp::*, multipath::*};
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
    extensions {
        ObjectiveFunctions(ObjectiveFunctions) = 4, "OF-List";
        Vendor(VendorInformation) = 7, "VENDOR-INFORMATION";
        AssociationRanges(AssociationRanges) = 29, "Operator-configured Association Range";
        GlobalAssociationSource(GlobalAssociationSource) = 30, "Global Association Source";
        ExtendedAssociationId(ExtendedAssociationId) = 31, "Extended Association ID";
        AssociationTypes(AssociationTypes) = 35, "ASSOC-Type-List";
        Binding(Binding) = 55, "TE-PATH-BINDING";
        PolicyName(PolicyName) = 56, "SRPOLICY-POL-NAME";
        CandidatePathId(CandidatePathId) = 57, "SRPOLICY-CPATH-ID";
        CandidatePathName(CandidatePathName) = 58, "SRPOLICY-CPATH-NAME";
        Preference(Preference) = 59, "SRPOLICY-CPATH-PREFERENCE";
        MultipathCapability(MultipathCapability) = 60, "MULTIPATH-CAP";
        Weight(Weight) = 61, "MULTIPATH-WEIGHT";
        BackupPaths(BackupPaths) = 62, "MULTIPATH-BACKUP";
        OppositePath(OppositePath) = 63, "MULTIPATH-OPPDIR-PATH";
        ExtendedFlags(ExtendedFlags) = 64, "LSP-EXTENDED-FLAG";
        SrAlgorithm(SrAlgorithm) = 66, "SR-Algorithm";
        Color(Color) = 67, "Color";
        ComputationPriority(ComputationPriority) = 68, "COMPUTATION-PRIORITY";
        ExplicitNullPolicy(ExplicitNullPolicy) = 69, "EXPLICIT-NULL-LABEL-POLICY";
        Invalidation(Invalidation) = 70, "INVALIDATION";
        SrPolicyCapability(SrPolicyCapability) = 71, "SRPOLICY-CAPABILITY";
        ForwardClass(ForwardClass) = 76, "MULTIPATH-FORWARD-CLASS";
    }
    raw = |u| raw_tlv(u, &[7, 16, 18, 28, 55, 62, SETUP_TYPE_CAPABILITY, CodePoints::DEFAULT.path_segment_tlv()]);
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

    /// The objective functions that a PCE supports (RFC 5541 §2.1).
    pub struct ObjectiveFunctions {
        objective_functions: Vec<u16> = 16,
    }

    /// What an enterprise has defined for itself, as a TLV or as an object (RFC 7470 §4).
    #[derive(Default)]
    pub struct VendorInformation {
        enterprise: u32 = 32,
        information: Bytes = 32,
    }

    /// The algorithm that a path's segments are to have, in an LSPA object (RFC 9933 §4.4).
    #[derive(Copy, Default)]
    pub struct SrAlgorithm {
        reserved: u16 = 16,
        flags: u8 = 7,
        /// S: no path is better than one with another algorithm.
        strict: bool = 1,
        algorithm: u8 = 8,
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

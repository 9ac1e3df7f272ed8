//! The SRP and LSP objects, with their TLVs read.

use std::net::IpAddr;

use super::first;
use crate::wire::object::{LspObject, SrpObject};
use crate::wire::tlv::{
    DbVersion, Ipv4LspIdentifiers, Ipv6LspIdentifiers, LspErrorCode, PathSetupType,
    SpeakerEntityId, SymbolicPathName,
};
use crate::wire::{
    Body, CodePoints, Object, Operational, PathSegment, PlspId, SetupType, SpeakerId, SrpId,
    SymbolicName, Tlv, TlvValue,
};

/// The parameters of a stateful request, or of its answer (RFC 8231 §7.2).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Srp {
    /// The SRP-ID-number.
    pub id: SrpId,
    /// R: the request is to delete (RFC 8281 §5.2).
    pub remove: bool,
    /// The PATH-SETUP-TYPE TLV, if there is one.
    pub setup_type: Option<SetupType>,
}

impl Srp {
    pub(super) fn parse(object: &SrpObject) -> Self {
        Self {
            id: object.srp_id,
            remove: object.remove,
            setup_type: setup_type(&object.tlvs),
        }
    }

    pub(super) fn to_object(self) -> Object {
        let tlvs = setup_type_tlvs(self.setup_type);
        Body::Srp(SrpObject {
            srp_id: self.id,
            remove: self.remove,
            tlvs,
            ..SrpObject::default()
        })
        .into()
    }
}

pub(super) fn setup_type(tlvs: &[Tlv]) -> Option<SetupType> {
    tlvs.iter().find_map(|tlv| match &tlv.value {
        TlvValue::SetupType(tlv) => Some(tlv.setup_type),
        _ => None,
    })
}

pub(super) fn setup_type_tlvs(setup_type: Option<SetupType>) -> Vec<Tlv> {
    tlvs(
        [setup_type.map(|setup_type| {
            TlvValue::SetupType(PathSetupType {
                reserved: 0,
                setup_type,
            })
        })],
        &[],
    )
}

/// Those of `known` that are present, then `other`.
pub(super) fn tlvs<const N: usize>(known: [Option<TlvValue>; N], other: &[Tlv]) -> Vec<Tlv> {
    let mut tlvs = Vec::with_capacity(known.iter().flatten().count() + other.len());
    tlvs.extend(known.into_iter().flatten().map(Tlv::from));
    tlvs.extend_from_slice(other);
    tlvs
}

/// An LSP object (RFC 8231 §7.3). Of several TLVs of one type, the first counts.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Lsp {
    /// The PCC's number for the LSP.
    pub plsp_id: PlspId,
    /// D
    pub delegate: bool,
    /// S
    pub sync: bool,
    /// R
    pub remove: bool,
    /// A
    pub administrative: bool,
    /// O
    pub operational: Operational,
    /// C: a PCInitiate created the LSP (RFC 8281 §5.3.1).
    pub create: bool,
    /// P: the PCE allocates the Path Segment (SEG §4.2).
    pub pce_allocation: bool,
    /// SYMBOLIC-PATH-NAME. It is given as it came, even if empty, which RFC 8231 §7.3.2 forbids.
    pub name: Option<SymbolicName>,
    /// LSP-IDENTIFIERS.
    pub identifiers: Option<LspIdentifiers>,
    /// LSP-ERROR-CODE.
    pub error_code: Option<u32>,
    /// SPEAKER-ENTITY-ID.
    pub speaker_id: Option<SpeakerId>,
    /// LSP-DB-VERSION (RFC 8232).
    pub db_version: Option<u64>,
    /// The first PATH-SEGMENT TLV, if it is readable.
    pub segment: Option<PathSegment>,
    /// Why the first PATH-SEGMENT TLV is not readable. The TLV itself is in `other_tlvs`, and is sent from there.
    #[cfg_attr(feature = "arbitrary", arbitrary(default))]
    pub bad_segment: Option<BadSegment>,
    /// The extensions' TLVs, those that are unknown, malformed or repeated, and RSVP-ERROR-SPEC.
    #[cfg_attr(feature = "arbitrary", arbitrary(with = super::generate::unknown_tlvs))]
    pub other_tlvs: Vec<Tlv>,
}

/// Why a PATH-SEGMENT TLV cannot be read (SEG §4.2.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
#[non_exhaustive]
pub enum BadSegment {
    /// The length is not that of the segment type.
    Length,
    /// The segment type is neither MPLS nor SRv6.
    ReservedType(u8),
}

/// Takes `value` if it is the first PATH-SEGMENT TLV and is readable, and says whether it did.
pub(super) fn read_segment(
    value: &TlvValue,
    segment: &mut Option<PathSegment>,
    bad: &mut Option<BadSegment>,
    codes: &CodePoints,
) -> bool {
    match value {
        _ if segment.is_some() || bad.is_some() => false,
        TlvValue::PathSegment(tlv) => first(segment, || tlv.segment),
        TlvValue::Raw { code, data } if *code == codes.path_segment_tlv() => {
            *bad = Some(match data.first() {
                Some(&segment_type @ 2..) => BadSegment::ReservedType(segment_type),
                _ => BadSegment::Length,
            });
            false
        }
        _ => false,
    }
}

/// An LSP-IDENTIFIERS TLV of either family (RFC 8231 §7.3.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub enum LspIdentifiers {
    /// TLV 18.
    V4(Ipv4LspIdentifiers),
    /// TLV 19.
    V6(Ipv6LspIdentifiers),
}

impl LspIdentifiers {
    /// The identifiers of an LSP between `ends`, with the sender as its extended tunnel ID.
    pub fn new(ends: super::EndPoints, lsp_id: u16, tunnel_id: u16) -> Self {
        match ends {
            super::EndPoints::V4 {
                source: sender,
                destination: endpoint,
            } => Self::V4(Ipv4LspIdentifiers {
                sender,
                lsp_id,
                tunnel_id,
                extended_tunnel_id: sender,
                endpoint,
            }),
            super::EndPoints::V6 {
                source: sender,
                destination: endpoint,
            } => Self::V6(Ipv6LspIdentifiers {
                sender,
                lsp_id,
                tunnel_id,
                extended_tunnel_id: sender,
                endpoint,
            }),
        }
    }

    /// The sender and the endpoint.
    pub fn end_points(&self) -> super::EndPoints {
        match *self {
            Self::V4(ids) => super::EndPoints::V4 {
                source: ids.sender,
                destination: ids.endpoint,
            },
            Self::V6(ids) => super::EndPoints::V6 {
                source: ids.sender,
                destination: ids.endpoint,
            },
        }
    }

    /// The address of the ingress.
    pub fn sender(&self) -> IpAddr {
        self.end_points().source()
    }

    /// The address of the egress.
    pub fn endpoint(&self) -> IpAddr {
        self.end_points().destination()
    }
}

/// Takes `value` if it is one of the TLVs that say which path is meant, and the first of its kind.
#[inline(always)]
pub(super) fn read_identity(
    value: &TlvValue,
    name: &mut Option<SymbolicName>,
    identifiers: &mut Option<LspIdentifiers>,
    speaker_id: &mut Option<SpeakerId>,
) -> bool {
    match value {
        TlvValue::SymbolicName(tlv) => first(name, || tlv.path_name.clone()),
        TlvValue::Ipv4LspIdentifiers(tlv) => first(identifiers, || LspIdentifiers::V4(*tlv)),
        TlvValue::Ipv6LspIdentifiers(tlv) => first(identifiers, || LspIdentifiers::V6(*tlv)),
        TlvValue::SpeakerId(tlv) => first(speaker_id, || tlv.speaker_id.clone()),
        _ => false,
    }
}

pub(super) fn identity_tlvs(
    name: &Option<SymbolicName>,
    identifiers: Option<LspIdentifiers>,
    speaker_id: &Option<SpeakerId>,
) -> [Option<TlvValue>; 3] {
    [
        name.clone()
            .map(|path_name| TlvValue::SymbolicName(SymbolicPathName { path_name })),
        identifiers.map(|identifiers| match identifiers {
            LspIdentifiers::V4(tlv) => TlvValue::Ipv4LspIdentifiers(tlv),
            LspIdentifiers::V6(tlv) => TlvValue::Ipv6LspIdentifiers(tlv),
        }),
        speaker_id
            .clone()
            .map(|speaker_id| TlvValue::SpeakerId(SpeakerEntityId { speaker_id })),
    ]
}

pub(super) fn segment_tlv(segment: Option<PathSegment>) -> Option<TlvValue> {
    segment.map(|segment| TlvValue::PathSegment(segment.into()))
}

impl Lsp {
    pub(super) fn parse(object: &LspObject, codes: &CodePoints) -> Self {
        let &LspObject {
            plsp_id,
            pce_allocation,
            create,
            operational,
            administrative,
            remove,
            sync,
            delegate,
            ..
        } = object;
        let mut lsp = Self {
            plsp_id,
            delegate,
            sync,
            remove,
            administrative,
            operational,
            create,
            pce_allocation,
            ..Self::default()
        };
        for tlv in &object.tlvs {
            let taken = match &tlv.value {
                TlvValue::LspErrorCode(tlv) => first(&mut lsp.error_code, || tlv.code),
                TlvValue::DbVersion(tlv) => first(&mut lsp.db_version, || tlv.version),
                value => {
                    read_identity(
                        value,
                        &mut lsp.name,
                        &mut lsp.identifiers,
                        &mut lsp.speaker_id,
                    ) || read_segment(value, &mut lsp.segment, &mut lsp.bad_segment, codes)
                }
            };
            if !taken {
                lsp.other_tlvs.push(tlv.clone());
            }
        }
        lsp
    }

    pub(super) fn to_object(&self) -> Object {
        let &Self {
            plsp_id,
            delegate,
            sync,
            remove,
            administrative,
            operational,
            create,
            pce_allocation,
            ..
        } = self;
        let [name, identifiers, speaker_id] =
            identity_tlvs(&self.name, self.identifiers, &self.speaker_id);
        let error_code = self
            .error_code
            .map(|code| TlvValue::LspErrorCode(LspErrorCode { code }));
        let db_version = self
            .db_version
            .map(|version| TlvValue::DbVersion(DbVersion { version }));
        let known = [
            name,
            identifiers,
            error_code,
            db_version,
            speaker_id,
            segment_tlv(self.segment),
        ];
        let (flags, tlvs) = (0, tlvs(known, &self.other_tlvs));
        let object = LspObject {
            plsp_id,
            pce_allocation,
            flags,
            create,
            operational,
            administrative,
            remove,
            sync,
            delegate,
            tlvs,
        };
        Body::Lsp(object).into()
    }
}

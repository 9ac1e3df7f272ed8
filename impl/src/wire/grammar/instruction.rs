//! The FEC and CCI objects that carry a Path Segment to an egress.

use super::lsp::{identity_tlvs, read_identity, read_segment, segment_tlv, tlvs};
use super::{BadSegment, LspIdentifiers};
use crate::wire::object::{PathFecObject, SrCci};
use crate::wire::{Body, CodePoints, Object, PathSegment, SegmentValue, SpeakerId, SymbolicName};

/// A central controller's instruction to an egress: this Path Segment names that path (SEG §5.2).
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Instruction {
    /// The path.
    pub fec: PathFec,
    /// The segment.
    pub cci: Cci,
}

/// The path that an instruction is about (SEG §4.3). It has a name, identifiers or both.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PathFec {
    /// The name of the LSP at its ingress.
    pub name: Option<SymbolicName>,
    /// The ends of the LSP.
    pub identifiers: Option<LspIdentifiers>,
    /// The ingress.
    pub speaker_id: Option<SpeakerId>,
}

/// An SR CCI that carries a Path Segment (SEG §4.4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Cci {
    /// The controller's number for the instruction.
    pub cc_id: u32,
    /// C: the PCC is to allocate the value.
    pub pcc_allocation: bool,
    /// V: `sid` is a label, not an index.
    pub is_value: bool,
    /// L
    pub local: bool,
    /// An index, or a label in the rightmost 20 bits. It may disagree with `segment`.
    pub sid: u32,
    /// The first PATH-SEGMENT TLV, if it is readable.
    pub segment: Option<PathSegment>,
    /// Why the first PATH-SEGMENT TLV is not readable. It is not sent.
    #[cfg_attr(feature = "arbitrary", arbitrary(default))]
    pub bad_segment: Option<BadSegment>,
}

impl Cci {
    /// Carries `segment` in the TLV and, if it is a label, in the object as well.
    pub fn new(cc_id: u32, segment: PathSegment) -> Self {
        let sid = match segment.value {
            SegmentValue::Mpls(label) => label.get(),
            SegmentValue::Srv6(_) => 0,
        };
        Self {
            cc_id,
            is_value: true,
            local: segment.local,
            sid,
            segment: Some(segment),
            ..Self::default()
        }
    }
}

impl Instruction {
    pub(super) fn parse(path: &PathFecObject, object: &SrCci, codes: &CodePoints) -> Self {
        let mut fec = PathFec::default();
        for tlv in &path.tlvs {
            read_identity(
                &tlv.value,
                &mut fec.name,
                &mut fec.identifiers,
                &mut fec.speaker_id,
            );
        }
        let &SrCci {
            cc_id,
            pcc_allocation,
            is_value,
            local,
            sid,
            ..
        } = object;
        let mut cci = Cci {
            cc_id,
            pcc_allocation,
            is_value,
            local,
            sid,
            ..Cci::default()
        };
        for tlv in &object.tlvs {
            read_segment(&tlv.value, &mut cci.segment, &mut cci.bad_segment, codes);
        }
        Self { fec, cci }
    }

    pub(super) fn compose(&self, out: &mut Vec<Object>) {
        let PathFec {
            name,
            identifiers,
            speaker_id,
        } = &self.fec;
        out.push(
            Body::PathFec(PathFecObject {
                tlvs: tlvs(identity_tlvs(name, *identifiers, speaker_id), &[]),
            })
            .into(),
        );
        let Cci {
            cc_id,
            pcc_allocation,
            is_value,
            local,
            sid,
            segment,
            ..
        } = self.cci;
        let tlvs = tlvs([segment_tlv(segment)], &[]);
        out.push(
            Body::SrCci(SrCci {
                cc_id,
                pcc_allocation,
                is_value,
                local,
                sid,
                tlvs,
                ..SrCci::default()
            })
            .into(),
        );
    }
}

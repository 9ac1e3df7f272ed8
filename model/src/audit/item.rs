//! One request, reply or report of a message.
//!
//! The codec's grammar stops at the first fault, as a speaker does. An audit must go on, so every
//! part of an item is optional.

use std::net::IpAddr;

use pcep_proto::wire::object::LspObject;
use pcep_proto::wire::route::Hop;
use pcep_proto::wire::{
    Body, CodePoints, Ero, MessageType, Object, Rro, SegmentValue, SetupType, Tlv, TlvValue,
};

/// The Object-Classes that the grammars put in order.
pub(super) mod class {
    pub const RP: u8 = 2;
    pub const NO_PATH: u8 = 3;
    pub const END_POINTS: u8 = 4;
    pub const BANDWIDTH: u8 = 5;
    pub const METRIC: u8 = 6;
    pub const ERO: u8 = 7;
    pub const RRO: u8 = 8;
    pub const LSPA: u8 = 9;
    pub const IRO: u8 = 10;
    pub const LOAD_BALANCING: u8 = 14;
    pub const LSP: u8 = 32;
    pub const SRP: u8 = 33;
    pub const CCI: u8 = 44;
}

/// What an LSP object says.
#[derive(Clone, Copy, Default)]
pub(super) struct LspFields<'a> {
    pub plsp_id: u32,
    pub delegate: bool,
    pub sync: bool,
    pub remove: bool,
    pub create: bool,
    pub pce_allocation: bool,
    pub operational: u8,
    pub name: Option<&'a [u8]>,
    /// The RSVP LSP ID, if there are LSP-IDENTIFIERS.
    pub instance: Option<u16>,
    pub destination: Option<IpAddr>,
    pub segment: Option<SegmentValue>,
    pub speaker_id: bool,
    pub error_code: bool,
}

impl<'a> LspFields<'a> {
    fn new(object: &'a LspObject) -> Self {
        let mut lsp = Self {
            plsp_id: object.plsp_id.get(),
            delegate: object.delegate,
            sync: object.sync,
            remove: object.remove,
            create: object.create,
            pce_allocation: object.pce_allocation,
            operational: object.operational.0,
            ..Self::default()
        };
        // Backwards, so that the first of each kind counts.
        for tlv in object.tlvs.iter().rev() {
            match &tlv.value {
                TlvValue::SymbolicName(tlv) => lsp.name = Some(tlv.path_name.as_bytes()),
                TlvValue::Ipv4LspIdentifiers(tlv) => lsp.identify(tlv.lsp_id, tlv.endpoint.into()),
                TlvValue::Ipv6LspIdentifiers(tlv) => lsp.identify(tlv.lsp_id, tlv.endpoint.into()),
                // P2MP-LSP-IDENTIFIERS (RFC 8623) take their place.
                TlvValue::Raw { code: 32 | 33, .. } => lsp.instance = lsp.instance.or(Some(0)),
                TlvValue::PathSegment(tlv) => lsp.segment = Some(tlv.segment.value),
                TlvValue::SpeakerId(_) => lsp.speaker_id = true,
                TlvValue::LspErrorCode(_) => lsp.error_code = true,
                _ => {}
            }
        }
        lsp
    }

    fn identify(&mut self, instance: u16, endpoint: IpAddr) {
        self.instance = Some(instance);
        self.destination = Some(endpoint).filter(|address| !address.is_unspecified());
    }

    /// The name without padding that its sender counted in.
    pub fn trimmed_name(&self) -> Option<&'a [u8]> {
        let name = self.name?;
        Some(&name[..=name.iter().rposition(|&byte| byte != 0)?])
    }

    /// The Path Segment, unless it stands for any value.
    pub fn specific_segment(&self) -> Option<SegmentValue> {
        self.segment.filter(|value| !value.is_any())
    }
}

#[derive(Default)]
pub(super) struct Item<'a> {
    pub objects: &'a [Object],
    /// The SRP-ID, or in a PCReq or PCRep the Request-ID.
    pub id: Option<u32>,
    /// The R flag of the SRP object.
    pub remove: bool,
    /// Its C flag (RFC 8741).
    pub wants_control: bool,
    pub setup_type: Option<SetupType>,
    pub lsp: Option<LspFields<'a>>,
    pub ero: Option<&'a Ero>,
    pub rro: Option<&'a Rro>,
    pub has_end_points: bool,
    pub destination: Option<IpAddr>,
    pub no_path: bool,
    /// It has a CCI object.
    pub instruction: bool,
}

impl<'a> Item<'a> {
    pub fn new(kind: MessageType, objects: &'a [Object], codes: &CodePoints) -> Self {
        let computes = matches!(kind, MessageType::REQUEST | MessageType::REPLY);
        let mut item = Self {
            objects,
            ..Self::default()
        };
        for object in objects.iter().rev() {
            match &object.body {
                Body::Srp(srp) if !computes => {
                    (item.id, item.setup_type) = (Some(srp.srp_id.get()), setup_type(&srp.tlvs));
                    (item.remove, item.wants_control) = (srp.remove, srp.control_request);
                }
                Body::Rp(rp) if computes => {
                    (item.id, item.setup_type) = (Some(rp.request_id), setup_type(&rp.tlvs));
                }
                Body::Lsp(lsp) => item.lsp = Some(LspFields::new(lsp)),
                Body::Ero(ero) => item.ero = Some(ero),
                Body::Rro(rro) => item.rro = Some(rro),
                Body::Ipv4EndPoints(ends) => item.destination = Some(ends.destination.into()),
                Body::Ipv6EndPoints(ends) => item.destination = Some(ends.destination.into()),
                Body::NoPath(_) => item.no_path = true,
                other => match other.code(codes).0 {
                    class::END_POINTS => item.has_end_points = true,
                    class::CCI => item.instruction = true,
                    _ => {}
                },
            }
        }
        item.has_end_points |= item.destination.is_some();
        item
    }
}

fn setup_type(tlvs: &[Tlv]) -> Option<SetupType> {
    tlvs.iter().find_map(|tlv| match &tlv.value {
        TlvValue::SetupType(tlv) => Some(tlv.setup_type),
        _ => None,
    })
}

/// How many of `objects` belong to the first item.
pub(super) fn first_length(kind: MessageType, objects: &[Object]) -> usize {
    let computes = matches!(kind, MessageType::REQUEST | MessageType::REPLY);
    let (mut has_id, mut has_lsp) = (false, false);
    for (at, object) in objects.iter().enumerate() {
        // An SRP with no LSP object of its own is out of place, not the start of the next item.
        let leads_an_lsp = || {
            let mut later = objects[at + 1..].iter().map(|object| &object.body);
            matches!(
                later.find(|body| matches!(body, Body::Srp(_) | Body::Lsp(_))),
                Some(Body::Lsp(_))
            )
        };
        match (&object.body, computes) {
            (Body::Rp(_), true) | (Body::Srp(_), false) if has_id => return at,
            (Body::Srp(_), false) if has_lsp && leads_an_lsp() => return at,
            (Body::Rp(_), true) | (Body::Srp(_), false) => has_id = true,
            (Body::Lsp(_), false) if has_lsp => return at,
            (Body::Lsp(_), false) => has_lsp = true,
            _ => {}
        }
    }
    objects.len()
}

/// The SIDs of an SR or SRv6 path: labels without TC, S and TTL, and addresses folded to 32 bits.
pub(super) fn sids(ero: &Ero) -> impl Iterator<Item = u32> + '_ {
    ero.subobjects
        .iter()
        .filter_map(|subobject| match &subobject.hop {
            Hop::Sr(hop) | Hop::DraftSr(hop) => hop.label().map(|label| label.get()).or(hop.sid),
            Hop::Srv6(hop) => hop.sid.map(|sid| {
                let bits = sid.to_bits();
                (bits ^ bits >> 32 ^ bits >> 64 ^ bits >> 96) as u32
            }),
            _ => None,
        })
}

/// A number that tells one list of SIDs from another.
pub(super) fn digest(ero: &Ero) -> u64 {
    sids(ero).fold(0, |digest, sid| {
        (digest ^ u64::from(sid) ^ 1 << 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

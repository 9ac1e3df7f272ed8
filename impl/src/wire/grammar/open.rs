//! Open, and the capabilities that each dialect puts in a different place.

use super::{GrammarCause, first};
use crate::wire::message::VERSION;
use crate::wire::object::OpenObject;
use crate::wire::tlv::{
    DbVersion, Msd, PceccCapabilityFlags, SETUP_TYPE_CAPABILITY, SetupTypeCapability,
    SpeakerEntityId, SrPceCapability, Srv6PceCapability, StatefulCapability, SubTlvValue,
};
use crate::wire::{Body, Codec, Dialect, Object, SetupType, SpeakerId, Tlv, TlvValue};

/// The terms that a speaker proposes for a session (RFC 5440 §7.3).
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Open {
    /// The most seconds between two of the sender's messages; 0 for no Keepalives.
    pub keepalive: u8,
    /// The seconds of silence after which the receiver may give up on the sender.
    pub dead_timer: u8,
    /// Goes up by one with each session to the same peer.
    pub session_id: u8,
    /// What the sender can do.
    pub capabilities: Capabilities,
    /// LSP-DB-VERSION (RFC 8232).
    pub db_version: Option<u64>,
    /// The extensions' TLVs, and those that are unknown, malformed or repeated.
    #[cfg_attr(feature = "arbitrary", arbitrary(with = super::generate::unknown_tlvs))]
    pub other_tlvs: Vec<Tlv>,
}

/// What a speaker can do.
///
/// The sub-TLVs are given as they came. Whether they agree with `setup_types` is for the receiver to check.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Capabilities {
    /// `None` from a stateless speaker.
    pub stateful: Option<StatefulCapability>,
    /// The supported setup types. An Open without a list reads as RSVP-TE, with SR if it has the
    /// draft's SR capability (RFC 8408 §3, RFC 8664 Appendix A). An empty list is not sent.
    pub setup_types: Vec<SetupType>,
    /// SR-PCE-CAPABILITY.
    pub sr: Option<SrCapability>,
    /// SRv6-PCE-CAPABILITY.
    pub srv6: Option<Srv6Capability>,
    /// PCECC-CAPABILITY.
    pub pcecc: Option<PceccCapability>,
    /// SPEAKER-ENTITY-ID (RFC 8232).
    pub speaker_id: Option<SpeakerId>,
}

/// What a speaker can do with SR-MPLS (RFC 8664 §4.1.2, SR §5.1.1, SEG §4.1.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct SrCapability {
    /// The most SIDs that the PCC can impose. `None` is no limit: the X flag, or in the draft's place
    /// an MSD of 0. `Some(0)` can come only from the RFC's place, and draws 10/21.
    pub msd: Option<u8>,
    /// N: the PCC can resolve an NAI to a SID.
    pub resolves_nai: bool,
    /// P: the speaker supports Path Segments.
    pub path_segment: bool,
    /// Where it was found: directly in OPEN (the draft), or as a sub-TLV (the RFC).
    /// In sending, the codec's dialect decides instead.
    #[cfg_attr(feature = "arbitrary", arbitrary(default))]
    pub place: Dialect,
}

/// What a speaker can do with SRv6 (RFC 9603 §4.1.1, SEG §4.1.2).
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Srv6Capability {
    /// The PCC's limits, by IGP MSD type.
    pub msds: Vec<Msd>,
    /// N: the PCC can resolve an NAI to a SID.
    pub resolves_nai: bool,
    /// P: the speaker supports Path Segments.
    pub path_segment: bool,
}

/// What a speaker can do under a central controller (RFC 9050 §7.1.1, SEG §4.1.3).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct PceccCapability {
    /// L: label instructions.
    pub labels: bool,
    /// S: SR SID instructions.
    pub sr: bool,
}

/// The placeholder flags, as masks within the `flags` field of each TLV.
struct Masks {
    sr: u8,
    srv6: u16,
    srv6_last: bool,
    /// To a speaker of the draft, that bit is unassigned.
    has_x_flag: bool,
    pcecc: u32,
}

impl Masks {
    fn new(codec: &Codec) -> Self {
        let codes = &codec.code_points;
        Self {
            has_x_flag: codec.dialect == Dialect::Rfc,
            sr: 1 << 5 >> codes.sr_path_segment_bit(),
            srv6: 1 << 13 >> codes.srv6_path_segment_bit(),
            srv6_last: codes.srv6_path_segment_bit() == 15,
            pcecc: 1 << 30 >> codes.pcecc_sr_bit(),
        }
    }
}

impl SrCapability {
    fn parse(tlv: &SrPceCapability, place: Dialect, masks: &Masks) -> Self {
        let unlimited = match place {
            Dialect::Rfc => tlv.unlimited,
            Dialect::Draft => tlv.msd == 0 || (tlv.unlimited && masks.has_x_flag),
        };
        let (resolves_nai, path_segment) = (tlv.resolves_nai, tlv.flags & masks.sr != 0);
        Self {
            msd: (!unlimited).then_some(tlv.msd),
            resolves_nai,
            path_segment,
            place,
        }
    }

    fn to_tlv(self, place: Dialect, masks: &Masks) -> SrPceCapability {
        SrPceCapability {
            reserved: 0,
            flags: if self.path_segment { masks.sr } else { 0 },
            // The draft has neither flag.
            resolves_nai: self.resolves_nai && place == Dialect::Rfc,
            unlimited: self.msd.is_none() && place == Dialect::Rfc,
            msd: self.msd.unwrap_or(0),
        }
    }
}

impl Capabilities {
    fn read_list(&mut self, list: &SetupTypeCapability, masks: &Masks) {
        for setup_type in &list.setup_types {
            if !self.setup_types.contains(setup_type) {
                self.setup_types.push(*setup_type);
            }
        }
        for tlv in &list.sub_tlvs {
            match &tlv.value {
                SubTlvValue::Sr(sr) => first(&mut self.sr, || {
                    SrCapability::parse(sr, Dialect::Rfc, masks)
                }),
                SubTlvValue::Srv6(srv6) => first(&mut self.srv6, || Srv6Capability {
                    msds: srv6.msds.clone(),
                    resolves_nai: srv6.resolves_nai,
                    path_segment: srv6.flags & masks.srv6 != 0
                        || (masks.srv6_last && srv6.reserved_flag),
                }),
                SubTlvValue::Pcecc(pcecc) => first(&mut self.pcecc, || PceccCapability {
                    labels: pcecc.labels,
                    sr: pcecc.flags & masks.pcecc != 0,
                }),
                SubTlvValue::Raw { .. } => false,
            };
        }
    }

    /// The draft dialect sends the list only for SRv6 and PCECC, which have no other place.
    fn to_list(&self, dialect: Dialect, masks: &Masks) -> Option<SetupTypeCapability> {
        let implied = |setup_type: &SetupType| match dialect {
            Dialect::Rfc => *setup_type == SetupType::RSVP_TE && self.sr.is_none(),
            Dialect::Draft => *setup_type <= SetupType::SR,
        };
        let bare =
            self.setup_types.iter().all(implied) && self.srv6.is_none() && self.pcecc.is_none();
        if bare || self.setup_types.is_empty() {
            return None;
        }
        let sr = self
            .sr
            .map(|sr| SubTlvValue::Sr(sr.to_tlv(Dialect::Rfc, masks)));
        let pcecc = self.pcecc.map(|PceccCapability { labels, sr }| {
            SubTlvValue::Pcecc(PceccCapabilityFlags {
                flags: if sr { masks.pcecc } else { 0 },
                labels,
            })
        });
        let srv6 = self.srv6.as_ref().map(|srv6| {
            SubTlvValue::Srv6(Srv6PceCapability {
                reserved: 0,
                flags: if srv6.path_segment { masks.srv6 } else { 0 },
                resolves_nai: srv6.resolves_nai,
                reserved_flag: srv6.path_segment && masks.srv6_last,
                msds: srv6.msds.clone(),
            })
        });
        let sub_tlvs = [sr, pcecc, srv6]
            .into_iter()
            .flatten()
            .map(Tlv::from)
            .collect();
        Some(SetupTypeCapability {
            setup_types: self.setup_types.clone(),
            sub_tlvs,
            ..Default::default()
        })
    }
}

impl Open {
    pub(super) fn parse(objects: &[Object], codec: &Codec) -> Result<Self, GrammarCause> {
        match objects {
            [
                Object {
                    body: Body::Open(open),
                    ..
                },
            ] => Self::from_object(open, codec),
            _ => Err(GrammarCause::InvalidOpen),
        }
    }

    pub(super) fn from_object(object: &OpenObject, codec: &Codec) -> Result<Self, GrammarCause> {
        let &OpenObject {
            version,
            keepalive,
            dead_timer,
            session_id,
            ..
        } = object;
        if version != VERSION {
            return Err(GrammarCause::UnsupportedVersion(version));
        }
        let masks = Masks::new(codec);
        let mut open = Self {
            keepalive,
            dead_timer,
            session_id,
            ..Self::default()
        };
        let capabilities = &mut open.capabilities;
        let (mut list, mut draft_sr) = (None, None);
        for tlv in &object.tlvs {
            let taken = match &tlv.value {
                TlvValue::StatefulCapability(stateful) => {
                    first(&mut capabilities.stateful, || *stateful)
                }
                TlvValue::SpeakerId(tlv) => {
                    first(&mut capabilities.speaker_id, || tlv.speaker_id.clone())
                }
                TlvValue::DbVersion(tlv) => first(&mut open.db_version, || tlv.version),
                TlvValue::SrCapability(sr) => first(&mut draft_sr, || {
                    SrCapability::parse(sr, Dialect::Draft, &masks)
                }),
                TlvValue::SetupTypeCapability(tlv) => first(&mut list, || Some(tlv)),
                TlvValue::Raw {
                    code: SETUP_TYPE_CAPABILITY,
                    ..
                } => first(&mut list, || None),
                _ => false,
            };
            if !taken {
                open.other_tlvs.push(tlv.clone());
            }
        }
        match list {
            Some(Some(list)) if !list.setup_types.is_empty() && !list.counts_padding => {
                capabilities.read_list(list, &masks);
            }
            // The drafts do not know this TLV, so they cannot object to it.
            Some(_) if codec.dialect == Dialect::Rfc => {
                return Err(GrammarCause::MalformedSetupTypes);
            }
            _ => {
                capabilities.setup_types.push(SetupType::RSVP_TE);
                capabilities
                    .setup_types
                    .extend(draft_sr.map(|_| SetupType::SR));
                capabilities.sr = draft_sr;
            }
        }
        // Where both places are used, each dialect reads its own (RFC 8664 Appendix A).
        if codec.dialect == Dialect::Draft {
            capabilities.sr = draft_sr.or(capabilities.sr);
        }
        Ok(open)
    }

    /// Repeats the SR capability where early implementations look for it (RFC 8664 Appendix A).
    pub(crate) fn with_early_sr(mut self, codec: &Codec) -> Self {
        if let (Some(sr), Dialect::Rfc) = (self.capabilities.sr, codec.dialect) {
            let early = sr.to_tlv(Dialect::Draft, &Masks::new(codec));
            self.other_tlvs.push(TlvValue::SrCapability(early).into());
        }
        self
    }

    pub(super) fn to_object(&self, codec: &Codec) -> Object {
        let &Self {
            keepalive,
            dead_timer,
            session_id,
            ref capabilities,
            ..
        } = self;
        let masks = Masks::new(codec);
        let draft_sr = capabilities.sr.filter(|_| codec.dialect == Dialect::Draft);
        let known = [
            capabilities.stateful.map(TlvValue::StatefulCapability),
            self.db_version
                .map(|version| TlvValue::DbVersion(DbVersion { version })),
            capabilities
                .speaker_id
                .clone()
                .map(|speaker_id| TlvValue::SpeakerId(SpeakerEntityId { speaker_id })),
            draft_sr.map(|sr| TlvValue::SrCapability(sr.to_tlv(Dialect::Draft, &masks))),
            capabilities
                .to_list(codec.dialect, &masks)
                .map(TlvValue::SetupTypeCapability),
        ];
        let tlvs = super::lsp::tlvs(known, &self.other_tlvs);
        Body::Open(OpenObject {
            version: VERSION,
            flags: 0,
            keepalive,
            dead_timer,
            session_id,
            tlvs,
        })
        .into()
    }
}

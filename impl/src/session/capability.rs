//! What a speaker announces, and what two Opens come to.

use crate::speaker::{Features, Outputs, Route, SessionConfig, name_fits, require};
use crate::spec::reading::choice;
use crate::spec::rule::{self, Rule};
use crate::wire::{
    Capabilities, Dialect, Msd, Open, PceccCapability, SetupType, SpeakerId, SrCapability,
    Srv6Capability, StatefulCapability,
};

/// The IGP MSD types of SRv6 (RFC 9352 §4).
const SRV6_MSD_TYPES: [u8; 4] = [41, 42, Msd::MAX_H_ENCAPS, 45];

/// This end of every session.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Local {
    pub config: SessionConfig,
    pub side: Side,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Pcc { msd: Option<u8>, resolves_nai: bool },
    Pce { identity: Option<SpeakerId> },
}

/// What holds on a session. The limits are always the PCC's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Negotiated {
    pub features: Features,
    sr: Limits,
    srv6: Limits,
    /// The peer's DeadTimer, or 0 if it sends no Keepalives.
    pub dead_timer: u8,
    pub peer_identity: Option<SpeakerId>,
}

/// What the PCC can do with the paths of one setup type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Limits {
    msd: Option<u8>,
    resolves_nai: bool,
}

impl Negotiated {
    fn limits(&self, setup: SetupType) -> Limits {
        if setup == SetupType::SRV6 {
            self.srv6
        } else {
            self.sr
        }
    }

    pub fn msd(&self, setup: SetupType) -> Option<u8> {
        self.limits(setup).msd
    }

    /// Whether a hop may have only an NAI.
    pub fn resolves_nai(&self, setup: SetupType) -> bool {
        self.limits(setup).resolves_nai
    }

    /// Whether the PCC can find a SID for each hop that lacks one.
    pub fn can_resolve(&self, route: &Route) -> bool {
        !route.ero().needs_nai_resolution() || self.resolves_nai(route.setup())
    }

    pub fn has(&self, features: Features) -> bool {
        self.features.contains(features)
    }
}

impl Local {
    fn is_rfc(&self) -> bool {
        self.config.codec.dialect == Dialect::Rfc
    }

    pub(super) fn announce(&self, out: &mut Outputs) -> Capabilities {
        let has = |feature| self.config.features.contains(feature);
        let (msd, resolves_nai, speaker_id) = match &self.side {
            Side::Pcc { msd, resolves_nai } => (*msd, *resolves_nai, None),
            Side::Pce { identity } => (None, false, identity.clone().filter(name_fits)),
        };
        let is_pce = matches!(self.side, Side::Pce { .. });
        let (sr, srv6, rfc) = (has(Features::SR), has(Features::SRV6), self.is_rfc());
        let zero_is_unlimited =
            !is_pce && msd.is_none() && self.config.readings.chose(choice::MSD_ZERO_UNLIMITED);
        if sr && rfc && zero_is_unlimited {
            out.cite_choice(choice::MSD_ZERO_UNLIMITED);
        }
        let applied = [
            (sr, rule::SR_CAPABILITY),
            (sr && rfc, rule::SR_SUB_TLV_INCLUDED),
            (sr && rfc, rule::SETUP_TYPES_ANNOUNCED),
            (sr && rfc && is_pce, rule::PCE_SR_CAPABILITY),
            (
                sr && rfc && !is_pce && msd.is_none() && !zero_is_unlimited,
                rule::MSD_UNLIMITED_FLAG,
            ),
            (
                sr && !rfc && !is_pce && msd.is_none(),
                rule::MSD_ZERO_UNLIMITED,
            ),
            (sr && has(Features::MPLS_SEGMENT), rule::SEGMENT_CAPABILITY),
            (srv6, rule::SRV6_SUB_TLV_INCLUDED),
            (srv6 && is_pce, rule::PCE_SRV6_CAPABILITY),
            (
                srv6 && has(Features::SRV6_SEGMENT),
                rule::SEGMENT_SRV6_CAPABILITY,
            ),
            (has(Features::PCECC), rule::SEGMENT_PCECC_CAPABILITY),
        ];
        applied
            .iter()
            .filter(|(applies, _)| *applies)
            .for_each(|(_, rule)| out.cite_rule(*rule));
        let setup_types = [
            (Features::RSVP_TE, SetupType::RSVP_TE),
            (Features::SR, SetupType::SR),
            (Features::PCECC, SetupType::PCECC),
            (Features::SRV6, SetupType::SRV6),
        ];
        Capabilities {
            stateful: has(Features::STATEFUL).then(|| StatefulCapability {
                update: has(Features::UPDATE),
                instantiation: has(Features::INITIATE),
                ..StatefulCapability::default()
            }),
            setup_types: setup_types
                .iter()
                .filter(|(feature, _)| has(*feature))
                .map(|(_, setup)| *setup)
                .collect(),
            sr: sr.then(|| SrCapability {
                msd: msd.or(zero_is_unlimited.then_some(0)),
                resolves_nai,
                path_segment: has(Features::MPLS_SEGMENT),
                ..SrCapability::default()
            }),
            srv6: srv6.then(|| Srv6Capability {
                msds: msd
                    .map(|value| Msd {
                        msd_type: Msd::MAX_H_ENCAPS,
                        value,
                    })
                    .into_iter()
                    .collect(),
                // A PCC's table has only the indices of SR-MPLS.
                resolves_nai: false,
                path_segment: has(Features::SRV6_SEGMENT),
            }),
            pcecc: has(Features::PCECC).then_some(PceccCapability {
                labels: false,
                sr: true,
            }),
            speaker_id,
        }
    }

    /// Judges the capabilities of the peer's Open.
    pub(super) fn negotiate(&self, open: &Open, out: &mut Outputs) -> Result<Negotiated, Rule> {
        let peer = &open.capabilities;
        let mut features = self.config.features & self.offered(peer, out)?;
        // A new LSP comes back delegated (INIT §6), which without U a PCE must refuse (RFC 8231 §5.4).
        if matches!(self.side, Side::Pce { .. }) && !features.contains(Features::UPDATE) {
            features -= Features::INITIATE;
        }
        if self.is_rfc() {
            let setup_types = Features::RSVP_TE | Features::SR | Features::SRV6;
            require(features.intersects(setup_types), rule::SETUP_TYPES_DISJOINT)?;
            let only_rsvp = peer.setup_types == [SetupType::RSVP_TE];
            out.cite_rule(if only_rsvp {
                rule::SETUP_TYPES_DEFAULT
            } else {
                rule::SETUP_TYPES_RESPECTED
            });
        }
        let sr = peer.sr.filter(|_| features.contains(Features::SR));
        let srv6 = peer
            .srv6
            .as_ref()
            .filter(|_| features.contains(Features::SRV6));
        let limits = |msd, resolves_nai| Limits { msd, resolves_nai };
        let (sr, srv6) = match self.side {
            Side::Pcc { msd, resolves_nai } => {
                if sr.is_some_and(|sr| sr.msd.is_some()) {
                    out.cite_rule(rule::MSD_OF_PCE_IGNORED);
                }
                (limits(msd, resolves_nai), limits(msd, false))
            }
            Side::Pce { .. } => {
                let zero_is_unlimited = self.config.readings.chose(choice::MSD_ZERO_UNLIMITED);
                let msd = sr
                    .and_then(|sr| sr.msd)
                    .filter(|msd| *msd != 0 || !zero_is_unlimited);
                require(msd != Some(0), rule::MSD_ZERO)?;
                let mut depths = srv6.iter().flat_map(|srv6| &srv6.msds);
                require(
                    (depths.clone()).all(|msd| SRV6_MSD_TYPES.contains(&msd.msd_type)),
                    rule::SRV6_MSD_TYPE_UNKNOWN,
                )?;
                let srv6_msd = depths
                    .find(|msd| msd.msd_type == Msd::MAX_H_ENCAPS)
                    .map(|msd| msd.value);
                // The draft has no N flag, and lets any PCC be sent an NAI alone.
                let resolves_nai = !self.is_rfc() || sr.is_some_and(|sr| sr.resolves_nai);
                let resolves_srv6 = srv6.is_some_and(|srv6| srv6.resolves_nai);
                (limits(msd, resolves_nai), limits(srv6_msd, resolves_srv6))
            }
        };
        Ok(Negotiated {
            features,
            sr,
            srv6,
            dead_timer: if open.keepalive == 0 {
                0
            } else {
                open.dead_timer
            },
            peer_identity: peer.speaker_id.clone().filter(name_fits),
        })
    }

    /// The peer's features. Only the extensions that we take part in are checked.
    fn offered(&self, peer: &Capabilities, out: &mut Outputs) -> Result<Features, Rule> {
        let shared = |feature, setup| {
            self.config.features.contains(feature) && peer.setup_types.contains(&setup)
        };
        let mut features = Features::empty();
        if let Some(stateful) = peer.stateful {
            features |= Features::STATEFUL;
            features.set(Features::UPDATE, stateful.update);
            features.set(Features::INITIATE, stateful.instantiation);
        }
        features.set(
            Features::RSVP_TE,
            peer.setup_types.contains(&SetupType::RSVP_TE),
        );
        if shared(Features::SR, SetupType::SR) {
            let sr = peer.sr.ok_or(rule::SR_SUB_TLV_MISSING)?;
            if self.is_rfc() && sr.place == Dialect::Draft {
                out.cite_rule(rule::SR_EARLY_CAPABILITY);
            }
            features |= Features::SR;
            features.set(Features::MPLS_SEGMENT, sr.path_segment);
        } else if peer.sr.is_some() && !peer.setup_types.contains(&SetupType::SR) {
            out.cite_rule(rule::SR_SUB_TLV_IGNORED);
        }
        if shared(Features::SRV6, SetupType::SRV6) {
            let srv6 = peer.srv6.as_ref().ok_or(rule::SRV6_SUB_TLV_MISSING)?;
            features |= Features::SRV6;
            features.set(Features::SRV6_SEGMENT, srv6.path_segment);
        }
        if shared(Features::PCECC, SetupType::PCECC) {
            let pcecc = peer.pcecc.ok_or(rule::PCECC_SUB_TLV_MISSING)?;
            require(
                features.contains(Features::INITIATE),
                rule::PCECC_NEEDS_STATEFUL,
            )?;
            require(
                !pcecc.sr || peer.sr.is_some(),
                rule::PCECC_SR_CAPABILITY_MISSING,
            )?;
            features.set(Features::PCECC, pcecc.sr);
        }
        Ok(features)
    }
}

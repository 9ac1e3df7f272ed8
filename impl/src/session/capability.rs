//! What a speaker announces, and what two Opens come to.

use crate::judge::{self, PathLimits};
use crate::speaker::{Features, Outputs, Route, SessionConfig, name_fits, require};
use crate::spec::reading::choice;
use crate::spec::rule::{self, Rule};
use crate::wire::{
    Capabilities, Dialect, Msd, Open, PceccCapability, SetupType, SpeakerId, SrCapability,
    Srv6Capability, StatefulCapability,
};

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
    sr: PathLimits,
    srv6: PathLimits,
    /// The peer's DeadTimer, or 0 if it sends no Keepalives.
    pub dead_timer: u8,
    pub peer_identity: Option<SpeakerId>,
}

impl Negotiated {
    pub fn limits(&self, setup: SetupType) -> PathLimits {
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
                path_segment: has(Features::SRV6_SEGMENT)
                    && !(is_pce && self.config.readings.chose(choice::SRV6_FLAG_FROM_PCC)),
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
        let (is_pce, readings) = (matches!(self.side, Side::Pce { .. }), &self.config.readings);
        if is_pce && !features.contains(Features::UPDATE) && !readings.chose(choice::INITIATE_ALONE)
        {
            features -= Features::INITIATE;
        }
        if !is_pce
            && features.contains(Features::SRV6)
            && readings.chose(choice::SRV6_FLAG_FROM_PCC)
        {
            features |= self.config.features & Features::SRV6_SEGMENT;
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
        let limits = |msd, resolves_nai| PathLimits { msd, resolves_nai };
        let (sr, srv6) = match self.side {
            Side::Pcc { msd, resolves_nai } => {
                if features.contains(Features::SR) && peer.sr.is_some_and(|sr| sr.msd.is_some()) {
                    out.cite_rule(rule::MSD_OF_PCE_IGNORED);
                }
                (limits(msd, resolves_nai), limits(msd, false))
            }
            Side::Pce { .. } => {
                let zero_is_unlimited = self.config.readings.chose(choice::MSD_ZERO_UNLIMITED);
                let mut faults = judge::pcc_open(peer, |setup| features.has_setup_type(setup));
                (faults.0).retain(|fault| fault.broken != rule::MSD_ZERO || !zero_is_unlimited);
                faults.refusal()?;
                let dialect = self.config.codec.dialect;
                let of = |setup| match features.has_setup_type(setup) {
                    true => PathLimits::of(peer, setup, dialect),
                    false => PathLimits::of(&Capabilities::default(), setup, dialect),
                };
                (of(SetupType::SR), of(SetupType::SRV6))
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
        let own = self.config.features;
        let supports = |setup| match setup {
            SetupType::PCECC => own.contains(Features::PCECC),
            _ => own.has_setup_type(setup),
        };
        judge::open(peer, supports).refusal()?;
        match peer.sr {
            Some(_) if !peer.setup_types.contains(&SetupType::SR) => {
                out.cite_rule(rule::SR_SUB_TLV_IGNORED)
            }
            Some(sr) if supports(SetupType::SR) && self.is_rfc() && sr.place == Dialect::Draft => {
                out.cite_rule(rule::SR_EARLY_CAPABILITY)
            }
            _ => {}
        }
        Ok(judge::features(peer, supports))
    }
}

//! From settings as people write them to a speaker's configuration.

use std::net::IpAddr;
use std::time::Duration;

use pcep_proto::speaker::{Features, SegmentRange, SessionConfig, Support};
use pcep_proto::spec::reading::Readings;
use pcep_proto::wire::{Codec, Dialect, Label, SegmentValue, SrpId};
use pcep_proto::{pcc, pce};

use super::path::label;
use super::{Capability, DataPlane, Role, Scope, Settings, Timeout, Unsupported};

const FIRST_LABEL: u32 = 1000;
const POOL_SIZE: u32 = 15_000;

impl Settings {
    /// Finds the first key that is not for this role or has a bad value, and says what is wrong with it.
    pub fn check(&self, role: Role, dialect: Dialect) -> Result<(), (&'static str, String)> {
        let for_pcc = [
            ("msd", self.msd.is_some()),
            ("sids", self.sids.is_some()),
            ("srgb-size", self.srgb_size.is_some()),
            ("srlb-size", self.srlb_size.is_some()),
            ("redelegation-timeout", self.redelegation_timeout.is_some()),
            ("state-timeout", self.state_timeout.is_some()),
            ("redelegate", self.redelegate.is_some()),
            ("orphan-default", self.orphan_default.is_some()),
            ("expire-instructions", self.expire_instructions.is_some()),
            ("data-plane", self.data_plane.is_some()),
            ("max-initiated", self.max_initiated.is_some()),
            ("max-rate", self.max_rate.is_some()),
            ("first-label", self.first_label.is_some()),
            ("first-srv6", self.first_srv6.is_some()),
        ];
        let for_pce = [
            ("max-pending", self.max_pending.is_some()),
            ("max-lsps", self.max_lsps.is_some()),
            ("first-srp-id", self.first_srp_id.is_some()),
            ("standby", self.standby.is_some()),
            ("decline-delegations", self.decline_delegations.is_some()),
            ("anonymous", self.anonymous.is_some()),
        ];
        let (foreign, owner) = if role == Role::Pce {
            (&for_pcc[..], "PCC")
        } else {
            (&for_pce[..], "PCE")
        };
        if let Some((key, _)) = foreign.iter().find(|(_, given)| *given) {
            return Err((key, format!("`{key}` is a setting of a {owner}")));
        }
        for (key, first) in [
            ("first-label", self.first_label),
            ("first-pcecc-label", self.first_pcecc_label),
        ] {
            first
                .map(label)
                .transpose()
                .map_err(|message| (key, message))?;
        }
        if let Some(path) = &self.orphan_default {
            path.route(dialect)
                .map_err(|message| ("orphan-default", message))?;
        }
        let (redelegation, state) = self.timeouts();
        let (features, session) = (
            self.features(),
            self.session(Codec::default(), Readings::default()),
        );
        let faults = [
            (
                self.msd == Some(0),
                "msd",
                "an MSD is at least 1; leave the key out for no limit",
            ),
            (
                self.max_pending == Some(0),
                "max-pending",
                "at least one request must be allowed",
            ),
            (
                self.first_srp_id
                    .is_some_and(|id| SrpId::new(id).is_reserved()),
                "first-srp-id",
                "this SRP-ID is reserved",
            ),
            (
                self.first_srv6.is_some_and(|first| first.is_unspecified()),
                "first-srv6",
                "zero asks for any value, so it cannot be one",
            ),
            (
                state.is_some_and(|state| state < redelegation),
                "state-timeout",
                "the State Timeout must not be shorter than the Redelegation Timeout",
            ),
            (
                session.dead_timer < session.keepalive,
                "dead-timer",
                "the DeadTimer must not be shorter than the Keepalive interval",
            ),
            (
                !features.intersects(Features::RSVP_TE | Features::SR | Features::SRV6),
                "capabilities",
                "a speaker needs one of `rsvp-te`, `sr` and `srv6`",
            ),
            (
                features.intersects(Features::UPDATE | Features::INITIATE)
                    && !features.contains(Features::STATEFUL),
                "capabilities",
                "`update` and `initiate` need `stateful`",
            ),
            (
                features.contains(Features::PCECC)
                    && !features.contains(Features::INITIATE | Features::SR),
                "capabilities",
                "`pcecc` needs `initiate` and `sr`",
            ),
            (
                features.contains(Features::PCECC) && self.first_pcecc_label.is_none(),
                "capabilities",
                "`pcecc` needs the setting `first-pcecc-label`",
            ),
            (
                self.unsupported_setup_type.is_some()
                    && features.intersects(Features::SR | Features::SRV6),
                "unsupported-setup-type",
                "a speaker without the PATH-SETUP-TYPE TLV cannot have the capability `sr` or `srv6`",
            ),
        ];
        faults
            .iter()
            .find(|(found, ..)| *found)
            .map_or(Ok(()), |(_, key, message)| {
                Err((*key, (*message).to_owned()))
            })
    }

    /// What the speaker announces.
    pub fn features(&self) -> Features {
        let feature = |capability: &Capability| match capability {
            Capability::Stateful => Features::STATEFUL,
            Capability::Update => Features::UPDATE,
            Capability::Initiate => Features::INITIATE,
            Capability::RsvpTe => Features::RSVP_TE,
            Capability::Sr => Features::SR,
            Capability::Srv6 => Features::SRV6,
            Capability::PathSegment => Features::MPLS_SEGMENT | Features::SRV6_SEGMENT,
            Capability::MplsPathSegment => Features::MPLS_SEGMENT,
            Capability::Srv6PathSegment => Features::SRV6_SEGMENT,
            Capability::Pcecc => Features::PCECC,
        };
        self.capabilities
            .as_ref()
            .map_or_else(Features::default, |listed| {
                listed.iter().map(feature).collect()
            })
    }

    /// Redelegation Timeout and State Timeout. Either follows the other if only that one is given.
    fn timeouts(&self) -> (u32, Option<u32>) {
        let given = self.state_timeout.map(Timeout::seconds);
        let redelegation = (self.redelegation_timeout)
            .unwrap_or(given.flatten().map_or(30, |state| state.min(30)));
        (redelegation, given.unwrap_or(Some(redelegation.max(60))))
    }

    fn session(&self, codec: Codec, readings: Readings) -> SessionConfig {
        let mut session = SessionConfig::default();
        (session.codec, session.readings, session.features) = (codec, readings, self.features());
        let support = |unsupported| match unsupported {
            Unsupported::Ignore => Support::Unknown,
            Unsupported::Refuse => Support::Refused,
        };
        session.without_segments = self
            .unsupported_segment
            .map_or(session.without_segments, support);
        session.without_setup_type = self.unsupported_setup_type.map(support);
        session.keepalive = self.keepalive.unwrap_or(session.keepalive);
        session.dead_timer = self
            .dead_timer
            .unwrap_or(session.keepalive.saturating_mul(4));
        session.min_keepalive = self.min_keepalive.unwrap_or(session.min_keepalive);
        session
    }

    fn range(&self, first: SegmentValue) -> SegmentRange {
        SegmentRange {
            first,
            size: self.pool_size.unwrap_or(POOL_SIZE),
        }
    }

    fn labels(&self, first: Option<u32>) -> Option<SegmentRange> {
        Some(self.range(SegmentValue::Mpls(Label::new(first?)?)))
    }

    pub fn pcc(&self, address: IpAddr, codec: Codec, readings: Readings) -> pcc::Config {
        let mut config = pcc::Config::new(address);
        let (redelegation, state) = self.timeouts();
        config.session = self.session(codec, readings);
        config.msd = self.msd;
        let sids = self.sids.iter().flatten();
        config.sids = sids.map(|(nai, index)| (nai.nai(), *index)).collect();
        let known = |size: u32| (size > 0).then_some(size);
        config.srgb_size = self.srgb_size.map_or(config.srgb_size, known);
        config.srlb_size = self.srlb_size.map_or(config.srlb_size, known);
        config.redelegation_timeout = Duration::from_secs(redelegation.into());
        config.state_timeout = state.map(|state| Duration::from_secs(state.into()));
        config.orphan_default =
            (self.orphan_default.as_ref()).and_then(|path| path.route(codec.dialect).ok());
        config.expire_instructions = self
            .expire_instructions
            .unwrap_or(config.expire_instructions);
        config.redelegate = self.redelegate.unwrap_or(config.redelegate);
        config.max_initiated = self.max_initiated.unwrap_or(config.max_initiated);
        config.max_rate = self.max_rate;
        if self.data_plane == Some(DataPlane::Slow) {
            config.data_plane = pcc::DataPlane::Slow;
        }
        let srv6 = self
            .first_srv6
            .map(|first| self.range(SegmentValue::Srv6(first)));
        config.pools = self
            .labels(self.first_label.or(Some(FIRST_LABEL)))
            .into_iter()
            .chain(srv6)
            .collect();
        config.local_scope = self.scope != Some(Scope::Global);
        config.controller_labels = self.labels(self.first_pcecc_label);
        config
    }

    pub fn pce(&self, identity: &str, codec: Codec, readings: Readings) -> pce::Config {
        let mut config = pce::Config::default();
        config.session = self.session(codec, readings);
        config.identity = (self.anonymous != Some(true)).then(|| identity.into());
        config.decline_delegations = self
            .decline_delegations
            .unwrap_or(config.decline_delegations);
        config.standby = self.standby.unwrap_or(config.standby);
        config.max_pending = self.max_pending.unwrap_or(config.max_pending);
        config.max_lsps = self.max_lsps.unwrap_or(config.max_lsps);
        config.first_srp_id = self.first_srp_id.map_or(config.first_srp_id, SrpId::new);
        config.controller_labels = self.labels(self.first_pcecc_label);
        config.local_scope = self.scope != Some(Scope::Global);
        config
    }
}

//! A speaker's settings as people write them, in scenarios and in the live speakers' configuration.

mod config;
mod names;
mod path;
mod timeout;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use self::names::{choice, codec};
pub use self::path::{NaiSpec, PathSpec};
pub use self::timeout::Timeout;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DialectName {
    #[default]
    Rfc,
    Draft,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    Pce,
    Pcc,
}

/// Every key is optional, and falls back on the speaker's own default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    /// Everything but `pcecc` when absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capabilities: Option<Vec<Capability>>,
    /// What a node without the `path-segment` capability does on meeting the TLV.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unsupported_segment: Option<Unsupported>,
    /// Set for a node that lacks the PATH-SETUP-TYPE TLV: what it does on meeting one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unsupported_setup_type: Option<Unsupported>,
    /// PCC: the most SIDs that it can impose.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub msd: Option<u8>,
    /// PCC: the NAIs that it can resolve, each with its SID index.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sids: Option<BTreeMap<NaiSpec, u32>>,
    /// PCC: the labels in each SRGB, or 0 if it knows of none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub srgb_size: Option<u32>,
    /// PCC: the same for each SRLB.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub srlb_size: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub keepalive: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dead_timer: Option<u8>,
    /// The shortest Keepalive interval accepted from a peer. A shorter one is negotiated up.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_keepalive: Option<u8>,
    /// PCC: seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub redelegation_timeout: Option<u32>,
    /// PCC: no less than `redelegation-timeout`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub state_timeout: Option<Timeout>,
    /// PCC: hand a PCE-initiated orphan to another PCE without being asked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub redelegate: Option<bool>,
    /// PCC: the path that a PCE-initiated orphan falls back to at State Timeout, instead of being removed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orphan_default: Option<PathSpec>,
    /// PCC: remove a lost central controller's instructions at State Timeout.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expire_instructions: Option<bool>,
    /// PCC: how soon a new LSP, path or Path Segment is in force.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data_plane: Option<DataPlane>,
    /// PCC: the most PCE-initiated LSPs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_initiated: Option<u32>,
    /// PCC: the most creations in one second.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_rate: Option<u32>,
    /// PCE: the most unanswered requests to one PCC.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_pending: Option<u32>,
    /// PCE: the most LSPs of one PCC.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_lsps: Option<u32>,
    /// PCE: the SRP-ID with which each session starts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_srp_id: Option<u32>,
    /// PCE: look after the Path Segments of delegated LSPs only.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standby: Option<bool>,
    /// PCE: return every delegation that a PCC offers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decline_delegations: Option<bool>,
    /// PCE: send no SPEAKER-ENTITY-ID.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub anonymous: Option<bool>,
    /// PCC: the first label that it allocates as a Path Segment.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_label: Option<u32>,
    /// PCC: the first SRv6 Path Segment that it allocates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_srv6: Option<std::net::Ipv6Addr>,
    /// The first label of the space that a PCE controls as a central controller. Set on both ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_pcecc_label: Option<u32>,
    /// The values in each pool. In a scenario, `bounds.segments` when absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pool_size: Option<u32>,
    /// The scope of the Path Segments that it allocates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scope: Option<Scope>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Capability {
    Stateful,
    Update,
    Initiate,
    RsvpTe,
    Sr,
    Srv6,
    /// Both of the next two.
    PathSegment,
    MplsPathSegment,
    Srv6PathSegment,
    Pcecc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Unsupported {
    Ignore,
    Refuse,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scope {
    Local,
    Global,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DataPlane {
    Instant,
    Slow,
}

//! A PCE's settings.

use std::time::Duration;

use crate::speaker::{PeerId, SegmentRange, SessionConfig};
use crate::wire::{SpeakerId, SrpId};

/// A PCE's settings. Start from the default and change what differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// Capabilities, Keepalives, dialect and readings.
    pub session: SessionConfig,
    /// The SPEAKER-ENTITY-ID by which it knows its own LSPs after a restart (INIT §5.3.2).
    pub identity: Option<SpeakerId>,
    /// It allocates no Path Segment until each of these has synchronised, since any of them may be using one.
    pub pccs: Vec<PeerId>,
    /// Another PCE looks after the Path Segments of the LSPs that are not delegated to this one.
    /// This one steps in only after [`rebind_interval`](Self::rebind_interval).
    pub standby: bool,
    /// Return every delegation that a PCC offers (RFC 8231 §5.7.1).
    pub decline_delegations: bool,
    /// The most unanswered requests to one PCC. Others wait their turn (INIT §5.3).
    pub max_pending: u32,
    /// The most LSPs and instructions of one PCC. One more ends the session (RFC 8231 §6.1).
    pub max_lsps: u32,
    /// The SRP-ID with which each session starts.
    pub first_srp_id: SrpId,
    /// The MPLS labels that it allocates at each egress with which it has negotiated PCECC (SEG §5.2.1).
    /// An SRv6 value always comes from the egress.
    pub controller_labels: Option<SegmentRange>,
    /// Whether the Path Segments that it asks for or allocates mean something only at the egress (SEG §10.1).
    pub local_scope: bool,
    /// How long it waits before asking again for a value in use that an egress refused, and before it
    /// frees or binds a value of an LSP that another PCE may be working on.
    pub rebind_interval: Duration,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            session: SessionConfig::default(),
            identity: None,
            pccs: Vec::new(),
            standby: false,
            decline_delegations: false,
            max_pending: 1024,
            max_lsps: 1_000_000,
            first_srp_id: SrpId::FIRST,
            controller_labels: None,
            local_scope: true,
            rebind_interval: Duration::from_secs(10),
        }
    }
}

//! A PCC's settings.

use std::net::IpAddr;
use std::time::Duration;

use crate::speaker::{PeerId, Route, SegmentRange, SessionConfig};
use crate::wire::route::Nai;
use crate::wire::{Label, SegmentValue};

/// How soon a data plane carries out what a PCE asks for an LSP.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DataPlane {
    /// At once, in the step that receives the request.
    #[default]
    Instant,
    /// Later. The PCC reports GOING-UP and gives [`LspEvent::GoingUp`](crate::speaker::LspEvent::GoingUp),
    /// and the caller ends that with [`Command::Installed`](super::Command::Installed).
    Slow,
}

/// A PCC's settings. Start from [`Config::new`] and change what differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// The router's address: the source of its LSPs, and the destination of those that it is egress for.
    pub address: IpAddr,
    /// Capabilities, Keepalives, dialect and readings.
    pub session: SessionConfig,
    /// The PCEs to delegate to, the preferred one first. Any other comes after these.
    pub pces: Vec<PeerId>,
    /// The most SIDs that it can impose, or `None` for no limit. It is fixed for life (SR §5.1.1.1).
    pub msd: Option<u8>,
    /// The NAIs that it can resolve, each with its SID index. With none, it takes only labels and SRv6 SIDs.
    pub sids: Vec<(Nai, u32)>,
    /// How many labels the SRGB of each router has, or `None` if that is not known. A node's index must fit.
    pub srgb_size: Option<u32>,
    /// How many labels the SRLB has, or `None` if that is not known. An adjacency's index must fit.
    pub srlb_size: Option<u32>,
    /// How long it waits for a lost PCE before that PCE's LSPs become orphans.
    pub redelegation_timeout: Duration,
    /// How long after the loss it keeps an orphan, or `None` for ever. It never ends before the Redelegation Timeout.
    pub state_timeout: Option<Duration>,
    /// Hand a PCE-initiated orphan to another PCE without being asked (INIT §6).
    pub redelegate: bool,
    /// At State Timeout, a PCE-initiated LSP falls back to this route, under local control, instead of
    /// being removed (INIT §6). With an empty ERO it is down until the operator has a path computed.
    pub orphan_default: Option<Route>,
    /// At State Timeout, remove a lost central controller's instructions instead of keeping them.
    pub expire_instructions: bool,
    /// The most PCE-initiated LSPs, entries for Path Segments included.
    pub max_initiated: u32,
    /// The most creations in one second (INIT §10.1).
    pub max_rate: Option<u32>,
    /// The values that it allocates as Path Segments: at most one range of labels and one of SRv6 values.
    pub pools: Vec<SegmentRange>,
    /// Whether those values mean something only at this router (SEG §10.1). An MPLS label that
    /// it picks itself is global only under the choice `by-policy` of `global-segment`.
    pub local_scope: bool,
    /// The labels that are set aside for a central controller (SEG §5.2.1).
    pub controller_labels: Option<SegmentRange>,
    /// How soon a new LSP, path or Path Segment is in force.
    pub data_plane: DataPlane,
}

impl Config {
    /// The defaults for a router at this address. It allocates Path Segments from label 1000 up to 15999.
    pub fn new(address: IpAddr) -> Self {
        let labels = Label::new(1000).map(|first| SegmentRange {
            first: SegmentValue::Mpls(first),
            size: 15_000,
        });
        Self {
            address,
            session: SessionConfig::default(),
            pces: Vec::new(),
            msd: None,
            sids: Vec::new(),
            srgb_size: Some(8000),
            srlb_size: Some(1000),
            redelegation_timeout: Duration::from_secs(30),
            state_timeout: Some(Duration::from_secs(60)),
            redelegate: false,
            orphan_default: None,
            expire_instructions: false,
            max_initiated: 1_000_000,
            max_rate: None,
            pools: labels.into_iter().collect(),
            local_scope: true,
            controller_labels: None,
            data_plane: DataPlane::Instant,
        }
    }
}

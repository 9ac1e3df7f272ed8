//! The keys of a scenario file, after `extends` has been resolved.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::path::PathBuf;

use indexmap::IndexMap;
use pcep_io::settings::{DialectName, PathSpec, Role, Settings};
use pcep_proto::pcc::Refusal;
use serde::{Deserialize, Serialize};

use super::Supports;

/// A whole scenario. A trace carries one, so that it replays anywhere.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Scenario {
    pub name: String,
    #[serde(default)]
    pub about: String,
    #[serde(default)]
    pub dialect: DialectName,
    #[serde(default)]
    pub start: Start,
    pub bounds: Bounds,
    /// The bounds of `check --deep`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deep: Option<Bounds>,
    /// The limits of `check --unbounded`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unbounded: Option<Unbounded>,
    /// Set by `--unbounded`. Operations and faults are then not counted, and the environment waits
    /// while this many messages are on their way.
    #[serde(skip)]
    pub in_flight: Option<u8>,
    /// All properties when absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub properties: Option<Vec<String>>,
    #[serde(default)]
    pub witnesses: Vec<String>,
    /// Ambiguity to choice, for every node that does not make its own.
    #[serde(default)]
    pub readings: BTreeMap<String, String>,
    #[serde(default)]
    pub codepoints: BTreeMap<String, u32>,
    pub nodes: IndexMap<String, NodeSpec>,
    /// The paths that LSPs start on, and that a PCE may choose from.
    pub paths: IndexMap<String, PathSpec>,
    /// The first `bounds.lsps` of these take part. A larger bound repeats them under new names.
    pub lsps: Vec<LspSpec>,
    /// The nodes whose foreign speakers may run, with what each supports. No file can set it.
    #[serde(skip)]
    pub admitted: BTreeMap<String, Supports>,
}

/// Where the search begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Start {
    /// Sessions are up, and the LSPs are as `lsps` describes them.
    #[default]
    Synchronised,
    /// Before the first connection, so that set-up is explored too.
    Down,
}

/// Limits on the environment. A speaker's own steps are never limited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bounds {
    pub lsps: u8,
    /// Values in each pool of Path Segments.
    pub segments: u8,
    pub operations: u8,
    pub faults: u8,
}

/// What limits a search with no bound on operations or faults. Each key has a default.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Unbounded {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lsps: Option<u8>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub segments: Option<u8>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub in_flight: Option<u8>,
    /// The witnesses that need more than `lsps`, and that a search with no more does not ask for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub need_more_lsps: Vec<String>,
    /// These two are for `check --unbounded --deep`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deep_lsps: Option<u8>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deep_segments: Option<u8>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct NodeSpec {
    pub role: Role,
    pub address: IpAddr,
    /// A PCC's PCEs, the preferred one first. Every PCE when absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pces: Option<Vec<String>>,
    /// The PCCs that a PCE waits for before it allocates a Path Segment. All of its own when absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pccs: Option<Vec<String>>,
    /// A PCE's SPEAKER-ENTITY-ID. The node's name when absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub identity: Option<String>,
    #[serde(default)]
    pub operations: Vec<Operation>,
    #[serde(default)]
    pub faults: Vec<Fault>,
    #[serde(default)]
    pub readings: BTreeMap<String, String>,
    /// Capabilities, timers, limits and pools.
    #[serde(default)]
    pub settings: Settings,
    /// The program that plays it, and its arguments.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub command: Option<Vec<String>>,
    /// Where that runs. It is absolute once the file has been read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub directory: Option<PathBuf>,
    /// The seconds that it has for each answer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub command_timeout: Option<u16>,
    /// The Rust type that plays it. A trace has this, so that no replay takes the built-in speaker instead.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub speaker: Option<String>,
}

impl NodeSpec {
    /// Whether some other speaker than the built-in one plays it.
    pub fn is_foreign(&self) -> bool {
        self.command.is_some() || self.speaker.is_some()
    }
}

/// What a node's operator may do, at the cost of one operation each time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Operation {
    /// A PCE initiates an LSP. A PCC's operator configures one.
    Create,
    /// A PCE initiates an LSP that has a Path Segment from the start.
    CreateWithSegment,
    Update,
    Delete,
    DeleteAll,
    Return,
    TakeOver,
    Delegate,
    Revoke,
    /// A PCC reports an LSP for a reason of its own.
    Report,
    /// A PCC sends a PCReq.
    Compute,
    /// Ask for any Path Segment.
    Segment,
    /// Ask for a specific Path Segment, which changes one that is there.
    SegmentValue,
    /// Ask for a Path Segment from outside the pool.
    SegmentInvalid,
    Withdraw,
    /// The Keepalive timer fires.
    Keepalive,
    /// End a session in good order.
    Close,
}

impl Operation {
    pub fn suits(self, role: Role) -> bool {
        use Operation::*;
        match self {
            CreateWithSegment | Update | DeleteAll | Return | TakeOver => role == Role::Pce,
            Delegate | Revoke | Report | Compute => role == Role::Pcc,
            Create | Delete | Segment | SegmentValue | SegmentInvalid | Withdraw | Keepalive
            | Close => true,
        }
    }
}

/// What may go wrong at a node, at the cost of one fault each time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fault {
    /// A connection of this node breaks.
    Session,
    Restart,
    /// The DeadTimer, OpenWait or KeepWait timer fires.
    Timeout,
    RefuseSegment,
    RefusePath,
    SignallingError,
    InternalError,
    /// A PCC cannot give the state of its LSPs when a session is to be synchronised.
    SyncError,
    /// An LSP goes down at its ingress. Bringing it back up is an operation.
    LspDown,
}

impl Fault {
    pub fn suits(self, role: Role) -> bool {
        matches!(self, Fault::Session | Fault::Restart | Fault::Timeout) || role == Role::Pcc
    }

    /// How the data plane refuses, if that is what goes wrong.
    pub fn refusal(self) -> Option<Refusal> {
        match self {
            Fault::RefuseSegment => Some(Refusal::Segment),
            Fault::RefusePath => Some(Refusal::Path),
            Fault::SignallingError => Some(Refusal::Signalling),
            Fault::InternalError => Some(Refusal::Internal),
            Fault::SyncError => Some(Refusal::Sync),
            Fault::Session | Fault::Restart | Fault::Timeout | Fault::LspDown => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct LspSpec {
    pub name: String,
    pub ingress: String,
    pub egress: String,
    /// A key of `paths`.
    pub path: String,
    pub start: LspStart,
    /// It starts with a Path Segment. Needs a `start` of `delegated` or `initiated`.
    #[serde(default)]
    pub segment: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LspStart {
    /// Not there until somebody creates it.
    Absent,
    /// Configured on the ingress.
    Local,
    /// Configured on the ingress and delegated.
    Delegated,
    /// Created by the ingress's preferred PCE.
    Initiated,
}

//! What a speaker tells its application.

use std::fmt;

use super::PeerId;
use crate::wire::{ErrorCode, PathSegment, Request, SymbolicName};

/// News for the application.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notice {
    /// Both Opens have been acknowledged.
    SessionUp(PeerId),
    /// A session that was up, or on its way, has ended.
    SessionDown(PeerId),
    /// Only one end has announced SR: the peer if `theirs`, and otherwise this speaker.
    SrMismatch { peer: PeerId, theirs: bool },
    /// A PCE has had all of a PCC's LSPs.
    Synchronised(PeerId),
    /// The peer sent a PCErr that concerns no open request.
    PeerError { peer: PeerId, code: ErrorCode },
    /// A PCC wants a path, which the application gives with [`Command::Reply`](crate::pce::Command::Reply).
    PathRequested { pcc: PeerId, request: Box<Request> },
    /// Something happened to the LSP of this name at this ingress. An egress's entry is under its own address.
    Lsp {
        ingress: PeerId,
        name: SymbolicName,
        event: LspEvent,
    },
}

/// What happened to an LSP.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LspEvent {
    /// It is new.
    Created,
    /// It has another path.
    Rerouted,
    /// It is gone.
    Removed,
    /// The PCC has delegated it to this PCE.
    Delegated(PeerId),
    /// The PCE has been given control of it.
    Held,
    /// The PCE that controlled it no longer does.
    Undelegated,
    /// Nobody controls it, and State Timeout is running.
    Orphaned,
    /// State Timeout put it back as its operator had it.
    Reverted,
    /// The ingress uses this Path Segment.
    SegmentInUse(PathSegment),
    /// The ingress has stopped using its Path Segment.
    SegmentWithdrawn,
    /// The egress binds this value to it.
    Bound(PathSegment),
    /// The egress no longer binds this value to it.
    Freed(PathSegment),
    /// The egress would not take back the value in use, so the PCE withdraws it.
    SegmentLost,
    /// A PCC's slow data plane is to start on what the LSP is [installing](crate::pcc::Lsp::installing).
    GoingUp,
    /// The PCC has reported it as down, with an LSP error code.
    WentDown,
    /// What the operator asked for will not happen.
    Failed(Task, Reason),
}

/// The kind of thing that an operator asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Task {
    /// A new LSP.
    Create,
    /// Another path.
    Update,
    /// Removal.
    Delete,
    /// A change of who controls the LSP.
    Control,
    /// A Path Segment, or its withdrawal.
    Segment,
}

/// Why a request failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// No LSP has the name.
    UnknownLsp,
    /// Another LSP has the name.
    NameInUse,
    /// The LSP is not delegated to the PCE concerned.
    NotDelegated,
    /// The LSP is delegated, so its PCE chooses the path.
    Delegated,
    /// No PCE created the LSP.
    NotInitiated,
    /// A PCE created the LSP, so the PCC may not take it back.
    Initiated,
    /// It needs a capability that one end lacks.
    NotNegotiated,
    /// The stack would not fit the MSD.
    TooDeep,
    /// The Path Segment does not go with the path's setup type.
    WrongSetupType,
    /// The value is outside the pool.
    InvalidSegment,
    /// The value is taken, or the pool is empty.
    SegmentUnavailable,
    /// The PCE does not know the LSP's egress.
    NoEgress,
    /// The name is empty or too long, the path has too many hops, or PLSP-IDs have run out.
    OutOfRange,
    /// There is no session to ask on, or it ended before the answer.
    NoSession,
    /// The PCE found no path.
    NoPath,
    /// The data plane would not install it.
    DataPlane,
    /// The peer's answer was refused, or did not show what was asked for.
    BadAnswer,
    /// The peer sent this PCErr.
    Refused(ErrorCode),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::UnknownLsp => "there is no such LSP",
            Self::NameInUse => "the name is in use",
            Self::NotDelegated => "it is not delegated",
            Self::Delegated => "it is delegated",
            Self::NotInitiated => "no PCE created it",
            Self::Initiated => "a PCE created it",
            Self::NotNegotiated => "the capability was not negotiated",
            Self::TooDeep => "the stack would exceed the MSD",
            Self::WrongSetupType => "the segment does not suit the setup type",
            Self::InvalidSegment => "the value is outside the pool",
            Self::SegmentUnavailable => "no such value is free",
            Self::NoEgress => "its egress is not known",
            Self::OutOfRange => "its name, path or PLSP-ID would be out of range",
            Self::NoSession => "there is no session",
            Self::NoPath => "there is no path",
            Self::DataPlane => "the data plane refused",
            Self::BadAnswer => "the answer was not what was asked for",
            Self::Refused(code) => return write!(f, "the peer sent error {code}"),
        })
    }
}

impl fmt::Display for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Create => "creation",
            Self::Update => "update",
            Self::Delete => "deletion",
            Self::Control => "change of control",
            Self::Segment => "segment request",
        })
    }
}

/// Words that follow the LSP's name.
impl fmt::Display for LspEvent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Created => f.write_str("is created"),
            Self::Rerouted => f.write_str("has a new path"),
            Self::Removed => f.write_str("is removed"),
            Self::Delegated(pce) => write!(f, "is delegated to {pce}"),
            Self::Held => f.write_str("is delegated to this PCE"),
            Self::Undelegated => f.write_str("is no longer delegated"),
            Self::Orphaned => f.write_str("is an orphan"),
            Self::Reverted => f.write_str("is back as it was configured"),
            Self::SegmentInUse(segment) => write!(f, "uses segment {}", segment.value),
            Self::SegmentWithdrawn => f.write_str("uses no segment"),
            Self::Bound(segment) => write!(f, "is bound to {}", segment.value),
            Self::Freed(segment) => write!(f, "frees {}", segment.value),
            Self::SegmentLost => f.write_str("has lost its segment at the egress"),
            Self::GoingUp => f.write_str("is going up"),
            Self::WentDown => f.write_str("has gone down"),
            Self::Failed(task, reason) => write!(f, "has a failed {task}: {reason}"),
        }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SessionUp(peer) => write!(f, "the session with {peer} is up"),
            Self::SessionDown(peer) => write!(f, "the session with {peer} is down"),
            Self::SrMismatch { peer, theirs: true } => {
                write!(f, "{peer} has SR, which is off here")
            }
            Self::SrMismatch { peer, .. } => write!(f, "{peer} has no SR"),
            Self::Synchronised(peer) => write!(f, "{peer} is synchronised"),
            Self::PeerError { peer, code } => write!(f, "{peer} sent error {code}"),
            Self::PathRequested { pcc, request } => {
                write!(f, "{pcc} wants a path for request {}", request.rp.id)
            }
            Self::Lsp {
                ingress,
                name,
                event: LspEvent::Failed(task, reason),
            } => write!(f, "the {task} of \"{name}\" at {ingress} failed: {reason}"),
            Self::Lsp {
                ingress,
                name,
                event,
            } => write!(f, "\"{name}\" at {ingress} {event}"),
        }
    }
}

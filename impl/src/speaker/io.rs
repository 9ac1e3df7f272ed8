//! The one way into a speaker, and the one way out.

use std::fmt;
use std::net::IpAddr;
use std::time::Duration;

use super::Notice;
use crate::spec::reading::Choice;
use crate::spec::rule::Rule;
use crate::wire::{Message, PlspId};

/// A peer, known by its address. A PCE finds an LSP's egress by the LSP's destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PeerId(pub IpAddr);

impl fmt::Display for PeerId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Something that happens to a speaker. `C` is its operator's command.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Input<C> {
    /// A connection opened. The caller raises `session_id` for each new one (RFC 5440 §7.3).
    ///
    /// If the peer has a connection already, the outputs refuse the new one and belong on it.
    Connected { peer: PeerId, session_id: u8 },
    /// The connection broke, or the peer ended it.
    Disconnected { peer: PeerId },
    /// A message arrived.
    Received { peer: PeerId, message: Message },
    /// Bytes arrived that are not a PCEP message.
    Malformed { peer: PeerId },
    /// A timer that an [`Output::StartTimer`] asked for has run out.
    Timer(Timer),
    /// The operator gives a command, or the data plane gives a result.
    Command(C),
    /// The operator ends a session.
    Close { peer: PeerId },
    /// The speaker lost its connections, its timers and all but its configuration.
    Restarted,
}

/// A timer, by name. The caller keeps the clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Timer {
    /// Waiting for the peer's Open.
    OpenWait(PeerId),
    /// Waiting for the peer to acknowledge this speaker's Open.
    KeepWait(PeerId),
    /// Nothing has been sent for a while.
    Keepalive(PeerId),
    /// Nothing has arrived for too long.
    Dead(PeerId),
    /// An unknown message counts towards its limit for a minute. The number tells these timers apart.
    UnknownMessage(PeerId, u8),
    /// A path request or reply with an unknown ID counts towards its limit for a minute.
    UnknownRequest(PeerId, u8),
    /// A PCC waits for a lost PCE to come back.
    Redelegation(PeerId),
    /// A PCC waits for some PCE to take an orphan over.
    State(PlspId),
    /// A PCC waits for the central controller whose instructions it holds.
    Instructions(PeerId),
    /// The second over which a PCC counts creations.
    Rate,
    /// A PCE waits before it asks an egress again for a value that is in use, or does another PCE's work there.
    Rebind(PeerId),
}

/// Something that the caller is to do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// Encode and send this.
    Send { to: PeerId, message: Message },
    /// End the connection once all before has been sent. No [`Input::Disconnected`] need follow.
    Close { peer: PeerId },
    /// Start the timer, afresh if it is running.
    StartTimer { timer: Timer, after: Duration },
    /// Stop the timer, if it is running.
    StopTimer(Timer),
    /// Tell the application.
    Notice(Notice),
}

/// All that one input led to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outputs {
    /// What to do, in order.
    pub items: Vec<Output>,
    /// The rules that the step applied, each once.
    pub rules: Vec<Rule>,
    /// The choices, other than the recommended ones, that decided what the step did or left undone.
    pub choices: Vec<Choice>,
}

impl From<IpAddr> for PeerId {
    fn from(address: IpAddr) -> Self {
        Self(address)
    }
}

impl<C> Input<C> {
    /// The same input for a speaker with other commands, unless `convert` has none for this one.
    pub fn map_command<D>(self, convert: impl FnOnce(C) -> Option<D>) -> Option<Input<D>> {
        Some(match self {
            Self::Connected { peer, session_id } => Input::Connected { peer, session_id },
            Self::Disconnected { peer } => Input::Disconnected { peer },
            Self::Received { peer, message } => Input::Received { peer, message },
            Self::Malformed { peer } => Input::Malformed { peer },
            Self::Timer(timer) => Input::Timer(timer),
            Self::Command(command) => Input::Command(convert(command)?),
            Self::Close { peer } => Input::Close { peer },
            Self::Restarted => Input::Restarted,
        })
    }
}

//! The actions of the system, each one step of one node, and their stable words.

use std::fmt::{self, Display};

use super::actors::{Actors, Budget, Cost, NodeId};

/// One step of one node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action<L, R> {
    pub node: NodeId,
    pub kind: Kind<L, R>,
}

pub type ActionOf<A> = Action<<A as Actors>::Local, <A as Actors>::Refusal>;

/// What the node does. A `NodeId` names the peer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind<L, R> {
    /// A client opens a connection, once both ends of the last one are closed.
    Connect(NodeId),
    /// A server takes that connection.
    Accept(NodeId),
    /// The next message from the peer arrives.
    Deliver(NodeId, Option<R>),
    /// The node learns that the connection has ended. What it has not read is lost.
    Notice(NodeId),
    /// The connection breaks, and this node is the first to know.
    Fail(NodeId),
    Local(L, Cost),
}

impl<L, R> Action<L, R> {
    pub fn cost(&self) -> Cost {
        match self.kind {
            Kind::Local(_, cost) => cost,
            Kind::Deliver(_, Some(_)) | Kind::Fail(_) => Cost::Fault,
            Kind::Connect(_) | Kind::Accept(_) | Kind::Deliver(_, None) | Kind::Notice(_) => {
                Cost::Due
            }
        }
    }
}

impl Budget {
    /// What an unbounded environment may spend with so many messages on their way.
    pub fn unless_waiting(on_their_way: usize, in_flight: u8) -> Budget {
        let each = u8::from(on_their_way < in_flight.into());
        Budget {
            operations: each,
            faults: each,
        }
    }

    /// What is left after paying, if there is enough.
    pub fn pay(mut self, cost: Cost) -> Option<Budget> {
        match cost {
            Cost::Due => {}
            Cost::Operation => self.operations = self.operations.checked_sub(1)?,
            Cost::Fault => self.faults = self.faults.checked_sub(1)?,
        }
        Some(self)
    }
}

/// An action as a trace file names it. Old traces must replay, so these words never change.
pub struct Words<'a, A: Actors> {
    pub(super) actors: &'a A,
    pub(super) action: &'a ActionOf<A>,
}

impl<A: Actors> Display for Words<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |id: &NodeId| self.actors.name(*id);
        write!(f, "{}: ", name(&self.action.node))?;
        match &self.action.kind {
            Kind::Connect(peer) => write!(f, "connect to {}", name(peer)),
            Kind::Accept(peer) => write!(f, "accept {}", name(peer)),
            Kind::Deliver(peer, None) => write!(f, "receive from {}", name(peer)),
            Kind::Deliver(peer, Some(refusal)) => {
                write!(f, "receive from {} with {refusal}", name(peer))
            }
            Kind::Notice(peer) => write!(f, "notice that {} is gone", name(peer)),
            Kind::Fail(peer) => write!(f, "lose the connection to {}", name(peer)),
            Kind::Local(local, _) => write!(f, "{local}"),
        }
    }
}

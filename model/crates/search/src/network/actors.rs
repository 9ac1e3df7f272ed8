//! What the network and the search need to know about the nodes.
//!
//! Every action of the system is one step of one node, and a step depends only on that node and its
//! event. That is what lets an engine run each distinct step once.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use bytes::Bytes;

use super::gaps::{Gaps, NewIds};

/// A node's place in [`Actors::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u8);

impl NodeId {
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// A session that the client keeps trying to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Peering {
    pub client: NodeId,
    pub server: NodeId,
    /// The environment may spend a fault on breaking the connection.
    pub may_fail: bool,
}

/// What happens to a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Event<L, R> {
    Connected {
        peer: NodeId,
        session_id: u8,
    },
    Disconnected {
        peer: NodeId,
    },
    /// One encoded message arrives. With a `refusal`, the data plane will not do what it asks.
    Received {
        peer: NodeId,
        bytes: Bytes,
        refusal: Option<R>,
    },
    /// An operator's command, a timer or a restart.
    Local(L),
}

/// What an action takes from the environment's budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cost {
    /// Nothing: it happens sooner or later, even after the environment has stopped.
    Due,
    Operation,
    Fault,
}

/// How much the environment may still do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Budget {
    pub operations: u8,
    pub faults: u8,
}

/// The result of one event at one node.
#[derive(Clone, Debug)]
pub struct Step<N> {
    pub node: N,
    pub sent: Vec<(NodeId, Bytes)>,
    /// Connections that the node ends in good order, after `sent`.
    pub closed: Vec<NodeId>,
    /// The node restarted, so all its connections break.
    pub crashed: bool,
    /// The rules applied, as places in `Rule::all()`.
    pub rules: Vec<u16>,
    /// The witnesses that this step is, one bit for each of [`Actors::witnesses`].
    pub witnessed: u64,
    /// The properties that had something to judge in this step, as in [`Marks::exercised`].
    pub exercised: u64,
}

/// What a state shows, one bit for each of [`Actors::properties`] and [`Actors::witnesses`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Marks {
    pub violated: u64,
    pub witnessed: u64,
    /// The properties that had something to judge. The search itself sets the bit of [`SETTLES`].
    pub exercised: u64,
}

/// The property that the search itself judges: no deadlock and no endless exchange.
pub const SETTLES: &str = "settles";

/// The nodes of one run, with their environment and the properties asked of them.
pub trait Actors: Renumber<Self::Node> + Send + Sync + 'static {
    /// A speaker with its timers and its record of history.
    type Node: Clone + Debug + Eq + Hash + Send + Sync;
    /// `Display` gives the stable words by which a trace file names it.
    type Local: Clone + Debug + Display + Eq + Hash + Send + Sync;
    /// `Display` gives the stable word by which a trace file names it.
    type Refusal: Copy + Debug + Display + Eq + Hash + Send + Sync;

    /// Every node as it boots, before any connection.
    fn nodes(&self) -> Vec<Self::Node>;
    fn name(&self, id: NodeId) -> &str;
    fn peerings(&self) -> &[Peering];
    fn budget(&self) -> Budget;
    /// Makes the search unbounded. Nothing is taken from the budget, and the environment instead waits
    /// while this many messages are on their way.
    fn in_flight(&self) -> Option<u8> {
        None
    }

    /// What is done, in one fixed order, before the search starts: the sessions come up, and then each
    /// of these events is run until all is quiet again. `None` starts the search at boot.
    fn prelude(&self) -> Option<Vec<(NodeId, Self::Local)>>;

    /// The local events that may happen to this node now.
    fn offers(&self, id: NodeId, node: &Self::Node) -> Vec<(Self::Local, Cost)>;
    /// The ways in which this node's data plane may refuse a message. Each costs a fault.
    fn refusals(&self, id: NodeId) -> &[Self::Refusal];
    /// `None` for a refusal of something that the message did not ask for. Any other `None` voids the
    /// outcome of the search, which must still end in good order.
    fn step(
        &self,
        id: NodeId,
        node: &Self::Node,
        event: &Event<Self::Local, Self::Refusal>,
    ) -> Option<Step<Self::Node>>;

    /// Whether this due event is a timer that runs out, and not work that gets done.
    fn is_timer(&self, _local: &Self::Local) -> bool {
        true
    }
    /// Whether the step starts this running timer afresh. One that is always started again need never
    /// run out.
    fn restarts(
        &self,
        _id: NodeId,
        _node: &Self::Node,
        _event: &Event<Self::Local, Self::Refusal>,
        _timer: &Self::Local,
    ) -> bool {
        false
    }

    /// All the node's sessions are up and synchronised, and nothing is [`Cost::Due`].
    fn at_rest(&self, id: NodeId, node: &Self::Node) -> bool;
    /// Names a counter that has passed its safety cap, which leaves the search incomplete.
    fn past_cap(&self, node: &Self::Node) -> Option<&'static str>;

    /// The properties asked for, [`SETTLES`] perhaps among them. At most 64.
    fn properties(&self) -> &[&'static str];
    /// The witnesses asked for. At most 64.
    fn witnesses(&self) -> &[&'static str];
    /// Judges one node, in any state of the system.
    fn judge_node(&self, id: NodeId, node: &Self::Node) -> Marks;
    /// Judges the nodes together, in any state. It reads only those that are the client of some peering.
    fn judge_clients(&self, nodes: &[&Self::Node]) -> Marks;
    /// Whether [`Actors::judge_clients`] finds with `after` all that it finds with `before`, whatever
    /// the other nodes are. That goes for what is exercised as much as for what is violated. The more
    /// often this is true, the more orders a search can leave out.
    fn keeps_client_marks(&self, before: &Self::Node, after: &Self::Node) -> bool {
        before == after
    }
    /// Judges the nodes together when all is quiet.
    fn judge_quiet(&self, nodes: &[&Self::Node]) -> Marks;
}

/// A canonical form for IDs, which a reduced search puts each state into.
///
/// The first two methods are for IDs that only one node stores, and the others for [`Gaps`].
pub trait Renumber<N> {
    /// For each session where the IDs change, it returns the peer and the unanswered IDs as they were.
    /// Neither what the nodes do nor how they are judged may change, once
    /// [`Renumber::renumber_message`] has been applied to all that is in flight on those sessions.
    fn renumber(&self, _node: &mut N) -> Vec<(NodeId, Vec<u32>)> {
        Vec::new()
    }

    /// With no `unanswered` IDs, messages that differ only in their IDs become equal.
    fn renumber_message(&self, message: &Bytes, _unanswered: &[u32]) -> Bytes {
        message.clone()
    }

    /// The IDs that the node does not hold. Some node must hold each series from its next ID on.
    fn gaps(&self, _id: NodeId, _node: &N) -> Gaps {
        Gaps::NONE
    }

    /// Replaces every ID that the node holds.
    fn close_gaps(&self, _id: NodeId, _node: &mut N, _gaps: Gaps) {}

    /// Replaces every ID in a message from or to this client.
    fn with_ids(&self, _client: NodeId, message: &Bytes, _new: NewIds) -> Bytes {
        message.clone()
    }
}

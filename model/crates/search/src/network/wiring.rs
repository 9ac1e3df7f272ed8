//! Which ends belong to which node, and what an action does to them. Both engines go by this.

use bytes::Bytes;

use super::action::{Action, Kind};
use super::actors::{Event, NodeId, Peering, Step};
use super::link::{Change, Ready};

/// A node's attachment to one link. Link `n` has the ends `2n`, at the client, and `2n + 1`.
#[derive(Clone, Copy, Debug)]
pub struct Port {
    pub peer: NodeId,
    pub near: usize,
    pub may_fail: bool,
}

impl Port {
    pub fn far(&self) -> usize {
        self.near ^ 1
    }

    pub fn link(&self) -> usize {
        self.near / 2
    }

    pub fn at_client(&self) -> bool {
        self.near.is_multiple_of(2)
    }

    /// Lists the actions at this port in their fixed order. Those that cost a fault need `faults`.
    #[inline]
    pub fn actions<L, R: Copy>(
        &self,
        (near, far): (Ready, Ready),
        refusals: &[R],
        faults: bool,
        mut each: impl FnMut(Kind<L, R>),
    ) {
        if self.at_client() && near.closed && far.closed {
            each(Kind::Connect(self.peer));
        }
        if near.accept {
            each(Kind::Accept(self.peer));
        }
        if near.deliver {
            each(Kind::Deliver(self.peer, None));
            if faults {
                for &refusal in refusals {
                    each(Kind::Deliver(self.peer, Some(refusal)));
                }
            }
        }
        if near.notice {
            each(Kind::Notice(self.peer));
        }
        if near.fail && self.may_fail && faults {
            each(Kind::Fail(self.peer));
        }
    }
}

/// The ports of every node.
#[derive(Clone, Debug)]
pub struct Wiring(Vec<Vec<Port>>);

impl Wiring {
    pub fn new(nodes: usize, peerings: &[Peering]) -> Self {
        let mut ports = vec![Vec::new(); nodes];
        for (link, peering) in peerings.iter().enumerate() {
            let sides = [
                (peering.client, peering.server),
                (peering.server, peering.client),
            ];
            for (side, (node, peer)) in sides.into_iter().enumerate() {
                ports[node.index()].push(Port {
                    peer,
                    near: 2 * link + side,
                    may_fail: peering.may_fail,
                });
            }
        }
        Wiring(ports)
    }

    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.0.len()).map(|index| NodeId(index as u8))
    }

    pub fn ports(&self, node: NodeId) -> &[Port] {
        &self.0[node.index()]
    }

    pub fn port(&self, node: NodeId, peer: NodeId) -> Option<&Port> {
        self.ports(node).iter().find(|port| port.peer == peer)
    }

    /// One bit for each node that `node` reaches without the link of this port of its own.
    pub fn side(&self, node: NodeId, port: &Port) -> u32 {
        let (mut side, mut todo) = (1 << node.0, vec![node]);
        while let Some(node) = todo.pop() {
            for next in self
                .ports(node)
                .iter()
                .filter(|it| it.link() != port.link())
            {
                if side & 1 << next.peer.0 == 0 {
                    side |= 1 << next.peer.0;
                    todo.push(next.peer);
                }
            }
        }
        side
    }

    /// Whether two nodes are joined by more than one chain of links.
    pub fn has_ring(&self) -> bool {
        let is_in_ring = |node, port: &Port| self.side(node, port) & 1 << port.peer.0 != 0;
        (self.nodes()).any(|node| self.ports(node).iter().any(|port| is_in_ring(node, port)))
    }

    /// The node that this end belongs to.
    pub fn owner(&self, end: usize) -> NodeId {
        let opposite = self.0.iter().flatten().find(|port| port.far() == end);
        opposite.expect("a link has two ends").peer
    }

    /// The client of the link that this end belongs to.
    pub fn client(&self, end: usize) -> NodeId {
        self.owner(end & !1)
    }

    /// The event that an action is to its node. `head` gives the next message at an end, and
    /// `session_id` the number of a link's present session.
    pub fn event<L: Clone, R: Copy>(
        &self,
        action: &Action<L, R>,
        head: impl FnOnce(&Port) -> Option<Bytes>,
        session_id: impl FnOnce(&Port) -> u8,
    ) -> Option<Event<L, R>> {
        Some(match action.kind {
            Kind::Connect(peer) | Kind::Accept(peer) => Event::Connected {
                peer,
                session_id: session_id(self.port(action.node, peer)?),
            },
            Kind::Deliver(peer, refusal) => Event::Received {
                peer,
                bytes: head(self.port(action.node, peer)?)?,
                refusal,
            },
            Kind::Notice(peer) | Kind::Fail(peer) => Event::Disconnected { peer },
            Kind::Local(ref local, _) => Event::Local(local.clone()),
        })
    }

    /// Lists, in order, what an action and the node's answer to it do to the ends.
    pub fn changes<L, R, N>(
        &self,
        action: &Action<L, R>,
        step: &Step<N>,
        mut each: impl FnMut(usize, Change),
    ) {
        let mut at = |peer: NodeId, near: Option<Change>, far: Option<Change>| {
            let port = self
                .port(action.node, peer)
                .expect("a node talks only to its peers");
            near.into_iter().for_each(|change| each(port.near, change));
            far.into_iter().for_each(|change| each(port.far(), change));
        };
        match action.kind {
            Kind::Connect(peer) => at(peer, Some(Change::Connect), Some(Change::Incoming)),
            Kind::Accept(peer) => at(peer, Some(Change::Accept), None),
            Kind::Deliver(peer, _) => at(peer, Some(Change::Pop), None),
            Kind::Notice(peer) => at(peer, Some(Change::Close), None),
            Kind::Fail(peer) => at(peer, Some(Change::Close), Some(Change::FarLost)),
            Kind::Local(..) => {}
        }
        for (peer, bytes) in &step.sent {
            at(*peer, None, Some(Change::Push(bytes.clone())));
        }
        for &peer in &step.closed {
            at(peer, Some(Change::Close), Some(Change::FarLeft));
        }
        if step.crashed {
            for port in self.ports(action.node) {
                at(port.peer, Some(Change::Close), Some(Change::FarLost));
            }
        }
    }
}

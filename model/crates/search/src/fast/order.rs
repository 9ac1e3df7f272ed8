//! Partial-order reduction: in most states, only some of the nodes need to move first.
//!
//! Take a group of nodes such that nobody outside it can give a member a new action, or take one
//! away, before some member has moved. Let one member have a *key*: a due action that
//! `Actors::judge_clients` cannot miss anything by. Then only the group's actions are followed.
//!
//! This is sound, for take any path from here to a state or step that matters.
//!
//! - If a member moves on it, the first such move is enabled here and commutes with all before it,
//!   since a queue's head and tail are independent, and so is the order in which a budget is spent.
//!   So the path can start with that move, and ends in the same state.
//! - If none does, the key stays enabled, so the end is neither quiet nor a deadlock. The key costs
//!   nothing and disables nothing outside the group, so the same path can follow it. The other nodes
//!   take the same steps, and the clients show at least what they did. The members' states are
//!   judged here.
//!
//! The second case cannot recur for ever unless due actions form a cycle. The caller therefore trusts a
//! reduced search only after ruling that out.

use super::ends::{EndRef, ready};
use crate::network::wiring::Wiring;
use crate::network::{Budget, Cost, NodeId};

/// What one node can do in a state.
#[derive(Clone, Copy, Default)]
pub struct Activity {
    pub moves: u32,
    pub has_key: bool,
}

#[derive(Clone, Copy)]
pub struct Group(u32);

impl Group {
    const ALL: Group = Group(u32::MAX);

    #[inline]
    pub fn contains(self, node: NodeId) -> bool {
        self.0 & 1 << node.0 != 0
    }

    fn members(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let member = (self.0 != 0).then_some(self.0.trailing_zeros() as usize);
            self.0 &= self.0.wrapping_sub(1);
            member
        })
    }
}

#[derive(Clone)]
pub struct Order {
    wiring: Wiring,
    /// The ways in which nodes are known to restart. A search that meets another must start again.
    crashes: Vec<(NodeId, Cost)>,
}

impl Order {
    const MAX_NODES: usize = 16;

    pub fn new(wiring: &Wiring) -> Option<Order> {
        (wiring.nodes().len() <= Self::MAX_NODES).then(|| Order {
            wiring: wiring.clone(),
            crashes: Vec::new(),
        })
    }

    pub fn expects(&self, crash: (NodeId, Cost)) -> bool {
        self.crashes.contains(&crash)
    }

    pub fn expect(&mut self, crashes: impl IntoIterator<Item = (NodeId, Cost)>) {
        for crash in crashes {
            if !self.expects(crash) {
                self.crashes.push(crash);
            }
        }
    }

    /// The peers that could change what this node can do.
    fn awaited(&self, node: NodeId, ends: &[EndRef], budget: Budget) -> u32 {
        let mut peers = 0;
        for port in self.wiring.ports(node) {
            let near = ready(ends[port.near]);
            let breaks = || {
                let affordable = |&(id, cost): &_| id == port.peer && budget.pay(cost).is_some();
                (port.may_fail && budget.faults > 0) || self.crashes.iter().any(affordable)
            };
            // A peer that is gone does nothing more. Otherwise it can only queue behind what is
            // already here, unless it breaks the connection.
            if !(near.notice || ((near.deliver || near.accept) && !breaks())) {
                peers |= 1 << port.peer.0;
            }
        }
        peers
    }

    /// The sound group with the fewest moves.
    pub fn first_to_move(&self, ends: &[EndRef], budget: Budget, nodes: &[Activity]) -> Group {
        let mut awaited = [0; Self::MAX_NODES];
        for node in self.wiring.nodes() {
            awaited[node.index()] = self.awaited(node, ends, budget);
        }
        let with_keys = (0..nodes.len()).filter(|&node| nodes[node].has_key);
        let groups = with_keys.map(|node| {
            let mut group = Group(1 << node);
            loop {
                let wider = group.members().fold(group.0, |all, n| all | awaited[n]);
                if wider == group.0 {
                    return group;
                }
                group = Group(wider);
            }
        });
        let moves = |group: &Group| group.members().map(|n| nodes[n].moves).sum::<u32>();
        groups.min_by_key(moves).unwrap_or(Group::ALL)
    }
}

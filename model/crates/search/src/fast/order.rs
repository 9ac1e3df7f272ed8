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
//! A peer that breaks the connection gives a member a new action: to notice that. But the member could as
//! well be the one to break it, here and at the same cost, and the peer the one to notice. Both nodes see
//! the same events either way, so the first case covers that path too.
//!
//! The second case cannot recur for ever unless due actions form a cycle. The caller therefore trusts a
//! reduced search only after ruling that out.

use std::cmp::Reverse;

use super::catalog::Effect;
use super::ends::{EndRef, ready};
use crate::network::wiring::{Port, Wiring};
use crate::network::{Actors, Budget, Cost, NodeId, System};

/// What one node can do in a state.
#[derive(Clone, Copy, Default)]
pub struct Activity {
    pub moves: u32,
    pub has_key: bool,
    /// One of its moves is the environment's.
    pub spends: bool,
    /// The most messages from a client that wait at one of its ends.
    pub backlog: u16,
}

#[derive(Clone, Copy)]
pub struct Group(u32);

impl Group {
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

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
    /// For an [impatient](super::unbounded) pass: the nodes on each end's side of its link.
    sides: Option<Vec<u32>>,
}

impl Order {
    const MAX_NODES: usize = 16;

    pub fn new<A: Actors>(system: &System<A>) -> Option<Order> {
        let wiring = Some(system.wiring()).filter(|it| it.nodes().len() <= Self::MAX_NODES)?;
        let mut sides = vec![0; system.start().ends.len()];
        for node in wiring.nodes() {
            for port in wiring.ports(node) {
                sides[port.near] = wiring.side(node, port);
            }
        }
        // In a ring, a queue can grow for as long as the messages that go the other way round are read first.
        (!(system.is_unbounded() && wiring.has_ring())).then(|| Order {
            wiring: wiring.clone(),
            crashes: Vec::new(),
            sides: system.is_unbounded().then_some(sides),
        })
    }

    /// The order that expects the restart in this step too, unless this one does.
    pub fn surprised_by(&self, effect: &Effect) -> Option<Order> {
        let crash = effect.crash.filter(|it| !self.crashes.contains(it))?;
        let mut order = self.clone();
        order.crashes.push(crash);
        Some(order)
    }

    #[inline]
    fn may_restart(&self, node: NodeId, budget: Budget) -> bool {
        (self.crashes.iter()).any(|&(id, cost)| id == node && budget.pay(cost).is_some())
    }

    /// Whether a member has one more move at this port: to notice a restart that is yet to come.
    #[inline]
    pub fn foresees(&self, group: Group, port: &Port, ends: &[EndRef], budget: Budget) -> bool {
        let near = ready(ends[port.near]);
        self.sides.is_some()
            && near.deliver
            && !(near.notice || port.may_fail || group.contains(port.peer))
            && self.may_restart(port.peer, budget)
    }

    /// The nodes that stand still until a restart which one of them has foreseen.
    #[inline]
    pub fn frozen(&self, ends: &[EndRef]) -> Group {
        let sides = self.sides.iter().flatten().enumerate();
        let early =
            sides.filter(|&(end, _)| ready(ends[end]).closed && ready(ends[end ^ 1]).joined);
        Group(early.fold(0, |all, (_, side)| all | side))
    }

    /// The peers that could change what this node can do.
    fn awaited(&self, node: NodeId, ends: &[EndRef], budget: Budget) -> u32 {
        let mut peers = 0;
        for port in self.wiring.ports(node) {
            let near = ready(ends[port.near]);
            // A peer that is gone does nothing more. Otherwise it can only queue behind what is
            // already here, unless it restarts.
            let restarts = || self.sides.is_none() && self.may_restart(port.peer, budget);
            if !(near.notice || near.accept || (near.deliver && !restarts())) {
                peers |= 1 << port.peer.0;
            }
        }
        peers
    }

    /// The sound group that promises the fewest states.
    pub fn first_to_move(&self, ends: &[EndRef], budget: Budget, nodes: &[Activity]) -> Group {
        let frozen = self.frozen(ends);
        let mut awaited = [0; Self::MAX_NODES];
        for node in self.wiring.nodes() {
            awaited[node.index()] = self.awaited(node, ends, budget) & !frozen.0;
        }
        let with_keys =
            (0..nodes.len()).filter(|&node| nodes[node].has_key && frozen.0 & 1 << node == 0);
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
        let spends = |group: &Group| group.members().any(|n| nodes[n].spends);
        let backlog = |group: &Group| Reverse(group.members().map(|n| nodes[n].backlog).max());
        let best = match self.sides {
            None => groups.min_by_key(moves),
            // With no budget, a queue grows for ever unless its reader goes first.
            Some(_) => groups.min_by_key(|it| (spends(it), backlog(it), moves(it))),
        };
        best.unwrap_or(Group(!frozen.0))
    }
}

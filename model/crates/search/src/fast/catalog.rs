//! Every distinct node state, end and step of a system, numbered, so that the real code runs once for each.

use std::sync::Arc;

use super::ends::{Edit, Ends};
use super::input::{Input, NAMES};
use super::nodes::{NodeRef, Nodes, Origin};
use super::tables::{Interner, Memo, fingerprint, pair};
use crate::network::link::Change;
use crate::network::{
    Action, ActionOf, Actors, Budget, Cost, Event, Gaps, Kind, Marks, NodeId, Step, System,
};

/// What the search needs to know of a node's state. Many states share one.
#[derive(PartialEq, Eq, Hash)]
pub struct NodeSummary {
    pub offers: Vec<Input>,
    pub at_rest: bool,
    pub past_cap: Option<&'static str>,
    pub marks: Marks,
    pub gaps: Gaps,
}

/// What a step does outside its node. Many steps share one.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Effect {
    /// Each end that changes, with the number of the [`Edit`].
    pub edits: Vec<(u32, u32)>,
    /// Each edit that sends a message, by its place among those, with the receiver.
    pub sends: Vec<(usize, NodeId)>,
    pub rules: Vec<u16>,
    pub witnessed: u64,
    pub exercised: u64,
    /// The node that restarted, and what that cost.
    pub crash: Option<(NodeId, Cost)>,
    /// `Actors::judge_clients` may find less after this step than before.
    pub visible: bool,
    /// It may leave an ID that nobody holds.
    pub forgets: bool,
}

/// A step, as the state that it leads to and the number of its [`Effect`].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Stepped {
    pub node: NodeRef,
    pub effect: u32,
}

impl Stepped {
    /// A refusal of what the message did not ask for.
    pub const NONE: Stepped = Stepped {
        node: u32::MAX,
        effect: u32::MAX,
    };
}

#[inline]
pub fn budget_word(budget: Budget) -> u32 {
    u32::from(budget.operations) << 8 | u32::from(budget.faults)
}

#[inline]
pub fn budget_of(word: u32) -> Budget {
    Budget {
        operations: (word >> 8) as u8,
        faults: word as u8,
    }
}

pub type EventOf<A> = Event<<A as Actors>::Local, <A as Actors>::Refusal>;

/// A state of the system is a row of words: a [`NodeRef`] for each node, an `EndRef` for each end,
/// and the budget.
pub struct Catalog<'a, A: Actors> {
    pub system: &'a System<A>,
    pub start: Vec<u32>,
    /// The nodes that `Actors::judge_clients` reads.
    pub clients: Vec<NodeId>,
    pub nodes: Nodes<A::Node>,
    pub traits: Interner<NodeSummary>,
    pub effects: Interner<Effect>,
    pub ends: Ends<'a, A>,
    /// By the [`pair`] of node state and input.
    pub steps: Memo<Stepped>,
    locals: Interner<A::Local>,
    pub gaps: Interner<Gaps>,
    /// See `Renumber::renumber`.
    pub renumber: bool,
    /// The nodes at the start.
    roots: Vec<Arc<A::Node>>,
    client_marks: Memo<Marks>,
}

impl<'a, A: Actors> Catalog<'a, A> {
    pub fn new(system: &'a System<A>, renumber: bool) -> Self {
        let wiring = system.wiring();
        let is_client = |&id: &NodeId| wiring.ports(id).iter().any(|port| port.at_client());
        let mut catalog = Catalog {
            system,
            start: Vec::new(),
            clients: wiring.nodes().filter(is_client).collect(),
            nodes: Nodes::new(),
            traits: Interner::default(),
            effects: Interner::default(),
            gaps: Interner::default(),
            steps: Memo::default(),
            locals: Interner::default(),
            ends: Ends::new(system),
            renumber,
            roots: Vec::new(),
            client_marks: Memo::default(),
        };
        let start = match renumber {
            true => system.canonical(system.start()),
            false => system.start().clone(),
        };
        for (id, node) in wiring.nodes().zip(&start.nodes) {
            let number = catalog.number_node(id, A::Node::clone(node), None);
            catalog.start.push(number);
        }
        catalog.roots = start.nodes;
        for end in &start.ends {
            let end = end.map(|_| unreachable!("nothing is in flight at the start"));
            catalog.start.push(catalog.ends.number(end));
        }
        catalog.start.push(budget_word(start.budget));
        catalog
    }

    /// Whether the numbers are close to outgrowing their bits.
    pub fn is_full(&self) -> bool {
        self.locals.len().max(self.ends.len()) > NAMES / 4 || self.nodes.bound() > i32::MAX as usize
    }

    fn renumber(&self, node: &mut A::Node) -> Vec<(NodeId, Vec<u32>)> {
        if self.renumber {
            self.system.actors().renumber(node)
        } else {
            Vec::new()
        }
    }

    fn number_node(&self, id: NodeId, node: A::Node, origin: Origin) -> NodeRef {
        let actors = self.system.actors();
        let print = fingerprint((id, &node));
        self.nodes.number(node, print, origin, |node| {
            let offer = |(local, cost)| Input::new(Kind::Local(self.locals.id(local), cost), 0);
            self.traits.id(NodeSummary {
                offers: actors.offers(id, node).into_iter().map(offer).collect(),
                at_rest: actors.at_rest(id, node),
                past_cap: actors.past_cap(node),
                marks: actors.judge_node(id, node),
                gaps: match self.renumber {
                    true => actors.gaps(id, node),
                    false => Gaps::NONE,
                },
            })
        })
    }

    /// The real action and event that an input stands for.
    pub fn spell(&self, node: NodeId, input: Input) -> (ActionOf<A>, EventOf<A>) {
        let (wiring, actors) = (self.system.wiring(), self.system.actors());
        let (end, bytes) = input.message().map(|m| self.ends.message(m)).unzip();
        let sender = || {
            let port = wiring.ports(node).iter().find(|p| Some(p.near) == end);
            port.expect("a message arrives at a port").peer
        };
        let kind = match input.kind(sender) {
            Kind::Connect(peer) => Kind::Connect(peer),
            Kind::Accept(peer) => Kind::Accept(peer),
            Kind::Notice(peer) => Kind::Notice(peer),
            Kind::Fail(peer) => Kind::Fail(peer),
            Kind::Local(local, cost) => Kind::Local(A::Local::clone(&self.locals.get(local)), cost),
            Kind::Deliver(peer, refusal) => {
                Kind::Deliver(peer, refusal.map(|n| actors.refusals(node)[usize::from(n)]))
            }
        };
        let action = Action { node, kind };
        let event = wiring.event(&action, |_| bytes, |_| 0);
        (action, event.expect("an input comes from a port"))
    }

    /// A node's real state, made again from its nearest ancestor in memory if need be.
    pub fn node(&self, id: NodeId, mut number: NodeRef) -> Arc<A::Node> {
        let mut missing = Vec::new();
        let mut node = loop {
            match self.nodes.get(number) {
                Ok(node) => break node,
                Err(None) => break Arc::clone(&self.roots[id.index()]),
                Err(Some((parent, input))) => {
                    missing.push((number, input));
                    number = parent;
                }
            }
        };
        for (number, input) in missing.into_iter().rev() {
            node = Arc::new(self.closed(id, &node, input).unwrap_or_else(|| {
                let step = (self.system.actors()).step(id, &node, &self.spell(id, input).1);
                let mut next = step.expect("a step is repeatable").node;
                self.renumber(&mut next);
                next
            }));
            self.nodes.keep(number, Arc::clone(&node));
        }
        node
    }

    /// The node after an input that only closes gaps.
    fn closed(&self, id: NodeId, node: &A::Node, input: Input) -> Option<A::Node> {
        let (gaps, mut node) = (*self.gaps.get(input.closed_gaps()?), node.clone());
        self.system.actors().close_gaps(id, &mut node, gaps);
        Some(node)
    }

    pub fn gaps_of(&self, node: NodeRef) -> Gaps {
        self.traits.get(self.nodes.traits(node)).gaps
    }

    pub fn step(&self, id: NodeId, from: NodeRef, input: Input) -> Stepped {
        self.steps.get(pair(from, input.word()), || {
            let before = self.node(id, from);
            if let Some(node) = self.closed(id, &before, input) {
                return Stepped {
                    node: self.number_node(id, node, Some((from, input))),
                    effect: self.effects.id(Effect::default()),
                };
            }
            let (action, event) = self.spell(id, input);
            let Some(step) = self.system.actors().step(id, &before, &event) else {
                return Stepped::NONE;
            };
            let wiring = self.system.wiring();
            let (mut edits, mut sends, mut loses_messages) = (Vec::new(), Vec::new(), false);
            let edit = |end: usize, edit| (end as u32, self.ends.edits.id((end, edit)));
            wiring.changes(&action, &step, |end, change| {
                loses_messages |= change == Change::Close;
                if let Change::Push(_) = change {
                    sends.push((edits.len(), wiring.owner(end)));
                }
                edits.push(edit(end, Edit::Link(change)));
            });
            let Step {
                mut node, rules, ..
            } = step;
            for (peer, unanswered) in self.renumber(&mut node) {
                let port = wiring.port(id, peer).expect("a session has a port");
                edits.push(edit(port.near, Edit::Renumber(unanswered.clone())));
                edits.push(edit(port.far(), Edit::Renumber(unanswered)));
            }
            let visible = self.clients.contains(&id)
                && !self.system.actors().keeps_client_marks(&before, &node);
            let node = self.number_node(id, node, Some((from, input)));
            let forgets = || {
                let read = input
                    .message()
                    .map_or(Gaps::ALL, |it| self.ends.gaps_in(it));
                loses_messages || self.gaps_of(node).exceeds(self.gaps_of(from) & read)
            };
            let effect = self.effects.id(Effect {
                edits,
                sends,
                rules,
                witnessed: step.witnessed,
                exercised: step.exercised,
                crash: step.crashed.then_some((id, input.cost())),
                visible,
                forgets: self.renumber && forgets(),
            });
            Stepped { node, effect }
        })
    }

    /// Whether a step starts `timer` afresh.
    pub fn restarts(&self, id: NodeId, from: NodeRef, input: Input, timer: Input) -> bool {
        let (node, event) = (self.node(id, from), self.spell(id, input).1);
        matches!(self.spell(id, timer).1, Event::Local(timer)
            if self.system.actors().restarts(id, &node, &event, &timer))
    }

    /// `key` stands for the clients' states.
    pub fn judge_clients(&self, key: u64, state: &[u32]) -> Marks {
        self.client_marks.get(key, || {
            let mut nodes = self.roots.clone();
            for &id in &self.clients {
                nodes[id.index()] = self.node(id, state[id.index()]);
            }
            let nodes: Vec<_> = nodes.iter().map(Arc::as_ref).collect();
            self.system.actors().judge_clients(&nodes)
        })
    }

    pub fn judge_quiet(&self, state: &[u32]) -> Marks {
        let ids = self.system.wiring().nodes();
        let nodes: Vec<_> = ids.map(|id| self.node(id, state[id.index()])).collect();
        let nodes: Vec<_> = nodes.iter().map(Arc::as_ref).collect();
        self.system.actors().judge_quiet(&nodes)
    }
}

//! Tiny protocols of one-byte messages, for testing the network and the search on their own.

use std::hash::{DefaultHasher, Hash, Hasher};

use bytes::Bytes;
use pcep_search::network::{
    Actors, Budget, Cost, Event, Marks, NodeId, Peering, Renumber, SETTLES, Step,
};

pub const PCE: NodeId = NodeId(0);
pub const LEFT: NodeId = NodeId(1);
pub const RIGHT: NodeId = NodeId(2);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Node {
    pub value: u8,
    /// Whatever the protocol likes to remember.
    pub log: Vec<u8>,
}

pub type ToyEvent = Event<&'static str, &'static str>;
pub type ToyStep = Step<Node>;

type React = dyn Fn(NodeId, &ToyEvent, &mut ToyStep) + Send + Sync;
type Offers = dyn Fn(NodeId, &Node) -> Vec<(&'static str, Cost)> + Send + Sync;
type Judge = dyn Fn(&[&Node]) -> bool + Send + Sync;

/// A PCE with one or two PCCs. Only a message of an even value can be refused.
pub struct Toy {
    pub peerings: Vec<Peering>,
    pub budget: Budget,
    pub in_flight: Option<u8>,
    pub prelude: Option<Vec<(NodeId, &'static str)>>,
    pub refusals: &'static [&'static str],
    pub react: Box<React>,
    pub offers: Box<Offers>,
    /// The timers that start afresh whenever their node receives a message.
    pub restarted_by_messages: &'static [&'static str],
    /// A node with this value is not at rest.
    pub restless: Option<u8>,
    /// A node with this value is past its cap.
    pub capped: Option<u8>,
    /// Given one node. Breaks the property `node`, and is the witness `node`; the others likewise.
    pub bad_node: Box<Judge>,
    /// Given the PCCs.
    pub bad_clients: Box<Judge>,
    pub bad_quiet: Box<Judge>,
}

/// Rolls that follow from the key alone.
pub fn dice(key: impl Hash) -> impl FnMut(u64) -> u8 {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    move |sides| {
        hasher.write_u8(0);
        (hasher.finish() % sides) as u8
    }
}

pub fn send(step: &mut ToyStep, to: NodeId, byte: u8) {
    step.sent.push((to, Bytes::copy_from_slice(&[byte])));
}

impl Toy {
    /// The operator of `left` may say "go", and `react` decides all else.
    pub fn new(
        pccs: u8,
        (operations, faults): (u8, u8),
        react: impl Fn(NodeId, &ToyEvent, &mut ToyStep) + Send + Sync + 'static,
    ) -> Self {
        let peering = |client| Peering {
            client: NodeId(client),
            server: PCE,
            may_fail: true,
        };
        Toy {
            peerings: (1..=pccs).map(peering).collect(),
            budget: Budget { operations, faults },
            in_flight: None,
            prelude: Some(Vec::new()),
            refusals: &[],
            react: Box::new(react),
            offers: Box::new(|id, _| {
                Vec::from_iter((id == LEFT).then_some(("go", Cost::Operation)))
            }),
            restarted_by_messages: &[],
            restless: None,
            capped: None,
            bad_node: Box::new(|_| false),
            bad_clients: Box::new(|_| false),
            bad_quiet: Box::new(|_| false),
        }
    }

    /// An arbitrary protocol. A message provokes only smaller ones, so that the states are finite,
    /// but some of these protocols deadlock, reconnect for ever or echo a message without end.
    pub fn arbitrary(seed: u64, budget: (u8, u8)) -> Self {
        let react = move |id: NodeId, event: &ToyEvent, step: &mut ToyStep| {
            let mut roll = dice((seed, id, step.node.value, event));
            let peer = if id == PCE { NodeId(1 + roll(2)) } else { PCE };
            let size = match event {
                Event::Local("timer") => 0,
                Event::Local(_) => 3,
                Event::Received { bytes, .. } => bytes[0],
                Event::Connected { .. } => roll(2),
                Event::Disconnected { .. } => 0,
            };
            if *event == Event::Local("timer") || roll(3) > 0 {
                step.node.value = roll(7);
            }
            if size > 0 && roll(30) == 0 {
                send(step, peer, size);
            } else if size > 0 {
                (0..roll(3)).for_each(|_| send(step, peer, roll(size.into())));
            }
            step.closed.extend((roll(40) == 0).then_some(peer));
            step.crashed = *event == Event::Local("crash");
            step.rules.push(u16::from(roll(250)));
            step.witnessed = if roll(300) == 0 { 8 } else { 0 };
            step.exercised = u64::from(roll(300) == 0);
        };
        let mut roll = dice(seed);
        let (timer, rare) = (roll(20), move |nodes: &[&Node], n| {
            dice((seed, nodes))(n) == 0
        });
        Toy {
            prelude: (roll(4) > 0).then(Vec::new),
            refusals: &["refusal"],
            offers: Box::new(move |id, node| {
                let mut roll = dice((seed, id, node));
                let offers = [
                    (roll(3) > 0).then_some(("go", Cost::Operation)),
                    (roll(5) == 0).then_some(("crash", Cost::Fault)),
                    (node.value == timer).then_some(("timer", Cost::Due)),
                ];
                offers.into_iter().flatten().collect()
            }),
            restless: Some(if timer < 7 { timer } else { roll(40) }),
            bad_node: Box::new(move |nodes| rare(nodes, 20)),
            bad_clients: Box::new(move |nodes| rare(nodes, 40)),
            bad_quiet: Box::new(move |nodes| rare(nodes, 50)),
            ..Toy::new(2, budget, react)
        }
    }
}

fn marks(bit: u8, bad: bool) -> Marks {
    let mask = u64::from(bad) << bit;
    Marks {
        violated: mask,
        witnessed: mask,
        exercised: mask,
    }
}

impl Renumber<Node> for Toy {}

impl Actors for Toy {
    type Node = Node;
    type Local = &'static str;
    type Refusal = &'static str;

    fn nodes(&self) -> Vec<Node> {
        vec![Node::default(); self.peerings.len() + 1]
    }

    fn name(&self, id: NodeId) -> &str {
        ["server", "left", "right"][id.index()]
    }

    fn peerings(&self) -> &[Peering] {
        &self.peerings
    }

    fn budget(&self) -> Budget {
        self.budget
    }

    fn in_flight(&self) -> Option<u8> {
        self.in_flight
    }

    fn prelude(&self) -> Option<Vec<(NodeId, &'static str)>> {
        self.prelude.clone()
    }

    fn offers(&self, id: NodeId, node: &Node) -> Vec<(&'static str, Cost)> {
        (self.offers)(id, node)
    }

    fn refusals(&self, id: NodeId) -> &[&'static str] {
        if id == PCE { &[] } else { self.refusals }
    }

    fn step(&self, id: NodeId, node: &Node, event: &ToyEvent) -> Option<ToyStep> {
        if matches!(event, Event::Received { bytes, refusal: Some(_), .. } if bytes[0] % 2 == 1) {
            return None;
        }
        let mut step = Step {
            node: node.clone(),
            sent: Vec::new(),
            closed: Vec::new(),
            crashed: false,
            rules: Vec::new(),
            witnessed: 0,
            exercised: 0,
        };
        (self.react)(id, event, &mut step);
        Some(step)
    }

    fn restarts(&self, _: NodeId, _: &Node, event: &ToyEvent, timer: &&'static str) -> bool {
        matches!(event, Event::Received { .. }) && self.restarted_by_messages.contains(timer)
    }

    fn at_rest(&self, _: NodeId, node: &Node) -> bool {
        self.restless != Some(node.value)
    }

    fn past_cap(&self, node: &Node) -> Option<&'static str> {
        (self.capped == Some(node.value)).then_some("value")
    }

    fn properties(&self) -> &[&'static str] {
        &["node", "clients", "quiet", SETTLES]
    }

    fn witnesses(&self) -> &[&'static str] {
        &["node", "clients", "quiet", "step"]
    }

    fn judge_node(&self, _: NodeId, node: &Node) -> Marks {
        marks(0, (self.bad_node)(&[node]))
    }

    fn judge_clients(&self, nodes: &[&Node]) -> Marks {
        marks(1, (self.bad_clients)(&nodes[1..]))
    }

    fn judge_quiet(&self, nodes: &[&Node]) -> Marks {
        marks(2, (self.bad_quiet)(nodes))
    }
}

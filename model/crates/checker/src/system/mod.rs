//! A scenario's nodes as [`Actors`]: the real speakers, fed encoded bytes.

mod data_plane;
pub mod deed;
mod environment;
mod foreign;
mod operator;
mod renumber;
mod start;
pub mod story;

use std::net::IpAddr;
use std::sync::{Arc, LazyLock};

use bytes::Bytes;
use pcep_io::settings::Role;
use pcep_proto::pcc::{self, Pcc, Refusal};
use pcep_proto::pce::Pce;
use pcep_proto::speaker::{Input, Output, Outputs, PeerId};
use pcep_proto::spec::rule::Rule;
use pcep_proto::wire::{Codec, Pdu};
use pcep_search::network::{Actors, Budget, Cost, Event, Marks, NodeId, Peering, Step};
use rustc_hash::FxHashMap;

use self::deed::Deed;
use self::operator::{Choice, Order};
use crate::node::foreign::{Foreign, Host};
use crate::node::history::History;
use crate::node::layout::{Config, Layout, any_segment};
use crate::node::{Command, Node, Quirk, Speaker, Stimulus};
use crate::property::{Judge, Observation, SPEAKER_FAILS};
use crate::scenario::{Fault, LspStart, Scenario, Start};

static RULE_PLACES: LazyLock<FxHashMap<Rule, u16>> =
    LazyLock::new(|| Rule::all().zip(0..).collect());

#[derive(Clone)]
pub struct World {
    pub(super) layout: Layout,
    judge: Judge,
    start: Start,
    budget: Budget,
    in_flight: Option<u8>,
    menus: Vec<Vec<Choice>>,
    refusals: Vec<Vec<Refusal>>,
    quirks: Vec<Option<Arc<dyn Quirk>>>,
    takes_orders: fn(&Node) -> bool,
    /// For each node, its foreign speaker if it has one.
    hosts: Vec<Option<Arc<Host>>>,
    /// The step in which a foreign speaker has failed is possible, and is the only violation.
    seeks_failure: bool,
}

/// One step of one node, in full.
pub struct Executed {
    pub node: Node,
    pub outputs: Outputs,
    pub received: Option<Pdu>,
    pub sent: Vec<(NodeId, Bytes)>,
    witnessed: u64,
    exercised: u64,
}

impl World {
    /// The scenario must have been validated.
    pub fn new(scenario: &Scenario) -> Self {
        let layout = Layout::new(scenario);
        let refusal = |fault: &Fault| fault.refusal();
        Self {
            judge: Judge::new(scenario),
            start: scenario.start,
            budget: Budget {
                operations: scenario.bounds.operations,
                faults: scenario.bounds.faults,
            },
            in_flight: scenario.in_flight,
            menus: layout.ids().map(|id| operator::menu(&layout, id)).collect(),
            refusals: layout
                .sites
                .iter()
                .map(|site| site.spec.faults.iter().filter_map(refusal).collect())
                .collect(),
            quirks: vec![None; layout.sites.len()],
            takes_orders: |_| true,
            hosts: foreign::hosts(scenario, &layout),
            seeks_failure: false,
            layout,
        }
    }

    /// Makes the node of this name a faulty one.
    pub fn with_quirk(mut self, node: &str, quirk: impl Quirk + 'static) -> Self {
        if let Some(index) = self.layout.sites.iter().position(|site| site.name == node) {
            self.quirks[index] = Some(Arc::new(quirk));
        }
        self
    }

    /// Has each operator hold its orders back until its node passes this test.
    pub fn with_orders_only_when(mut self, takes_orders: fn(&Node) -> bool) -> Self {
        self.takes_orders = takes_orders;
        self
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn address(&self, id: NodeId) -> IpAddr {
        self.layout.peer(id).0
    }

    pub fn codec(&self) -> Codec {
        self.layout.codec
    }

    /// The sentence that says how these nodes violate the property.
    pub fn accuse(&self, property: &str, nodes: &[&Node]) -> String {
        self.judge.accuse(&self.layout, property, nodes)
    }

    /// What the property's holding rests on in this scenario.
    pub fn assumptions(&self, property: &str) -> Vec<&'static str> {
        self.judge.assumptions(&self.layout, property)
    }

    /// Whether the scenario itself goes against that.
    pub fn breaks_assumption(&self, property: &str) -> bool {
        self.judge.breaks_assumption(&self.layout, property)
    }

    /// What brings each LSP to its starting state, after the ingress has been configured with it.
    fn preparations(&self) -> Vec<(NodeId, Deed)> {
        let mut deeds = Vec::new();
        for path in &self.layout.paths {
            let any = any_segment(path.route.setup());
            let mut order = |node: Option<NodeId>, role, order| {
                deeds.extend(node.zip(operator::deed(&self.layout, role, path, &order)))
            };
            match path.start {
                LspStart::Delegated => {
                    order(Some(path.ingress), Role::Pcc, Order::Delegate);
                    order(
                        path.segment.then_some(path.ingress),
                        Role::Pcc,
                        Order::Segment(any),
                    );
                }
                LspStart::Initiated => {
                    let create = Order::Create {
                        segment: path.segment.then_some(any),
                        delegate: true,
                    };
                    order(self.layout.peers(path.ingress).next(), Role::Pce, create);
                }
                LspStart::Absent | LspStart::Local => {}
            }
        }
        deeds
    }

    /// `None` for a refusal of something that the input did not ask for, or once a foreign speaker has failed.
    fn handle(
        &self,
        id: NodeId,
        node: &mut Node,
        input: &Stimulus,
        refusal: Option<Refusal>,
    ) -> Option<Outputs> {
        let speaker = &mut node.speaker;
        if let Speaker::Foreign(foreign) = speaker {
            if self.seeks_failure && foreign.fails_at(input, refusal) {
                let sentence = format!("{} has failed", self.name(id));
                node.history.breach(SPEAKER_FAILS, sentence);
                return Some(Outputs::default());
            }
            return foreign.handle(input, refusal);
        }
        if refusal.is_some() {
            let refuse = pcc::Command::RefuseNext(refusal);
            speaker.handle(Input::Command(Command::Pcc(refuse)));
        }
        let outputs = match &self.quirks[id.index()] {
            Some(quirk) => quirk.handle(speaker, input.clone()),
            None => speaker.handle(input.clone()),
        };
        let is_unspent = matches!(speaker, Speaker::Pcc(pcc) if pcc.pending_refusal().is_some());
        (!is_unspent).then_some(outputs)
    }

    pub fn execute(
        &self,
        id: NodeId,
        before: &Node,
        event: &Event<Deed, Refusal>,
    ) -> Option<Executed> {
        let (layout, codec) = (&self.layout, self.layout.codec);
        let mut node = before.clone();
        let mut refused = None;
        let input = match event {
            Event::Connected { peer, session_id } => Input::Connected {
                peer: layout.peer(*peer),
                session_id: *session_id,
            },
            Event::Disconnected { peer } => Input::Disconnected {
                peer: layout.peer(*peer),
            },
            Event::Local(deed) => deed.input().clone(),
            Event::Received {
                peer,
                bytes,
                refusal,
            } => {
                refused = *refusal;
                let peer = layout.peer(*peer);
                codec
                    .decode(bytes)
                    .map_or(Input::Malformed { peer }, |message| Input::Received {
                        peer,
                        message,
                    })
            }
        };
        let outputs = self.handle(id, &mut node, &input, refused)?;
        node.run_timers(&input, &outputs);
        let received = match &input {
            Input::Received { message, .. } => codec.parse(message).ok(),
            _ => None,
        };
        let (mut sent, mut said): (_, Vec<(PeerId, Pdu)>) = (Vec::new(), Vec::new());
        for output in &outputs.items {
            let Output::Send { to, message } = output else {
                continue;
            };
            // No bytes at all reach the peer as a malformed message, so a failure to encode shows as a violation.
            sent.extend(
                layout
                    .id_of(to.0)
                    .map(|to| (to, codec.encode(message).unwrap_or_default())),
            );
            said.extend(codec.parse(message).ok().map(|pdu| (*to, pdu)));
        }
        let seen = Observation {
            layout,
            id,
            before,
            after: &node.speaker,
            input: &input,
            refusal: match (event, &input) {
                (Event::Received { refusal, .. }, _)
                | (_, Input::Command(Command::Pcc(pcc::Command::Installed { refusal, .. }))) => {
                    *refusal
                }
                _ => None,
            },
            received: received.as_ref(),
            sent: &said,
            outputs: &outputs,
        };
        let witnessed = self.judge.witnessed_by(&seen);
        let exercised = node.history.observe(&seen, &self.judge);
        Some(Executed {
            node,
            outputs,
            received,
            sent,
            witnessed,
            exercised,
        })
    }
}

impl Actors for World {
    type Node = Node;
    type Local = Deed;
    type Refusal = Refusal;

    fn nodes(&self) -> Vec<Node> {
        let boot = |id: NodeId| match (&self.hosts[id.index()], self.layout.site(id).config.clone())
        {
            (Some(host), _) => Speaker::Foreign(Foreign::new(Arc::clone(host))),
            (None, Config::Pcc(config)) => Speaker::Pcc(Pcc::new(config)),
            (None, Config::Pce(config)) => Speaker::Pce(Pce::new(config)),
        };
        let history = History::new(self.layout.paths.len());
        let node = |speaker| Node {
            speaker,
            timers: Vec::new(),
            history: history.clone(),
        };
        let mut nodes: Vec<Node> = self.layout.ids().map(|id| node(boot(id))).collect();
        let configured = self
            .layout
            .paths
            .iter()
            .filter(|path| matches!(path.start, LspStart::Local | LspStart::Delegated));
        let configure = Order::Create {
            segment: None,
            delegate: false,
        };
        let configured = configured.filter_map(|path| {
            Some((
                path.ingress,
                operator::deed(&self.layout, Role::Pcc, path, &configure)?,
            ))
        });
        let prepared = if self.start == Start::Down {
            self.preparations()
        } else {
            Vec::new()
        };
        for (id, deed) in configured.chain(prepared) {
            if let Some(executed) = self.execute(id, &nodes[id.index()], &Event::Local(deed)) {
                nodes[id.index()] = executed.node;
            }
        }
        nodes
    }

    fn name(&self, id: NodeId) -> &str {
        &self.layout.site(id).name
    }

    fn peerings(&self) -> &[Peering] {
        &self.layout.peerings
    }

    fn budget(&self) -> Budget {
        self.budget
    }

    fn in_flight(&self) -> Option<u8> {
        self.in_flight
    }

    fn prelude(&self) -> Option<Vec<(NodeId, Deed)>> {
        (self.start == Start::Synchronised).then(|| self.preparations())
    }

    fn offers(&self, id: NodeId, node: &Node) -> Vec<(Deed, Cost)> {
        let orders = self.menus[id.index()]
            .iter()
            .filter(|choice| (self.takes_orders)(node) && choice.makes_sense(&self.layout, node))
            .filter(|choice| self.in_flight.is_none_or(|most| !choice.waits(node, most)));
        orders
            .map(|choice| (choice.deed.clone(), Cost::Operation))
            .chain(environment::offers(&self.layout, id, node))
            .chain(data_plane::offers(&self.layout, id, node))
            .collect()
    }

    fn refusals(&self, id: NodeId) -> &[Refusal] {
        &self.refusals[id.index()]
    }

    fn step(&self, id: NodeId, node: &Node, event: &Event<Deed, Refusal>) -> Option<Step<Node>> {
        let Executed {
            node,
            outputs,
            sent,
            witnessed,
            exercised,
            ..
        } = self.execute(id, node, event)?;
        let closed = outputs.items.iter().filter_map(|output| match output {
            Output::Close { peer } => self.layout.id_of(peer.0),
            _ => None,
        });
        Some(Step {
            node,
            sent,
            closed: closed.collect(),
            crashed: matches!(event, Event::Local(deed) if *deed.input() == Input::Restarted),
            rules: outputs
                .rules
                .iter()
                .filter_map(|rule| RULE_PLACES.get(rule).copied())
                .collect(),
            witnessed,
            exercised,
        })
    }

    fn is_timer(&self, deed: &Deed) -> bool {
        matches!(deed.input(), Input::Timer(_))
    }

    fn restarts(
        &self,
        id: NodeId,
        node: &Node,
        event: &Event<Deed, Refusal>,
        timer: &Deed,
    ) -> bool {
        let starts = |output: &Output| {
            matches!((output, timer.input()),
            (Output::StartTimer { timer, .. }, Input::Timer(running)) if timer == running)
        };
        (self.execute(id, node, event)).is_some_and(|it| it.outputs.items.iter().any(starts))
    }

    fn at_rest(&self, id: NodeId, node: &Node) -> bool {
        let in_step =
            |peer| node.is_up_with(peer) && node.pce().is_none_or(|pce| pce.is_synchronised(peer));
        self.layout
            .peers(id)
            .all(|peer| in_step(self.layout.peer(peer)))
            && node.history.path_requests.is_empty()
            && !data_plane::is_busy(node)
            && !node.timers.iter().any(|timer| environment::is_due(*timer))
    }

    fn past_cap(&self, node: &Node) -> Option<&'static str> {
        // Far more than the LSPs, operations and faults of a run can account for.
        let cap = 32
            + 16 * (self.layout.paths.len() as u32
                + u32::from(self.budget.operations)
                + u32::from(self.budget.faults));
        let first = node.pce().map_or(0, |pce| pce.config().first_srp_id.get());
        if node
            .history
            .outstanding
            .iter()
            .map(|request| request.id.get())
            .any(|id| id.wrapping_sub(first).min(id) > cap)
        {
            return Some("SRP-ID");
        }
        node.pcc()?
            .lsps()
            .any(|(id, _)| id.get() > cap)
            .then_some("PLSP-ID")
    }

    fn properties(&self) -> &[&'static str] {
        self.judge.properties()
    }

    fn witnesses(&self) -> &[&'static str] {
        self.judge.witnesses()
    }

    fn judge_node(&self, id: NodeId, node: &Node) -> Marks {
        self.judge.node(&self.layout, id, node)
    }

    fn judge_clients(&self, nodes: &[&Node]) -> Marks {
        self.judge.routers(&self.layout, nodes)
    }

    fn keeps_client_marks(&self, before: &Node, after: &Node) -> bool {
        self.judge.keeps_marks(before, after)
    }

    fn judge_quiet(&self, nodes: &[&Node]) -> Marks {
        self.judge.quiet(&self.layout, nodes)
    }
}

//! Fixed histories of a scenario: long ways through it, which follow from their names alone.
//!
//! A change to what is done here, in [`tamper`] or in [`odd_commands`] changes every history, and so
//! needs a new [format](super::file::FORMAT).
//!
//! A step is recorded as its answer and a checksum of the rest, down to the bytes sent. The first message of each
//! form is kept whole.

use std::sync::Arc;

use bytes::Bytes;
use pcep_checker::node::{Command, Node};
use pcep_checker::scenario::{Bounds, Fault, Operation, Scenario, Start};
use pcep_checker::system::World;
use pcep_checker::system::deed::Deed;
use pcep_io::settings::DialectName;
use pcep_proto::pcc;
use pcep_proto::spec::reading::Ambiguity;
use pcep_search::network::{Action, ActionOf, Actors, Cost, Event, Kind, NodeId, StateOf, System};

use super::answer::{NodeEvent, Reaction};
use super::odd_commands;
use super::stable_rng::StableRng;
use super::tamper::{self, Tampered};

/// The history that only brings the sessions and the LSPs up.
pub const START: &str = "start";

/// No history spends this much.
const BOUNDS: Bounds = Bounds {
    lsps: 3,
    segments: 3,
    operations: u8::MAX,
    faults: u8::MAX,
};

/// Wrong forms of each message that a rough history tries and then takes back.
const WRONG_FORMS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// The scenario as it is.
    Plain,
    /// With any choice for each ambiguity.
    Readings,
    /// With every operation and fault, and any command.
    Wide,
    /// Wide, and with wrong messages.
    Rough,
    /// Rough, from boot and with other settings.
    Odd,
}

/// Each style with its name, its number of histories and their length.
const PLAN: &[(Style, &str, usize, usize)] = &[
    (Style::Plain, "plain", 8, 40),
    (Style::Readings, "readings", 8, 60),
    (Style::Wide, "wide", 6, 120),
    (Style::Rough, "rough", 12, 120),
    (Style::Odd, "odd", 12, 180),
];

/// The histories that each scenario has.
pub fn names() -> impl Iterator<Item = String> {
    let numbered = PLAN
        .iter()
        .flat_map(|(_, name, count, _)| (1..=*count).map(move |number| format!("{name}-{number}")));
    [START.to_owned()].into_iter().chain(numbered)
}

/// One step of one node.
pub struct HistoryStep {
    pub id: NodeId,
    pub before: Arc<Node>,
    pub event: NodeEvent,
    /// What is wrong with the message that arrives.
    pub tampering: Option<String>,
    /// The history goes on as if this step had not been.
    pub discarded: bool,
    pub reaction: Reaction,
}

pub struct History {
    pub system: System<World>,
    /// How things stand before the first step.
    pub circumstances: Vec<String>,
    pub steps: Vec<HistoryStep>,
    state: StateOf<World>,
    rng: StableRng,
}

impl History {
    /// Lives through the history of this name.
    pub fn new(scenario: &Scenario, name: &str) -> Self {
        let mut rng = StableRng::new(format!("{} {name}", scenario.name));
        let plan = PLAN.iter().find(|(_, style, ..)| name.starts_with(style));
        let (style, length) = plan.map_or((Style::Plain, 0), |plan| (plan.0, plan.3));
        let mut history = Self::begin(&vary(scenario, name, style, &mut rng), rng);
        if name == START {
            history.circumstances = vec!["No session is up yet".to_owned()];
            for step in history.system.clone().prelude() {
                history.state = step.before.clone();
                history.note(step.action.node, step.event.clone(), None, false);
            }
        }
        if style == Style::Odd {
            history.change_settings();
        }
        // A turn may come to nothing, so there are more of them than steps.
        for _ in 0..2 * length {
            if history.steps.len() < length {
                history.turn(style);
            }
        }
        history
    }

    /// The history that consists of these actions.
    pub fn of(scenario: &Scenario, actions: &[ActionOf<World>]) -> Self {
        let mut history = Self::begin(scenario, StableRng::new(""));
        for action in actions {
            history.take(action);
        }
        history
    }

    fn begin(scenario: &Scenario, rng: StableRng) -> Self {
        let system = System::new(World::new(scenario));
        let start = if system.prelude().is_empty() {
            "No session is up yet"
        } else {
            "Sessions are up, and the LSPs are as the scenario has them"
        };
        let mut circumstances = vec![start.to_owned()];
        circumstances
            .extend((scenario.dialect == DialectName::Draft).then(|| "dialect draft".to_owned()));
        circumstances.extend(scenario.readings_in_words());
        Self {
            state: system.start().clone(),
            system,
            circumstances,
            steps: Vec::new(),
            rng,
        }
    }

    fn change_settings(&mut self) {
        let system = self.system.clone();
        let layout = system.actors().layout();
        for id in layout.ids() {
            if self.rng.one_in(3) {
                continue;
            }
            let (speaker, words) = odd_commands::speaker(&layout.site(id).config, &mut self.rng);
            Arc::make_mut(&mut self.state.nodes[id.index()]).speaker = speaker;
            self.circumstances
                .push(format!("{} {words}", layout.site(id).name));
            for deed in layout
                .paths
                .iter()
                .filter_map(|path| odd_commands::creation(layout, id, path))
            {
                self.take(&free(id, deed));
            }
        }
    }

    fn turn(&mut self, style: Style) -> Option<()> {
        let rough = matches!(style, Style::Rough | Style::Odd);
        let mut actions = self.system.candidates(&self.state);
        let busy = actions.iter().any(|action| action.cost() == Cost::Due);
        let cost = match self.rng.below(if busy { 100 } else { 24 }) {
            0..=1 => Cost::Fault,
            2..=4 if rough => return self.interrupt(),
            5..=11 if rough || style == Style::Wide => {
                let id = self.any_node();
                let deed = odd_commands::command(self.system.actors().layout(), id, &mut self.rng)?;
                return self.take(&free(id, deed));
            }
            2..=23 => Cost::Operation,
            _ => Cost::Due,
        };
        actions.retain(|it| it.cost() == cost && !matches!(it.kind, Kind::Deliver(_, Some(_))));
        // By their stable words, so that the order in which the system offers them does not matter.
        actions.sort_by_cached_key(|action| self.system.words(action).to_string());
        let action = self.rng.pick(&actions)?;
        let (node, Kind::Deliver(peer, _)) = (action.node, &action.kind) else {
            return self.take(action);
        };
        if rough && self.tamper_with(action, *peer).is_some() {
            return Some(());
        }
        let refusals = self.system.actors().refusals(node);
        let refusal = self
            .rng
            .pick(refusals)
            .copied()
            .filter(|_| self.rng.one_in(3));
        let kind = Kind::Deliver(*peer, refusal);
        self.take(&Action { node, kind })
            .or_else(|| self.take(action))
    }

    fn any_node(&mut self) -> NodeId {
        NodeId(self.rng.below(self.state.nodes.len()) as u8)
    }

    /// Tries wrong forms of the message that `delivery` brings. `Some` if one of them took its place.
    fn tamper_with(&mut self, delivery: &ActionOf<World>, peer: NodeId) -> Option<()> {
        let port = self.system.wiring().port(delivery.node, peer)?;
        let bytes = self.state.ends[port.near].inbox().front()?.clone();
        let codec = self.system.actors().codec();
        for _ in 0..WRONG_FORMS {
            let wrong = tamper::alter(codec, &bytes, &mut self.rng);
            // One that ends the session would leave little to see.
            if let Some(wrong) = wrong
                && let Some(closes) = self.try_out(delivery.node, peer, wrong)
                && !closes
                && self.rng.one_in(8)
            {
                return self.adopt(delivery);
            }
        }
        None
    }

    /// A message out of turn: a stray one, or one that somebody sent earlier.
    fn interrupt(&mut self) -> Option<()> {
        let id = self.any_node();
        let peer = self.rng.pick(self.system.wiring().ports(id))?.peer;
        let times = if self.rng.one_in(12) { 6 } else { 1 };
        let sent = self.steps.iter().flat_map(|step| &step.reaction.sent);
        let earlier: Option<Bytes> = self.rng.pick(&Vec::from_iter(sent)).map(|it| (*it).clone());
        let Tampered { bytes, how } = match earlier {
            Some(bytes) if self.rng.one_in(3) => Tampered {
                bytes,
                how: "an earlier message, out of turn".to_owned(),
            },
            _ => tamper::stray(&mut self.rng)?,
        };
        // An action that takes nothing out of any queue.
        let idle = odd_commands::deed(String::new(), Command::Pcc(pcc::Command::RefuseNext(None)));
        for _ in 0..times {
            let wrong = Tampered {
                bytes: bytes.clone(),
                how: how.clone(),
            };
            if self.try_out(id, peer, wrong)? {
                break;
            }
            self.adopt(&free(id, idle.clone()))?;
        }
        Some(())
    }

    /// Notes what the node would do with a message, and says whether it would close a connection.
    fn try_out(&mut self, id: NodeId, peer: NodeId, wrong: Tampered) -> Option<bool> {
        let event = Event::Received {
            peer,
            bytes: wrong.bytes,
            refusal: None,
        };
        self.note(id, event, Some(wrong.how), true)?;
        Some(self.steps.last()?.reaction.closes)
    }

    /// Goes on from the latest discarded step, as if `action` had brought it about.
    fn adopt(&mut self, action: &ActionOf<World>) -> Option<()> {
        let latest = self.steps.last_mut()?;
        let step = self
            .system
            .actors()
            .step(latest.id, &latest.before, &latest.event)?;
        self.state = self.system.apply(&self.state, action, step)?;
        latest.discarded = false;
        Some(())
    }

    fn take(&mut self, action: &ActionOf<World>) -> Option<()> {
        let transition = self.system.execute(&self.state, action)?;
        self.note(action.node, transition.event, None, false)?;
        self.state = transition.after;
        Some(())
    }

    fn note(
        &mut self,
        id: NodeId,
        event: NodeEvent,
        tampering: Option<String>,
        discarded: bool,
    ) -> Option<()> {
        let before = Arc::clone(&self.state.nodes[id.index()]);
        let reaction = Reaction::new(self.system.actors(), id, &before, &event)?;
        self.steps.push(HistoryStep {
            id,
            before,
            event,
            tampering,
            discarded,
            reaction,
        });
        Some(())
    }

    /// The steps that lead to the one at `place`, and that one.
    pub fn way_to(&self, place: usize) -> impl Iterator<Item = &HistoryStep> {
        let earlier = self.steps.iter().take(place);
        earlier
            .filter(|it| !it.discarded)
            .chain(self.steps.get(place))
    }
}

fn free(node: NodeId, deed: Deed) -> ActionOf<World> {
    Action {
        node,
        kind: Kind::Local(deed, Cost::Due),
    }
}

fn vary(scenario: &Scenario, name: &str, style: Style, rng: &mut StableRng) -> Scenario {
    use Fault::*;
    use Operation::*;
    const OPERATIONS: [Operation; 16] = [
        Create,
        CreateWithSegment,
        Update,
        Delete,
        DeleteAll,
        Return,
        TakeOver,
        Delegate,
        Revoke,
        Report,
        Compute,
        Segment,
        SegmentValue,
        SegmentInvalid,
        Withdraw,
        Keepalive,
    ];
    const FAULTS: [Fault; 7] = [
        Session,
        Restart,
        Timeout,
        RefuseSegment,
        RefusePath,
        SignallingError,
        InternalError,
    ];

    let mut varied = Scenario {
        bounds: BOUNDS,
        ..scenario.clone()
    };
    match style {
        Style::Plain => {}
        Style::Readings => {
            for ambiguity in Ambiguity::all() {
                // A generator of its own, so that a new ambiguity changes no other choice.
                let mut rng =
                    StableRng::new(format!("{} {name} {}", scenario.name, ambiguity.id()));
                let choice = rng.pick(ambiguity.choices());
                if let Some(choice) = choice.filter(|it| !it.is_recommended()) {
                    varied.choose(None, ambiguity.id(), choice.name());
                }
            }
        }
        Style::Wide | Style::Rough | Style::Odd => {
            for node in varied.nodes.values_mut() {
                let more = OPERATIONS.into_iter().filter(|it| it.suits(node.role));
                let more = Vec::from_iter(
                    more.filter(|it| !node.operations.contains(it) && rng.one_in(2)),
                );
                node.operations.extend(more);
                node.faults = FAULTS
                    .into_iter()
                    .filter(|it| it.suits(node.role))
                    .collect();
            }
            if style == Style::Odd {
                varied.start = Start::Down;
            }
        }
    }
    varied
}

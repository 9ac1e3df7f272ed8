//! What a PCE wants for one LSP, and how far it has got.

use std::net::IpAddr;
use std::sync::Arc;

use super::segment::Segment;
use super::{Lsp, Pce};
use crate::speaker::{LspEvent, Outputs, PeerId, Reason, Route, Task, meets};
use crate::spec::reading::Choice;
use crate::wire::{PathSegment, SegmentValue, SymbolicName};

/// An LSP's identity across sessions and restarts (RFC 8231 §7.3.2).
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct LspKey {
    pub ingress: PeerId,
    pub name: SymbolicName,
}

impl LspKey {
    pub fn new(ingress: PeerId, name: &SymbolicName) -> Self {
        let name = name.clone();
        Self { ingress, name }
    }

    pub fn tell(&self, event: LspEvent, out: &mut Outputs) {
        out.tell_of(self.ingress, &self.name, event);
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct LspIntent {
    pub orders: Orders,
    pub phase: LspPhase,
    /// By the PCE's policy, the delegation in the last report is to be returned.
    pub declines: bool,
    pub segment: Segment,
}

/// What the PCE awaits from the LSP's ingress. Each request leaves `Idle`, and its answer leads back.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum LspPhase {
    #[default]
    Idle,
    /// INIT §5.3: a PCInitiate has asked for the LSP, on this path.
    Creating(Route),
    /// RFC 8231 §5.8.3: a PCUpd has given it this path.
    Rerouting(Route),
    /// SEG §5.1, step 3: a PCUpd has given it the value in [`Segment::offered`].
    GivingSegment,
    /// SEG §5.1.2: a PCUpd without the TLV has withdrawn its Path Segment.
    WithdrawingSegment,
    /// RFC 8231 §5.8.3, step 4: the ingress has answered this request with GOING-UP.
    AwaitingOutcome(Box<LspPhase>),
    /// RFC 8231 §5.7.3: a PCUpd with D clear has returned the delegation.
    Returning,
    /// INIT §6: a PCInitiate has claimed the orphan.
    TakingOver,
    /// INIT §5.4: a PCInitiate with R has asked for its removal.
    Deleting,
    /// A deletion was accepted, and the report with R is still to come.
    AwaitingRemoval,
}

impl LspPhase {
    pub fn awaits_answer(&self) -> bool {
        !matches!(self, Self::Idle | Self::AwaitingRemoval)
    }

    /// Whether the request says which Path Segment the LSP is to have, if only by leaving it out.
    pub fn sets_segment(&self) -> bool {
        use LspPhase::{Creating, GivingSegment, Rerouting, WithdrawingSegment};
        matches!(
            self,
            Creating(_) | Rerouting(_) | GivingSegment | WithdrawingSegment
        )
    }
}

/// What the operator has asked for. It is configuration, so it outlives a restart.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Orders {
    pub existence: Option<Existence>,
    pub route: Option<Route>,
    pub handover: Option<Handover>,
    pub segment: Option<SegmentRequest>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Existence {
    /// It stands for as long as the PCE holds the LSP, so that a lost one is made again (INIT §7).
    Present(Creation),
    Absent,
}

/// All that it takes to create the LSP.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Creation {
    pub destination: IpAddr,
    pub route: Route,
    pub segment: Option<SegmentValue>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Handover {
    Return,
    TakeOver,
}

/// What an operator or an ingress wants of an LSP's Path Segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum SegmentRequest {
    Value(SegmentValue),
    Withdraw,
}

impl SegmentRequest {
    pub fn of(value: Option<SegmentValue>) -> Self {
        value.map_or(Self::Withdraw, Self::Value)
    }

    pub fn value(self) -> Option<SegmentValue> {
        match self {
            Self::Value(value) => Some(value),
            Self::Withdraw => None,
        }
    }

    pub fn is_met_by(self, segment: Option<PathSegment>) -> bool {
        match self {
            Self::Value(wanted) => segment.is_some_and(|segment| meets(segment.value, wanted)),
            Self::Withdraw => segment.is_none(),
        }
    }
}

impl Orders {
    pub fn deletion() -> Self {
        Self {
            existence: Some(Existence::Absent),
            ..Self::default()
        }
    }

    pub fn deletes(&self) -> bool {
        self.existence == Some(Existence::Absent)
    }

    pub fn creation(&self) -> Option<&Creation> {
        match &self.existence {
            Some(Existence::Present(creation)) => Some(creation),
            _ => None,
        }
    }

    pub fn creation_mut(&mut self) -> Option<&mut Creation> {
        match &mut self.existence {
            Some(Existence::Present(creation)) => Some(creation),
            _ => None,
        }
    }

    /// Ends the order for this handover, and says whether there was one.
    pub fn end_handover(&mut self, handover: Handover) -> bool {
        self.handover.take_if(|it| *it == handover).is_some()
    }

    /// Ends the order for a segment if this one meets it. An LSP made again will have the same.
    pub fn segment_reached(&mut self, segment: Option<PathSegment>) {
        let met = self.segment.take_if(|order| order.is_met_by(segment));
        if let Some((order, creation)) = met.zip(self.creation_mut()) {
            creation.segment = order.value();
        }
    }
}

/// One LSP, with all that a step of its procedures reads and writes.
pub(super) struct LspContext<'a> {
    pub pce: &'a mut Pce,
    pub key: &'a LspKey,
    pub intent: &'a mut LspIntent,
    pub out: &'a mut Outputs,
}

impl LspContext<'_> {
    /// The LSP as its ingress last reported it.
    pub fn reported(&self) -> Option<&Lsp> {
        self.pce.reported(self.key)
    }

    pub fn follows(&mut self, choice: Choice) -> bool {
        self.pce.follows(choice, self.out)
    }

    pub fn fail(&mut self, task: Task, reason: Reason) {
        self.key.tell(LspEvent::Failed(task, reason), self.out);
    }

    /// Gives up every order for the LSP, and says so.
    pub fn abandon_orders(&mut self, reason: Reason) {
        let mut orders = std::mem::take(&mut self.intent.orders);
        // What only repeats the creation fails as part of it.
        if let Some(Existence::Present(creation)) = &orders.existence {
            orders.route.take_if(|it| *it == creation.route);
            orders.segment.take_if(|it| it.value() == creation.segment);
        }
        for (ordered, task) in [
            (orders.creation().is_some(), Task::Create),
            (orders.deletes(), Task::Delete),
            (orders.route.is_some(), Task::Update),
            (orders.handover.is_some(), Task::Control),
            (orders.segment.is_some(), Task::Segment),
        ] {
            if ordered {
                self.fail(task, reason);
            }
        }
    }
}

impl Pce {
    /// Lends out an LSP's intent. One with nothing in it takes no room.
    fn with_intent(&mut self, key: &LspKey, act: impl FnOnce(&mut Self, &mut LspIntent)) {
        let held = self.intents.get(key);
        let mut intent = held.map_or_else(LspIntent::default, |held| LspIntent::clone(held));
        act(self, &mut intent);
        intent.segment.normalise();
        match self.intents.get_mut(key) {
            _ if intent == LspIntent::default() => drop(self.intents.remove(key)),
            // Copies of the PCE go on sharing an intent that has not changed.
            Some(held) if **held == intent => {}
            Some(held) => *Arc::make_mut(held) = intent,
            None => drop(self.intents.insert(key.clone(), Arc::new(intent))),
        }
    }

    pub(super) fn run(
        &mut self,
        key: &LspKey,
        out: &mut Outputs,
        step: impl FnOnce(&mut LspContext),
    ) {
        self.with_intent(key, |pce, intent| {
            step(&mut LspContext {
                pce,
                key,
                intent,
                out,
            })
        });
    }

    /// Records something about an LSP, and has the PCE look at it before the step ends.
    pub(super) fn record(&mut self, key: &LspKey, change: impl FnOnce(&mut LspIntent)) {
        self.with_intent(key, |_, intent| change(intent));
        self.touch(key);
    }

    /// The same, for an event that takes a step of a procedure.
    pub(super) fn react(
        &mut self,
        key: &LspKey,
        out: &mut Outputs,
        step: impl FnOnce(&mut LspContext),
    ) {
        self.run(key, out, step);
        self.touch(key);
    }

    fn touch(&mut self, key: &LspKey) {
        if self.intents.contains_key(key) || self.at_risk.contains_key(key) {
            self.touched.insert(key.clone());
        }
    }

    pub(super) fn keys(&self, wanted: impl Fn(&LspKey, &LspIntent) -> bool) -> Vec<LspKey> {
        let intents = self.intents.iter().filter(|(key, it)| wanted(key, it));
        let mut keys: Vec<LspKey> = intents.map(|(key, _)| key.clone()).collect();
        keys.sort_unstable();
        keys
    }
}

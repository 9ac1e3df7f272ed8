//! The nodes joined by their links: the stateright [`Model`].

mod action;
mod actors;
mod canonical;
mod gaps;
pub mod link;
mod schedule;
mod walk;
pub mod wiring;

use std::fmt::{self, Debug};
use std::sync::Arc;

use stateright::Model;

pub use self::action::{Action, ActionOf, Kind, Words};
pub use self::actors::{
    Actors, Budget, Cost, Event, Marks, NodeId, Peering, Renumber, SETTLES, Step,
};
pub use self::gaps::{Gaps, NewIds};
use self::link::End;
pub use self::schedule::Schedule;
pub use self::walk::Walk;
use self::wiring::Wiring;

/// A prelude that takes more steps than this to become quiet never will.
const PRELUDE_CAP: usize = 10_000;

/// What [`System::past_cap`] calls a queue that has grown too long.
pub const QUEUE: &str = "messages in flight";

/// Everything that decides what can happen next.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State<N> {
    pub nodes: Vec<Arc<N>>,
    /// Two for each peering: the client's, then the server's.
    pub ends: Vec<End>,
    pub budget: Budget,
    /// The number of each link's latest session. Empty unless sessions are numbered.
    sessions: Vec<u8>,
}

pub type StateOf<A> = State<<A as Actors>::Node>;

/// One action, with everything about it.
pub struct Transition<A: Actors> {
    pub action: ActionOf<A>,
    pub event: Event<A::Local, A::Refusal>,
    pub step: Step<A::Node>,
    pub before: StateOf<A>,
    pub after: StateOf<A>,
}

/// The nodes of a run and the network between them. Cheap to clone.
pub struct System<A: Actors> {
    actors: Arc<A>,
    wiring: Wiring,
    set_up: Arc<[Transition<A>]>,
    stage: Stage,
    start: StateOf<A>,
}

/// What became of [`Actors::prelude`].
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Done,
    NeverQuiet,
    /// It is left to whoever walks through the system.
    Ahead,
}

impl<A: Actors> System<A> {
    /// A system to search. Every session has the ID 0, so that reconnecting for ever is a cycle.
    pub fn new(actors: A) -> Self {
        Self::build(Arc::new(actors), false, false)
    }

    /// The same system with each link's sessions numbered 0, 1, 2..., as a capture should show them.
    pub fn with_numbered_sessions(&self) -> Self {
        Self::build(Arc::clone(&self.actors), true, self.is_at_boot())
    }

    /// The same system before its prelude, for taking the steps of [`System::set_up`].
    pub fn at_boot(&self) -> Self {
        Self::build(Arc::clone(&self.actors), false, true)
    }

    /// Whether [`System::at_boot`] made it.
    pub fn is_at_boot(&self) -> bool {
        self.stage == Stage::Ahead
    }

    fn build(actors: Arc<A>, numbered: bool, at_boot: bool) -> Self {
        let nodes: Vec<_> = actors.nodes().into_iter().map(Arc::new).collect();
        let links = actors.peerings().len();
        let mut system = System {
            wiring: Wiring::new(nodes.len(), actors.peerings()),
            set_up: Arc::new([]),
            stage: if at_boot { Stage::Ahead } else { Stage::Done },
            start: State {
                nodes,
                ends: vec![End::default(); 2 * links],
                budget: actors.budget(),
                // The first connection wraps this round to 0.
                sessions: vec![u8::MAX; if numbered { links } else { 0 }],
            },
            actors,
        };
        if let Some(orders) = system.actors.prelude().filter(|_| !at_boot) {
            let mut steps = Vec::new();
            match system.run_prelude(orders, &mut steps) {
                Some(start) => system.start = start,
                None => system.stage = Stage::NeverQuiet,
            }
            system.set_up = steps.into();
        }
        system
    }

    fn run_prelude(
        &self,
        orders: Vec<(NodeId, A::Local)>,
        steps: &mut Vec<Transition<A>>,
    ) -> Option<StateOf<A>> {
        let (mut events, mut state) = (orders.into_iter(), self.start.clone());
        let (mut unquiet, mut schedule) = (0, Schedule::in_order());
        while unquiet < PRELUDE_CAP {
            let action = if self.is_quiet(&state) {
                let Some((node, local)) = events.next() else {
                    return Some(state);
                };
                (unquiet, schedule) = (0, Schedule::in_order());
                let kind = Kind::Local(local, Cost::Due);
                Action { node, kind }
            } else {
                unquiet += 1;
                schedule.next(self, &state)?
            };
            let transition = self.execute(&state, &action)?;
            state = transition.after.clone();
            steps.push(transition);
        }
        None
    }

    pub fn actors(&self) -> &A {
        &self.actors
    }

    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    /// The steps from boot to [`System::start`].
    pub fn prelude(&self) -> &[Transition<A>] {
        if self.is_set_up() { &self.set_up } else { &[] }
    }

    /// The steps that the prelude took, even if they never became quiet.
    pub fn set_up(&self) -> &[Transition<A>] {
        &self.set_up
    }

    /// Whether the prelude, if there is one, ran to its end. If not, a search proves nothing about
    /// the states that were to follow it.
    pub fn is_set_up(&self) -> bool {
        self.stage == Stage::Done
    }

    /// Where every search and trace begins: after the prelude, or at boot if that never became quiet.
    pub fn start(&self) -> &StateOf<A> {
        &self.start
    }

    /// The enabled actions in their fixed order, and also refusals of what a message does not ask for.
    pub fn candidates(&self, state: &StateOf<A>) -> Vec<ActionOf<A>> {
        let mut actions = Vec::new();
        self.actions(state, &mut actions);
        actions
    }

    /// Whether the action is one of the [`System::candidates`].
    pub fn allows(&self, state: &StateOf<A>, action: &ActionOf<A>) -> bool {
        self.candidates(state).contains(action)
    }

    /// The actions that happen sooner or later, unless another makes them impossible.
    pub fn due(&self, state: &StateOf<A>) -> Vec<ActionOf<A>> {
        let mut actions = self.candidates(state);
        actions.retain(|action| action.cost() == Cost::Due);
        actions
    }

    /// Whether the action is a timer that runs out, so that time must pass before it.
    pub fn is_timer(&self, action: &ActionOf<A>) -> bool {
        matches!(&action.kind, Kind::Local(local, _) if self.actors.is_timer(local))
    }

    /// Those of the `due` actions that go on waiting when `taken` is taken. A timer that it starts
    /// again does not.
    ///
    /// A loop in which a timer runs out takes time, so whatever stays due happens in the end. Such a
    /// loop is an endless exchange only if it is *fair*: no action is put off by all of its steps. A loop
    /// with no timer is a *storm*, and always counts, since any number of its rounds can come first.
    pub fn put_off<'a>(
        &self,
        state: &StateOf<A>,
        due: &'a [ActionOf<A>],
        taken: &ActionOf<A>,
    ) -> impl Iterator<Item = &'a ActionOf<A>> {
        let restarts = move |other: &ActionOf<A>| match &other.kind {
            Kind::Local(timer, _) if other.node == taken.node && self.is_timer(other) => {
                let node = &state.nodes[taken.node.index()];
                (self.event(state, taken))
                    .is_some_and(|event| self.actors.restarts(taken.node, node, &event, timer))
            }
            _ => false,
        };
        due.iter().filter(move |it| *it != taken && !restarts(it))
    }

    /// The actions that can happen now, in their fixed order.
    pub fn enabled(&self, state: &StateOf<A>) -> Vec<ActionOf<A>> {
        let mut actions = self.candidates(state);
        actions.retain(|action| {
            !matches!(action.kind, Kind::Deliver(_, Some(_))) || self.step(state, action).is_some()
        });
        actions
    }

    pub fn words<'a>(&'a self, action: &'a ActionOf<A>) -> Words<'a, A> {
        let actors = self.actors();
        Words { actors, action }
    }

    /// The enabled action that has these [`System::words`]. In a system [at boot](System::at_boot) it
    /// may be one of the prelude's orders, which then comes first.
    pub fn find(&self, state: &StateOf<A>, words: &str) -> Option<ActionOf<A>> {
        let orders = self.actors.prelude().filter(|_| self.is_at_boot());
        let orders = orders.into_iter().flatten().map(|(node, local)| Action {
            node,
            kind: Kind::Local(local, Cost::Due),
        });
        orders
            .chain(self.enabled(state))
            .find(|action| self.words(action).to_string() == words)
    }

    /// Takes one of the [`System::candidates`]. `None` if it is not enabled after all.
    pub fn execute(&self, state: &StateOf<A>, action: &ActionOf<A>) -> Option<Transition<A>> {
        let step = self.step(state, action)?;
        Some(Transition {
            action: action.clone(),
            event: self.event(state, action)?,
            before: state.clone(),
            after: self.apply(state, action, step.clone())?,
            step,
        })
    }

    fn event(
        &self,
        state: &StateOf<A>,
        action: &ActionOf<A>,
    ) -> Option<Event<A::Local, A::Refusal>> {
        let new = u8::from(matches!(action.kind, Kind::Connect(_)));
        self.wiring.event(
            action,
            |port| state.ends[port.near].inbox().front().cloned(),
            |port| (state.sessions.get(port.link())).map_or(0, |id| id.wrapping_add(new)),
        )
    }

    /// The node's half of an action.
    pub fn step(&self, state: &StateOf<A>, action: &ActionOf<A>) -> Option<Step<A::Node>> {
        let node = &state.nodes[action.node.index()];
        self.actors
            .step(action.node, node, &self.event(state, action)?)
    }

    /// The network's half of an action.
    pub fn apply(
        &self,
        state: &StateOf<A>,
        action: &ActionOf<A>,
        step: Step<A::Node>,
    ) -> Option<StateOf<A>> {
        let mut next = state.clone();
        if !self.is_unbounded() {
            next.budget = state.budget.pay(action.cost())?;
        }
        if let Kind::Connect(peer) = action.kind
            && let Some(id) = (next.sessions).get_mut(self.wiring.port(action.node, peer)?.link())
        {
            *id = id.wrapping_add(1);
        }
        self.wiring
            .changes(action, &step, |end, change| next.ends[end].apply(change));
        next.nodes[action.node.index()] = Arc::new(step.node);
        Some(next)
    }

    pub fn is_unbounded(&self) -> bool {
        self.actors.in_flight().is_some()
    }

    /// What the environment may spend in this state.
    fn allowance(&self, state: &StateOf<A>) -> Budget {
        self.actors.in_flight().map_or(state.budget, |most| {
            let queued = state.ends.iter().map(|end| end.inbox().len());
            Budget::unless_waiting(queued.sum(), most)
        })
    }

    fn nodes<'a>(&self, state: &'a StateOf<A>) -> impl Iterator<Item = (NodeId, &'a A::Node)> {
        self.wiring.nodes().zip(state.nodes.iter().map(Arc::as_ref))
    }

    /// All links are up, nothing is in flight and every node is at rest.
    pub fn is_quiet(&self, state: &StateOf<A>) -> bool {
        state.ends.iter().all(|end| end.ready().idle)
            && self
                .nodes(state)
                .all(|(id, node)| self.actors.at_rest(id, node))
    }

    /// The system is not quiet, and only the environment could move it.
    pub fn is_deadlocked(&self, state: &StateOf<A>) -> bool {
        !state.ends.iter().any(|end| end.ready().deliver)
            && !self.is_quiet(state)
            && self.due(state).is_empty()
    }

    /// Names the safety cap that this state has passed. A search goes no further from such a state.
    pub fn past_cap(&self, state: &StateOf<A>) -> Option<&'static str> {
        let queue = state.ends.iter().any(|end| end.ready().past_cap);
        (state.nodes.iter())
            .find_map(|node| self.actors.past_cap(node))
            .or(queue.then_some(QUEUE))
    }

    /// The bit of [`SETTLES`] in [`Marks::violated`], or 0 if it is not asked for.
    pub fn settles_bit(&self) -> u64 {
        let mut properties = self.actors.properties().iter();
        properties
            .position(|name| *name == SETTLES)
            .map_or(0, |place| 1 << place)
    }

    /// All that one state shows. Any state that is not quiet exercises [`SETTLES`], and a deadlock
    /// violates it.
    pub fn judge(&self, state: &StateOf<A>) -> Marks {
        let nodes: Vec<_> = state.nodes.iter().map(Arc::as_ref).collect();
        let mut marks = self.actors.judge_clients(&nodes);
        for (id, node) in self.nodes(state) {
            marks |= self.actors.judge_node(id, node);
        }
        let (quiet, settles) = (self.is_quiet(state), self.settles_bit());
        if quiet {
            marks |= self.actors.judge_quiet(&nodes);
        } else if self.is_deadlocked(state) {
            marks.violated |= settles;
        }
        marks.exercised = marks.exercised & !settles | if quiet { 0 } else { settles };
        marks
    }
}

impl std::ops::BitOrAssign for Marks {
    fn bitor_assign(&mut self, other: Marks) {
        self.violated |= other.violated;
        self.witnessed |= other.witnessed;
        self.exercised |= other.exercised;
    }
}

impl<A: Actors> Model for System<A> {
    type State = StateOf<A>;
    type Action = ActionOf<A>;

    fn init_states(&self) -> Vec<Self::State> {
        vec![self.start.clone()]
    }

    fn actions(&self, state: &Self::State, actions: &mut Vec<Self::Action>) {
        let budget = self.allowance(state);
        let faults = budget.faults > 0;
        for (node, value) in self.nodes(state) {
            for port in self.wiring.ports(node) {
                let ready = (
                    state.ends[port.near].ready(),
                    state.ends[port.far()].ready(),
                );
                port.actions(ready, self.actors.refusals(node), faults, |kind| {
                    actions.push(Action { node, kind });
                });
            }
            for (local, cost) in self.actors.offers(node, value) {
                if budget.pay(cost).is_some() {
                    let kind = Kind::Local(local, cost);
                    actions.push(Action { node, kind });
                }
            }
        }
    }

    fn next_state(&self, state: &Self::State, action: Self::Action) -> Option<Self::State> {
        self.apply(state, &action, self.step(state, &action)?)
    }

    fn format_action(&self, action: &Self::Action) -> String {
        self.words(action).to_string()
    }
}

impl<A: Actors> Clone for System<A> {
    fn clone(&self) -> Self {
        System {
            actors: Arc::clone(&self.actors),
            wiring: self.wiring.clone(),
            set_up: Arc::clone(&self.set_up),
            stage: self.stage,
            start: self.start.clone(),
        }
    }
}

impl<A: Actors> Clone for Transition<A> {
    fn clone(&self) -> Self {
        Transition {
            action: self.action.clone(),
            event: self.event.clone(),
            step: self.step.clone(),
            before: self.before.clone(),
            after: self.after.clone(),
        }
    }
}

impl<A: Actors> Debug for Transition<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transition")
            .field("action", &self.action)
            .field("sent", &self.step.sent)
            .finish_non_exhaustive()
    }
}

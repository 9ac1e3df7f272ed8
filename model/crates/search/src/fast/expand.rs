//! Judging states and making their successors, from the catalog's numbers alone.

use super::catalog::{Catalog, Effect, NodeSummary, Stepped, budget_of, budget_word};
use super::ends::{Cause, Edit, EndRef, Inbox, ready};
use super::input::Input;
use super::order::{Activity, Order};
use super::tables::{LocalCache, Mirror, fingerprint, pair};
use super::visited::Key;
use crate::lasso::Delay;
use crate::network::{Actors, Budget, Cost, Gaps, Kind, Marks, NodeId};
use crate::raw_outcome::Choice;

/// Which states and transitions a search may leave out, and which it must report.
#[derive(Clone, Copy, Default)]
pub struct Mode<'a> {
    /// See [`Key::new`].
    pub subsume: bool,
    pub order: Option<&'a Order>,
    /// Picks the transitions to report, by the [`pair`] of node state and input.
    pub watch: Option<&'a (dyn Fn(u64) -> bool + Sync)>,
    /// Fills in [`Watched::delay`].
    pub fairness: bool,
    /// An unbounded environment never waits. What the pass finds may then lie outside the system.
    pub impatient: bool,
}

/// States of one depth with consecutive numbers.
pub struct Block {
    pub first: u32,
    pub depth: u32,
    pub words: Vec<u32>,
}

/// A transition that [`Mode::watch`] picked.
pub struct Watched {
    pub number: u32,
    pub choice: Choice,
    pub node: NodeId,
    pub step: u64,
    pub from: u64,
    pub to: u64,
    pub delay: Delay,
}

/// What came of one block.
#[derive(Default)]
pub struct BlockSuccessors {
    /// The successors that may be new, in order: their words, keys, and parents with the choice made.
    pub words: Vec<u32>,
    pub keys: Vec<Key>,
    pub origins: Vec<(u32, Choice)>,
    pub transitions: u64,
    pub marks: Marks,
    /// The first state to violate each property.
    pub violations: Vec<(u64, u32)>,
    /// A cap that was passed, and the first state to pass any.
    pub cap: Option<(&'static str, u32)>,
    pub watched: Vec<Watched>,
}

#[derive(Clone, Copy)]
struct Move {
    node: NodeId,
    choice: Choice,
    input: Input,
    step: Stepped,
    cause: Cause,
}

/// One thread's view of the catalog.
pub struct Expander<'a, A: Actors> {
    catalog: &'a Catalog<'a, A>,
    mode: Mode<'a>,
    settles: u64,
    in_flight: Option<u8>,
    /// For each node, the places in its `Actors::refusals`.
    refusals: Vec<Vec<u8>>,
    traits: Mirror<NodeSummary>,
    effects: Mirror<Effect>,
    traits_of: LocalCache<u32, { 1 << 15 }>,
    steps: LocalCache<Stepped, { 1 << 17 }>,
    inboxes: LocalCache<Inbox, { 1 << 15 }>,
    gaps_at: LocalCache<Gaps, { 1 << 13 }>,
    /// The number of some gaps, or of the edit that closes them at an end.
    closings: LocalCache<u32, { 1 << 10 }>,
    changed_ends: LocalCache<EndRef, { 1 << 17 }>,
    client_marks: LocalCache<Marks, { 1 << 15 }>,
    /// Most duplicates are made close together. A thread takes blocks in order, so the first is kept.
    made: LocalCache<(), { 1 << 14 }>,
    /// Each action's fingerprint, and whether it is a timer.
    actions: LocalCache<(u64, bool), { 1 << 12 }>,
    restarts: LocalCache<bool, { 1 << 15 }>,
    moves: Vec<Move>,
    /// The due moves, with those that the reduction leaves out. Empty without [`Mode::fairness`].
    due: Vec<Move>,
    activity: Vec<Activity>,
    /// What the environment may spend in the state that is being expanded.
    budget: Budget,
}

#[inline]
fn add(moves: &mut Vec<Move>, node: NodeId, input: Input, cause: Cause) {
    moves.push(Move {
        node,
        choice: moves.len() as Choice,
        input,
        step: Stepped::NONE,
        cause,
    });
}

impl<'a, A: Actors> Expander<'a, A> {
    pub fn new(catalog: &'a Catalog<'a, A>, mode: Mode<'a>) -> Self {
        let system = catalog.system;
        let places = |id| (0..system.actors().refusals(id).len() as u8).collect();
        Expander {
            catalog,
            mode,
            settles: system.settles_bit(),
            in_flight: system.actors().in_flight(),
            refusals: system.wiring().nodes().map(places).collect(),
            traits: Mirror::default(),
            effects: Mirror::default(),
            traits_of: LocalCache::default(),
            steps: LocalCache::default(),
            inboxes: LocalCache::default(),
            gaps_at: LocalCache::default(),
            closings: LocalCache::default(),
            changed_ends: LocalCache::default(),
            client_marks: LocalCache::default(),
            made: LocalCache::default(),
            actions: LocalCache::default(),
            restarts: LocalCache::default(),
            moves: Vec::new(),
            due: Vec::new(),
            activity: Vec::new(),
            budget: system.start().budget,
        }
    }

    pub fn expand(&mut self, block: &Block) -> BlockSuccessors {
        let width = self.catalog.start.len();
        let likely = 2 * block.words.len() / width;
        let mut successors = BlockSuccessors {
            words: Vec::with_capacity(likely * width),
            keys: Vec::with_capacity(likely),
            origins: Vec::with_capacity(likely),
            ..BlockSuccessors::default()
        };
        for (number, state) in (block.first..).zip(block.words.chunks_exact(width)) {
            let (marks, cap) = self.examine(state);
            let new = marks.violated & !successors.marks.violated;
            if new != 0 {
                successors.violations.push((new, number));
            }
            successors.marks |= marks;
            match cap {
                Some(name) => {
                    let (other, first) = successors.cap.unwrap_or((name, number));
                    successors.cap = Some((other.min(name), first));
                }
                None => self.advance(number, state, &mut successors),
            }
        }
        successors
    }

    #[inline]
    fn summary(&mut self, node: u32) -> &NodeSummary {
        let catalog = self.catalog;
        let traits = (self.traits_of).get(node.into(), || catalog.nodes.traits(node));
        self.traits.get(&catalog.traits, traits)
    }

    #[inline]
    fn inbox(&mut self, end: EndRef) -> Inbox {
        match ready(end).has_mail {
            true => (self.inboxes).get(end.into(), || self.catalog.ends.inbox(end)),
            false => Inbox::default(),
        }
    }

    /// What `System::allowance` gives. In an impatient pass it is the most that any node may spend.
    fn allowance(&mut self, ends: &[EndRef], budget: u32) -> Budget {
        match self.in_flight {
            None => budget_of(budget),
            Some(most) if self.mode.impatient => Budget::unless_waiting(0, most),
            Some(most) => {
                let queued = ends.iter().map(|&end| usize::from(self.inbox(end).len));
                Budget::unless_waiting(queued.sum(), most)
            }
        }
    }

    /// Does what `System::canonical` does about [`Gaps`].
    fn close_gaps(&mut self, state: &mut [u32]) {
        let (catalog, wiring) = (self.catalog, self.catalog.system.wiring());
        let (_budget, state) = state.split_last_mut().expect("a budget");
        let (nodes, ends) = state.split_at_mut(wiring.nodes().len());
        loop {
            let mut gaps = (nodes.iter()).fold(Gaps::ALL, |all, &it| all & self.summary(it).gaps);
            let mut gaps_at = |end: u32| self.gaps_at.get(end.into(), || catalog.ends.gaps(end));
            for &end in ends.iter().filter(|&&end| ready(end).has_mail) {
                if !gaps.is_empty() {
                    gaps = gaps & gaps_at(end);
                }
            }
            if gaps.is_empty() {
                return;
            }
            for (place, end) in ends.iter_mut().enumerate() {
                let felt = gaps.felt_by(gaps_at(*end));
                if !felt.is_empty() {
                    let number = || catalog.ends.edits.id((place, Edit::Close(felt)));
                    let edit = self.closings.get(fingerprint((place, felt)), number);
                    let closed = || catalog.ends.edit(*end, edit);
                    *end = self.changed_ends.get(pair(*end, edit), closed);
                }
            }
            for (id, node) in wiring.nodes().zip(nodes.iter_mut()) {
                let felt = gaps.felt_by(self.summary(*node).gaps);
                if !felt.is_empty() {
                    let number = (self.closings).get(fingerprint(felt), || catalog.gaps.id(felt));
                    let input = Input::closing(number);
                    let closed = || catalog.step(id, *node, input);
                    *node = self.steps.get(pair(*node, input.word()), closed).node;
                }
            }
        }
    }

    /// Lists a state's moves in the order of `System::candidates`, and judges it as `System::judge` does.
    fn examine(&mut self, state: &[u32]) -> (Marks, Option<&'static str>) {
        let catalog = self.catalog;
        let wiring = catalog.system.wiring();
        let ends = &state[wiring.nodes().len()..state.len() - 1];
        self.budget = self.allowance(ends, state[state.len() - 1]);
        let (mut marks, mut cap) = (Marks::default(), None);
        let mut quiet = ends.iter().all(|&end| ready(end).idle);
        self.moves.clear();
        self.activity.clear();
        for node in wiring.nodes() {
            let (mut budget, mut activity, mut replies) = (self.budget, Activity::default(), 0);
            for port in wiring.ports(node) {
                let (near, far) = (ends[port.near], ends[port.far()]);
                let inbox = self.inbox(near);
                if !port.at_client() {
                    activity.backlog = activity.backlog.max(inbox.len);
                }
                replies += inbox.replies;
                let refusals = &self.refusals[node.index()];
                port.actions(
                    (ready(near), ready(far)),
                    refusals,
                    budget.faults > 0,
                    |kind| {
                        let cause = match kind {
                            Kind::Deliver(..) => inbox.cause,
                            _ => Cause::default(),
                        };
                        add(&mut self.moves, node, Input::new(kind, inbox.next), cause);
                    },
                );
            }
            if self
                .in_flight
                .is_some_and(|most| replies >= u16::from(most))
            {
                budget.operations = 0;
            }
            let number = state[node.index()];
            let traits = (self.traits_of).get(number.into(), || catalog.nodes.traits(number));
            let traits = self.traits.get(&catalog.traits, traits);
            for &offer in &traits.offers {
                if budget.pay(offer.cost()).is_some() {
                    let cause = match offer.cost() {
                        Cost::Operation if self.mode.impatient => Cause::of(node),
                        _ => Cause::default(),
                    };
                    add(&mut self.moves, node, offer, cause);
                }
            }
            marks |= traits.marks;
            quiet &= traits.at_rest;
            cap = cap.or(traits.past_cap);
            self.activity.push(activity);
        }
        let clients =
            (catalog.clients.iter()).fold(0, |key, id| fingerprint((key, state[id.index()])));
        marks |= (self.client_marks).get(clients, || catalog.judge_clients(clients, state));
        if quiet {
            marks |= catalog.judge_quiet(state);
        } else if !self.moves.iter().any(|m| m.input.cost() == Cost::Due)
            && self
                .mode
                .order
                .is_none_or(|order| order.frozen(ends).is_empty())
        {
            marks.violated |= self.settles;
        }
        marks.exercised = marks.exercised & !self.settles | if quiet { 0 } else { self.settles };
        let queue = ends.iter().any(|&end| ready(end).past_cap);
        (marks, cap.or(queue.then_some(crate::network::QUEUE)))
    }

    /// Takes the moves that `examine` listed.
    fn advance(&mut self, number: u32, state: &[u32], successors: &mut BlockSuccessors) {
        let catalog = self.catalog;
        let nodes = catalog.system.wiring().nodes().len();
        if self.mode.fairness {
            self.due.clear();
            (self.due).extend(self.moves.iter().filter(|m| m.input.cost() == Cost::Due));
        }
        if let Some(order) = self.mode.order {
            self.reduce(order, state);
        }
        self.moves.retain_mut(|m| {
            let from = state[m.node.index()];
            let compute = || catalog.step(m.node, from, m.input);
            m.step = self.steps.get(pair(from, m.input.word()), compute);
            m.step != Stepped::NONE
        });
        successors.transitions += self.moves.len() as u64;
        for place in 0..self.moves.len() {
            let m = self.moves[place];
            let at = successors.words.len();
            successors.words.extend_from_slice(state);
            let next = &mut successors.words[at..];
            next[m.node.index()] = m.step.node;
            let effect = self.effects.get(&catalog.effects, m.step.effect);
            // One message carries the chain on: the one that ends it, if there is one.
            let sends = || effect.sends.iter().filter(|_| m.cause != Cause::default());
            let heir = sends()
                .find(|it| Cause::of(it.1) == m.cause)
                .or(sends().next());
            for (place, &(end, mut edit)) in effect.edits.iter().enumerate() {
                if heir.is_some_and(|heir| heir.0 == place) {
                    edit = m.cause.mark(edit);
                }
                let end = &mut next[nodes + end as usize];
                *end = (self.changed_ends).get(pair(*end, edit), || catalog.ends.edit(*end, edit));
            }
            if effect.forgets {
                self.close_gaps(next);
            }
            if self.in_flight.is_none() {
                let left = self
                    .budget
                    .pay(m.input.cost())
                    .expect("a move is affordable");
                next[state.len() - 1] = budget_word(left);
            }
            let key = Key::new(next, self.mode.subsume);
            let step = pair(state[m.node.index()], m.input.word());
            if self.mode.watch.is_some_and(|watch| watch(step)) {
                successors.watched.push(Watched {
                    delay: self.delay(m, state[m.node.index()]),
                    number,
                    choice: m.choice,
                    node: m.node,
                    step,
                    from: Key::new(state, self.mode.subsume).exact(),
                    to: key.exact(),
                });
            }
            let mut fresh = false;
            self.made.get(key.exact(), || fresh = true);
            if fresh {
                successors.keys.push(key);
                successors.origins.push((number, m.choice));
            } else {
                successors.words.truncate(at);
            }
        }
    }

    /// Keeps only the moves of the group that may move first.
    fn reduce(&mut self, order: &Order, state: &[u32]) {
        let (catalog, wiring) = (self.catalog, self.catalog.system.wiring());
        let ends = &state[wiring.nodes().len()..];
        for m in &self.moves {
            let (activity, from) = (&mut self.activity[m.node.index()], state[m.node.index()]);
            activity.moves += 1;
            activity.spends |= m.input.cost() != Cost::Due;
            if m.input.cost() == Cost::Due && !activity.has_key {
                activity.has_key = !catalog.clients.contains(&m.node) || {
                    let compute = || catalog.step(m.node, from, m.input);
                    let step = self.steps.get(pair(from, m.input.word()), compute);
                    step != Stepped::NONE
                        && !self.effects.get(&catalog.effects, step.effect).visible
                };
            }
        }
        let first = order.first_to_move(ends, self.budget, &self.activity);
        self.moves.retain(|m| first.contains(m.node));
        for node in wiring.nodes().filter(|&node| first.contains(node)) {
            for port in wiring.ports(node) {
                if order.foresees(first, port, ends, self.budget) {
                    let notice = Input::new(Kind::Notice(port.peer), 0);
                    add(&mut self.moves, node, notice, Cause::default());
                }
            }
        }
    }

    /// What `System::put_off` and `System::is_timer` say of a move from the node state `from`.
    fn delay(&mut self, taken: Move, from: u32) -> Delay {
        let (catalog, mut delay) = (self.catalog, Delay::default());
        for other in &self.due {
            let (print, is_timer) =
                self.actions
                    .get(pair(other.node.0.into(), other.input.word()), || {
                        let action = catalog.spell(other.node, other.input).0;
                        (fingerprint(&action), catalog.system.is_timer(&action))
                    });
            let key = || fingerprint((from, taken.input, other.input));
            let restarts = || catalog.restarts(taken.node, from, taken.input, other.input);
            if other.choice == taken.choice {
                delay.is_timer = is_timer;
            } else if !(is_timer && other.node == taken.node && self.restarts.get(key(), restarts))
            {
                delay.put_off.push(print);
            }
        }
        delay
    }
}

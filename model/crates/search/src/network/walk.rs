//! One run of the system, on the watch for steps that can be repeated for ever.
//!
//! A *round* is a stretch of due steps that leaves every node as it found it, and that is a storm or
//! is fair ([`System::put_off`]). A node's step depends only on the node and its event, so the round can
//! be taken again if each link delivers the same messages again. That is so for ever in two cases.
//!
//! - The link's end is as it was.
//! - Its queue has grown, and the old queue followed by what the round sends, over and over, spells
//!   what the round reads, over and over.
//!
//! States are also compared in canonical form, which behaves as the real one does. Renumbering edits
//! a message while it waits, so there a growing queue must hold two rounds of reading. The second
//! round's messages then show that renumbering leaves them alone.
//!
//! For IDs that have no canonical form there is no such argument, so the round is put to a
//! [trial](Walk::survives_trial).

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use bytes::Bytes;

use super::link::{Change, End};
use super::{ActionOf, Actors, StateOf, System};
use crate::outcome::Counterexample;

/// The most steps in a round.
const LONGEST_ROUND: usize = 256;
/// How often a round is repeated on trial.
const TRIAL_ROUNDS: usize = 1000;

pub struct Walk<'a, A: Actors> {
    system: &'a System<A>,
    actions: Vec<ActionOf<A>>,
    /// The present state, after those from which only due steps have led to it.
    points: VecDeque<Point<A>>,
    round: Option<usize>,
    hasty: bool,
    /// A trial has shown that the nodes go on for this many more steps, and then do something else.
    acquitted: usize,
}

struct Point<A: Actors> {
    real: StateOf<A>,
    canonical: StateOf<A>,
    size: usize,
    /// Of the step into this state: its place among the due actions, whether it was a timer,
    /// what it did to each end, and what it put off.
    choice: usize,
    timer: bool,
    changes: Vec<(usize, Change<()>)>,
    put_off: Vec<ActionOf<A>>,
}

/// What a stretch of steps did to one end.
#[derive(Clone, Copy, Default)]
struct Traffic {
    read: usize,
    reconnected: bool,
}

impl<A: Actors> Point<A> {
    fn new(system: &System<A>, real: StateOf<A>) -> Self {
        Point {
            canonical: system.canonical(&real),
            size: size(&real),
            real,
            choice: 0,
            timer: false,
            changes: Vec::new(),
            put_off: Vec::new(),
        }
    }
}

impl<'a, A: Actors> Walk<'a, A> {
    pub fn new(system: &'a System<A>) -> Self {
        Walk {
            system,
            actions: Vec::new(),
            points: VecDeque::from([Point::new(system, system.start().clone())]),
            round: None,
            hasty: false,
            acquitted: 0,
        }
    }

    /// A walk that holds no trials, and so takes some rounds for endless that are not.
    pub(crate) fn hasty(system: &'a System<A>) -> Self {
        Walk {
            hasty: true,
            ..Self::new(system)
        }
    }

    pub fn state(&self) -> &StateOf<A> {
        &self.points[self.points.len() - 1].real
    }

    pub fn actions(&self) -> &[ActionOf<A>] {
        &self.actions
    }

    /// Takes an action, or one of the prelude's orders. `false` if the node has no such step.
    pub fn take(&mut self, action: &ActionOf<A>) -> bool {
        let system = self.system;
        let Some(taken) = system.execute(self.state(), action) else {
            return false;
        };
        let (mut point, due) = (Point::new(system, taken.after), system.due(&taken.before));
        match due.iter().position(|it| it == action) {
            Some(choice) => {
                (point.choice, point.timer) = (choice, system.is_timer(action));
                point.changes = changes(system, action, &taken.step);
                point.put_off = (system.put_off(&taken.before, &due, action).cloned()).collect();
            }
            None => self.points.clear(),
        }
        if self.points.len() > LONGEST_ROUND {
            self.points.pop_front();
        }
        self.points.push_back(point);
        self.actions.push(taken.action);
        self.acquitted = self.acquitted.saturating_sub(1);
        self.round = self.shortest_round();
        true
    }

    /// The walk as a stem and a loop, if its last steps can be repeated for ever.
    pub fn lasso(&self) -> Option<Counterexample<ActionOf<A>>> {
        let (actions, cycle) = self.actions.split_at(self.actions.len() - self.round?);
        Some(Counterexample {
            actions: actions.to_vec(),
            cycle: cycle.to_vec(),
        })
    }

    /// The actions that wait throughout the last so many steps.
    pub fn starved(&self, steps: usize) -> Vec<ActionOf<A>> {
        let mut points = self.points.iter().rev().take(steps);
        let mut starved = points.next().map_or(Vec::new(), |it| it.put_off.clone());
        points.for_each(|point| starved.retain(|action| point.put_off.contains(action)));
        starved
    }

    fn shortest_round(&mut self) -> Option<usize> {
        let now = self.points.back()?;
        let mut traffic = vec![Traffic::default(); now.real.ends.len()];
        let (mut starved, mut timed) = (now.put_off.clone(), false);
        let mut suspect = None;
        let back = || self.points.iter().rev();
        for (steps, (later, then)) in (1..).zip(back().zip(back().skip(1))) {
            for (end, change) in &later.changes {
                match change {
                    Change::Push(()) => {}
                    Change::Pop => traffic[*end].read += 1,
                    _ => traffic[*end].reconnected = true,
                }
            }
            starved.retain(|action| later.put_off.contains(action));
            timed |= later.timer;
            if timed && !starved.is_empty() {
                continue;
            }
            let repeats = |then: &StateOf<A>, now: &StateOf<A>, rounds| {
                let mut ends = then.ends.iter().zip(&now.ends).zip(&traffic);
                // A queue that nobody reads would make the next round unfair.
                ends.all(|((then, now), traffic)| {
                    then == now
                        || (!(timed && traffic.read == 0) && grows(then, now, *traffic, rounds))
                }) && then.nodes == now.nodes
            };
            if repeats(&then.real, &now.real, 1) || repeats(&then.canonical, &now.canonical, 2) {
                return Some(steps);
            }
            let alike = |(one, other): (&Point<A>, &Point<A>)| {
                (one.choice, one.size, &one.changes) == (other.choice, other.size, &other.changes)
            };
            let twice = || back().zip(back().skip(steps)).take(steps).all(alike);
            if suspect.is_none() && 2 * steps < self.points.len() && twice() {
                suspect = Some(steps);
            }
        }
        suspect.filter(|&steps| self.acquitted == 0 && (self.hasty || self.survives_trial(steps)))
    }

    /// Whether the last steps can be taken [`TRIAL_ROUNDS`] times more, with the same traffic and with
    /// no table or queue growing, while some counter runs past its safety cap.
    fn survives_trial(&mut self, steps: usize) -> bool {
        let (system, mut state) = (self.system, self.state().clone());
        let round = self.points.range(self.points.len() - steps..);
        let mut repeat = |point: &&Point<A>| {
            let due = system.due(&state);
            let taken = (due.get(point.choice)).and_then(|it| system.execute(&state, it));
            taken.is_some_and(|taken| {
                state = taken.after;
                changes(system, &taken.action, &taken.step) == point.changes
                    && size(&state) == point.size
            })
        };
        let all = TRIAL_ROUNDS * steps;
        self.acquitted = round.cycle().take(all).take_while(&mut repeat).count();
        let guilty = self.acquitted == all && system.past_cap(&state).is_some();
        if guilty {
            self.acquitted = 0;
        }
        guilty
    }
}

fn changes<A: Actors>(
    system: &System<A>,
    action: &ActionOf<A>,
    step: &super::Step<A::Node>,
) -> Vec<(usize, Change<()>)> {
    let mut changes = Vec::new();
    (system.wiring()).changes(action, step, |end, it| changes.push((end, it.with(()))));
    changes
}

/// How many bytes a value hashes. A counter does not change that, and one more entry in a table does.
fn size(value: &impl Hash) -> usize {
    struct Counter(usize);
    impl Hasher for Counter {
        fn write(&mut self, bytes: &[u8]) {
            self.0 += bytes.len();
        }
        fn finish(&self) -> u64 {
            self.0 as u64
        }
    }
    let mut counter = Counter(0);
    value.hash(&mut counter);
    counter.0
}

/// Whether a queue that has grown will go on delivering what it did. It must have held the reading
/// of so many `rounds` at first.
fn grows(then: &End, now: &End, traffic: Traffic, rounds: usize) -> bool {
    let (old, new, read) = (then.inbox(), now.inbox(), traffic.read);
    if traffic.reconnected || new.len() <= old.len() || old.len() < rounds * read {
        return false;
    }
    let kept = old.len() - read;
    let stream = old.iter().chain(new.range(kept..).cycle());
    // Two sequences with these periods that agree so far agree for ever.
    let far_enough = old.len() + (new.len() - kept) * read;
    let same = |(one, other): (&Bytes, &Bytes)| one == other;
    old.range(read..).eq(new.range(..kept))
        && (stream.zip(old.range(..read).cycle()).take(far_enough)).all(same)
}

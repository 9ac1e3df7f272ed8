//! The plain engine: stateright's breadth-first checker over whole states.

use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use hashbrown::DefaultHashBuilder;
use rustc_hash::FxHashSet;
use stateright::{Checker, Model, Property};

use crate::endless;
use crate::lasso::{CycleEdges, Cycles, Delay, Tree};
use crate::limits::Limits;
use crate::network::{ActionOf, Actors, Cost, StateOf, System};
use crate::outcome::Stop;
use crate::raw_outcome::{Choice, RawOutcome};

pub fn run<A: Actors>(system: &System<A>, threads: usize, limits: &Arc<Limits>) -> RawOutcome {
    let watched = Instrumented {
        system: system.clone(),
        limits: Arc::clone(limits),
        raw: Mutex::default(),
        visited: AtomicU64::new(0),
        depth: AtomicU32::new(0),
        violated: AtomicU64::new(0),
        witnessed: AtomicU64::new(0),
        exercised: AtomicU64::new(0),
        rules: (0..=u16::MAX).map(|_| AtomicBool::new(false)).collect(),
    };
    let checker = watched.checker().threads(threads).spawn_bfs().join();
    let watched = checker.model();
    let mut raw = std::mem::take(&mut *watched.raw());
    raw.states = watched.visited.load(Relaxed);
    raw.transitions = checker.state_count() as u64 - 1;
    raw.depth = watched.depth.load(Relaxed);
    raw.witnessed = watched.witnessed.load(Relaxed);
    raw.exercised = watched.exercised.load(Relaxed);
    raw.rules = (0..=u16::MAX)
        .filter(|&rule| watched.rules[usize::from(rule)].load(Relaxed))
        .collect();
    drop(checker);

    // With one thread, the first violation that stateright meets is already the nearest.
    let unsure = if threads > 1 { raw.violated() } else { 0 };
    let cycles = system.settles_bit() & !raw.violated() != 0;
    retrace(system, limits, unsure, cycles, &mut raw);
    raw.stopped = limits.stopped().or(raw.stopped);
    raw
}

/// With real IDs, an unbounded search would never end.
fn as_searched<A: Actors>(system: &System<A>, state: StateOf<A>) -> StateOf<A> {
    if system.is_unbounded() {
        system.canonical(&state)
    } else {
        state
    }
}

/// A state with the way to it, which is no part of its identity.
struct Reached<A: Actors> {
    state: StateOf<A>,
    depth: u32,
    trail: Option<Arc<Trail>>,
}

struct Trail(Choice, Option<Arc<Trail>>);

impl Drop for Trail {
    /// Unlinks in a loop, as a long trail would overflow the stack.
    fn drop(&mut self) {
        while let Some(mut earlier) = self.1.take().and_then(Arc::into_inner) {
            self.1 = earlier.1.take();
        }
    }
}

impl<A: Actors> Reached<A> {
    fn path(&self) -> Vec<Choice> {
        let trails = std::iter::successors(self.trail.as_deref(), |trail| trail.1.as_deref());
        let mut path: Vec<_> = trails.map(|trail| trail.0).collect();
        path.reverse();
        path
    }
}

impl<A: Actors> Clone for Reached<A> {
    fn clone(&self) -> Self {
        Reached {
            state: self.state.clone(),
            depth: self.depth,
            trail: self.trail.clone(),
        }
    }
}

impl<A: Actors> PartialEq for Reached<A> {
    fn eq(&self, other: &Self) -> bool {
        self.state == other.state
    }
}

impl<A: Actors> Hash for Reached<A> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.state.hash(hasher);
    }
}

/// The system, with a record of what the checker meets in it.
struct Instrumented<A: Actors> {
    system: System<A>,
    limits: Arc<Limits>,
    raw: Mutex<RawOutcome>,
    visited: AtomicU64,
    depth: AtomicU32,
    violated: AtomicU64,
    witnessed: AtomicU64,
    exercised: AtomicU64,
    rules: Vec<AtomicBool>,
}

impl<A: Actors> Instrumented<A> {
    fn raw(&self) -> std::sync::MutexGuard<'_, RawOutcome> {
        self.raw.lock().expect("no thread of the search panics")
    }

    fn note(&self, witnessed: u64, exercised: u64) {
        for (all, bits) in [(&self.witnessed, witnessed), (&self.exercised, exercised)] {
            if bits & !all.load(Relaxed) != 0 {
                all.fetch_or(bits, Relaxed);
            }
        }
    }

    /// Judges one state, and says whether to go on.
    fn visit(&self, reached: &Reached<A>) -> bool {
        let visited = self.visited.fetch_add(1, Relaxed) + 1;
        let depth = self.depth.fetch_max(reached.depth, Relaxed);
        if self.limits.check(visited, depth).is_some() {
            self.visited.fetch_sub(1, Relaxed);
            return false;
        }
        let marks = self.system.judge(&reached.state);
        self.note(marks.witnessed, marks.exercised);
        if marks.violated & !self.violated.load(Relaxed) != 0 {
            let new = marks.violated & !self.violated.fetch_or(marks.violated, Relaxed);
            self.raw().violate(new, &reached.path());
        }
        if self.system.settles_bit() != 0
            && endless::next_sample(visited - 1) == visited - 1
            && let renumbered = self.system.is_unbounded()
            && endless::sample(&self.system, &self.limits, &reached.path(), renumbered)
        {
            self.raw().sampled = Some(reached.path());
        }
        true
    }
}

impl<A: Actors> Model for Instrumented<A> {
    type State = Reached<A>;
    type Action = (Choice, ActionOf<A>);

    fn init_states(&self) -> Vec<Reached<A>> {
        vec![Reached {
            state: as_searched(&self.system, self.system.start().clone()),
            depth: 0,
            trail: None,
        }]
    }

    fn actions(&self, reached: &Reached<A>, actions: &mut Vec<Self::Action>) {
        match self.system.past_cap(&reached.state) {
            Some(name) => self.raw().pass_cap(name),
            None => actions.extend((0..).zip(self.system.candidates(&reached.state))),
        }
    }

    fn next_state(&self, from: &Reached<A>, (choice, action): Self::Action) -> Option<Reached<A>> {
        let step = self.system.step(&from.state, &action)?;
        self.note(step.witnessed, step.exercised & !self.system.settles_bit());
        for &rule in &step.rules {
            let applied = &self.rules[usize::from(rule)];
            if !applied.load(Relaxed) {
                applied.store(true, Relaxed);
            }
        }
        Some(Reached {
            state: as_searched(&self.system, self.system.apply(&from.state, &action, step)?),
            depth: from.depth + 1,
            trail: Some(Arc::new(Trail(choice, from.trail.clone()))),
        })
    }

    /// stateright stops once every property has a discovery, and lets a longer path replace a shorter
    /// one. So it is given a single property, which only a limit breaks.
    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("within the limits", Self::visit)]
    }
}

/// Searches again on one thread, for the nearest violations of `wanted`, for the nearest state past
/// a cap, and perhaps for a cycle.
fn retrace<A: Actors>(
    system: &System<A>,
    limits: &Limits,
    mut wanted: u64,
    cycles: bool,
    raw: &mut RawOutcome,
) {
    let hasher = DefaultHashBuilder::default();
    let start = as_searched(system, system.start().clone());
    let print = hasher.hash_one(&start);
    let mut seen = FxHashSet::from_iter([print]);
    let mut queue = VecDeque::from([(start, print)]);
    let (mut tree, mut cycle_edges) = (Tree::default(), CycleEdges::default());
    for number in 0.. {
        let Some((state, from)) = queue.pop_front() else {
            break;
        };
        let cap = matches!(raw.stopped, Some(Stop::Cap(_))) && raw.past_cap.is_none();
        if (wanted == 0 && !cycles && !cap) || limits.check(u64::from(number), raw.depth).is_some()
        {
            return;
        }
        if wanted != 0 {
            let found = system.judge(&state).violated & wanted;
            if found != 0 {
                raw.violate(found, &tree.path(number));
                wanted &= !found;
            }
        }
        if system.past_cap(&state).is_some() {
            raw.past_cap.get_or_insert_with(|| tree.path(number));
            continue;
        }
        let candidates = system.candidates(&state);
        let mut due = candidates.clone();
        due.retain(|action| cycles && action.cost() == Cost::Due);
        for (choice, action) in (0..).zip(candidates) {
            let Some(next) = system.next_state(&state, action.clone()) else {
                continue;
            };
            let next = as_searched(system, next);
            let to = hasher.hash_one(&next);
            if due.contains(&action) {
                let put_off = system.put_off(&state, &due, &action);
                let delay = Delay {
                    is_timer: system.is_timer(&action),
                    put_off: put_off.map(|it| hasher.hash_one(it)).collect(),
                };
                cycle_edges.add(number, from, choice, delay, to);
            }
            if seen.insert(to) {
                tree.push(number, choice);
                queue.push_back((next, to));
            }
        }
    }
    if let Cycles::Endless(lasso) = cycle_edges.cycles(&tree) {
        raw.violations.insert(system.settles_bit(), lasso);
    }
}

//! Endless exchanges that never repeat a state, because each round takes an ID or lengthens a queue.
//!
//! No search of the states ends then. So a growing search samples its newest states, and lets the
//! nodes run on from each under a [`Walk`]. The way to a safety cap is examined likewise. An exchange
//! that is missed leaves the search to a cap or a limit, and the verdicts `unknown`.

use crate::limits::Limits;
use crate::network::{ActionOf, Actors, Cost, Schedule, StateOf, System, Walk};
use crate::outcome::{Counterexample, Stop};
use crate::raw_outcome::{Choice, follow};

/// A search that ends within this many states is not sampled, so it finds all that there is.
const FIRST_SAMPLE: u64 = 1 << 16;
/// How many due steps follow a sampled state, at most.
const MOST_AFTERWARDS: usize = 600;
/// Past a queue of this length, the states within the safety cap are too many to visit.
const LONG_QUEUE: usize = 16;
/// How many steps may be spent on making a lasso shorter.
const SHRINKING_STEPS: usize = 40_000;

type Lasso<A> = Counterexample<ActionOf<A>>;

/// The number of the first state from `number` on that is sampled. Each doubling has eight.
pub fn next_sample(number: u64) -> u64 {
    let number = number.max(FIRST_SAMPLE);
    number.next_multiple_of(number.next_power_of_two() / 16)
}

/// Whether there is an endless exchange on the way to a sampled state or after it. If so, the search
/// is stopped, unless it can close that loop itself and go on to judge the other properties.
pub fn sample<A: Actors>(
    system: &System<A>,
    limits: &Limits,
    path: &[Choice],
    renumbered: bool,
) -> bool {
    let mut state = system.start().clone();
    let actions = follow(system, &mut state, path);
    let flooded = state.ends.iter().any(|end| end.inbox().len() > LONG_QUEUE);
    let rests = |schedule| comes_to_rest(system, state.clone(), schedule);
    // Nearly every sample is innocent, and this shows it at a small part of the cost.
    if schedules().into_iter().all(rests) && retake(system, Walk::hasty(system), &actions).is_none()
    {
        return false;
    }
    let Some(found) = find(system, &actions) else {
        return false;
    };
    if flooded || !closes(system, &found, renumbered) {
        limits.stop(Stop::Endless);
    }
    limits.note_violation();
    true
}

fn schedules<A: Actors>() -> [Schedule<A>; 2] {
    [Schedule::in_order(), Schedule::in_turn()]
}

fn comes_to_rest<A: Actors>(
    system: &System<A>,
    start: StateOf<A>,
    mut schedule: Schedule<A>,
) -> bool {
    let next = |state: &_| Some(system.execute(state, &schedule.next(system, state)?)?.after);
    (std::iter::successors(Some(start), next).nth(MOST_AFTERWARDS)).is_none()
}

/// Whether the second round of a lasso ends in the state in which it began.
pub fn closes<A: Actors>(system: &System<A>, lasso: &Lasso<A>, renumbered: bool) -> bool {
    let take = |state: StateOf<A>, actions: &[ActionOf<A>]| {
        actions.iter().try_fold(state, |state, action| {
            let taken = system.execute(&state, action);
            Some(taken.filter(|_| system.allows(&state, action))?.after)
        })
    };
    let entry = take(system.start().clone(), &lasso.actions);
    let first = entry.and_then(|state| take(state, &lasso.cycle));
    let second = first.clone().and_then(|state| take(state, &lasso.cycle));
    first.zip(second).is_some_and(|(first, second)| {
        first == second || (renumbered && system.canonical(&first) == system.canonical(&second))
    })
}

/// An endless exchange among these actions, or one that begins with some of them.
pub fn find<A: Actors>(system: &System<A>, actions: &[ActionOf<A>]) -> Option<Lasso<A>> {
    // The actions may be unfair for a long time, so the nodes are left alone as early as can be.
    let paid = (actions.iter().rposition(|it| it.cost() != Cost::Due)).map_or(0, |last| last + 1);
    let cuts = (0..).map(|doubling| paid + (1 << doubling) - 1);
    let mut cuts = (cuts.take_while(|&cut| cut < actions.len())).chain([actions.len()]);
    cuts.find_map(|cut| {
        schedules().into_iter().find_map(|mut schedule| {
            let mut walk = Walk::new(system);
            for place in 0..cut + MOST_AFTERWARDS {
                let next = actions[..cut].get(place).cloned();
                let next = next.or_else(|| schedule.next(system, walk.state()))?;
                if let Some(lasso) = walk.take(&next).then(|| walk.lasso())? {
                    return Some(lasso);
                }
            }
            None
        })
    })
}

/// Takes those of the actions that are possible, until some can be repeated for ever.
fn retake<'a, A: Actors>(
    system: &System<A>,
    mut walk: Walk<A>,
    actions: impl IntoIterator<Item = &'a ActionOf<A>>,
) -> Option<Lasso<A>> {
    actions.into_iter().find_map(|action| {
        let taken = system.allows(walk.state(), action) && walk.take(action);
        taken.then(|| walk.lasso())?
    })
}

/// The stem, and enough rounds for a walk to see the loop.
fn unrolled<T>(lasso: &Counterexample<T>) -> impl Iterator<Item = &T> {
    let rounds = lasso.cycle.iter().cycle().take(3 * lasso.cycle.len());
    lasso.actions.iter().chain(rounds)
}

/// Leaves out one step after another, for as long as a shorter lasso remains.
pub fn shrink<A: Actors>(system: &System<A>, found: Lasso<A>) -> Lasso<A> {
    let length = |lasso: &Lasso<A>| lasso.actions.len() + lasso.cycle.len();
    let (mut best, mut place, mut spent) = (found.clone(), 0, 0);
    while place < length(&best) && spent < SHRINKING_STEPS {
        let mut fewer = best.clone();
        match place.checked_sub(fewer.actions.len()) {
            Some(place) => fewer.cycle.remove(place),
            None => fewer.actions.remove(place),
        };
        spent += length(&best);
        match retake(system, Walk::hasty(system), unrolled(&fewer)) {
            Some(shorter) if length(&shorter) < length(&best) => (best, place) = (shorter, 0),
            _ => place += 1,
        }
    }
    retake(system, Walk::new(system), unrolled(&best)).unwrap_or(found)
}

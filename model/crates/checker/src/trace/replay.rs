//! Taking a trace's steps again, with today's code.

use std::sync::Arc;

use pcep_io::text::clip;
use pcep_search::Counterexample;
use pcep_search::network::{ActionOf, Actors, Cost, StateOf, System, Transition};
use rustc_hash::FxHashMap;

use super::narrate::walk;
use super::{Script, Trace};
use crate::system::World;

/// The most steps that are taken after the trace's own, on the way to quiet.
const MOST_AFTERWARDS: usize = 1000;

/// What came of a [`Script`].
pub struct Replay {
    pub trace: Trace,
    system: System<World>,
    actions: Vec<ActionOf<World>>,
}

impl Replay {
    /// Follows the steps as far as they are possible, and then lets the nodes come to rest. So one
    /// harmless message more does not hide a violation that shows only when all is quiet.
    pub fn new(script: &Script) -> Self {
        let (scenario, property) = (&script.scenario, &script.property);
        // The other properties stay, since their history is part of the states that a loop joins.
        let mut asking = scenario.clone();
        if let Some(properties) = &mut asking.properties
            && !properties.contains(property)
        {
            properties.push(property.clone());
        }
        let system = System::new(World::new(&asking));

        let mut path = Path::new(&system, property);
        let mut impossible = None;
        for (number, line) in (1..).zip(&script.steps) {
            if path.violation().is_some() {
                break;
            }
            let Some(action) = system.find(&path.state, &line.action) else {
                impossible = Some((number, clip(&line.action, 200)));
                break;
            };
            path.take(action);
        }
        let followed = path.actions.len();
        for _ in 0..MOST_AFTERWARDS {
            if path.violation().is_some() || path.loop_start.is_some() {
                break;
            }
            let mut enabled = system.enabled(&path.state).into_iter();
            match enabled.find(|action| action.cost() == Cost::Due) {
                Some(action) => path.take(action),
                None => break,
            }
        }

        let numbered = system.with_numbered_sessions();
        let trace = match path.violation() {
            Some(found) => Trace::new(scenario, &system, property, &found),
            None => {
                let mut words = match impossible {
                    Some((number, action)) => {
                        format!("The trace's step {number} ({action}) is no longer possible. ")
                    }
                    None => String::new(),
                };
                if path.actions.len() > followed {
                    let first = followed + 1;
                    words += &format!("From step {first} the nodes go on by themselves. ");
                }
                words += &format!("No step violates {property}.");
                let transitions = walk(&numbered, &path.actions);
                Trace::tell(scenario, &numbered, property, &transitions, words)
            }
        };
        Self {
            trace,
            actions: path.actions,
            system: numbered,
        }
    }

    /// The system that was replayed. It numbers its sessions.
    pub fn system(&self) -> &System<World> {
        &self.system
    }

    /// Every step after the system's prelude.
    pub fn transitions(&self) -> Vec<Transition<World>> {
        walk(&self.system, &self.actions)
    }
}

/// A way through a system, on the watch for one property.
struct Path<'a> {
    system: &'a System<World>,
    /// The property's bit in the system's marks.
    bit: u64,
    state: Arc<StateOf<World>>,
    actions: Vec<ActionOf<World>>,
    /// Each state, after how many actions it was first seen.
    seen: FxHashMap<Arc<StateOf<World>>, usize>,
    /// Where the present state was seen before. The budget is the same, so the environment had no part.
    loop_start: Option<usize>,
}

impl<'a> Path<'a> {
    fn new(system: &'a System<World>, property: &str) -> Self {
        let mut properties = system.actors().properties().iter();
        let place = properties.position(|name| *name == property);
        let state = Arc::new(system.start().clone());
        Self {
            system,
            bit: place.map_or(0, |place| 1 << place),
            seen: FxHashMap::from_iter([(Arc::clone(&state), 0)]),
            state,
            actions: Vec::new(),
            loop_start: None,
        }
    }

    fn take(&mut self, action: ActionOf<World>) {
        if let Some(transition) = self.system.execute(&self.state, &action) {
            self.state = Arc::new(transition.after);
            self.actions.push(action);
            let now = self.actions.len();
            let first = *self.seen.entry(Arc::clone(&self.state)).or_insert(now);
            self.loop_start = (first < now).then_some(first);
        }
    }

    fn violation(&self) -> Option<Counterexample<ActionOf<World>>> {
        let cycle_from = if self.system.judge(&self.state).violated & self.bit != 0 {
            self.actions.len()
        } else {
            let settles = self.bit == self.system.settles_bit();
            self.loop_start.filter(|_| settles)?
        };
        let (actions, cycle) = self.actions.split_at(cycle_from);
        Some(Counterexample {
            actions: actions.to_vec(),
            cycle: cycle.to_vec(),
        })
    }
}

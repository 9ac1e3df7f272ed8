//! Taking a trace's steps again, with today's code.

use pcep_io::text::clip;
use pcep_search::Counterexample;
use pcep_search::network::{ActionOf, Actors, SETTLES, Schedule, System, Transition, Walk};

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
        Self::in_world(script, Self::world(script))
    }

    /// The script's nodes, with its property among those that are judged.
    pub fn world(script: &Script) -> World {
        let (scenario, property) = (&script.scenario, &script.property);
        // The other properties stay, since their history is part of the states that a loop joins.
        let mut asking = scenario.clone();
        if let Some(properties) = &mut asking.properties
            && !properties.contains(property)
        {
            properties.push(property.clone());
        }
        World::new(&asking)
    }

    /// The same, with the scenario's nodes as the caller has changed them.
    pub fn in_world(script: &Script, world: World) -> Self {
        let (scenario, property) = (&script.scenario, &script.property);
        let mut system = System::new(world);
        if script.boot {
            system = system.at_boot();
        }

        let mut path = Walk::new(&system);
        let mut impossible = None;
        for (number, line) in (1..).zip(&script.steps) {
            if violation(&system, &path, property).is_some() {
                break;
            }
            let Some(action) = system.find(path.state(), &line.action) else {
                impossible = Some((number, clip(&line.action, 200)));
                break;
            };
            path.take(&action);
        }
        let (followed, mut schedule) = (path.actions().len(), Schedule::in_order());
        for _ in 0..MOST_AFTERWARDS {
            if violation(&system, &path, property).is_some() || path.lasso().is_some() {
                break;
            }
            match schedule.next(&system, path.state()) {
                Some(action) if path.take(&action) => {}
                _ => break,
            }
        }

        let numbered = system.with_numbered_sessions();
        let trace = match violation(&system, &path, property) {
            Some(found) => Trace::new(scenario, &system, property, &found),
            None => {
                let mut words = match impossible {
                    Some((number, action)) => {
                        format!("The trace's step {number} ({action}) is no longer possible. ")
                    }
                    None => String::new(),
                };
                if !script.boot && !system.is_set_up() {
                    words.insert_str(0, "The set-up never settles, so the steps start at boot. ");
                }
                if path.actions().len() > followed {
                    let first = followed + 1;
                    words += &format!("From step {first} the nodes go on by themselves. ");
                }
                words += &format!("No step violates {property}.");
                let transitions = walk(&numbered, path.actions());
                Trace::tell(scenario, &numbered, property, &transitions, words)
            }
        };
        let actions = path.actions().to_vec();
        Self {
            trace,
            actions,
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

/// The walk as a counterexample, if it has come to violate the property.
fn violation(
    system: &System<World>,
    walk: &Walk<World>,
    property: &str,
) -> Option<Counterexample<ActionOf<World>>> {
    let mut properties = system.actors().properties().iter();
    let bit = 1 << properties.position(|name| *name == property)?;
    if system.judge(walk.state()).violated & bit == 0 {
        return walk.lasso().filter(|_| property == SETTLES);
    }
    let (actions, cycle) = (walk.actions().to_vec(), Vec::new());
    Some(Counterexample { actions, cycle })
}

//! An engine's raw results, and the verdicts that follow from them.

use std::collections::{BTreeMap, BTreeSet};

use stateright::Model;

use crate::network::{ActionOf, Actors, StateOf, System};
use crate::outcome::{Counterexample, Outcome, OutcomeOf, Stop, Verdict};

/// An action, as its place among [`System::candidates`].
pub type Choice = u16;

#[derive(Debug, Default)]
pub struct RawOutcome {
    pub stopped: Option<Stop>,
    pub states: u64,
    pub transitions: u64,
    pub depth: u32,
    /// By the property's bit.
    pub violations: BTreeMap<u64, Counterexample<Choice>>,
    pub witnessed: u64,
    pub exercised: u64,
    pub rules: BTreeSet<u16>,
}

/// Each set bit on its own.
pub fn bits(mask: u64) -> impl Iterator<Item = u64> {
    (0..64).map(|n| 1 << n).filter(move |bit| mask & bit != 0)
}

impl RawOutcome {
    pub fn violated(&self) -> u64 {
        self.violations.keys().sum()
    }

    /// Records that the state at the end of `path` violates these properties, replacing other paths.
    pub fn violate(&mut self, properties: u64, path: &[Choice]) {
        for bit in bits(properties) {
            let (actions, cycle) = (path.to_vec(), Vec::new());
            self.violations
                .insert(bit, Counterexample { actions, cycle });
        }
    }

    /// Of several caps the same one is named, whichever was met first.
    pub fn pass_cap(&mut self, name: &'static str) {
        match self.stopped {
            Some(Stop::Cap(other)) if other <= name => {}
            None | Some(Stop::Cap(_)) => self.stopped = Some(Stop::Cap(name)),
            Some(_) => {}
        }
    }

    pub fn into_outcome<A: Actors>(mut self, system: &System<A>) -> OutcomeOf<A> {
        let verdict = |place: usize| match self.violations.get(&(1 << place)) {
            Some(found) => {
                let mut state = system.start().clone();
                Verdict::Violated(Counterexample {
                    actions: follow(system, &mut state, &found.actions),
                    cycle: follow(system, &mut state, &found.cycle),
                })
            }
            None if self.stopped.is_none() => Verdict::Holds,
            None => Verdict::Unknown,
        };
        let properties = system.actors().properties().iter().enumerate();
        let witnesses = system.actors().witnesses().iter().enumerate();
        let exercised = self.exercised | self.violated();
        let exercised = (properties.clone()).filter(|(n, _)| exercised & (1 << n) != 0);
        for transition in system.prelude() {
            self.rules.extend(&transition.step.rules);
        }
        Outcome {
            stopped: self.stopped,
            states: self.states,
            transitions: self.transitions,
            depth: self.depth,
            exercised: exercised.map(|(_, name)| *name).collect(),
            properties: properties.map(|(n, name)| (*name, verdict(n))).collect(),
            witnesses: witnesses
                .map(|(n, name)| (*name, self.witnessed & (1 << n) != 0))
                .collect(),
            rules: self.rules,
        }
    }
}

/// Takes the chosen actions in the real system.
pub fn follow<A: Actors>(
    system: &System<A>,
    state: &mut StateOf<A>,
    path: &[Choice],
) -> Vec<ActionOf<A>> {
    let take = |&choice: &Choice| {
        let action = system.candidates(state).swap_remove(choice.into());
        *state = (system.next_state(state, action.clone())).expect("the search took this action");
        action
    };
    path.iter().map(take).collect()
}

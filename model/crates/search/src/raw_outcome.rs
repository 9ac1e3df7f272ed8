//! An engine's raw results, and the verdicts that follow from them.

use std::collections::{BTreeMap, BTreeSet};

use stateright::Model;

use crate::endless;
use crate::network::{ActionOf, Actors, StateOf, System};
use crate::outcome::{Counterexample, Outcome, OutcomeOf, Stop, Verdict};

/// An action, as its place among [`System::candidates`].
pub type Choice = u16;

#[derive(Debug, Default)]
pub struct RawOutcome {
    pub stopped: Option<Stop>,
    /// The way to the first state that has passed a cap.
    pub past_cap: Option<Vec<Choice>>,
    /// The way to a sampled state that showed an endless exchange.
    pub sampled: Option<Vec<Choice>>,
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
        let settles = system.settles_bit();
        let actions = |path: &Vec<_>| follow(system, &mut system.start().clone(), path);
        let mut past_cap = self.past_cap.as_ref().map(actions);
        let mut found: BTreeMap<_, _> = (self.violations.iter())
            .map(|(bit, found)| (*bit, spell(system, found)))
            .collect();
        if settles != 0 && !found.contains_key(&settles) {
            let mut suspects = self.sampled.iter().map(actions).chain(past_cap.clone());
            let lasso = suspects.find_map(|actions| endless::find(system, &actions));
            found.extend(lasso.map(|lasso| (settles, endless::shrink(system, lasso))));
        }
        let explained = found.get(&settles).is_some_and(|it| !it.cycle.is_empty());
        past_cap.take_if(|_| explained || !matches!(self.stopped, Some(Stop::Cap(_))));
        let exercised = self.exercised | found.keys().sum::<u64>();
        let mut verdict = |place: usize| match found.remove(&(1 << place)) {
            Some(found) => Verdict::Violated(found),
            None if self.stopped.is_none() => Verdict::Holds,
            None => Verdict::Unknown,
        };
        let properties = system.actors().properties().iter().enumerate();
        let witnesses = system.actors().witnesses().iter().enumerate();
        let exercised = (properties.clone()).filter(|(n, _)| exercised & (1 << n) != 0);
        for transition in system.prelude() {
            self.rules.extend(&transition.step.rules);
        }
        Outcome {
            stopped: self.stopped,
            past_cap,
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

/// The real actions of a counterexample.
pub fn spell<A: Actors>(
    system: &System<A>,
    found: &Counterexample<Choice>,
) -> Counterexample<ActionOf<A>> {
    let mut state = system.start().clone();
    Counterexample {
        actions: follow(system, &mut state, &found.actions),
        cycle: follow(system, &mut state, &found.cycle),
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

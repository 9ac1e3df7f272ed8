//! Judging the steps before a search, and whether they lead to the scenario's starting state.

use pcep_search::Counterexample;
use pcep_search::network::{ActionOf, Actors, SETTLES, System};
use rustc_hash::FxHashSet;

use super::Flaw;
use crate::scenario::{Scenario, Start};
use crate::system::World;
use crate::trace::{self, Trace};

/// How many steps of a set-up that never ends are examined.
const MOST_STEPS: usize = 2_000;
/// How many states are tried on the way from boot to the starting state, with `start = "down"`.
const MOST_STATES: usize = 20_000;

/// What the steps from boot to the starting state showed.
#[derive(Default)]
pub(super) struct SetUp {
    /// The first violation of each property on the way.
    pub violations: Vec<Trace>,
    /// Why the starting state was not reached, with the steps that were taken.
    pub failure: Option<(Flaw, Trace)>,
}

impl SetUp {
    pub fn new(scenario: &Scenario, system: &System<World>) -> Self {
        match scenario.start {
            Start::Synchronised => Self::in_fixed_order(scenario, system),
            Start::Down => Self {
                violations: Vec::new(),
                failure: unreachable_start(scenario, system),
            },
        }
    }

    fn in_fixed_order(scenario: &Scenario, system: &System<World>) -> Self {
        let (world, booted) = (system.actors(), system.at_boot());
        let trace = |property, found: &_| Trace::new(scenario, &booted, property, found);
        let mut actions = Vec::from_iter(system.set_up().iter().map(|it| it.action.clone()));
        let mut lasso = None;
        if !system.is_set_up() {
            actions.truncate(MOST_STEPS);
            lasso = pcep_search::find_endless(&booted, &actions);
        }

        let (mut violations, mut violated) = (Vec::new(), 0);
        let after = system.set_up()[..actions.len()].iter().map(|it| &it.after);
        for (steps, state) in std::iter::once(booted.start()).chain(after).enumerate() {
            let new = booted.judge(state).violated & !violated;
            violated |= new;
            let properties = world.properties().iter().enumerate();
            for (_, property) in properties.filter(|(bit, _)| new & 1 << bit != 0) {
                let (actions, cycle) = (actions[..steps].to_vec(), Vec::new());
                violations.push(trace(property, &Counterexample { actions, cycle }));
            }
        }
        let mismatch = (system.is_set_up()).then(|| world.start_mismatch(&system.start().nodes));
        let mut failure = (mismatch != Some(None))
            .then(|| failure(scenario, &booted, &actions, mismatch.flatten()));
        if let Some((lasso, (_, explanation))) = lasso.zip(failure.as_mut()) {
            *explanation = trace(SETTLES, &lasso);
            violations.extend((system.settles_bit() != 0).then(|| explanation.clone()));
        }
        Self {
            violations,
            failure,
        }
    }
}

/// Tries the orders of the due steps, depth first, until one ends in the starting state.
fn unreachable_start(scenario: &Scenario, system: &System<World>) -> Option<(Flaw, Trace)> {
    let mut seen = FxHashSet::default();
    let mut stack = vec![(system.start().clone(), None, 0)];
    let mut path: Vec<ActionOf<World>> = Vec::new();
    // The first order that ends in quiet, or else the first that ends at all.
    let (mut quiet, mut unquiet) = (None, None);
    while let Some((state, action, depth)) = stack.pop().filter(|_| seen.len() < MOST_STATES) {
        path.truncate(depth);
        path.extend(action);
        if system.is_quiet(&state) {
            let mismatch = system.actors().start_mismatch(&state.nodes)?;
            quiet.get_or_insert_with(|| (Some(mismatch), path.clone()));
        }
        let before = stack.len();
        if system.past_cap(&state).is_none() && seen.insert(system.canonical(&state)) {
            let due = system.due(&state).into_iter();
            let steps = due.rev().filter_map(|it| system.execute(&state, &it));
            stack.extend(steps.map(|it| (it.after, Some(it.action), path.len())));
        }
        if stack.len() == before {
            unquiet.get_or_insert_with(|| path.clone());
        }
    }
    let (mismatch, mut actions) = quiet.unwrap_or((None, unquiet.unwrap_or(path)));
    actions.truncate(MOST_STEPS);
    Some(failure(scenario, system, &actions, mismatch))
}

/// Tells a set-up that ends in quiet with a `mismatch`, or else never becomes quiet.
fn failure(
    scenario: &Scenario,
    system: &System<World>,
    actions: &[ActionOf<World>],
    mismatch: Option<String>,
) -> (Flaw, Trace) {
    let steps = trace::walk(system, actions);
    let complaint = (steps.iter().rev()).find_map(|step| system.actors().complaint(step));
    let (flaw, conclusion) = match mismatch {
        Some(mismatch) => {
            let conclusion = format!("All is quiet, and {mismatch}.");
            (Flaw::StartNotReached(mismatch, complaint), conclusion)
        }
        None => (
            Flaw::SetUpNeverSettles(complaint),
            "The nodes do not become quiet.".to_owned(),
        ),
    };
    let trace = Trace::explaining(scenario, system, "The set-up fails", actions, conclusion);
    (flaw, trace)
}

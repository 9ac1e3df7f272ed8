//! Random histories of the model, far longer than a search can cover.

use pcep_checker::scenario::{Bounds, Scenario};
use pcep_checker::system::World;
use pcep_search::network::{Cost, System, Transition};

/// The most steps that may be due once the environment has stopped.
const MOST_DUE_STEPS: usize = 5_000;

/// The scenario with room for a long history.
pub fn widened(mut scenario: Scenario) -> Scenario {
    scenario.bounds = Bounds {
        lsps: 4,
        segments: 3,
        operations: 32,
        faults: 8,
    };
    scenario
}

/// Takes one step for each pick, and then the steps that are due, until there are none.
pub fn walk(system: &System<World>, picks: &[u16]) -> Vec<Transition<World>> {
    let mut steps: Vec<Transition<World>> = Vec::new();
    while steps.len() < picks.len() + MOST_DUE_STEPS {
        let state = steps.last().map_or(system.start(), |step| &step.after);
        let pick = picks.get(steps.len()).map(|pick| usize::from(*pick));
        // The cost is drawn first, or the many operations would crowd out every delivery.
        let cost = match pick.map(|pick| pick % 16) {
            Some(0) => Cost::Fault,
            Some(1..=4) => Cost::Operation,
            _ => Cost::Due,
        };
        let costs = [
            cost,
            Cost::Due,
            if pick.is_some() {
                Cost::Operation
            } else {
                Cost::Due
            },
        ];
        let candidates = system.candidates(state);
        let step = costs.iter().find_map(|cost| {
            let mut actions: Vec<_> = candidates
                .iter()
                .filter(|action| action.cost() == *cost)
                .collect();
            let first = (pick.unwrap_or(0) / 16).checked_rem(actions.len())?;
            actions.rotate_left(first);
            actions
                .into_iter()
                .find_map(|action| system.execute(state, action))
        });
        let Some(step) = step else { break };
        steps.push(step);
    }
    steps
}

//! Drawing bounds under which a search is likely to be short.

use pcep_io::settings::Role;

use super::rng::Rng;
use crate::scenario::{Bounds, Fault, Operation, Scenario, Start};

/// The most that [`weight`] may be, unless one operation alone is more.
const ALLOWANCE: usize = 33;

pub(super) fn draw(rng: &mut Rng, scenario: &mut Scenario) {
    let has_faults = scenario.nodes.values().any(|node| !node.faults.is_empty());
    scenario.bounds = Bounds {
        lsps: scenario.lsps.len() as u8,
        segments: rng.pick(&[1, 2, 2]),
        operations: rng.pick(&[2, 3, 3, 4, 4]),
        faults: rng.pick(&[0, 1, 1, 1, 1, 2, 2]) * u8::from(has_faults),
    };
    while weight(scenario) > ALLOWANCE {
        let bounds = &mut scenario.bounds;
        match (bounds.operations, bounds.faults) {
            (..=1, 0) => break,
            (1, 1) if !rng.one_in(3) => bounds.operations = 0,
            (0, 1) => (bounds.operations, bounds.faults) = (2, 0),
            (..=1, _) => bounds.faults -= 1,
            (_, 1..) if rng.one_in(4) => bounds.faults -= 1,
            _ => bounds.operations -= 1,
        }
    }
}

/// Two more stand for about twice the states. The factors are a least-squares fit to drawn scenarios.
fn weight(scenario: &Scenario) -> usize {
    let nodes = || scenario.nodes.values();
    let routers = scenario.nodes_of(Role::Pcc);
    let sessions: usize = routers.iter().map(|pcc| scenario.pces_of(pcc).len()).sum();
    let segments = scenario.lsps.iter().filter(|lsp| lsp.segment).count();
    let mut weight = 2 * sessions + 3 * scenario.lsps.len() + 4 * segments;
    if scenario.start == Start::Down {
        weight += 3 + 2 * sessions;
    }

    let choices = nodes().map(|node| node.operations.len()).sum::<usize>();
    let may_close = nodes().any(|node| node.operations.contains(&Operation::Close));
    let per_operation = 2 + usize::from(choices > 5) + 3 * usize::from(may_close);
    weight += usize::from(scenario.bounds.operations) * per_operation;

    let faults = usize::from(scenario.bounds.faults);
    let ends_a_session =
        |it: &Fault| matches!(it, Fault::Session | Fault::Restart | Fault::Timeout);
    if faults == 0 || !nodes().flat_map(|node| &node.faults).any(ends_a_session) {
        return weight + faults;
    }
    let pce_restarts =
        nodes().any(|it| it.role == Role::Pce && it.faults.contains(&Fault::Restart));
    weight + 8 * faults + sessions * if pce_restarts { 2 } else { 1 }
}

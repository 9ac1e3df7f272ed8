//! Seeded random histories, far past the exhaustive bounds, against the same properties.
//!
//! `PROPTEST_CASES` raises the number of histories, for a longer hunt.

use pcep_checker::load::builtin;
use pcep_checker::scenario::Scenario;
use pcep_checker::system::World;
use pcep_checker::trace::Trace;
use pcep_search::Counterexample;
use pcep_search::network::{Actors, System};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

use crate::walk::{walk, widened};

/// The story of the first violation in a history, if it has one.
fn violation(scenario: &Scenario, system: &System<World>, picks: &[u16]) -> Option<String> {
    let steps = walk(system, picks);
    let found = steps.iter().enumerate().find_map(|(at, step)| {
        let violated = system.judge(&step.after).violated;
        let property = system
            .actors()
            .properties()
            .get(violated.trailing_zeros() as usize)?;
        let actions = steps[..=at]
            .iter()
            .map(|step| step.action.clone())
            .collect();
        Some(
            Trace::new(
                scenario,
                system,
                property,
                &Counterexample {
                    actions,
                    cycle: Vec::new(),
                },
            )
            .text(),
        )
    });
    let settled = steps.last().is_none_or(|step| system.is_quiet(&step.after));
    found.or_else(|| {
        (!settled).then(|| format!("{} is not quiet after {} steps", scenario.name, steps.len()))
    })
}

fn hunt(scenario: Scenario) -> Option<String> {
    let scenario = widened(scenario);
    let system = System::new(World::new(&scenario));
    let config = Config {
        rng_seed: RngSeed::Fixed(8231),
        failure_persistence: None,
        max_shrink_iters: 2048,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&vec(any::<u16>(), 0..200), |picks| {
        violation(&scenario, &system, &picks)
            .map_or(Ok(()), |story| Err(TestCaseError::fail(story)))
    });
    outcome
        .err()
        .map(|(TestError::Fail(story, _) | TestError::Abort(story))| story.to_string())
}

#[test]
fn long_histories_of_every_scenario_violate_nothing_and_settle() {
    let failures: Vec<_> = builtin::all()
        .unwrap()
        .into_iter()
        .filter_map(hunt)
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn a_slow_data_plane_survives_restarts_and_every_kind_of_order() {
    let text = "
        name = 'slow-everywhere'
        extends = 'slow-data-plane'
        paths.signalled = { rsvp-te = ['192.0.2.2'] }
        nodes.pce.operations = ['create', 'create-with-segment', 'update', 'segment', 'segment-value',
            'withdraw', 'delete', 'delete-all', 'return', 'take-over']
        nodes.ingress.operations = ['segment', 'segment-value', 'withdraw', 'delegate', 'revoke',
            'compute', 'report', 'create', 'delete']
        nodes.ingress.faults = ['session', 'restart', 'refuse-segment', 'refuse-path', 'lsp-down', 'sync-error']
        nodes.egress.faults = ['session', 'restart']";
    let failure = hunt(Scenario::parse("slow.toml", text).unwrap());
    assert!(failure.is_none(), "{}", failure.unwrap_or_default());
}

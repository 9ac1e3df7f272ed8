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

/// Two PCEs and Path Segments together are too much for an exhaustive search in a test.
#[test]
fn segments_survive_a_change_of_pce_where_both_routers_redelegate() {
    let text = "
        name = 'segments-with-backup'
        extends = 'segment-failover'
        nodes.ingress.settings.redelegate = true
        nodes.egress.settings.redelegate = true
        nodes.backup = { role = 'pce', address = '192.0.2.101', settings.standby = true }";
    let failure = hunt(Scenario::parse("backup.toml", text).unwrap());
    assert!(failure.is_none(), "{}", failure.unwrap_or_default());
}

#[test]
fn a_backup_controller_takes_over_the_labels_of_the_lsps_that_it_gains() {
    let text = "
        name = 'pcecc-with-backup'
        extends = 'pcecc-ingress'
        nodes.ingress.faults = ['session']
        nodes.egress.faults = ['session']
        [nodes.backup]
        role = 'pce'
        address = '192.0.2.101'
        operations = ['segment', 'withdraw']
        settings.standby = true
        settings.first-pcecc-label = 2000
        settings.capabilities = ['stateful', 'update', 'initiate', 'sr', 'path-segment', 'pcecc']";
    let failure = hunt(Scenario::parse("backup.toml", text).unwrap());
    assert!(failure.is_none(), "{}", failure.unwrap_or_default());
}

//! Seeded random histories, far past the exhaustive bounds, against the same properties.

use pcep_model::scenario::builtin;
use pcep_model::search::Counterexample;
use pcep_model::system::System;
use pcep_model::system::actors::Actors;
use pcep_model::system::world::World;
use pcep_model::trace::Trace;
use pcep_tests::walk::{walk, widened};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

/// The story of the first violation in a history, if it has one.
fn violation(name: &str, system: &System<World>, picks: &[u16]) -> Option<String> {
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
                &widened(name),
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
    found.or_else(|| (!settled).then(|| format!("{name} is not quiet after {} steps", steps.len())))
}

#[test]
fn long_random_histories_violate_nothing_and_settle() {
    let mut failures = Vec::new();
    for name in builtin::names() {
        let system = System::new(World::new(&widened(name)));
        // PROPTEST_CASES raises the number for a longer hunt.
        let defaults = Config::default();
        let config = Config {
            rng_seed: RngSeed::Fixed(8231),
            failure_persistence: None,
            max_shrink_iters: 4096,
            ..defaults
        };
        let outcome = TestRunner::new(config).run(&vec(any::<u16>(), 0..200), |picks| {
            violation(name, &system, &picks).map_or(Ok(()), |story| Err(TestCaseError::fail(story)))
        });
        if let Err(TestError::Fail(story, _) | TestError::Abort(story)) = outcome {
            failures.push(story.to_string());
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

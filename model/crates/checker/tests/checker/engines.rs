//! The engines and the reductions agree on the real speakers.

use pcep_checker::load::{Overrides, builtin};
use pcep_checker::scenario::{Bounds, Scenario};
use pcep_checker::swarm::Generator;
use pcep_checker::system::World;
use pcep_proto::spec::reading::Ambiguity;
use pcep_search::network::{StateOf, System};
use pcep_search::{Engine, Options, OutcomeOf, Stop, Verdict};

use crate::agreement::{assert_agrees, way};
use crate::walk::{walk, widened};

/// The scenario with as many operations as fit in so many states, and its unreduced search.
fn largest(scenario: &Scenario, max_states: u64) -> Option<(System<World>, OutcomeOf<World>)> {
    let options = Options {
        max_states: Some(max_states),
        ..way(Engine::Fast, false, 1)
    };
    let search = |(operations, faults)| {
        let mut scenario = scenario.clone();
        scenario.bounds = scenario.bounds.within(Bounds {
            lsps: 2,
            segments: 2,
            operations,
            faults,
        });
        let system = System::new(World::new(&scenario));
        let outcome = pcep_search::run(&system, &options);
        (outcome.stopped != Some(Stop::States)).then_some((system, outcome))
    };
    [(1, 0), (1, 1), (2, 1), (3, 1)]
        .into_iter()
        .map_while(search)
        .last()
}

/// Compares the search of each scenario with another, and counts the violations among them.
fn compare(scenarios: &[Scenario], max_states: u64, others: &[Options]) -> usize {
    let mut violations = 0;
    for scenario in scenarios {
        let what = format!("{} {:?}", scenario.name, scenario.readings);
        let (system, baseline) = largest(scenario, max_states).expect(&what);
        for options in others {
            assert_agrees(&system, options, &baseline, &what);
        }
        let verdicts = baseline.properties.iter();
        violations += verdicts
            .filter(|(_, it)| matches!(it, Verdict::Violated(_)))
            .count();
    }
    violations
}

fn all_literal() -> Vec<Scenario> {
    let mut scenarios = builtin::all().unwrap();
    let literal = Overrides {
        literal: true,
        ..Overrides::default()
    };
    literal.apply(&mut scenarios).unwrap();
    scenarios
}

#[test]
fn plain_and_fast_agree_on_every_scenario() {
    compare(
        &builtin::all().unwrap(),
        8_000,
        &[way(Engine::Plain, false, 1)],
    );
}

#[test]
fn plain_and_fast_agree_under_literal_readings() {
    assert!(compare(&all_literal(), 8_000, &[way(Engine::Plain, false, 2)]) >= 10);
}

#[test]
fn reductions_change_no_result_of_any_scenario() {
    compare(
        &builtin::all().unwrap(),
        50_000,
        &[way(Engine::Fast, true, 2)],
    );
}

#[test]
fn reductions_change_no_result_under_literal_readings() {
    assert!(compare(&all_literal(), 50_000, &[way(Engine::Fast, true, 2)]) >= 10);
}

#[test]
fn reductions_change_no_result_under_any_one_other_reading() {
    let choices = Ambiguity::all().flat_map(Ambiguity::choices);
    let scenarios = choices.filter(|it| !it.is_recommended()).map(|choice| {
        let mut scenario = Scenario::builtin("segment-rollback").unwrap();
        scenario.choose(None, choice.ambiguity(), choice.name());
        scenario
    });
    assert!(
        compare(
            &Vec::from_iter(scenarios),
            5_000,
            &[way(Engine::Fast, true, 1)]
        ) >= 3
    );
}

#[test]
fn the_number_of_threads_changes_nothing_even_at_a_limit() {
    let system = System::new(World::new(&widened(
        Scenario::builtin("segment-rollback").unwrap(),
    )));
    let [one, three] = [1, 3].map(|threads| {
        let max_states = Some(30_000);
        pcep_search::run(
            &system,
            &Options {
                max_states,
                ..way(Engine::Fast, true, threads)
            },
        )
    });
    assert_eq!((one.states, one.stopped), (30_000, Some(Stop::States)));
    assert_eq!(one, three);
}

/// Half of the scenarios have choices that are not recommended, so that there are traces to compare.
#[test]
fn the_engines_and_reductions_agree_on_scenarios_of_the_swarm() {
    let (mut compared, mut violations) = ([0, 0], 0);
    for run in 0..120 {
        let mut scenario = [Generator::new(15).draw(run).unwrap().scenario];
        let overrides = Overrides {
            unbounded: run % 4 >= 2,
            ..Overrides::default()
        };
        overrides.apply(&mut scenario).unwrap();
        let [mut scenario] = scenario;
        let others =
            Ambiguity::all().filter_map(|it| it.choices().iter().find(|it| !it.is_recommended()));
        for choice in others
            .skip(run as usize % 3)
            .step_by(3)
            .filter(|_| run % 2 == 1)
        {
            scenario.choose(None, choice.ambiguity(), choice.name());
        }
        if overrides.unbounded {
            (scenario.bounds.lsps, scenario.in_flight) = (1, Some(2));
            // The swarm's operators do too much for so small a search.
            for node in scenario.nodes.values_mut() {
                node.operations.truncate(2);
                node.faults.truncate(usize::from(run % 8 >= 4));
            }
        }
        let system = System::new(World::new(&scenario));
        let small = Options {
            max_states: Some(10_000),
            ..way(Engine::Fast, false, 1)
        };
        let baseline = pcep_search::run(&system, &small);
        if baseline.is_complete() {
            for options in [way(Engine::Fast, true, 1), way(Engine::Plain, false, 1)] {
                assert_agrees(&system, &options, &baseline, &scenario.to_toml());
            }
            compared[usize::from(overrides.unbounded)] += 1;
            let mut verdicts = baseline.properties.iter();
            violations += u32::from(verdicts.any(|it| matches!(it.1, Verdict::Violated(_))));
        }
    }
    assert!(
        compared.iter().all(|&n| n >= 20) && violations >= 3,
        "{compared:?} {violations}"
    );
}

/// This fails if a speaker or the history comes to keep an ID that renumbering does not reach.
#[test]
fn a_renumbered_history_keeps_step_with_the_real_one() {
    let mut renumberings = 0;
    for name in builtin::names() {
        let system = System::new(World::new(&widened(Scenario::builtin(name).unwrap())));
        for seed in 1..=10u32 {
            let picks = (0..200).map(|n| ((n * n + seed).wrapping_mul(2_654_435_761) >> 16) as u16);
            let mut twin = system.start().clone();
            for real in walk(&system, &Vec::from_iter(picks)) {
                let [own, others] = [&twin, &real.before].map(|state| system.candidates(state));
                assert_eq!(own.len(), others.len(), "{name}");
                let place = others.iter().position(|it| *it == real.action).unwrap();
                let step = system.execute(&twin, &own[place]).expect(name);
                assert_eq!(step.step.rules, real.step.rules, "{name}");
                assert_eq!(step.step.witnessed, real.step.witnessed, "{name}");
                twin = system.canonical(&step.after);
                renumberings += u32::from(twin != step.after);
                assert_eq!(system.judge(&twin), system.judge(&real.after), "{name}");
                let sizes = |state: &StateOf<World>| {
                    Vec::from_iter(state.ends.iter().map(|it| it.inbox().len()))
                };
                assert_eq!(sizes(&twin), sizes(&real.after), "{name}");
                // IDs from before a restart share their numbers with later ones, and may keep other gaps open.
                if system.is_quiet(&twin) {
                    assert_eq!(twin, system.canonical(&real.after), "{name}");
                }
            }
        }
    }
    assert!(renumberings > 1000, "{renumberings}");
}

//! The engines on toy protocols, whose answers are known.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use pcep_search::network::{Cost, Event, SETTLES, System};
use pcep_search::{Engine, Options, OutcomeOf, Stop, Verdict};

use crate::agreement::{assert_agrees, way};
use crate::toys::{LEFT, Node, PCE, RIGHT, Toy, send};

/// Every way to search. The first is the baseline.
fn ways() -> Vec<Options> {
    let engines = [
        (Engine::Plain, false),
        (Engine::Fast, false),
        (Engine::Fast, true),
    ];
    let on_threads = |(engine, reduce)| [1, 3].map(|threads| way(engine, reduce, threads));
    engines.into_iter().flat_map(on_threads).collect()
}

/// Searches in every way, and returns what they agree on.
pub fn agreed(system: &System<Toy>) -> OutcomeOf<Toy> {
    let ways = ways();
    let baseline = pcep_search::run(system, &ways[0]);
    for options in &ways[1..] {
        assert_agrees(system, options, &baseline, "");
    }
    baseline
}

/// The words of a counterexample's stem and cycle.
pub fn story(system: &System<Toy>, outcome: &OutcomeOf<Toy>, property: &str) -> [Vec<String>; 2] {
    let Some(Verdict::Violated(found)) = outcome.verdict(property) else {
        panic!("{property} is not violated");
    };
    [&found.actions, &found.cycle].map(|actions| {
        actions
            .iter()
            .map(|a| system.words(a).to_string())
            .collect()
    })
}

/// Each "go" sends a message, which the PCE counts and passes on to `right`, which counts it too.
fn relay(operations: u8) -> Toy {
    Toy::new(2, (operations, 0), |id, event, step| match event {
        Event::Local(_) => send(step, PCE, 0),
        Event::Received { .. } => {
            step.node.value += 1;
            step.rules.push(id.0.into());
            if id == PCE {
                send(step, RIGHT, 0);
            }
        }
        _ => {}
    })
}

#[test]
fn every_state_is_visited_once() {
    let outcome = agreed(&System::new(relay(3)));
    // Three tokens in four places: not sent, at the PCE's door, at right's door, and counted.
    assert_eq!(
        (outcome.states, outcome.transitions, outcome.depth),
        (20, 30, 9)
    );
    assert!(outcome.is_complete());
    assert!(
        outcome
            .properties
            .iter()
            .all(|(_, verdict)| *verdict == Verdict::Holds)
    );
    assert!(outcome.witnesses.iter().all(|(_, reached)| !reached));
    assert_eq!(Vec::from_iter(outcome.rules), [0, 2]);
}

#[test]
fn a_property_is_exercised_only_by_what_the_search_meets() {
    let exercised = |operations| {
        let toy = Toy::new(1, (operations, 0), |_, event, step| match event {
            Event::Local(_) => send(step, PCE, 0),
            Event::Received { .. } => step.exercised = 1,
            // The set-up is no part of the search.
            _ => step.exercised = 2,
        });
        Vec::from_iter(agreed(&System::new(toy)).exercised)
    };
    assert!(exercised(0).is_empty());
    assert_eq!(exercised(1), ["node", SETTLES]);
}

#[test]
fn each_violation_has_a_shortest_trace_and_the_search_goes_on() {
    let system = System::new(Toy {
        bad_node: Box::new(|nodes| nodes[0].value >= 1),
        bad_clients: Box::new(|nodes| nodes[1].value >= 1),
        bad_quiet: Box::new(|nodes| nodes[0].value >= 2),
        ..relay(3)
    });
    let outcome = agreed(&system);
    let (go, server, right) = (
        "left: go",
        "server: receive from left",
        "right: receive from server",
    );
    assert_eq!(story(&system, &outcome, "node")[0], [go, server]);
    assert_eq!(story(&system, &outcome, "clients")[0], [go, server, right]);
    assert_eq!(
        story(&system, &outcome, "quiet")[0],
        [go, server, go, server, right, right]
    );
    assert_eq!((outcome.states, outcome.stopped), (20, None));
    assert!(outcome.witnesses[..3].iter().all(|(_, reached)| *reached));
}

#[test]
fn a_deadlock_does_not_settle_even_if_the_operator_could_end_it() {
    let system = System::new(Toy {
        restless: Some(1),
        ..relay(2)
    });
    let [stem, cycle] = story(&system, &agreed(&system), SETTLES);
    assert_eq!((stem.len(), cycle.len()), (3, 0));
}

#[test]
fn an_endless_exchange_is_a_stem_and_a_loop() {
    let system = System::new(Toy::new(1, (1, 0), |_, event, step| match event {
        Event::Local(_) => send(step, PCE, 2),
        Event::Received { peer, bytes, .. } => send(step, *peer, bytes[0] / 2),
        _ => {}
    }));
    let (server, left) = ("server: receive from left", "left: receive from server");
    let [stem, cycle] = story(&system, &agreed(&system), SETTLES);
    assert_eq!(stem, ["left: go", server, left]);
    assert_eq!(cycle, [server, left]);
}

#[test]
fn reconnecting_for_ever_is_a_loop() {
    let system = System::new(Toy::new(1, (0, 0), |_, event, step| {
        step.closed
            .extend(matches!(event, Event::Connected { peer: LEFT, .. }).then_some(LEFT));
    }));
    let [stem, cycle] = story(&system, &agreed(&system), SETTLES);
    assert_eq!((stem.len(), cycle.len()), (0, 3));
}

#[test]
fn a_safety_cap_leaves_everything_unknown() {
    let outcome = agreed(&System::new(Toy {
        capped: Some(2),
        ..relay(3)
    }));
    assert_eq!(outcome.stopped, Some(Stop::Cap("value")));
    assert!((outcome.properties.iter()).all(|(_, verdict)| *verdict == Verdict::Unknown));
    assert_eq!(outcome.past_cap.unwrap().len(), 4);
}

/// Far too many states to finish, with a violation one step from the start.
fn boundless() -> System<Toy> {
    System::new(Toy {
        offers: Box::new(|_, _| vec![("a", Cost::Operation), ("b", Cost::Operation)]),
        bad_node: Box::new(|nodes| !nodes[0].log.is_empty()),
        ..Toy::new(2, (200, 0), |_, event, step| {
            if let Event::Local(what) = event {
                step.node.log.extend(what.bytes());
            }
        })
    })
}

#[test]
fn a_limit_keeps_the_violations_found_and_leaves_the_rest_unknown() {
    let system = boundless();
    for way in ways() {
        let flag = Arc::new(AtomicBool::new(false));
        let raise = Arc::clone(&flag);
        let mut limited = [way.clone(), way.clone(), way.clone()];
        limited[0].max_states = Some(1000);
        limited[1].timeout = Some(Duration::from_millis(300));
        limited[2].interrupt = Some(flag);
        limited[2].progress = Some(Arc::new(move |progress| {
            raise.store(
                progress.states > 100 && progress.memory > 0,
                Ordering::Relaxed,
            );
        }));
        for (options, stop) in limited
            .iter()
            .zip([Stop::States, Stop::Timeout, Stop::Interrupt])
        {
            let outcome = pcep_search::run(&system, options);
            assert_eq!(outcome.stopped, Some(stop));
            assert_eq!(story(&system, &outcome, "node")[0], ["server: a"]);
            assert_eq!(outcome.verdict("quiet"), Some(&Verdict::Unknown));
            assert_eq!(outcome.verdict(SETTLES), Some(&Verdict::Unknown));
        }
        let max_memory = Some(1 << 20);
        let outcome = pcep_search::run(&system, &Options { max_memory, ..way });
        assert_eq!(outcome.stopped, Some(Stop::Memory));
    }
}

#[test]
fn a_limit_that_the_space_fits_is_no_limit() {
    for way in ways() {
        let max_states = Some(20);
        assert!(
            pcep_search::run(&System::new(relay(3)), &Options { max_states, ..way }).is_complete()
        );
    }
}

#[test]
fn a_survey_shows_each_step_once_with_a_shortest_path() {
    let system = System::new(relay(2));
    let mut steps = Vec::new();
    let outcome = pcep_search::survey(&system, &Options::default(), |first| {
        assert_eq!(first.path().len(), first.depth as usize);
        steps.push((
            first.id,
            first.node.value,
            first.step.node.value,
            first.depth,
        ));
    });
    assert!(outcome.is_complete());
    let expected = [
        (LEFT, 0, 0, 1),
        (PCE, 0, 1, 2),
        (RIGHT, 0, 1, 3),
        (PCE, 1, 2, 4),
        (RIGHT, 1, 2, 6),
    ];
    assert_eq!(steps, expected);
}

#[test]
fn the_engines_agree_on_arbitrary_protocols() {
    // How often each property held, was violated in a state, and was violated by a cycle.
    let mut tally = [[0; 3]; 4];
    for seed in 0..150 {
        let system = System::new(Toy::arbitrary(
            seed,
            [(2, 0), (1, 1), (3, 0)][seed as usize % 3],
        ));
        let small = Options {
            max_states: Some(5000),
            ..ways().swap_remove(0)
        };
        if pcep_search::run(&system, &small).stopped == Some(Stop::States) {
            continue;
        }
        for (counts, (_, verdict)) in tally.iter_mut().zip(agreed(&system).properties) {
            match verdict {
                Verdict::Holds => counts[0] += 1,
                Verdict::Violated(found) => counts[1 + usize::from(!found.cycle.is_empty())] += 1,
                Verdict::Unknown => {}
            }
        }
    }
    assert!(
        tally.iter().all(|counts| counts[0] >= 5 && counts[1] >= 5),
        "{tally:?}"
    );
    assert!(tally[3][2] >= 5, "{tally:?}");
}

#[test]
fn reductions_lose_nothing_that_a_judge_could_see() {
    let (mut reduced, mut whole) = (0, 0);
    for seed in 0..150 {
        let budget = [(2, 0), (1, 1), (3, 0), (2, 1), (0, 2)][seed as usize % 5];
        let [without, with] = [false, true].map(|reduce| {
            let seen = Arc::new(Mutex::new(HashSet::new()));
            let spy = |judge: u8| {
                let seen = Arc::clone(&seen);
                Box::new(move |nodes: &[&Node]| {
                    let values: Vec<_> = nodes.iter().map(|node| node.value).collect();
                    seen.lock().unwrap().insert((judge, values));
                    false
                })
            };
            let mut toy = Toy {
                bad_node: spy(0),
                bad_clients: spy(1),
                bad_quiet: spy(2),
                ..Toy::arbitrary(seed, budget)
            };
            toy.peerings[0].may_fail = seed % 2 == 0;
            toy.peerings[1].may_fail = seed % 4 == 0;
            let options = Options {
                reduce,
                max_states: Some(50_000),
                threads: NonZeroUsize::MIN,
                ..Options::default()
            };
            (pcep_search::run(&System::new(toy), &options), seen)
        });
        if without.0.is_complete() {
            assert_eq!(
                *with.1.lock().unwrap(),
                *without.1.lock().unwrap(),
                "{seed}"
            );
            assert_eq!(with.0.exercised, without.0.exercised, "{seed}");
            assert_eq!(with.0.rules, without.0.rules, "{seed}");
            assert_eq!(with.0.properties, without.0.properties, "{seed}");
            (reduced, whole) = (reduced + with.0.states, whole + without.0.states);
        }
    }
    assert!(reduced * 10 < whole * 9, "{reduced} of {whole}");
}

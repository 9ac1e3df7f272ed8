//! Endless exchanges on toy protocols: which loops count, and which must not be accused.

use pcep_search::network::{Cost, Event, SETTLES, System, Walk};
use pcep_search::{Engine, OutcomeOf, Stop, Verdict};

use crate::agreement::way;
use crate::engines::{agreed, story};
use crate::toys::{LEFT, PCE, RIGHT, Toy, send};

const SERVER_READS: &str = "server: receive from left";
const LEFT_READS: &str = "left: receive from server";

/// The loop of the counterexample, after checking that a replay of it finds a loop too.
fn replayed(system: &System<Toy>, outcome: &OutcomeOf<Toy>) -> Vec<String> {
    let [stem, cycle] = story(system, outcome, SETTLES);
    let mut walk = Walk::new(system);
    let loops = stem.iter().chain(&cycle).any(|words| {
        walk.take(&system.find(walk.state(), words).unwrap()) && walk.lasso().is_some()
    });
    assert!(loops && outcome.past_cap.is_none(), "{stem:?} {cycle:?}");
    cycle
}

#[test]
fn a_queue_that_grows_for_ever_is_a_counterexample() {
    let system = System::new(Toy::new(1, (1, 0), |id, event, step| match event {
        Event::Local(_) => send(step, PCE, 0),
        Event::Received { peer, .. } => (0..=id.0).for_each(|_| send(step, *peer, 0)),
        _ => {}
    }));
    let outcome = agreed(&system);
    assert_eq!(outcome.stopped, Some(Stop::Cap("messages in flight")));
    assert_eq!(outcome.verdict("quiet"), Some(&Verdict::Unknown));
    assert!(replayed(&system, &outcome).len() <= 2);
}

#[test]
fn a_flood_with_too_many_states_for_its_cap_ends_the_search() {
    let system = System::new(Toy::new(2, (1, 0), |id, event, step| match event {
        Event::Local(_) => send(step, PCE, 0),
        Event::Received { .. } if id == PCE => [LEFT, RIGHT].map(|to| send(step, to, 0))[0],
        Event::Received { .. } => send(step, PCE, 0),
        _ => {}
    }));
    for engine in [Engine::Fast, Engine::Plain] {
        let outcome = pcep_search::run(&system, &way(engine, false, 1));
        assert_eq!(outcome.stopped, Some(Stop::Endless));
        assert!(replayed(&system, &outcome).len() <= 4);
    }
}

#[test]
fn a_long_queue_that_drains_is_not_accused() {
    let outcome = agreed(&System::new(Toy::new(1, (1, 0), |_, event, step| {
        if let Event::Local(_) = event {
            (0..100).for_each(|_| send(step, PCE, 0));
        }
    })));
    assert_eq!(outcome.verdict(SETTLES), Some(&Verdict::Unknown));
    assert_eq!(outcome.past_cap.unwrap().len(), 1);
}

/// The server echoes so many messages, and counts them in its log. It has a cap of 20.
fn counting(rounds: u32, keeps_each: bool) -> System<Toy> {
    System::new(Toy {
        capped: Some(1),
        ..Toy::new(1, (1, 0), move |id, event, step| match event {
            Event::Received { .. } if id == PCE => {
                let log = &mut step.node.log;
                let count = log.last_chunk().map_or(0, |it| u32::from_be_bytes(*it)) + 1;
                log.retain(|_| keeps_each);
                log.extend(count.to_be_bytes());
                step.node.value = u8::from(count > 20);
                if count < rounds {
                    send(step, LEFT, 0);
                }
            }
            Event::Local(_) | Event::Received { .. } => send(step, PCE, 0),
            _ => {}
        })
    })
}

#[test]
fn a_loop_that_takes_a_new_id_in_each_round_is_a_counterexample() {
    let system = counting(u32::MAX, false);
    let mut cycle = replayed(&system, &agreed(&system));
    cycle.sort();
    assert_eq!(cycle, [LEFT_READS, SERVER_READS]);
}

#[test]
fn a_long_exchange_that_ends_or_fills_a_table_is_not_accused() {
    for system in [counting(500, false), counting(5000, true)] {
        let outcome = agreed(&system);
        assert_eq!(outcome.stopped, Some(Stop::Cap("value")));
        assert_eq!(outcome.verdict(SETTLES), Some(&Verdict::Unknown));
        assert_eq!(outcome.past_cap.unwrap().len(), 42);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    None,
    AlwaysRefuses,
    RetriesAtOnce,
}

/// After "go", `left` refuses the server until its "window" runs out. The server asks again on "retry".
fn rate_limited(flaw: Flaw) -> Toy {
    const REFUSED: u8 = 1;
    let toy = Toy::new(1, (1, 0), move |id, event, step| match event {
        Event::Local("go") => {
            step.node.value = 1;
            send(step, PCE, REFUSED);
        }
        Event::Local(timer) => {
            step.node.value = 0;
            if *timer == "retry" {
                send(step, LEFT, 0);
            }
        }
        Event::Received { .. } if id == LEFT && step.node.value == 1 => send(step, PCE, REFUSED),
        Event::Received { .. } if id == LEFT && flaw == Flaw::AlwaysRefuses => {
            send(step, PCE, REFUSED)
        }
        Event::Received { .. } if id == LEFT => {}
        Event::Received { .. } if flaw == Flaw::RetriesAtOnce => send(step, LEFT, 0),
        Event::Received { .. } => step.node.value = 1,
        _ => {}
    });
    Toy {
        restless: Some(1),
        offers: Box::new(|id, node| match (id, node.value) {
            (LEFT, 0) => vec![("go", Cost::Operation)],
            (LEFT, _) => vec![("window", Cost::Due)],
            (_, 0) => vec![],
            _ => vec![("retry", Cost::Due)],
        }),
        ..toy
    }
}

#[test]
fn a_retry_that_waits_for_another_timer_settles() {
    let outcome = agreed(&System::new(rate_limited(Flaw::None)));
    assert_eq!(outcome.verdict(SETTLES), Some(&Verdict::Holds));

    let system = System::new(Toy {
        prelude: Some(vec![(LEFT, "go")]),
        ..rate_limited(Flaw::None)
    });
    assert!(system.is_set_up());
}

#[test]
fn a_retry_that_outlasts_every_timer_is_endless() {
    let system = System::new(rate_limited(Flaw::AlwaysRefuses));
    let outcome = agreed(&system);
    assert_eq!(
        story(&system, &outcome, SETTLES)[0],
        ["left: go", "left: window"]
    );
    assert_eq!(
        replayed(&system, &outcome),
        [SERVER_READS, "server: retry", LEFT_READS]
    );
}

#[test]
fn a_timer_that_each_round_starts_again_need_not_run_out() {
    let system = System::new(Toy {
        restarted_by_messages: &["window"],
        ..rate_limited(Flaw::None)
    });
    assert_eq!(replayed(&system, &agreed(&system)).len(), 3);
}

#[test]
fn a_storm_counts_even_if_a_timer_would_end_it() {
    let system = System::new(rate_limited(Flaw::RetriesAtOnce));
    assert_eq!(
        replayed(&system, &agreed(&system)),
        [SERVER_READS, LEFT_READS]
    );
}

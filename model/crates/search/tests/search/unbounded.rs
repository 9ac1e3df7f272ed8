//! Searches with no budget, on toy protocols.

use pcep_search::network::{Cost, Event, NodeId, System};
use pcep_search::{Engine, Options, Verdict};

use crate::agreement::{assert_agrees, way};
use crate::engines::{agreed, story};
use crate::toys::{LEFT, Node, PCE, Toy, ToyEvent, ToyStep, dice, send};

/// `left` counts the requests that it has sent and the server has yet to answer.
fn requests(in_flight: u8) -> System<Toy> {
    let mut toy = Toy::new(1, (0, 0), |id, event, step| match event {
        Event::Local(_) => {
            step.node.value += 1;
            send(step, PCE, 0);
        }
        Event::Received { .. } if id == PCE => send(step, LEFT, 0),
        Event::Received { .. } => step.node.value -= 1,
        _ => {}
    });
    toy.peerings[0].may_fail = false;
    System::new(Toy {
        in_flight: Some(in_flight),
        bad_node: Box::new(|nodes| nodes[0].value == 3),
        ..toy
    })
}

#[test]
fn the_environment_waits_while_so_many_messages_are_on_their_way() {
    let search = |system: &_| pcep_search::run(system, &Options::default());
    let patient = search(&requests(2));
    assert!(patient.is_complete());
    assert_eq!(patient.verdict("node"), Some(&Verdict::Holds));
    let system = requests(3);
    assert_eq!(story(&system, &search(&system), "node")[0], ["left: go"; 3]);
}

#[test]
fn a_history_may_be_longer_than_any_budget() {
    let mut toy = Toy::new(1, (0, 0), |_, event, step| {
        step.node.value += u8::from(matches!(event, Event::Local(_)) && step.node.value < 200);
    });
    toy.peerings[0].may_fail = false;
    let system = System::new(Toy {
        in_flight: Some(1),
        bad_quiet: Box::new(|nodes| nodes[1].value == 200),
        ..toy
    });
    assert_eq!(story(&system, &agreed(&system), "quiet")[0].len(), 200);
}

/// A small protocol in which each step is a witness with a chance of one in 40, so that a lost step shows.
fn arbitrary(seed: u64) -> Toy {
    let react = move |id: NodeId, event: &ToyEvent, step: &mut ToyStep| {
        let mut roll = dice((seed, id, step.node.value, event));
        let peer = if id == PCE { NodeId(1 + roll(2)) } else { PCE };
        let size = match event {
            Event::Local("go") => 3,
            Event::Received { bytes, .. } => bytes[0],
            _ => 0,
        };
        step.node.value = if roll(2) == 0 {
            roll(4)
        } else {
            step.node.value
        };
        if size > 0 {
            (0..[0, 1, 1, 1, 2][usize::from(roll(5))])
                .for_each(|_| send(step, peer, roll(size.into())));
        }
        step.crashed = *event == Event::Local("crash");
        step.witnessed = if roll(40) == 0 { 8 } else { 0 };
    };
    let mut toy = Toy::new(2, (0, 0), react);
    let mut roll = dice(seed);
    (toy.peerings.iter_mut()).for_each(|link| link.may_fail = roll(4) == 0);
    let rare = move |nodes: &[&Node], sides| dice((seed, nodes))(sides) == 0;
    Toy {
        in_flight: Some(1 + roll(2)),
        offers: Box::new(move |id, node| {
            let (mut here, mut now) = (dice((seed, id)), dice((seed, id, node)));
            let offers = [
                (here(3) > 0 && now(3) > 0).then_some(("go", Cost::Operation)),
                (here(3) == 0 && now(2) == 0).then_some(("crash", Cost::Fault)),
            ];
            offers.into_iter().flatten().collect()
        }),
        bad_node: Box::new(move |nodes| rare(nodes, 6)),
        bad_clients: Box::new(move |nodes| rare(nodes, 10)),
        bad_quiet: Box::new(move |nodes| rare(nodes, 30)),
        ..toy
    }
}

#[test]
fn the_impatient_pass_misses_nothing_of_arbitrary_protocols() {
    let mut cut_short = 0;
    for seed in 0..300 {
        let system = System::new(arbitrary(seed));
        let exact = Options {
            max_states: Some(20_000),
            ..way(Engine::Fast, false, 1)
        };
        let baseline = pcep_search::run(&system, &exact);
        if !baseline.is_complete() {
            continue;
        }
        let what = format!("seed {seed}");
        if baseline.states < 2_000 {
            assert_agrees(&system, &way(Engine::Plain, false, 1), &baseline, &what);
        }
        let reduced = pcep_search::run(&system, &way(Engine::Fast, true, 1));
        cut_short += u32::from(reduced.transitions != baseline.transitions);
        assert_agrees(&system, &way(Engine::Fast, true, 2), &baseline, &what);
    }
    assert!(cut_short >= 50, "{cut_short}");
}

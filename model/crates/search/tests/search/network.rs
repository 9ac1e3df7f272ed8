//! The links between nodes: what is delivered, lost and noticed.

use pcep_search::network::{Cost, Event, NodeId, StateOf, System};

use crate::toys::{LEFT, PCE, Toy, ToyEvent, ToyStep, send};

/// A local event sends 1 and 2 to the PCE, and may then close or crash. Receivers keep a log.
fn chatter(id: NodeId, event: &ToyEvent, step: &mut ToyStep) {
    match event {
        Event::Local(what) => {
            let peer = if id == PCE { LEFT } else { PCE };
            send(step, peer, 1);
            send(step, peer, 2);
            step.closed.extend((*what == "close").then_some(peer));
            step.crashed = *what == "crash";
            step.rules.push(7);
        }
        Event::Received { bytes, .. } => step.node.log.push(bytes[0]),
        _ => {}
    }
}

fn system(budget: (u8, u8)) -> System<Toy> {
    System::new(Toy {
        offers: Box::new(|_, _| {
            ["go", "close", "crash"]
                .map(|what| (what, Cost::Operation))
                .into()
        }),
        refusals: &["refusal"],
        ..Toy::new(1, budget, chatter)
    })
}

fn after(system: &System<Toy>, actions: &[&str]) -> StateOf<Toy> {
    actions.iter().fold(system.start().clone(), |state, words| {
        let action = system.find(&state, words).expect(words);
        system.execute(&state, &action).unwrap().after
    })
}

fn enabled(system: &System<Toy>, actions: &[&str]) -> Vec<String> {
    let enabled = system.enabled(&after(system, actions));
    enabled
        .iter()
        .map(|a| system.words(a).to_string())
        .collect()
}

const READ: &str = "server: receive from left";
const NOTICE: &str = "server: notice that left is gone";
const FAIL: &str = "left: lose the connection to server";
const CONNECT: &str = "left: connect to server";
const ACCEPT: &str = "server: accept left";

#[test]
fn messages_arrive_in_order_and_then_all_is_quiet() {
    let system = system((1, 0));
    assert!(!system.is_quiet(&after(&system, &["left: go", READ])));
    let state = after(&system, &["left: go", READ, READ]);
    assert_eq!(state.nodes[0].log, [1, 2]);
    assert!(system.is_quiet(&state));
    assert_eq!(system.enabled(&state), []);
}

#[test]
fn after_a_failure_the_other_end_reads_any_prefix() {
    let system = system((1, 1));
    assert_eq!(enabled(&system, &["left: go", FAIL]), [READ, NOTICE]);
    assert_eq!(enabled(&system, &["left: go", FAIL, READ]), [READ, NOTICE]);
    assert_eq!(
        enabled(&system, &["left: go", FAIL, READ, NOTICE]),
        [CONNECT]
    );
    let state = after(&system, &["left: go", FAIL, READ, NOTICE, CONNECT, ACCEPT]);
    assert_eq!(state.nodes[0].log, [1]);
    assert!(system.is_quiet(&state));
}

#[test]
fn what_is_sent_to_a_closed_end_is_lost_without_trace() {
    let system = system((1, 1));
    let early = after(&system, &["server: go", FAIL]);
    assert_eq!(early, after(&system, &[FAIL, "server: go"]));
    assert!(early.ends.iter().all(|end| end.inbox().is_empty()));
}

#[test]
fn an_orderly_close_is_noticed_only_after_the_last_message() {
    let system = system((1, 0));
    assert_eq!(enabled(&system, &["left: close"]), [READ]);
    assert_eq!(enabled(&system, &["left: close", READ]), [READ]);
    assert_eq!(enabled(&system, &["left: close", READ, READ]), [NOTICE]);
}

#[test]
fn a_crash_breaks_the_links_of_the_node() {
    assert_eq!(enabled(&system((1, 0)), &["left: crash"]), [READ, NOTICE]);
}

#[test]
fn a_refusal_costs_a_fault_and_must_fit_the_message() {
    let refuse = "left: receive from server with refusal".to_owned();
    let second = ["server: go", "left: receive from server"];
    assert!(!enabled(&system((1, 1)), &["server: go"]).contains(&refuse));
    assert!(enabled(&system((1, 1)), &second).contains(&refuse));
    assert!(!enabled(&system((1, 0)), &second).contains(&refuse));
    let state = after(&system((1, 1)), &[second[0], second[1], &refuse]);
    assert_eq!(state.budget.faults, 0);
}

#[test]
fn sessions_are_numbered_only_on_request() {
    let toy = Toy::new(1, (0, 1), |_, event, step| {
        if let Event::Connected { session_id, .. } = event {
            step.node.log.push(*session_id);
        }
    });
    let system = System::new(toy);
    for (system, ids) in [(system.with_numbered_sessions(), [0, 1]), (system, [0, 0])] {
        let state = after(&system, &[FAIL, NOTICE, CONNECT, ACCEPT]);
        assert!(state.nodes.iter().all(|node| node.log == ids));
    }
}

#[test]
fn the_prelude_is_free_and_keeps_its_steps() {
    let system = System::new(Toy {
        prelude: Some(vec![(LEFT, "go")]),
        ..Toy::new(1, (0, 0), chatter)
    });
    let words = (system.prelude().iter()).map(|step| system.words(&step.action).to_string());
    assert_eq!(
        Vec::from_iter(words),
        [CONNECT, ACCEPT, "left: go", READ, READ]
    );
    assert_eq!(system.start().nodes[0].log, [1, 2]);
    assert!(
        pcep_search::run(&system, &Default::default())
            .rules
            .contains(&7)
    );
}

#[test]
fn a_prelude_that_never_settles_is_noticed() {
    let system = System::new(Toy::new(1, (0, 0), |_, event, step| {
        step.closed
            .extend(matches!(event, Event::Connected { peer: LEFT, .. }).then_some(LEFT));
    }));
    assert!(!system.is_set_up() && system.prelude().is_empty());
    assert_eq!(enabled(&system, &[]), [CONNECT]);
}

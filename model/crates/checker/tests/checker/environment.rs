//! What the environment may do: forbidden commands, a slow data plane, and LSPs that go down.

use pcep_checker::scenario::Scenario;
use pcep_checker::system::World;
use pcep_checker::system::deed::Deed;
use pcep_proto::pcc::Refusal;
use pcep_proto::speaker::{LspEvent, Notice, Output, Reason};
use pcep_search::network::{Actors, Cost, Event, Kind, NodeId, System};
use pcep_search::{Options, Verdict};

const PCE: NodeId = NodeId(0);
const INGRESS: NodeId = NodeId(1);

/// One LSP with this start, and some more lines of TOML.
fn system(start: &str, more: &str) -> System<World> {
    let text = format!(
        "name = 'awkward'\nextends = 'segment-pce'\nwitnesses = []\n\
         bounds = {{ lsps = 1, segments = 1, operations = 2, faults = 2 }}\n\
         lsps = [{{ name = 'blue', ingress = 'ingress', egress = 'egress', path = 'direct', start = '{start}' }}]\n\
         {more}"
    );
    System::new(World::new(&Scenario::parse("awkward.toml", &text).unwrap()))
}

#[track_caller]
fn assert_holds(system: &System<World>) {
    for (name, verdict) in pcep_search::run(system, &Options::default()).properties {
        assert!(matches!(verdict, Verdict::Holds), "{name}");
    }
}

/// The command must be offered in the starting state and change nothing. Gives what the operator is told.
#[track_caller]
fn refusal(start: &str, at: NodeId, words: &str) -> Reason {
    let system = system(
        start,
        "nodes.pce.operations = ['create', 'update', 'delete', 'return', 'take-over', 'segment', 'withdraw']\n\
         nodes.ingress.operations = ['create', 'delete', 'revoke', 'compute']",
    );
    let before = &*system.start().nodes[at.index()];
    let mut offers = system.actors().offers(at, before).into_iter();
    let (deed, _) = (offers.find(|(deed, _)| deed.to_string() == words)).expect("it is offered");
    let event: Event<Deed, Refusal> = Event::Local(deed);
    let done = system.actors().execute(at, before, &event).unwrap();
    assert_eq!(done.node, *before);
    match done.outputs.items[..] {
        [
            Output::Notice(Notice::Lsp {
                event: LspEvent::Failed(_, reason),
                ..
            }),
        ] => reason,
        _ => panic!("{:?}", done.outputs.items),
    }
}

#[test]
fn forbidden_commands_are_tried_and_refused() {
    use Reason::*;
    for (start, at, words, reason) in [
        ("initiated", INGRESS, "revoke ingress/blue", Initiated),
        ("initiated", INGRESS, "delete ingress/blue", Initiated),
        ("initiated", INGRESS, "create ingress/blue", NameInUse),
        ("delegated", INGRESS, "compute ingress/blue 1", Delegated),
        ("absent", INGRESS, "delete ingress/blue", UnknownLsp),
        ("local", PCE, "update ingress/blue detour", NotDelegated),
        ("local", PCE, "segment ingress/blue", NotDelegated),
        ("local", PCE, "withdraw ingress/blue", NotDelegated),
        ("local", PCE, "create ingress/blue", NameInUse),
        ("delegated", PCE, "delete ingress/blue", NotInitiated),
        ("delegated", PCE, "take-over ingress/blue", NotInitiated),
        ("initiated", PCE, "create ingress/blue", NameInUse),
        ("absent", PCE, "return ingress/blue", UnknownLsp),
    ] {
        assert_eq!(refusal(start, at, words), reason, "{words} when {start}");
    }
}

/// Takes these local steps, each followed by all deliveries. Gives the ingress's offers other than commands.
fn offers_after(system: &System<World>, steps: &[&str]) -> (Vec<(String, Cost)>, bool) {
    let mut state = system.start().clone();
    for words in steps {
        let mut wanted = Some(*words);
        while let Some(action) = system
            .candidates(&state)
            .into_iter()
            .find(|it| match &it.kind {
                Kind::Local(deed, _) => Some(deed.to_string().as_str()) == wanted,
                Kind::Deliver(_, None) => wanted.is_none(),
                _ => false,
            })
        {
            state = system.execute(&state, &action).unwrap().after;
            wanted = None;
        }
        assert_eq!(wanted, None, "it is not offered");
    }
    let node = &*state.nodes[INGRESS.index()];
    let offers = system.actors().offers(INGRESS, node).into_iter();
    let offers = offers.map(|(deed, cost)| (deed.to_string(), cost));
    (offers.collect(), system.is_quiet(&state))
}

#[test]
fn an_installation_is_due_and_fails_only_in_the_ways_that_suit_it() {
    let system = system(
        "delegated",
        "nodes.ingress = { operations = [], faults = ['refuse-segment', 'refuse-path'], settings.data-plane = 'slow' }",
    );
    let pending = |failure: &str| {
        let failure = (format!("install blue with {failure}"), Cost::Fault);
        (vec![("install blue".to_owned(), Cost::Due), failure], false)
    };
    let (update, segment) = ("update ingress/blue detour", "segment ingress/blue");
    assert_eq!(offers_after(&system, &[update]), pending("refuse-path"));
    assert_eq!(offers_after(&system, &[segment]), pending("refuse-segment"));
    assert_eq!(
        offers_after(&system, &[update, "install blue"]),
        (vec![], true)
    );
}

#[test]
fn an_lsp_may_stay_down_while_all_is_quiet_or_come_back() {
    let system = system(
        "initiated",
        "nodes.ingress = { operations = [], faults = ['lsp-down'] }",
    );
    let only = |words: &str, cost| (vec![(words.to_owned(), cost)], true);
    let (down, up) = ("lsp-down blue", "lsp-up blue");
    assert_eq!(offers_after(&system, &[down]), only(up, Cost::Operation));
    assert_eq!(offers_after(&system, &[down, up]), only(down, Cost::Fault));
    assert_holds(&system);
}

#[test]
fn a_pcc_that_fails_to_synchronise_tries_again() {
    let system = system(
        "delegated",
        "start = 'down'\nnodes.ingress.faults = ['sync-error']",
    );
    assert_holds(&system);
    let rules = pcep_search::run(&system, &Options::default()).rules;
    let failed = pcep_proto::spec::rule::SYNC_PCC_FAILED;
    let place = pcep_proto::spec::rule::Rule::all().position(|rule| rule == failed);
    assert!(rules.contains(&(place.unwrap() as u16)));
}

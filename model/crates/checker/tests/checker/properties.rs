//! Every property is seen to fail, through a literal reading or a deliberately faulty speaker.

use pcep_checker::node::{Command, Quirk, Speaker, Stimulus};
use pcep_checker::property::PROPERTIES;
use pcep_checker::scenario::Scenario;
use pcep_checker::system::World;
use pcep_checker::trace::Trace;
use pcep_proto::pcc::{self, Pcc};
use pcep_proto::pce;
use pcep_proto::speaker::{
    Features, Input, LspEvent, Notice, Output, Outputs, Reason, Task, Timer,
};
use pcep_proto::wire::{Codec, Pdu, Report, SrpId};
use pcep_search::network::System;
use pcep_search::{Options, Verdict};

/// A built-in scenario with one property, few operations and some more lines of TOML.
fn variant(base: &str, property: &str, operations: u8, faults: u8, more: &str) -> Scenario {
    let text = format!(
        "name = 'faulty'\nextends = '{base}'\nproperties = ['{property}']\nwitnesses = []\n\
         bounds = {{ lsps = 2, segments = 2, operations = {operations}, faults = {faults} }}\n{more}"
    );
    Scenario::parse("faulty.toml", &text).unwrap()
}

/// The last sentence of the counterexample, or `None` if the scenario's one property holds.
fn verdict(scenario: &Scenario, world: World) -> Option<String> {
    let system = System::new(world);
    let outcome = pcep_search::run(&system, &Options::default());
    match &outcome.properties[0] {
        (_, Verdict::Holds) => None,
        (name, Verdict::Violated(found)) => {
            let text = Trace::new(scenario, &system, name, found).text();
            let last = text.trim_end().rsplit("\n\n").next().unwrap_or_default();
            Some(last.split_whitespace().collect::<Vec<_>>().join(" "))
        }
        (name, Verdict::Unknown) => panic!("the search for {name} is incomplete"),
    }
}

#[track_caller]
fn assert_says(sentence: Option<String>, expected: &str) {
    let sentence = sentence.expect("the property should be violated");
    assert!(sentence.contains(expected), "{sentence}");
}

/// The property holds with correct speakers, and fails with this fault in one of them.
#[track_caller]
fn fails_with(scenario: &Scenario, node: &str, quirk: impl Quirk + 'static, expected: &str) {
    assert_eq!(verdict(scenario, World::new(scenario)), None);
    assert_says(
        verdict(scenario, World::new(scenario).with_quirk(node, quirk)),
        expected,
    );
}

/// The property holds with the recommended choice, and fails with this one.
#[track_caller]
fn fails_under(mut scenario: Scenario, id: &str, choice: &str, expected: &str) {
    assert_eq!(verdict(&scenario, World::new(&scenario)), None);
    scenario.readings.insert(id.into(), choice.into());
    assert_says(verdict(&scenario, World::new(&scenario)), expected);
}

/// A speaker whose outputs are rewritten, or dropped if `keep` says no.
fn editing(keep: impl Fn(&mut Output) -> bool + Send + Sync) -> impl Quirk {
    move |speaker: &mut Speaker, input: Stimulus| {
        let mut outputs = speaker.handle(input);
        outputs.items.retain_mut(&keep);
        outputs
    }
}

fn sending(keep: impl Fn(&mut Pdu) -> bool + Send + Sync) -> impl Quirk {
    editing(move |output| {
        let Output::Send { message, .. } = output else {
            return true;
        };
        let mut pdu = Codec::default().parse(message).unwrap();
        let kept = keep(&mut pdu);
        *message = Codec::default().compose(&pdu);
        kept
    })
}

/// The end-of-sync marker is left alone.
fn reporting(change: impl Fn(&mut Report) + Send + Sync) -> impl Quirk {
    sending(move |pdu| {
        if let Pdu::Report(reports) = pdu {
            reports
                .iter_mut()
                .filter(|report| !report.is_end_of_sync())
                .for_each(&change);
        }
        true
    })
}

fn withholding(dropped: impl Fn(&Report) -> bool + Send + Sync) -> impl Quirk {
    sending(move |pdu| !matches!(pdu, Pdu::Report(reports) if dropped(&reports[0])))
}

/// A router without LSPs of its own that runs on other settings than the scenario gave it.
fn misconfigured(change: impl Fn(&mut pcc::Config) + Send + Sync) -> impl Quirk {
    move |speaker: &mut Speaker, input: Stimulus| {
        if let (Speaker::Pcc(pcc), Input::Connected { .. }) = (&mut *speaker, &input) {
            let mut config = pcc.config().clone();
            change(&mut config);
            *pcc = Pcc::new(config);
        }
        speaker.handle(input)
    }
}

#[test]
fn every_property_has_a_test_here() {
    let source = include_str!("properties.rs");
    for property in PROPERTIES {
        let test = format!("fn {}_fails_", property.name.replace('-', "_"));
        assert!(
            source.contains(&test),
            "{} is never seen to fail",
            property.name
        );
    }
}

#[test]
fn single_delegate_fails_when_a_router_sets_d_towards_every_pce() {
    let scenario = variant("failover", "single-delegate", 1, 0, "");
    fails_with(
        &scenario,
        "ingress",
        reporting(|report| report.lsp.delegate = true),
        "to both pce and backup",
    );
}

#[test]
fn only_delegate_controls_fails_when_a_router_takes_an_update_after_revoking() {
    let obedient = |speaker: &mut Speaker, input: Stimulus| {
        if matches!(input, Input::Received { .. }) {
            speaker.handle(Input::Command(Command::Pcc(pcc::Command::Delegate {
                name: "blue".into(),
            })));
        }
        speaker.handle(input)
    };
    let scenario = variant("delegation", "only-delegate-controls", 2, 0, "");
    fails_with(
        &scenario,
        "ingress",
        obedient,
        "has changed \"blue\" for pce, which does not hold it",
    );
}

#[test]
fn initiated_never_revoked_fails_when_a_router_clears_d_in_its_own_reports() {
    let quirk = reporting(|report| report.lsp.delegate &= report.srp_id() != SrpId::ZERO);
    fails_with(
        &variant("initiated-lifecycle", "initiated-never-revoked", 2, 0, ""),
        "ingress",
        quirk,
        "has taken back",
    );
}

#[test]
fn delegation_agreement_fails_when_a_revocation_is_not_reported() {
    let quirk =
        withholding(|report| !report.lsp.delegate && !report.lsp.sync && !report.is_end_of_sync());
    fails_with(
        &variant("delegation", "delegation-agreement", 1, 0, ""),
        "ingress",
        quirk,
        "while ingress does not",
    );
}

#[test]
fn orphan_resolved_fails_when_state_timeout_never_starts() {
    let quirk = editing(|output| {
        !matches!(
            output,
            Output::StartTimer {
                timer: Timer::State(_),
                ..
            }
        )
    });
    fails_with(
        &variant("initiated-lifecycle", "orphan-resolved", 2, 0, ""),
        "ingress",
        quirk,
        "no timer to clean it up",
    );
}

#[test]
fn orphan_resolved_fails_when_state_timeout_ends_with_redelegation_timeout() {
    let hasty = |speaker: &mut Speaker, input: Stimulus| {
        let expired = matches!(input, Input::Timer(Timer::Redelegation(_)));
        let mut outputs = speaker.handle(input);
        for output in outputs.items.clone().into_iter().filter(|_| expired) {
            if let Output::StartTimer { timer, .. } = output {
                outputs
                    .items
                    .extend(speaker.handle(Input::Timer(timer)).items);
            }
        }
        outputs
    };
    let scenario = variant(
        "failover",
        "orphan-resolved",
        0,
        1,
        "nodes.ingress.settings.redelegate = false",
    );
    fails_with(&scenario, "ingress", hasty, "before its State Timeout");
}

#[test]
fn unique_identity_fails_when_a_router_reports_two_lsps_under_one_name() {
    let quirk = reporting(|report| report.lsp.name = Some("blue".into()));
    fails_with(
        &variant("delegation", "unique-identity", 0, 0, ""),
        "ingress",
        quirk,
        "\"blue\" under PLSP-ID 2",
    );
}

#[test]
fn create_flag_stable_fails_when_a_router_sets_c_on_a_configured_lsp() {
    let quirk = reporting(|report| report.lsp.create = true);
    fails_with(
        &variant("delegation", "create-flag-stable", 0, 0, ""),
        "ingress",
        quirk,
        "though no PCE created it",
    );
}

#[test]
fn request_answered_fails_when_deleting_all_of_nothing_is_silent() {
    let scenario = variant("initiated-lifecycle", "request-answered", 1, 0, "");
    fails_under(
        scenario,
        "delete-all-reply",
        "silent",
        "no answer from ingress to SRP-ID 1",
    );
}

#[test]
fn database_agreement_fails_when_a_removal_is_not_reported() {
    let quirk = withholding(|report| report.lsp.remove);
    fails_with(
        &variant("delegation", "database-agreement", 1, 0, ""),
        "ingress",
        quirk,
        "pce still records \"blue\"",
    );
}

#[test]
fn intent_met_fails_when_a_pce_keeps_a_refusal_from_its_operator() {
    let quirk = editing(|output| {
        !matches!(
            output,
            Output::Notice(Notice::Lsp {
                event: LspEvent::Failed(..),
                ..
            })
        )
    });
    fails_with(
        &variant("initiated-lifecycle", "intent-met", 1, 1, ""),
        "pce",
        quirk,
        "was told of no failure",
    );
}

#[test]
fn intent_met_fails_when_a_pce_gives_a_reason_that_is_not_true() {
    let lazy = |speaker: &mut Speaker, input: Stimulus| {
        let Input::Command(Command::Pce(pce::Command::Update { pcc, name, .. })) = input else {
            return speaker.handle(input);
        };
        let mut outputs = Outputs::default();
        outputs.items.push(Output::Notice(Notice::Lsp {
            ingress: pcc,
            name,
            event: LspEvent::Failed(Task::Update, Reason::TooDeep),
        }));
        outputs
    };
    let scenario = variant("segment-ingress", "intent-met", 1, 0, "");
    fails_with(&scenario, "pce", lazy, "exceed the MSD, which is not so");
}

#[test]
fn intent_met_fails_when_a_pce_ignores_a_withdrawal() {
    let deaf = |speaker: &mut Speaker, input: Stimulus| match input {
        Input::Command(Command::Pce(pce::Command::Withdraw { .. })) => Outputs::default(),
        _ => speaker.handle(input),
    };
    let scenario = variant("segment-pce", "intent-met", 2, 0, "");
    fails_with(&scenario, "pce", deaf, "the segment that was withdrawn");
}

#[test]
fn intent_met_fails_when_a_restart_loses_a_configured_lsp() {
    let forgetful = |speaker: &mut Speaker, input: Stimulus| {
        if let (Speaker::Pcc(pcc), Input::Restarted) = (&mut *speaker, &input) {
            *pcc = Pcc::new(pcc.config().clone());
        }
        speaker.handle(input)
    };
    let scenario = variant("failover", "intent-met", 0, 1, "");
    fails_with(&scenario, "ingress", forgetful, "its operator configured");
}

#[test]
fn notices_true_fails_when_a_router_says_nothing_of_a_new_path() {
    let quirk = editing(|output| {
        !matches!(
            output,
            Output::Notice(Notice::Lsp {
                event: LspEvent::Rerouted,
                ..
            })
        )
    });
    let scenario = variant("segment-ingress", "notices-true", 1, 0, "");
    fails_with(&scenario, "ingress", quirk, "is not what happened to");
}

#[test]
fn no_spurious_error_fails_when_an_egress_refuses_a_value_that_is_free() {
    let stingy = |speaker: &mut Speaker, input: Stimulus| {
        let refuse = |refusal| Input::Command(Command::Pcc(pcc::Command::RefuseNext(refusal)));
        speaker.handle(refuse(Some(pcc::Refusal::Segment)));
        let outputs = speaker.handle(input);
        speaker.handle(refuse(None));
        outputs
    };
    let scenario = variant("segment-ingress", "no-spurious-error", 1, 0, "");
    fails_with(&scenario, "egress", stingy, "egress has sent error");
}

#[test]
fn rollback_restores_fails_when_a_refused_change_takes_the_earlier_value_too() {
    let clumsy = |speaker: &mut Speaker, input: Stimulus| {
        let refuses = matches!(speaker, Speaker::Pcc(pcc) if pcc.pending_refusal().is_some());
        let mut outputs = speaker.handle(input);
        if refuses {
            let withdraw = pcc::Command::Withdraw {
                name: "blue".into(),
            };
            let more = speaker.handle(Input::Command(Command::Pcc(withdraw)));
            outputs.items.extend(more.items);
        }
        outputs
    };
    let scenario = variant("segment-rollback", "rollback-restores", 2, 1, "");
    fails_with(
        &scenario,
        "ingress",
        clumsy,
        "changed a segment all the same",
    );
}

#[test]
fn segment_agreement_fails_though_an_earlier_segment_was_withdrawn() {
    let only_after_a_withdrawal = "nodes.pce.operations = ['segment']
        nodes.ingress.operations = ['withdraw', 'report']
        lsps = [{ name = 'blue', ingress = 'ingress', egress = 'egress', path = 'direct', start = 'delegated', segment = true }]";
    let scenario = variant(
        "segment-pce",
        "segment-agreement",
        3,
        0,
        only_after_a_withdrawal,
    );
    fails_under(
        scenario,
        "crossing-report",
        "withdrawal",
        "though nobody withdrew it",
    );
}

#[test]
fn limit_respected_fails_when_a_router_ignores_its_limit() {
    let quirk = misconfigured(|config| config.max_initiated = 10);
    fails_with(
        &variant("initiated-lifecycle", "limit-respected", 2, 0, ""),
        "ingress",
        quirk,
        "its limit is 1",
    );
}

#[test]
fn no_spurious_error_fails_when_a_pce_objects_to_the_end_of_its_own_return() {
    let scenario = variant("initiated-lifecycle", "no-spurious-error", 2, 0, "");
    fails_under(
        scenario,
        "revocation-error",
        "gives-up-on-report",
        "error 19/7",
    );
}

#[test]
fn setup_type_agreement_fails_when_reports_lack_the_tlv() {
    let quirk = reporting(|report| report.srp.iter_mut().for_each(|srp| srp.setup_type = None));
    fails_with(
        &variant("delegation", "setup-type-agreement", 0, 0, ""),
        "ingress",
        quirk,
        "is SR at ingress, and RSVP-TE at pce",
    );
}

#[test]
fn within_msd_fails_when_nobody_counts_a_segment_added_later() {
    let scenario = variant(
        "segment-ingress",
        "within-msd",
        1,
        0,
        "nodes.ingress.settings.msd = 1",
    );
    fails_under(
        scenario,
        "segment-and-msd",
        "when-computing",
        "imposes 2 SIDs",
    );
}

#[test]
fn capability_respected_fails_when_a_router_announces_what_it_lacks() {
    let quirk = misconfigured(|config| config.session.features = Features::default());
    let more = "nodes.ingress.settings.capabilities = ['stateful', 'update', 'sr']";
    fails_with(
        &variant("initiated-lifecycle", "capability-respected", 1, 0, more),
        "ingress",
        quirk,
        "needs initiate",
    );
}

#[test]
fn segment_unique_fails_when_two_egresses_draw_global_values_from_one_range() {
    let both_ways = "lsps = [
        { name = 'blue', ingress = 'ingress', egress = 'egress', path = 'direct', start = 'delegated', segment = true },
        { name = 'green', ingress = 'egress', egress = 'ingress', path = 'direct', start = 'delegated', segment = true },
    ]";
    let local = variant("segment-ingress", "segment-unique", 0, 0, both_ways);
    assert_eq!(verdict(&local, World::new(&local)), None);
    let global = variant(
        "segment-ingress",
        "segment-unique",
        0,
        0,
        &format!(
            "{both_ways}\nnodes.egress.settings.scope = 'global'\nreadings.global-segment = 'by-policy'"
        ),
    );
    assert_says(verdict(&global, World::new(&global)), "1000 is bound to");
}

#[test]
fn segment_attribution_fails_when_a_change_frees_the_old_value_early() {
    let scenario = variant(
        "segment-ingress",
        "segment-attribution",
        3,
        0,
        "nodes.pce.operations = []",
    );
    fails_under(
        scenario,
        "modify-frees-early",
        "literal",
        "counts that traffic as",
    );
}

#[test]
fn segment_bound_fails_when_a_change_frees_the_old_value_though_nobody_reuses_it() {
    let mut scenario = variant("segment-pce", "segment-bound", 2, 0, "");
    scenario.bounds.lsps = 1;
    fails_under(
        scenario,
        "modify-frees-early",
        "in-place",
        "but egress has no such binding",
    );
}

#[test]
fn segment_bound_excuses_a_value_that_an_egress_lost_with_its_session() {
    let mut scenario = variant("segment-failover", "segment-bound", 0, 1, "");
    scenario.choose(None, "egress-state-timeout", "accept-loss");
    assert_eq!(verdict(&scenario, World::new(&scenario)), None);
}

#[test]
fn segment_agreement_fails_when_a_crossing_report_is_taken_for_a_withdrawal() {
    let scenario = variant("segment-pce", "segment-agreement", 2, 0, "");
    fails_under(
        scenario,
        "crossing-report",
        "withdrawal",
        "though nobody withdrew it",
    );
}

#[test]
fn segment_agreement_fails_when_state_timeout_takes_the_entry() {
    let scenario = variant("segment-failover", "segment-agreement", 0, 1, "");
    fails_under(
        scenario,
        "egress-state-timeout",
        "accept-loss",
        "but egress has no such binding",
    );
}

#[test]
fn segment_no_leak_fails_when_the_lsp_goes_during_the_allocation() {
    let scenario = variant("segment-ingress", "segment-no-leak", 2, 0, "");
    fails_under(
        scenario,
        "delete-during-allocation",
        "forget",
        "which does not exist",
    );
}

#[test]
fn rollback_restores_fails_when_there_is_no_earlier_value() {
    let scenario = variant("segment-rollback", "rollback-restores", 1, 1, "");
    fails_under(
        scenario,
        "rollback-without-previous",
        "keep",
        "no segment at ingress, and segment 1000 at egress",
    );
}

#[test]
fn segment_request_answered_fails_when_the_ingress_is_not_told_of_a_refusal() {
    let scenario = variant("segment-rollback", "segment-request-answered", 1, 1, "");
    fails_under(
        scenario,
        "egress-refusal-unreported",
        "silent",
        "neither a segment nor an error",
    );
}

#[test]
fn egress_never_signals_fails_when_the_request_does_not_say_who_the_egress_is() {
    let quirk = sending(|pdu| {
        if let Pdu::Initiate(requests) = pdu {
            requests
                .iter_mut()
                .for_each(|request| request.end_points = None);
        }
        true
    });
    fails_with(
        &variant("segment-ingress", "egress-never-signals", 1, 0, ""),
        "pce",
        quirk,
        "only asked for a segment",
    );
}

#[test]
fn settles_fails_with_a_loop_when_a_pce_closes_every_session_that_synchronises() {
    let touchy = |speaker: &mut Speaker, input: Stimulus| {
        let mut outputs = speaker.handle(input);
        if let Some(Output::Notice(Notice::Synchronised(peer))) = outputs.items.last().cloned() {
            outputs
                .items
                .extend(speaker.handle(Input::Close { peer }).items);
        }
        outputs
    };
    let scenario = variant("delegation", "settles", 0, 0, "");
    let outcome = pcep_search::run(
        &System::new(World::new(&scenario).with_quirk("pce", touchy)),
        &Options::default(),
    );
    assert!(
        matches!(&outcome.properties[0].1, Verdict::Violated(found) if !found.cycle.is_empty())
    );
}

#[test]
fn settles_fails_with_a_deadlock_when_synchronisation_never_ends() {
    let scenario = variant("delegation", "settles", 0, 0, "");
    let system = System::new(
        World::new(&scenario).with_quirk("ingress", withholding(Report::is_end_of_sync)),
    );
    let outcome = pcep_search::run(&system, &Options::default());
    assert!(matches!(&outcome.properties[0].1, Verdict::Violated(found) if found.cycle.is_empty()));
}

//! RFC 8231 §5.8.3 and §6.2: GOING-UP answers a request, and the outcome comes later.

use pcep_proto::pcc::{DataPlane, Refusal};
use pcep_proto::wire::{LspIdentifiers, Operational};

use super::*;

const GOING_UP: u32 = 0x040;
const FAILED_UPDATE: LspEvent = LspEvent::Failed(Task::Update, Reason::DataPlane);

fn finish(net: &mut Net, name: &str, refusal: Option<Refusal>) -> Step {
    let name = name.into();
    net.tell_pcc(INGRESS, pcc::Command::Installed { name, refusal })
}

fn slow_with(features: Features) -> Net {
    let mut net = running_with(
        |_| {},
        |pcc| (pcc.data_plane, pcc.session.features) = (DataPlane::Slow, features),
    );
    finish(&mut net, "made", None);
    net.settle();
    net
}

fn slow() -> Net {
    slow_with(Features::default())
}

fn without_segments() -> Features {
    Features::default() - Features::MPLS_SEGMENT - Features::SRV6_SEGMENT
}

/// "lent" uses 1000, and the data plane is installing 1001 in its place.
fn changing_value() -> Net {
    let mut net = slow();
    net.tell_pce(order_segment("lent", label(1000)));
    net.settle();
    finish(&mut net, "lent", None);
    net.settle();
    net.tell_pce(order_segment("lent", label(1001)));
    net.settle();
    net
}

fn move_to(net: &mut Net, depth: u32) -> Step {
    net.tell_pce(order_route("lent", route(Dialect::Rfc, depth)));
    net.settle()
}

/// The SRP-ID, LSP ID, state, R flag, number of hops and LSP error code of each report.
fn reports(step: &Step) -> Vec<(u32, u16, Operational, bool, usize, Option<u32>)> {
    let all = step.sent.iter().flat_map(|(_, pdu)| match pdu {
        Pdu::Report(reports) => &reports[..],
        _ => &[],
    });
    all.map(|it| {
        let Some(LspIdentifiers::V4(ids)) = it.lsp.identifiers else {
            panic!("no identifiers");
        };
        let (hops, lsp) = (it.ero.as_ref().unwrap().subobjects.len(), &it.lsp);
        let id = it.srp_id().get();
        (
            id,
            ids.lsp_id,
            lsp.operational,
            lsp.remove,
            hops,
            lsp.error_code,
        )
    })
    .collect()
}

fn bound(net: &Net) -> Vec<SegmentValue> {
    let mut values: Vec<_> = net.egress.bindings().map(|it| it.segment.value).collect();
    values.sort();
    values
}

/// The number of hops and the Path Segment of "lent", on which the ingress and the PCE must agree.
#[track_caller]
fn in_force(net: &Net) -> (usize, Option<SegmentValue>) {
    let (_, own) = net.ingress.lsp(&"lent".into()).unwrap();
    let (_, record) = net.pce.lsp(INGRESS, &"lent".into()).unwrap();
    assert_eq!((&own.route, own.segment), (&record.route, record.segment));
    (
        own.route.ero().subobjects.len(),
        own.segment.map(|it| it.value),
    )
}

#[test]
fn a_reroute_makes_the_new_path_before_it_breaks_the_old() {
    let mut net = slow();
    let begun = move_to(&mut net, 3);
    assert_eq!(
        reports(&begun),
        [(2, 1, Operational::GOING_UP, false, 2, None)]
    );
    assert_eq!(in_force(&net), (2, None));
    let done = finish(&mut net, "lent", None);
    done.cites(rule::EACH_PATH_REPORTED);
    assert_eq!(
        reports(&done),
        [
            (0, 2, Operational::UP, false, 3, None),
            (0, 1, Operational::DOWN, true, 2, None)
        ]
    );
    assert_eq!(net.settle().says("").events(), [LspEvent::Rerouted]);
    assert_eq!(in_force(&net), (3, None));
}

#[test]
fn a_late_failure_keeps_the_old_path_and_is_told_to_the_operator() {
    let mut net = slow();
    move_to(&mut net, 3);
    let failed = finish(&mut net, "lent", Some(Refusal::Signalling));
    assert_eq!(
        reports(&failed),
        [(0, 1, Operational::UP, false, 2, Some(8))]
    );
    assert_eq!(net.settle().says("").events(), [FAILED_UPDATE]);
    assert_eq!(in_force(&net), (2, None));
}

#[test]
fn both_values_stay_bound_until_the_outcome() {
    for (refusal, kept) in [(None, 1001), (Some(Refusal::Segment), 1000)] {
        let mut net = changing_value();
        assert_eq!(bound(&net), [label(1000), label(1001)]);
        assert_eq!(in_force(&net), (2, Some(label(1000))));
        finish(&mut net, "lent", refusal);
        let failure = LspEvent::Failed(Task::Segment, Reason::DataPlane);
        assert_eq!(net.settle().events().contains(&failure), refusal.is_some());
        assert_eq!(bound(&net), [label(kept)]);
        assert_eq!(in_force(&net), (2, Some(label(kept))));
    }
}

#[test]
fn a_value_that_is_being_installed_goes_to_no_other_lsp_after_restarts() {
    let mut net = changing_value();
    net.input(PCE, Input::Restarted);
    net.input(EGRESS, Input::Restarted);
    net.connect(INGRESS);
    net.settle();
    net.connect(EGRESS);
    net.tell_pce(order_lsp(
        "new",
        route(Dialect::Rfc, 2),
        Some(SegmentValue::ANY_MPLS),
    ));
    net.settle();
    assert_eq!(bound(&net), [label(1000)]);
    finish(&mut net, "lent", None);
    net.settle();
    let holder = net
        .egress
        .bindings()
        .find(|it| it.segment.value == label(1001));
    assert_eq!(holder.unwrap().name, "lent@192.0.2.2#2".into());
    assert!(net.ingress.lsp(&"new".into()).is_some());
}

#[test]
fn a_revocation_abandons_what_is_being_installed() {
    let mut net = changing_value();
    let name = "lent".into();
    net.tell_pcc(INGRESS, pcc::Command::Revoke { name });
    let failure = LspEvent::Failed(Task::Segment, Reason::NotDelegated);
    assert!(net.settle().events().contains(&failure));
    finish(&mut net, "lent", None).says("");
    assert_eq!(bound(&net), [label(1000)]);
}

#[test]
fn a_reroute_that_is_under_way_does_not_bring_a_withdrawn_value_back() {
    let mut net = changing_value();
    finish(&mut net, "lent", None);
    move_to(&mut net, 3);
    let name = "lent".into();
    net.tell_pcc(INGRESS, pcc::Command::Withdraw { name });
    finish(&mut net, "lent", None);
    net.settle();
    assert_eq!((in_force(&net), bound(&net)), ((3, None), vec![]));
}

#[test]
fn a_creation_that_fails_late_is_removed_with_its_segment() {
    let mut net = slow();
    net.tell_pce(order_lsp("new", route(Dialect::Rfc, 2), Some(label(1000))));
    net.settle();
    assert_eq!(bound(&net), [label(1000)]);
    let failed = finish(&mut net, "new", Some(Refusal::Internal));
    assert_eq!(
        reports(&failed),
        [(0, 1, Operational::DOWN, true, 2, Some(5))]
    );
    let failure = LspEvent::Failed(Task::Create, Reason::DataPlane);
    assert!(net.settle().events().contains(&failure));
    assert_eq!(bound(&net), []);
}

#[test]
fn an_lsp_that_never_comes_up_can_be_deleted() {
    let mut net = slow();
    net.tell_pce(order_lsp("new", route(Dialect::Rfc, 2), Some(label(1000))));
    net.settle();
    let (pcc, name) = (INGRESS, "new".into());
    net.tell_pce(pce::Command::Delete { pcc, name });
    net.settle();
    assert_eq!(
        (net.ingress.lsp(&"new".into()), bound(&net)),
        (None, vec![])
    );
}

#[test]
fn an_update_waits_for_the_one_being_signalled_and_replaces_one_that_waits() {
    let mut net = slow_with(without_segments());
    for depth in [3, 4, 1] {
        assert_eq!(
            reports(&move_to(&mut net, depth))[0].2,
            Operational::GOING_UP
        );
    }
    for depth in [3, 1] {
        finish(&mut net, "lent", None);
        assert_eq!(net.settle().says("").events(), [LspEvent::Rerouted]);
        assert_eq!(in_force(&net), (depth, None));
    }
    finish(&mut net, "lent", None).says("");
}

/// What the operator is told when these reports of "lent" follow a PCUpd for three hops, with SRP-ID 2.
fn told_after(reports: &[(u32, u8, u32, u32, Option<u32>)]) -> Vec<LspEvent> {
    let mut net = running();
    net.tell_pce(order_route("lent", route(Dialect::Rfc, 3)));
    let mut events = Vec::new();
    for &(id, lsp_id, flags, hops, error) in reports {
        let error = error.map(|code| tlv(20, &word(code))).unwrap_or_default();
        let object_of_lsp = lsp(2, D | flags, &[identifiers(lsp_id), error]);
        let bytes = message(PCRPT, &[srp(id), object_of_lsp, ero(hops)]);
        events.extend(net.feed(INGRESS, PCE, &bytes).says("").events());
    }
    events.retain(|event| *event != LspEvent::Rerouted);
    events
}

#[test]
fn the_pce_follows_a_router_that_reports_the_new_path_as_going_up() {
    let begun = (2, 2, GOING_UP, 3, None);
    let (old_path, aborted) = ((0, 1, UP, 2, None), (0, 2, R, 3, None));
    assert_eq!(
        told_after(&[begun, (0, 2, UP, 3, None), (0, 1, R, 2, None)]),
        []
    );
    assert_eq!(told_after(&[begun, aborted]), [FAILED_UPDATE]);
    let down = (0, 2, 0, 3, Some(8));
    let told = [LspEvent::WentDown, FAILED_UPDATE];
    assert_eq!(told_after(&[begun, down]), told);
    assert_eq!(told_after(&[begun, old_path, down, aborted]), told);
    assert_eq!(told_after(&[begun, old_path, aborted]), [FAILED_UPDATE]);
}

#[test]
fn a_router_that_stays_going_up_can_be_given_its_delegation_back() {
    let mut net = running_as(|session| session.features = without_segments());
    net.tell_pce(order_route("lent", route(Dialect::Rfc, 3)));
    let going_up = message(PCRPT, &[srp(2), lsp(2, D | GOING_UP, &[]), ero(3)]);
    net.feed(INGRESS, PCE, &going_up).says("");
    let (pcc, name) = (INGRESS, "lent".into());
    let step = net.tell_pce(pce::Command::Return { pcc, name });
    step.cites(rule::RETURN_DELEGATION);
}

#[test]
fn only_a_report_of_the_same_lsp_answers_a_request() {
    let mut net = running();
    net.tell_pce(order_route("lent", route(Dialect::Rfc, 3)));
    let failed = |plsp_id, flags| report(2, plsp_id, flags, &[tlv(20, &word(4))]);
    assert_eq!(net.feed(INGRESS, PCE, &failed(3, D | C | UP)).events(), []);
    let other = report(2, 9, UP, &[name("other")]);
    assert_eq!(net.feed(INGRESS, PCE, &other).events(), [LspEvent::Created]);
    assert_eq!(
        net.feed(INGRESS, PCE, &failed(2, D | UP)).events(),
        [FAILED_UPDATE]
    );
}

//! RFC 8231's reports and updates, and RFC 5440's path requests.

use pcep_proto::speaker::{Notice, Output};
use pcep_proto::wire::{LspIdentifiers, Operational};

use super::*;

#[test]
fn a_pcc_refuses_each_faulty_update() {
    let upd = |objects: &[Bytes]| message(PCUPD, objects);
    let with = |extra| upd(&[srp(9), lsp(2, D, &[]), ero(3), processed(extra)]);
    refuses(
        &running(),
        INGRESS,
        &[
            (
                rule::UPDATE_SRP_MISSING,
                upd(&[lsp(2, D, &[]), ero(3)]),
                "PCErr 6/10",
            ),
            (
                rule::UPDATE_LSP_MISSING,
                upd(&[srp(9), ero(3)]),
                "PCErr srp=9 6/8",
            ),
            (
                rule::UPDATE_ERO_MISSING,
                upd(&[srp(9), lsp(2, D, &[])]),
                "PCErr srp=9 6/9",
            ),
            (
                rule::UPDATE_UNKNOWN_LSP,
                update(9, 77, &[]),
                "PCErr srp=9 19/3",
            ),
            (
                rule::UPDATE_NEEDS_DELEGATION,
                update(9, 1, &[]),
                "PCErr srp=9 19/1",
            ),
            (
                rule::OBJECT_LENGTH,
                with(object(5, &[])),
                "PCErr srp=9 10/11",
            ),
        ],
    );
}

#[test]
fn a_notification_draws_no_answer_from_either_role() {
    for notice in [0x0101, 0x0102, 0x0201, 0x0202] {
        let notification = message(
            5,
            &[object(2, &[word(0), word(7)]), object(12, &[word(notice)])],
        );
        for node in [INGRESS, PCE] {
            answer(&running(), node, &notification).says("");
        }
    }
}

#[test]
fn p_means_nothing_in_a_stateful_message() {
    for extra in [
        object(200, &[]),
        hex("05500008 00000000"),
        object(34, &[word(32_473)]),
    ] {
        let with = |kind, id| {
            message(
                kind,
                &[srp(id), lsp(2, D, &[]), ero(3), processed(extra.clone())],
            )
        };
        answer(&running(), INGRESS, &with(PCUPD, 9)).says(r#"PCRpt srp=9 plsp=2 D "lent""#);
        answer(&running(), PCE, &with(PCRPT, 0)).says("");
    }
}

#[test]
fn a_pce_refuses_each_faulty_report() {
    let rpt = |objects: &[Bytes]| message(PCRPT, objects);
    let rsvp = rpt(&[lsp(7, 0, &[name("new")]), object(7, &[ipv4_hop()])]);
    refuses(
        &running(),
        PCE,
        &[
            (
                rule::REPORT_LSP_MISSING,
                rpt(&[srp(0), ero(2)]),
                "PCErr srp=0 6/8",
            ),
            (
                rule::REPORT_ERO_MISSING,
                rpt(&[lsp(1, 0, &[])]),
                "PCErr 6/9",
            ),
            (
                rule::LSP_IDENTIFIERS_MISSING,
                rsvp,
                "PCErr 6/11; Close 1; hang up",
            ),
            (
                rule::REPORT_NOT_PROCESSED,
                report(0, 7, 0, &[name("")]),
                "PCErr srp=0 20/1",
            ),
        ],
    );
}

#[test]
fn stateful_messages_need_their_capabilities() {
    let (update, delegation) = (update(9, 2, &[]), report(0, 7, D, &[name("new")]));
    let net = running_as(|session| session.features -= Features::STATEFUL);
    refuses(
        &net,
        INGRESS,
        &[(
            rule::UPDATE_NOT_STATEFUL,
            update.clone(),
            "PCErr srp=9 19/2; Close 1; hang up",
        )],
    );
    refuses(
        &net,
        PCE,
        &[(
            rule::REPORT_NOT_STATEFUL,
            delegation.clone(),
            "PCErr srp=0 19/5; Close 1; hang up",
        )],
    );
    let net = running_as(|session| session.features -= Features::UPDATE);
    refuses(
        &net,
        INGRESS,
        &[(rule::UPDATE_NOT_NEGOTIATED, update, "PCErr srp=9 19/1")],
    );
    refuses(
        &net,
        PCE,
        &[(rule::UPDATE_NOT_NEGOTIATED, delegation, "PCErr srp=0 19/1")],
    );
}

#[test]
fn either_end_can_fail_a_synchronisation() {
    let mut net = opening(fresh(), PCE);
    net.feed(INGRESS, PCE, &open(1, &[stateful(5), sr_capability(0, 4)]));
    net.feed(INGRESS, PCE, &keepalive());
    refuses(
        &net,
        PCE,
        &[
            (
                rule::SYNC_REPORT_REFUSED,
                report(0, 7, S, &[name("")]),
                "PCErr srp=0 20/1; Close 1; hang up",
            ),
            (
                rule::SYNC_REPORT_REFUSED,
                message(PCRPT, &[lsp(7, S, &[name("new")])]),
                "PCErr 6/9; PCErr 20/1; Close 1; hang up",
            ),
            (
                rule::SYNC_REPORT_REFUSED,
                message(PCRPT, &[ero(2)]),
                "PCErr 6/8; PCErr 20/1; Close 1; hang up",
            ),
        ],
    );

    let mut net = opening(fresh(), INGRESS);
    net.tell_pcc(INGRESS, pcc::Command::RefuseNext(Some(pcc::Refusal::Sync)));
    net.feed(PCE, INGRESS, &open(1, &[stateful(5)]));
    refuses(
        &net,
        INGRESS,
        &[(
            rule::SYNC_PCC_FAILED,
            keepalive(),
            "PCErr 20/5; Close 1; hang up",
        )],
    );
}

#[test]
fn one_lsp_past_the_limit_of_a_pce_ends_the_session() {
    let net = running_with(|pce| pce.max_lsps = 3, |_| {});
    answer(&net, PCE, &report(0, 1, 0, &[])).says("");
    let expected = "PCNtf resource limit exceeded; Close 1; hang up";
    refuses(
        &net,
        PCE,
        &[(
            rule::REPORT_LIMIT_REACHED,
            report(0, 7, 0, &[name("new")]),
            expected,
        )],
    );
}

#[test]
fn a_pce_declines_a_delegation_with_an_empty_update() {
    let mut net = running_with(|pce| pce.decline_delegations = true, |_| {});
    assert_eq!(
        net.ingress.lsp(&"lent".into()).unwrap().1.control,
        pcc::Control::Local
    );
    let step = net.feed(INGRESS, PCE, &report(0, 1, D, &[]));
    assert_eq!(
        step.cites(rule::DELEGATION_DECLINED).bytes,
        [give_back(3, 1)]
    );
}

#[test]
fn only_the_first_report_after_an_update_has_its_srp_id() {
    let mut net = running();
    net.feed(PCE, INGRESS, &update(9, 2, &[]))
        .says(r#"PCRpt srp=9 plsp=2 D "lent""#);
    let status = Operational::ACTIVE;
    net.tell_pcc(
        INGRESS,
        pcc::Command::Status {
            name: "lent".into(),
            status,
        },
    )
    .says(r#"PCRpt plsp=2 D "lent""#);
}

#[test]
fn an_lsp_keeps_its_name() {
    let mut net = running();
    net.feed(PCE, INGRESS, &update(9, 2, &[name("other")]))
        .says(r#"PCRpt srp=9 plsp=2 D "lent""#);
    net.input(INGRESS, Input::Restarted);
    net.connect(INGRESS);
    assert!(
        net.settle()
            .lines()
            .contains(&r#"PCRpt plsp=2 D S "lent""#.to_owned())
    );
    net.feed(INGRESS, PCE, &report(0, 2, D, &[name("other")]));
    assert!(
        net.pce.lsp(INGRESS, &"lent".into()).is_some()
            && net.pce.lsp(INGRESS, &"other".into()).is_none()
    );
}

#[test]
fn a_pcc_asks_for_a_first_path_after_synchronising_and_before_delegating() {
    let mut net = fresh();
    net.tell_pcc(INGRESS, configure("new", route(Dialect::Rfc, 0), true));
    let compute = pcc::Command::Compute {
        name: "new".into(),
        setup: SetupType::SR,
    };
    net.connect(INGRESS);
    let step = net.tell_pcc(INGRESS, compute.clone());
    assert_eq!(
        step.says("").events(),
        [LspEvent::Failed(Task::Update, Reason::NoSession)]
    );
    net.settle()
        .says(r#"Keepalive; Keepalive; PCRpt plsp=1 S "new"; PCRpt end of sync"#);

    assert_eq!(
        net.tell_pcc(INGRESS, compute).bytes,
        [message(PCREQ, &[rp(1), processed(end_points())])]
    );
    let step = net.feed(PCE, INGRESS, &message(PCREP, &[rp(1), ero(2)]));
    step.says(r#"PCRpt plsp=1 D "new""#)
        .cites(rule::REQUEST_BEFORE_DELEGATION);
}

#[test]
fn each_faulty_path_request_is_refused_under_its_id() {
    let ends = processed(end_points());
    let request = |objects: &[Bytes]| message(PCREQ, objects);
    let with = |extra| request(&[rp(5), ends.clone(), extra]);
    let reoptimise = processed(object(2, &[word(8), word(5)]));
    let bandwidth = object(5, &[hex("47c35000")]);
    let net = running();
    refuses(
        &net,
        PCE,
        &[
            (
                rule::REQUEST_RP_MISSING,
                request(std::slice::from_ref(&ends)),
                "PCErr 6/1",
            ),
            (
                rule::UNKNOWN_OBJECT_CLASS,
                with(processed(object(200, &[]))),
                "PCErr request=5 3/1",
            ),
            (
                rule::UNKNOWN_OBJECT_TYPE,
                with(hex("05e20004")),
                "PCErr request=5 3/2",
            ),
            (
                rule::REQUEST_RRO_MISSING,
                request(&[reoptimise, ends.clone(), bandwidth]),
                "PCErr request=5 6/2",
            ),
            (
                rule::REQUEST_END_POINTS_MISSING,
                request(&[rp(5)]),
                "PCErr request=5 6/3",
            ),
            (
                rule::ERROR_NAMES_REQUEST,
                request(&[rp(5), rp(6)]),
                "PCErr request=5 6/3; PCErr request=6 6/3",
            ),
            (
                rule::P_FLAG_MISSING,
                request(&[rp(5), end_points()]),
                "PCErr request=5 10/1",
            ),
            (
                rule::UNKNOWN_REQUEST,
                request(&[rp(0), ends.clone()]),
                "PCErr request=0 8/0",
            ),
            (
                rule::UNSUPPORTED_OBJECT,
                with(processed(ero(1))),
                "PCErr request=5 4/1",
            ),
            // A bound of 5.0 on the SID depth.
            (
                rule::MSD_METRIC_EXCEEDED,
                with(object(6, &[hex("0000 01 0b 40a00000")])),
                "PCErr request=5 10/9",
            ),
        ],
    );
    refuses(
        &net,
        INGRESS,
        &[(
            rule::UNKNOWN_REQUEST,
            message(PCREP, &[rp(5), ero(2)]),
            "PCErr request=5 8/0",
        )],
    );

    let step = answer(&net, PCE, &with(ero(1)));
    step.says("").cites(rule::OPTIONAL_OBJECT_IGNORED);
    assert!(matches!(
        step.items.last(),
        Some(Output::Notice(Notice::PathRequested { .. }))
    ));
}

#[test]
fn an_answer_that_breaks_its_grammar_ends_its_request() {
    let failed = [LspEvent::Failed(Task::Update, Reason::BadAnswer)];
    let mut net = running();
    net.tell_pce(order_route("lent", route(Dialect::Rfc, 3)));
    let step = net.feed(INGRESS, PCE, &message(PCRPT, &[srp(2), ero(3)]));
    assert_eq!(step.says("PCErr srp=2 6/8").events(), failed);
    assert_eq!(
        net.tell_pce(order_route("lent", route(Dialect::Rfc, 4)))
            .sent
            .len(),
        1
    );

    let compute = pcc::Command::Compute {
        name: "local".into(),
        setup: SetupType::SR,
    };
    net.tell_pcc(INGRESS, compute.clone());
    let without_p = object(2, &[word(0), word(1)]);
    let step = net.feed(PCE, INGRESS, &message(PCREP, &[without_p, ero(2)]));
    assert_eq!(step.says("PCErr request=1 10/1").events(), failed);
    assert_eq!(net.tell_pcc(INGRESS, compute).sent.len(), 1);
}

fn only_report(step: &Step) -> &pcep_proto::wire::Lsp {
    match &step.sent[..] {
        [(_, Pdu::Report(reports))] => &reports[0].lsp,
        _ => panic!("{:?}", step.lines()),
    }
}

#[test]
fn an_lsp_without_a_path_is_reported_as_down_and_unsignalled() {
    let mut net = running();
    let (name, setup) = ("new".into(), SetupType::RSVP_TE);
    net.tell_pcc(
        INGRESS,
        configure("new", Route::new(setup, Ero::default()), false),
    );
    net.tell_pcc(INGRESS, pcc::Command::Compute { name, setup });
    let rp = processed(object(2, &[word(0), word(1)]));
    let step = net.feed(PCE, INGRESS, &message(PCREP, &[rp, object(3, &[word(0)])]));
    let lsp = only_report(
        step.cites(rule::NO_PATH_REPORTED)
            .cites(rule::UNSIGNALLED_LSP_ID),
    );
    assert_eq!(lsp.operational, Operational::DOWN);
    assert!(matches!(lsp.identifiers, Some(LspIdentifiers::V4(ids)) if ids.lsp_id == 0));
}

#[test]
fn only_the_report_of_going_down_has_an_error_code() {
    let mut net = running();
    let codes = [Operational::DOWN, Operational::DOWN, Operational::UP].map(|status| {
        let name = "lent".into();
        only_report(&net.tell_pcc(INGRESS, pcc::Command::Status { name, status })).error_code
    });
    assert_eq!(codes, [Some(1), None, None]);
}

#[test]
fn an_update_with_an_empty_ero_keeps_the_path() {
    let mut net = running();
    let step = net.feed(
        PCE,
        INGRESS,
        &message(PCUPD, &[srp(9), lsp(2, D, &[]), ero(0)]),
    );
    step.says(r#"PCRpt srp=9 plsp=2 D "lent""#)
        .cites(rule::EMPTY_UPDATE_POLICY);
    assert_eq!(net.ingress, running().ingress);
}

#[test]
fn a_reply_keeps_to_a_bound_on_the_sid_depth() {
    // The metric is 1.0, and a bound if B is set.
    for (flags, depth, paths) in [("01", 1, 1), ("01", 2, 0), ("00", 2, 1)] {
        let mut net = running();
        let metric = object(6, &[hex(&format!("0000 {flags} 0b 3f800000"))]);
        net.feed(
            INGRESS,
            PCE,
            &message(PCREQ, &[rp(5), processed(end_points()), metric]),
        );
        let route = Some(route(Dialect::Rfc, depth));
        let step = net.tell_pce(pce::Command::Reply {
            pcc: INGRESS,
            request: 5,
            route,
        });
        assert!(matches!(&step.sent[..], [(_, Pdu::Reply(all))] if all[0].paths.len() == paths));
    }
}

#[test]
fn lsps_that_wait_for_their_turn_are_served_in_the_order_of_their_commands() {
    let mut net = running_with(|pce| pce.max_pending = 1, |_| {});
    let names = ["m", "z", "a"];
    for name in names {
        net.tell_pce(order_lsp(name, route(Dialect::Rfc, 2), None));
    }
    net.settle();
    let ids = names.map(|name| net.ingress.lsp(&name.into()).unwrap().0.get());
    assert_eq!(ids, [4, 5, 6]);
}

#[test]
fn an_lsp_whose_request_was_just_answered_goes_to_the_back_of_the_queue() {
    let mut net = running_with(|pce| pce.max_pending = 1, |_| {});
    for (name, depth) in [("lent", 3), ("made", 3), ("lent", 4)] {
        net.tell_pce(order_route(name, route(Dialect::Rfc, depth)));
    }
    let lines = net.settle().lines();
    let updates = Vec::from_iter(lines.iter().filter(|line| line.starts_with("PCUpd")));
    assert_eq!(updates, ["PCUpd srp=3 plsp=3 D", "PCUpd srp=4 plsp=2 D"]);
}

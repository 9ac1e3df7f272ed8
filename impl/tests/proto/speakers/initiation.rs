//! INIT: creation, deletion and takeover.

use pcep_proto::spec::reading::Ambiguity;

use super::*;

#[test]
fn a_pcc_refuses_each_faulty_pcinitiate() {
    let initiate = |objects: &[Bytes]| message(PCINITIATE, objects);
    let named = |plsp_id| lsp(plsp_id, 0, &[name("new")]);
    let claim = |plsp_id| initiate(&[srp(9), lsp(plsp_id, 0, &[])]);
    refuses(
        &running(),
        INGRESS,
        &[
            (
                rule::INITIATE_SRP_MISSING,
                initiate(&[named(0), ero(2)]),
                "PCErr 6/10",
            ),
            (
                rule::INITIATE_LSP_MISSING,
                initiate(&[srp(9), ero(2)]),
                "PCErr srp=9 6/8",
            ),
            (
                rule::CREATE_NONZERO_PLSP_ID,
                initiate(&[srp(9), named(7), ero(2)]),
                "PCErr srp=9 19/8",
            ),
            (
                rule::CREATE_ERO_MISSING,
                initiate(&[srp(9), named(0)]),
                "PCErr srp=9 6/9",
            ),
            (
                rule::CREATE_NAME_MISSING,
                create(9, &[]),
                "PCErr srp=9 10/8",
            ),
            (
                rule::CREATE_NAME_IN_USE,
                create(9, &[name("local")]),
                "PCErr srp=9 23/1",
            ),
            (
                rule::CREATE_UNACCEPTABLE,
                create(9, &[name(&"n".repeat(1025))]),
                "PCErr srp=9 24/1",
            ),
            (rule::DELETE_UNKNOWN_LSP, delete(9, 77), "PCErr srp=9 19/3"),
            (
                rule::DELETE_NEEDS_DELEGATION,
                delete(9, 1),
                "PCErr srp=9 19/1",
            ),
            (
                rule::DELETE_NEEDS_INITIATED,
                delete(9, 2),
                "PCErr srp=9 19/9",
            ),
            (rule::TAKEOVER_UNKNOWN_LSP, claim(77), "PCErr srp=9 19/3"),
            (rule::TAKEOVER_NEEDS_INITIATED, claim(1), "PCErr srp=9 19/9"),
        ],
    );
}

#[test]
fn a_data_plane_that_fails_a_creation_says_how() {
    for (refusal, rule, expected) in [
        (
            pcc::Refusal::Internal,
            rule::CREATE_INTERNAL_ERROR,
            "PCErr srp=9 24/2",
        ),
        (
            pcc::Refusal::Signalling,
            rule::CREATE_SIGNALLING_ERROR,
            "PCErr srp=9 24/3",
        ),
    ] {
        let mut net = running();
        net.tell_pcc(INGRESS, pcc::Command::RefuseNext(Some(refusal)));
        net.feed(PCE, INGRESS, &create(9, &[name("new")]))
            .says(expected)
            .cites(rule);
        assert_eq!(net.ingress, running().ingress);
    }
}

#[test]
fn the_operator_caps_the_number_and_the_rate_of_creations() {
    let (request, created) = (create(9, &[name("new")]), r#"PCRpt srp=9 plsp=4 D C "new""#);
    let mut net = running_with(|_| {}, |pcc| pcc.max_initiated = 1);
    refuses(
        &net,
        INGRESS,
        &[(
            rule::CREATE_LIMIT_REACHED,
            request.clone(),
            "PCErr srp=9 19/6",
        )],
    );
    net.feed(PCE, INGRESS, &delete(8, 3));
    net.feed(PCE, INGRESS, &request).says(created);

    let mut net = running_with(|_| {}, |pcc| pcc.max_rate = Some(1));
    refuses(
        &net,
        INGRESS,
        &[(
            rule::RATE_LIMIT_REACHED,
            request.clone(),
            "PCErr srp=9 19/10",
        )],
    );
    net.input(INGRESS, Input::Timer(Timer::Rate));
    net.feed(PCE, INGRESS, &request).says(created);
}

#[test]
fn a_created_lsp_has_the_attributes_given_and_the_routers_own_source() {
    let bandwidth = object(5, &[hex("47c35000")]);
    let ends = object(4, &[hex("00000000 c0000203")]);
    let request = [
        srp(9),
        lsp(0, 0, &[name("new")]),
        ends,
        ero(2),
        bandwidth.clone(),
    ];
    let mut net = running();
    let step = net.feed(PCE, INGRESS, &message(PCINITIATE, &request));
    assert!(step.cites(rule::CREATE_USES_ATTRIBUTES).bytes[0].ends_with(&bandwidth));
    assert_eq!(
        net.ingress.lsp(&"new".into()).unwrap().1.ends.source(),
        INGRESS.0
    );
}

#[test]
fn deleting_all_takes_what_a_pce_created_or_what_it_holds() {
    let after_a_return = |choice| {
        let choice = Ambiguity::by_id("delete-all-scope")
            .unwrap()
            .choice(choice)
            .unwrap();
        let mut net = running_as(|session| session.readings.set(choice));
        net.feed(PCE, INGRESS, &create(7, &[name("new")]));
        net.feed(PCE, INGRESS, &give_back(8, 3));
        net.feed(PCE, INGRESS, &delete(9, 0))
    };
    let held = r#"PCRpt srp=9 delete plsp=4 D R C "new""#;
    after_a_return("held")
        .says(held)
        .cites(rule::DELETE_ALL_DELEGATED);
    let both = format!(r#"PCRpt srp=9 delete plsp=3 R C "made"; {held}"#);
    after_a_return("created")
        .says(&both)
        .cites(rule::DELETE_ALL_CREATED);
}

#[test]
fn a_pce_ignores_an_lsp_that_names_a_creator_without_c() {
    let tlvs = [name("new"), tlv(24, b"pce")];
    refuses(
        &running(),
        PCE,
        &[(
            rule::SPEAKER_ID_NOT_INITIATED,
            report(0, 7, 0, &tlvs),
            "PCErr srp=0 23/2",
        )],
    );
}

#[test]
fn a_pce_objects_to_the_revocation_of_its_own_lsp_and_records_it() {
    let mut net = running();
    let step = net.feed(INGRESS, PCE, &report(0, 3, C, &[]));
    // It still wants the LSP, so it claims it.
    step.says("PCErr 19/7; PCInitiate srp=2 plsp=3 D")
        .cites(rule::INITIATED_REVOKED);
    assert!(!net.pce.lsp(INGRESS, &"made".into()).unwrap().1.delegated);
}

#[test]
fn nothing_is_created_unless_both_opens_allow_it() {
    for lacking in [Features::INITIATE, Features::UPDATE] {
        let mut net = running_with(|_| {}, |pcc| pcc.session.features -= lacking);
        let step = net.tell_pce(order_lsp("new", rsvp_route(), None));
        assert_eq!(
            step.says("").events(),
            [LspEvent::Failed(Task::Create, Reason::NotNegotiated)]
        );
    }
    let net = running_with(|pce| pce.session.features -= Features::INITIATE, |_| {});
    answer(&net, INGRESS, &create(9, &[name("new")])).says("PCErr srp=9 24/1");
}

#[test]
fn a_pce_neither_claims_nor_deletes_without_the_i_flag() {
    let mut net = running_with(|pce| pce.session.features -= Features::INITIATE, |_| {});
    net.feed(INGRESS, PCE, &report(0, 7, C, &[name("orphan")]));
    net.feed(INGRESS, PCE, &report(0, 8, C | D, &[name("held")]));
    let delete = |name: &str| pce::Command::Delete {
        pcc: INGRESS,
        name: name.into(),
    };
    let claim = pce::Command::TakeOver {
        pcc: INGRESS,
        name: "orphan".into(),
    };
    for (command, task) in [
        (claim, Task::Control),
        (delete("orphan"), Task::Delete),
        (delete("held"), Task::Delete),
    ] {
        assert_eq!(
            net.tell_pce(command).says("").events(),
            [LspEvent::Failed(task, Reason::NotNegotiated)]
        );
    }
}

#[test]
fn an_expired_orphan_can_fall_back_to_the_operators_default() {
    let fallback = route(Dialect::Rfc, 0);
    let mut net = running_with(|_| {}, |pcc| pcc.orphan_default = Some(fallback.clone()));
    net.feed(PCE, INGRESS, &update(8, 3, &[segment(1000)]));
    net.feed(PCE, INGRESS, &give_back(9, 3));
    let (id, _) = net.ingress.lsp(&"made".into()).unwrap();
    net.input(INGRESS, Input::Timer(Timer::State(id)))
        .says(r#"PCRpt plsp=3 C "made""#);
    let (_, kept) = net.ingress.lsp(&"made".into()).unwrap();
    assert_eq!(
        (&kept.route, kept.segment, kept.control),
        (&fallback, None, pcc::Control::Local)
    );

    let claim = message(PCINITIATE, &[srp(9), lsp(3, 0, &[])]);
    refuses(
        &net,
        INGRESS,
        &[(rule::TAKEOVER_NOT_ORPHAN, claim, "PCErr srp=9 19/1")],
    );
    net.tell_pcc(
        INGRESS,
        pcc::Command::Remove {
            name: "made".into(),
        },
    );
    assert!(net.ingress.lsp(&"made".into()).is_none());
}

#[test]
fn an_orphan_adopted_under_another_setup_type_goes_for_a_pce_without_it() {
    let mut net = running();
    let other = PeerId([192, 0, 2, 77].into());
    net.input(
        INGRESS,
        Input::Connected {
            peer: other,
            session_id: 1,
        },
    );
    net.feed(other, INGRESS, &open(1, &[stateful(5)]));
    net.feed(other, INGRESS, &keepalive());
    let rsvp = [
        srp_of_type(7, false, 0),
        lsp(0, 0, &[name("new")]),
        end_points(),
        object(7, &[ipv4_hop()]),
    ];
    net.feed(PCE, INGRESS, &message(PCINITIATE, &rsvp));
    net.feed(PCE, INGRESS, &give_back(8, 4));
    let step = net.feed(PCE, INGRESS, &create(9, &[name("new")]));
    step.says(r#"PCRpt plsp=4 R C "new"; PCRpt srp=9 plsp=4 D C "new""#);
    assert_eq!(step.sent[0].0, other);
}

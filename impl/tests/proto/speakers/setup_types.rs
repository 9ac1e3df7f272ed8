//! PST and RFC 8408: the setup type of each message.

use super::*;

const CLOSES: &str = "Close 1; hang up";

fn rsvp_ero() -> Bytes {
    object(7, &[ipv4_hop()])
}

fn creation(srp: Bytes, ero: Bytes) -> Bytes {
    message(
        PCINITIATE,
        &[srp, lsp(0, 0, &[name("new")]), end_points(), ero],
    )
}

/// A report of an RSVP-TE path, without the TLV.
fn rsvp_report(id: u32, plsp_id: u32, flags: u32) -> Bytes {
    let srp = object(33, &[word(0), word(id)]);
    message(
        PCRPT,
        &[
            srp,
            lsp(plsp_id, flags, &[name("new"), identifiers(0)]),
            rsvp_ero(),
        ],
    )
}

/// The setup type of the LSP that a creation makes.
fn created(mut net: Net, request: &[u8]) -> (Step, SetupType) {
    let step = net.feed(PCE, INGRESS, request);
    (
        step,
        net.ingress.lsp(&"new".into()).unwrap().1.route.setup(),
    )
}

#[test]
fn an_unsupported_setup_type_ends_the_session() {
    let net = running();
    let (srp, refusal) = (
        srp_of_type(9, false, 200),
        format!("PCErr srp=9 21/1; {CLOSES}"),
    );
    refuses(
        &net,
        INGRESS,
        &[
            (
                rule::INITIATE_SETUP_TYPE_UNSUPPORTED,
                creation(srp.clone(), ero(2)),
                &refusal,
            ),
            (
                rule::UPDATE_SETUP_TYPE_UNSUPPORTED,
                message(PCUPD, &[srp.clone(), lsp(2, D, &[]), ero(2)]),
                &refusal,
            ),
            // Requests without a path: an empty update, a return, a claim and a deletion.
            (
                rule::UPDATE_SETUP_TYPE_UNSUPPORTED,
                message(PCUPD, &[srp.clone(), lsp(2, D, &[]), ero(0)]),
                &refusal,
            ),
            (
                rule::UPDATE_SETUP_TYPE_UNSUPPORTED,
                message(PCUPD, &[srp.clone(), lsp(2, 0, &[]), ero(0)]),
                &refusal,
            ),
            (
                rule::INITIATE_SETUP_TYPE_UNSUPPORTED,
                message(PCINITIATE, &[srp, lsp(3, 0, &[])]),
                &refusal,
            ),
            (
                rule::INITIATE_SETUP_TYPE_UNSUPPORTED,
                message(PCINITIATE, &[srp_of_type(9, true, 200), lsp(3, 0, &[])]),
                &refusal,
            ),
        ],
    );
    let rp = processed(object(2, &[word(0), word(5), tlv(28, &word(200))]));
    let request = message(PCREQ, &[rp, processed(end_points())]);
    refuses(
        &net,
        PCE,
        &[(
            rule::REQUEST_SETUP_TYPE_UNSUPPORTED,
            request,
            &format!("PCErr request=5 21/1; {CLOSES}"),
        )],
    );
}

#[test]
fn an_answer_of_another_setup_type_is_a_mismatch() {
    let mismatch = format!("PCErr srp=2 21/2; {CLOSES}");
    let mut net = running();
    net.tell_pce(order_route("lent", route(Dialect::Rfc, 3)));
    refuses(
        &net,
        PCE,
        &[
            (
                rule::UPDATE_SETUP_TYPE_MISMATCH,
                rsvp_report(2, 2, D),
                &mismatch,
            ),
            (
                rule::UPDATE_SETUP_TYPE_MISMATCH,
                message(PCRPT, &[srp_of_type(2, false, 200), lsp(2, D, &[]), ero(3)]),
                &mismatch,
            ),
        ],
    );

    let mut net = running();
    net.tell_pce(pce::Command::Delete {
        pcc: INGRESS,
        name: "made".into(),
    });
    refuses(
        &net,
        PCE,
        &[(
            rule::INITIATE_SETUP_TYPE_MISMATCH_CLOSES,
            rsvp_report(2, 3, D | C | R),
            &mismatch,
        )],
    );

    let mut net = running();
    net.tell_pce(order_segment("lent", SegmentValue::ANY_MPLS));
    net.deliver();
    net.deliver()
        .unwrap()
        .says("PCUpd srp=2 plsp=2 D segment=1000");
    assert_eq!(
        answer(&net, PCE, &rsvp_report(2, 2, D)).lines()[..2],
        ["PCErr srp=2 21/2", "Close 1"]
    );

    let mut net = running();
    net.tell_pce(order_lsp("new", route(Dialect::Rfc, 2), None));
    refuses(
        &net,
        PCE,
        &[(
            rule::INITIATE_SETUP_TYPE_MISMATCH_CLOSES,
            rsvp_report(2, 4, D | C),
            &mismatch,
        )],
    );

    let mut net = running_as(draft);
    net.tell_pce(order_lsp("new", route(Dialect::Draft, 2), None));
    let step = answer(&net, PCE, &rsvp_report(2, 4, D | C));
    step.says("PCErr srp=2 21/2")
        .cites(rule::INITIATE_SETUP_TYPE_MISMATCH);

    let mut net = running();
    net.tell_pcc(
        INGRESS,
        pcc::Command::Compute {
            name: "local".into(),
            setup: SetupType::RSVP_TE,
        },
    );
    let reply = message(PCREP, &[rp(1), ero(2)]);
    refuses(
        &net,
        INGRESS,
        &[(
            rule::REPLY_SETUP_TYPE_MISMATCH,
            reply,
            &format!("PCErr request=1 21/2; {CLOSES}"),
        )],
    );
}

#[test]
fn the_first_setup_type_counts() {
    let srp = object(
        33,
        &[word(0), word(9), tlv(28, &word(1)), tlv(28, &word(200))],
    );
    assert_eq!(created(running(), &creation(srp, ero(2))).1, SetupType::SR);
}

#[test]
fn a_speaker_without_the_tlv_ignores_or_refuses_it() {
    let without = |support| {
        running_as(|session| {
            draft(session);
            session.features -= Features::SR | Features::SRV6;
            session.without_setup_type = Some(support);
        })
    };
    let request = creation(srp(9), rsvp_ero());
    let (step, setup) = created(without(Support::Unknown), &request);
    step.cites(rule::SETUP_TYPE_TLV_IGNORED);
    assert_eq!(setup, SetupType::RSVP_TE);
    refuses(
        &without(Support::Refused),
        INGRESS,
        &[(rule::SETUP_TYPE_TLV_UNSUPPORTED, request, "PCErr srp=9 2/0")],
    );
}

#[test]
fn sr_is_not_inferred_from_the_hops() {
    let (mut net, hops) = (running_as(draft), object(7, &[hex("0508 1009 03e81000")]));
    let request = creation(object(33, &[word(0), word(9)]), hops.clone());
    answer(&net, INGRESS, &request).says("PCErr srp=9 24/1");
    net.feed(
        INGRESS,
        PCE,
        &message(PCRPT, &[lsp(7, 0, &[name("new"), identifiers(0)]), hops]),
    );
    assert_eq!(
        net.pce.lsp(INGRESS, &"new".into()).unwrap().1.route.setup(),
        SetupType::RSVP_TE
    );
}

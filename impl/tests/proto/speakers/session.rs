//! RFC 5440's session, and the capabilities of an Open.

use std::time::Duration;

use pcep_proto::speaker::Output;

use super::*;

fn open_with_timers(keepalive: u8, dead_timer: u8) -> Bytes {
    message(OPEN, &[object(1, &[vec![0x20, keepalive, dead_timer, 1]])])
}

/// PATH-SETUP-TYPE-CAPABILITY.
fn setup_types(types: &[u8], sub_tlvs: &[Bytes]) -> Bytes {
    let mut value = [&word(types.len() as u32), types].concat();
    if !sub_tlvs.is_empty() {
        value.resize(value.len().next_multiple_of(4), 0);
    }
    tlv(34, &[value, sub_tlvs.concat()].concat())
}

/// The node once its peer has sent this Open, and the step that took the Open.
fn opened(net: Net, at: PeerId, open: &[u8]) -> (Net, Step) {
    let mut net = opening(net, at);
    let step = net.feed(peer_of(at), at, open);
    step.says("Keepalive");
    net.feed(peer_of(at), at, &keepalive());
    (net, step)
}

/// A PCE whose PCC has sent these TLVs in its Open, and has no LSPs.
fn pce_after(tlvs: &[Bytes]) -> Net {
    let (mut net, _) = opened(fresh(), PCE, &open(1, tlvs));
    net.feed(INGRESS, PCE, &end_of_sync());
    assert!(net.pce.is_synchronised(INGRESS));
    net
}

#[test]
fn a_session_starts_with_a_well_formed_open() {
    for at in [PCE, INGRESS] {
        let two_objects = message(
            OPEN,
            &[object(1, &[hex("201e7801")]), object(1, &[hex("201e7801")])],
        );
        let wrong = [
            keepalive(),
            close(),
            error(0, (9, 1)),
            end_of_sync(),
            two_objects,
            b"GET / HTTP/1.1".to_vec(),
        ];
        refuses(
            &opening(fresh(), at),
            at,
            &wrong.map(|bytes| (rule::OPEN_INVALID, bytes, "PCErr 1/1; hang up")),
        );
    }
}

#[test]
fn an_open_whose_capabilities_do_not_agree_is_refused() {
    let pcecc = |pce: &mut pce::Config| pce.session.features = Features::all();
    let (sr, central) = (tlv(26, &word(4)), tlv(1, &word(4)));
    let offer = |flags, types: &[u8], sub_tlvs: &[Bytes]| {
        open(1, &[stateful(flags), setup_types(types, sub_tlvs)])
    };
    refuses(
        &opening(Net::new(pcecc, |_| {}), PCE),
        PCE,
        &[
            (
                rule::SETUP_TYPES_MALFORMED,
                offer(5, &[], &[]),
                "PCErr 10/11; hang up",
            ),
            (
                rule::SETUP_TYPES_DISJOINT,
                offer(5, &[200], &[]),
                "PCErr 21/2; hang up",
            ),
            (
                rule::SR_SUB_TLV_MISSING,
                offer(5, &[1], &[]),
                "PCErr 10/12; hang up",
            ),
            (
                rule::MSD_ZERO,
                open(1, &[sr_capability(0, 0)]),
                "PCErr 10/21; hang up",
            ),
            (
                rule::SRV6_SUB_TLV_MISSING,
                offer(5, &[3], &[]),
                "PCErr 10/34; hang up",
            ),
            (
                rule::SRV6_MSD_TYPE_UNKNOWN,
                offer(5, &[3], &[tlv(27, &hex("0000 0000 2c04 0104"))]),
                "PCErr 1/1; hang up",
            ),
            (
                rule::PCECC_SUB_TLV_MISSING,
                offer(5, &[0, 2], &[]),
                "PCErr 10/33; hang up",
            ),
            (
                rule::PCECC_NEEDS_STATEFUL,
                offer(1, &[1, 2], &[sr, central.clone()]),
                "PCErr 19/17; hang up",
            ),
            (
                rule::PCECC_SR_CAPABILITY_MISSING,
                offer(5, &[0, 2], &[central]),
                "PCErr 19/255; hang up",
            ),
        ],
    );
}

#[test]
fn an_open_is_sent_with_its_reserved_bits_clear() {
    let sent = |change: fn(&mut SessionConfig)| {
        let mut net = Net::new(
            |pce| change(&mut pce.session),
            |pcc| {
                pcc.msd = Some(4);
                pcc.session.features = Features::STATEFUL
                    | Features::UPDATE
                    | Features::INITIATE
                    | Features::RSVP_TE
                    | Features::SR;
                change(&mut pcc.session);
            },
        );
        net.input(
            INGRESS,
            Input::Connected {
                peer: PCE,
                session_id: 7,
            },
        )
        .bytes
    };
    assert_eq!(
        sent(|_| {}),
        [open(
            7,
            &[stateful(5), sr_capability(0, 4), tlv(26, &word(4))]
        )]
    );
    assert_eq!(sent(draft), [open(7, &[stateful(5), tlv(26, &word(4))])]);
}

#[test]
fn reserved_bits_and_repeats_in_an_open_are_ignored() {
    let sr = |value| tlv(26, &hex(value));
    let plain = pce_after(&[stateful(5), sr_capability(0, 4)]).pce;
    for tlvs in [
        vec![stateful(0xffff_0005), sr_capability(0, 4)],
        vec![stateful(5), setup_types(&[0, 1], &[sr("ffff f0 04")])],
        vec![
            stateful(5),
            setup_types(&[0, 1], &[sr("0000 00 04"), sr("0000 00 09")]),
        ],
        vec![stateful(5), sr("0000 00 04"), sr("0000 00 09")],
        vec![
            stateful(5),
            setup_types(&[0, 1, 1, 0], &[sr("0000 00 04")]),
            setup_types(&[0], &[]),
        ],
        vec![tlv(60_000, b"odd"), stateful(5), sr_capability(0, 4)],
    ] {
        assert_eq!(pce_after(&tlvs).pce, plain, "{tlvs:x?}");
    }
    assert_ne!(pce_after(&[stateful(5), sr_capability(0, 9)]).pce, plain);

    let mut flagged = open(1, &[]);
    flagged[8] |= 0x1f;
    assert_eq!(
        opened(fresh(), PCE, &flagged).0,
        opened(fresh(), PCE, &open(1, &[])).0
    );
}

#[test]
fn the_place_of_the_sr_capability_decides_what_it_means() {
    let sr = tlv(26, &word(4));
    for (rule, tlv, features) in [
        (
            rule::SR_EARLY_CAPABILITY,
            sr.clone(),
            Features::RSVP_TE | Features::SR,
        ),
        (
            rule::SR_SUB_TLV_IGNORED,
            setup_types(&[0], &[sr]),
            Features::RSVP_TE,
        ),
    ] {
        let (net, step) = opened(fresh(), PCE, &open(1, &[tlv]));
        step.cites(rule);
        assert_eq!(net.pce.negotiated(INGRESS), Some(features));
    }
}

#[test]
fn a_pcc_ignores_the_msd_of_a_pce() {
    let (net, step) = opened(
        fresh(),
        INGRESS,
        &open(1, &[stateful(5), sr_capability(0, 1)]),
    );
    step.cites(rule::MSD_OF_PCE_IGNORED);
    answer(&net, INGRESS, &create(9, &[name("new")])).says(r#"PCRpt srp=9 plsp=1 D C "new""#);
}

#[test]
fn only_a_new_session_changes_the_msd() {
    let mut net = running();
    let deeper = open(2, &[stateful(5), sr_capability(0, 9)]);
    refuses(&net, PCE, &[(rule::SECOND_SESSION, deeper, "PCErr 9/1")]);

    let mut config = net.ingress.config().clone();
    config.msd = Some(9);
    net.ingress = pcc::Pcc::new(config);
    let deep = order_lsp("deep", route(Dialect::Rfc, 9), None);
    assert_eq!(
        net.tell_pce(deep.clone()).says("").events(),
        [LspEvent::Failed(Task::Create, Reason::TooDeep)]
    );
    net.connect(INGRESS);
    net.tell_pce(deep);
    net.settle();
    assert!(net.ingress.lsp(&"deep".into()).is_some());
}

#[test]
fn a_second_connection_is_refused_and_the_first_kept() {
    let mut net = running();
    let step = net.input(
        PCE,
        Input::Connected {
            peer: INGRESS,
            session_id: 2,
        },
    );
    step.says("PCErr 9/1; hang up").cites(rule::SECOND_SESSION);
    assert_eq!(net.pce, running().pce);
}

#[test]
fn timers_are_negotiated_once() {
    let mut net = opening(Net::new(|pce| pce.session.min_keepalive = 20, |_| {}), PCE);
    let step = net.feed(INGRESS, PCE, &open_with_timers(1, 4));
    let proposal = |timers| {
        message(
            PCERR,
            &[object(13, &[word(0x0104)]), object(1, &[hex(timers)])],
        )
    };
    assert_eq!(
        step.cites(rule::OPEN_NEGOTIABLE).bytes,
        [proposal("20 14 50 01")]
    );
    answer(&net, PCE, &open_with_timers(20, 80)).says("Keepalive");
    refuses(
        &net,
        PCE,
        &[(
            rule::OPEN_STILL_UNACCEPTABLE,
            open_with_timers(19, 80),
            "PCErr 1/5; hang up",
        )],
    );

    let mut net = opening(fresh(), INGRESS);
    net.feed(PCE, INGRESS, &open(1, &[]));
    refuses(
        &net,
        INGRESS,
        &[(
            rule::PROPOSAL_UNACCEPTABLE,
            proposal("20 14 05 01"),
            "PCErr 1/6; hang up",
        )],
    );
    let step = net.feed(PCE, INGRESS, &proposal("20 14 50 01"));
    assert!(
        step.cites(rule::PROPOSAL_ACCEPTED).lines()[0].starts_with("Open keepalive=20 dead=80")
    );
    answer(&net, INGRESS, &proposal("20 15 50 01")).says("PCErr 1/6; hang up");
}

#[test]
fn each_session_timer_has_its_message() {
    let mut acknowledged = opening(fresh(), PCE);
    acknowledged.feed(INGRESS, PCE, &open(1, &[]));
    for (mut net, timer, rule, expected) in [
        (
            opening(fresh(), PCE),
            Timer::OpenWait(INGRESS),
            rule::OPEN_WAIT_EXPIRED,
            "PCErr 1/2; hang up",
        ),
        (
            acknowledged,
            Timer::KeepWait(INGRESS),
            rule::KEEP_WAIT_EXPIRED,
            "PCErr 1/7; hang up",
        ),
        (
            running(),
            Timer::Keepalive(INGRESS),
            rule::KEEPALIVE_SENT,
            "Keepalive",
        ),
        (
            running(),
            Timer::Dead(INGRESS),
            rule::DEAD_TIMER_EXPIRED,
            "Close 2; hang up",
        ),
    ] {
        net.input(PCE, Input::Timer(timer))
            .says(expected)
            .cites(rule);
    }
}

#[test]
fn a_speaker_without_keepalives_is_never_taken_for_dead() {
    let mut net = Net::new(|pce| pce.session.keepalive = 0, |_| {});
    let step = net.input(
        PCE,
        Input::Connected {
            peer: INGRESS,
            session_id: 1,
        },
    );
    assert_eq!(
        step.cites(rule::DEAD_TIMER_ZERO).bytes[0][8..12],
        [0x20, 0, 0, 1]
    );

    let on_keepalive = |seconds| {
        answer(
            &opened(fresh(), PCE, &open_with_timers(seconds, 40)).0,
            PCE,
            &keepalive(),
        )
    };
    assert_eq!(on_keepalive(0).cites(rule::KEEPALIVE_OFF).items, []);
    assert_eq!(
        on_keepalive(10).items,
        [Output::StartTimer {
            timer: Timer::Dead(INGRESS),
            after: Duration::from_secs(40)
        }]
    );
}

#[test]
fn broken_framing_ends_a_session() {
    // Version 2, a length below the header's, an object of 6 octets, and a Keepalive with an object.
    let broken = [
        "40020004",
        "20020000",
        "200a000c 20100006 00000000",
        "20020008 07100004",
    ];
    for at in [PCE, INGRESS] {
        refuses(
            &running(),
            at,
            &broken.map(|text| (rule::MALFORMED_MESSAGE, hex(text), "Close 3; hang up")),
        );
    }
    answer(&running(), PCE, &close())
        .says("hang up")
        .cites(rule::CLOSE_RECEIVED);
}

#[test]
fn five_unknown_messages_or_requests_in_any_minute_end_a_session() {
    let reply = message(PCREP, &[rp(5), ero(2)]);
    for (bytes, error, close, limit) in [
        (
            message(200, &[]),
            "PCErr 2/0",
            5,
            rule::UNKNOWN_MESSAGE_LIMIT,
        ),
        (reply, "PCErr request=5 8/0", 4, rule::UNKNOWN_REQUEST_LIMIT),
    ] {
        let mut net = running();
        let offend = |net: &mut Net| {
            let step = net.feed(PCE, INGRESS, &bytes);
            let mut minutes = step
                .says(error)
                .items
                .iter()
                .filter_map(|item| match *item {
                    Output::StartTimer { timer, after } if after.as_secs() == 60 => Some(timer),
                    _ => None,
                });
            minutes.next().unwrap()
        };
        let timers = [(); 4].map(|()| offend(&mut net));
        // Only the first is a minute old, so there is room for one more.
        net.input(INGRESS, Input::Timer(timers[0]));
        offend(&mut net);
        let step = net.feed(PCE, INGRESS, &bytes);
        step.says(&format!("{error}; Close {close}; hang up"))
            .cites(limit);
        assert!(
            timers
                .iter()
                .all(|timer| step.items.contains(&Output::StopTimer(*timer)))
        );
    }
}

#[test]
fn keepalives_do_not_put_off_the_wait_for_a_second_open() {
    let mut net = opening(Net::new(|pce| pce.session.min_keepalive = 20, |_| {}), PCE);
    net.feed(INGRESS, PCE, &open_with_timers(1, 4));
    net.feed(INGRESS, PCE, &keepalive());
    assert_eq!(net.feed(INGRESS, PCE, &keepalive()).items, []);
}

#[test]
fn only_the_first_sub_tlv_of_a_listed_setup_type_counts() {
    let srv6 = |pairs| tlv(27, &hex(&format!("0000 0002 {pairs}")));
    let after = |types: &[u8], sub_tlvs: &[Bytes]| {
        let net = Net::new(|pce| pce.session.features = Features::all(), |_| {});
        opened(
            net,
            PCE,
            &open(1, &[stateful(5), setup_types(types, sub_tlvs)]),
        )
        .0
        .pce
    };
    let pce = after(&[3], &[srv6("2903 2c05"), srv6("2903 2c09")]);
    assert_eq!(pce.msd(INGRESS, SetupType::SRV6), Some(5));
    assert!(
        pce.resolves_nai(INGRESS, SetupType::SRV6) && !pce.resolves_nai(INGRESS, SetupType::SR)
    );
    assert_eq!(
        after(&[0], &[srv6("0104"), tlv(1, &word(4))]),
        after(&[0], &[])
    );
}

#[test]
fn a_speaker_of_the_draft_ignores_the_flags_of_the_sr_capability() {
    let net = Net::new(|pce| draft(&mut pce.session), |_| {});
    let (net, _) = opened(net, PCE, &open(1, &[tlv(26, &hex("0000 01 04"))]));
    assert_eq!(net.pce.msd(INGRESS, SetupType::SR), Some(4));
}

#[test]
fn a_message_of_the_other_role_is_refused() {
    let request = message(PCREQ, &[rp(5), processed(end_points())]);
    let reply = message(PCREP, &[rp(5), ero(2)]);
    for (at, bytes) in [
        (INGRESS, end_of_sync()),
        (INGRESS, request),
        (
            INGRESS,
            message(PCRPT, &[srp(1), srp(2), srp(3), srp(4), srp(5)]),
        ),
        (PCE, reply),
        (PCE, update(9, 2, &[])),
        (PCE, delete(9, 3)),
    ] {
        answer(&running(), at, &bytes).says("PCErr 2/0");
    }
}

#[test]
fn reserved_bits_header_flags_and_unknown_extras_change_no_answer() {
    let net = running();
    let plain = create(9, &[name("new")]);
    let with_bits = |at: usize, bits: u8| {
        let mut bytes = plain.clone();
        bytes[at] |= bits;
        bytes
    };
    let (srp_header, lsp_header) = (5, 5 + srp(9).len());
    let optional = message(PCINITIATE, &[plain[4..].to_vec(), object(200, &[word(1)])]);
    // The report, byte for byte: no reserved bit or header flag is set, and the name is padded.
    let identifiers = tlv(18, &hex("c0000202 0001 0004 c0000202 c0000203"));
    let lsp = lsp(
        4,
        C | UP | 0x008 | D,
        &[hex("0011 0003 6e657700"), identifiers],
    );
    let expected = message(
        PCRPT,
        &[
            srp(9),
            lsp,
            ero(2),
            object(8, &[sr_hop(16_000), sr_hop(16_001)]),
        ],
    );
    for bytes in [
        with_bits(0, 0x1f),
        with_bits(srp_header, 0x0c),
        with_bits(srp_header + 3, 0xff),
        with_bits(srp_header, 0x03),
        with_bits(lsp_header, 0x03),
        create(9, &[tlv(60_000, b"odd"), name("new")]),
        optional,
    ] {
        assert_eq!(
            answer(&net, INGRESS, &bytes).bytes,
            std::slice::from_ref(&expected),
            "{bytes:x?}"
        );
    }
}

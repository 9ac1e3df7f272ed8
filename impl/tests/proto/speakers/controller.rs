//! SEG §4.3, §4.4 and §5.2, with RFC 9050: Path Segments that a central controller allocates.

use super::*;

fn central(labels: Option<SegmentRange>, local_scope: bool) -> Net {
    running_with(
        |pce| (pce.session.features, pce.controller_labels) = (Features::all(), labels),
        |pcc| {
            (pcc.session.features, pcc.controller_labels, pcc.local_scope) =
                (Features::all(), labels, local_scope)
        },
    )
}

fn fec(tlvs: &[Bytes]) -> Bytes {
    let mut fec = object(248, tlvs);
    fec[1] = 0x70;
    fec
}

/// An SR CCI with V and L set, and with C if the PCC is to allocate.
fn cci(cc_id: u32, value: u32, pcc_allocates: bool) -> Bytes {
    let flags = 0x03 | if pcc_allocates { 0x10 } else { 0 };
    let mut cci = object(44, &[word(cc_id), word(flags), word(value), segment(value)]);
    cci[1] = 0xf0;
    cci
}

fn instruct(remove: bool, objects: &[Bytes]) -> Bytes {
    message(
        PCINITIATE,
        &[srp_of_type(9, remove, 1), lsp(0, 0, &[]), objects.concat()],
    )
}

#[test]
fn an_egress_refuses_each_faulty_instruction() {
    let mut net = central(controller_labels(), true);
    let blue = |cci| instruct(false, &[fec(&[name("blue")]), cci]);
    net.feed(PCE, EGRESS, &blue(cci(1, 20_000, false)))
        .says(r#"PCRpt srp=9 cc=1 fec="blue" segment=20000"#);
    net.feed(PCE, EGRESS, &blue(cci(2, 0, true)))
        .says(r#"PCRpt srp=9 cc=2 fec="blue" segment=1000"#);
    let mut index = cci(5, 20_001, false);
    index[11] = 0;
    refuses(
        &net,
        EGRESS,
        &[
            (
                rule::CCI_MISSING,
                instruct(false, &[fec(&[name("blue")])]),
                "PCErr srp=9 6/17",
            ),
            (
                rule::FEC_MISSING,
                instruct(false, &[cci(5, 20_001, false)]),
                "PCErr srp=9 6/255",
            ),
            (
                rule::FEC_NAMES_PATH,
                instruct(false, &[fec(&[]), cci(5, 20_001, false)]),
                "PCErr srp=9 10/11",
            ),
            (
                rule::CCI_OUT_OF_RANGE,
                blue(cci(5, 20_010, false)),
                "PCErr srp=9 31/1",
            ),
            (
                rule::CCI_FAILED,
                blue(cci(5, 20_000, false)),
                "PCErr srp=9 31/2",
            ),
            (
                rule::CCI_INVALID,
                blue(cci(5, 999, true)),
                "PCErr srp=9 31/3",
            ),
            (
                rule::CCI_CANNOT_ALLOCATE,
                blue(cci(5, 1000, true)),
                "PCErr srp=9 31/4",
            ),
            // The CC-ID is known, and the label is not its own.
            (
                rule::CCI_UNKNOWN_LABEL,
                instruct(true, &[fec(&[name("blue")]), cci(1, 20_007, false)]),
                "PCErr srp=9 19/18",
            ),
            (
                rule::CCI_FAILED,
                blue(cci(1, 20_007, false)),
                "PCErr srp=9 31/2",
            ),
            (rule::CCI_INVALID, blue(index), "PCErr srp=9 31/3"),
            (
                rule::CCI_INVALID,
                message(
                    PCINITIATE,
                    &[
                        srp_of_type(9, false, 3),
                        lsp(0, 0, &[]),
                        fec(&[name("blue")]),
                        cci(5, 20_001, false),
                    ],
                ),
                "PCErr srp=9 31/3",
            ),
            (
                rule::CCI_UNKNOWN_LABEL,
                instruct(true, &[fec(&[name("blue")]), cci(5, 20_001, false)]),
                "PCErr srp=9 19/18",
            ),
        ],
    );
    let unasked = (
        rule::PCECC_NOT_NEGOTIATED,
        blue(cci(1, 20_000, false)),
        "PCErr srp=9 19/16; Close 1; hang up",
    );
    refuses(&running(), EGRESS, &[unasked]);
    let net = running_as(|session| session.features = Features::all() - Features::MPLS_SEGMENT);
    refuses(
        &net,
        EGRESS,
        &[(
            rule::SEGMENT_TLV_UNSUPPORTED,
            blue(cci(1, 20_000, false)),
            "PCErr srp=9 2/0",
        )],
    );
}

#[test]
fn an_instruction_never_has_a_reserved_id() {
    let mut net = central(controller_labels(), true);
    for cc_id in [0, u32::MAX] {
        let instruction = instruct(false, &[fec(&[name("blue")]), cci(cc_id, 20_000, false)]);
        answer(&net, EGRESS, &instruction).says("PCErr srp=9 31/3");
    }
    net.tell_pce(order_segment("lent", SegmentValue::ANY_MPLS))
        .says(r#"PCInitiate srp=1 cc=20000 fec="lent" segment=20000"#);
}

#[test]
fn the_first_tlv_of_each_type_names_the_path() {
    let request = instruct(
        false,
        &[fec(&[name("blue"), name("red")]), cci(1, 20_000, false)],
    );
    answer(&central(controller_labels(), true), EGRESS, &request)
        .says(r#"PCRpt srp=9 cc=1 fec="blue" segment=20000"#);
}

#[test]
fn an_instruction_outlives_its_session_and_is_claimed_by_its_id() {
    let mut net = central(controller_labels(), true);
    let request = instruct(false, &[fec(&[name("blue")]), cci(1, 20_000, false)]);
    net.feed(PCE, EGRESS, &request);
    net.input(EGRESS, Input::Disconnected { peer: PCE })
        .cites(rule::CCI_STATE_TIMEOUT);
    net.connect(EGRESS);
    while net.egress.negotiated(PCE).is_none() {
        net.deliver().unwrap();
    }
    let step = net.feed(PCE, EGRESS, &request);
    step.says(r#"PCRpt srp=9 cc=1 fec="blue" segment=20000"#)
        .cites(rule::CCI_TAKEOVER);
    assert_eq!((step.events().len(), net.egress.bindings().count()), (0, 1));
}

#[test]
fn an_egress_allocates_none_of_the_controllers_labels() {
    let net = central(
        Some(SegmentRange {
            first: label(1000),
            size: 10,
        }),
        true,
    );
    let entry = |value| create(9, &[name("a"), segment(value)]);
    refuses(
        &net,
        EGRESS,
        &[(
            rule::PCECC_LABEL_SPACE_RESERVED,
            entry(1009),
            "PCErr srp=9 252/1",
        )],
    );
    answer(&net, EGRESS, &entry(0)).says(r#"PCRpt srp=9 plsp=1 D C "a" segment=1010"#);
}

#[test]
fn a_controller_allocates_with_the_scope_that_the_ingress_asks_for() {
    for local in [true, false] {
        let mut net = central(controller_labels(), local);
        answer(&net, PCE, &report(0, 2, D | P, &[])).says("");
        net.tell_pcc(
            INGRESS,
            pcc::Command::Segment {
                name: "lent".into(),
                value: SegmentValue::ANY_MPLS,
            },
        );
        net.settle().cites(rule::PCECC_LOCAL_POLICY);
        let used = net.ingress.lsp(&"lent".into()).unwrap().1.segment.unwrap();
        assert_eq!((used.value, used.local), (label(20_000), local));
        assert_eq!(net.egress.bindings().next().unwrap().segment, used);
    }
}

fn segment_of(net: &Net, at: PeerId, name: &str) -> Option<SegmentValue> {
    Some(net.pce.lsp(at, &name.into())?.1.segment?.value)
}

#[test]
fn a_global_label_is_given_once_across_all_egresses() {
    for (local_scope, second) in [(true, 20_000), (false, 20_001)] {
        let mut net = running_with(
            |pce| {
                (pce.session.features, pce.controller_labels, pce.local_scope) =
                    (Features::all(), controller_labels(), local_scope)
            },
            |pcc| {
                (pcc.session.features, pcc.controller_labels) =
                    (Features::all(), controller_labels())
            },
        );
        net.tell_pce(order_segment("lent", SegmentValue::ANY_MPLS));
        net.settle();
        // This path runs the other way, so its egress is the other router.
        net.tell_pce(pce::Command::Create {
            pcc: EGRESS,
            name: "back".into(),
            destination: INGRESS.0,
            route: route(Dialect::Rfc, 2),
            segment: Some(SegmentValue::ANY_MPLS),
        });
        net.settle();
        let given = [
            segment_of(&net, INGRESS, "lent"),
            segment_of(&net, EGRESS, "back"),
        ];
        assert_eq!(given, [20_000, second].map(|value| Some(label(value))));
    }
}

/// "lent" uses the global label 20000, and the PCE has a second egress.
fn with_global_label(second: PeerId, local_scope: bool) -> Net {
    let mut net = running_with(
        |pce| {
            (pce.session.features, pce.controller_labels, pce.local_scope) =
                (Features::all(), controller_labels(), local_scope)
        },
        |pcc| {
            (pcc.session.features, pcc.controller_labels, pcc.local_scope) =
                (Features::all(), controller_labels(), false)
        },
    );
    net.tell_pcc(
        INGRESS,
        pcc::Command::Segment {
            name: "lent".into(),
            value: SegmentValue::ANY_MPLS,
        },
    );
    net.settle();
    let connected = |peer| Input::Connected {
        peer,
        session_id: 1,
    };
    let mut spare = Net::new(|_| {}, |pcc| *pcc = net.egress.config().clone());
    net.input(PCE, connected(second));
    for bytes in [
        spare.input(EGRESS, connected(PCE)).bytes.remove(0),
        keepalive(),
        end_of_sync(),
    ] {
        net.feed(second, PCE, &bytes);
    }
    net.in_flight.clear();
    net
}

#[test]
fn a_global_label_stays_taken_while_its_egress_is_away_or_has_lost_it() {
    let second = PeerId([192, 0, 2, 77].into());
    let order = pce::Command::Create {
        pcc: INGRESS,
        name: "new".into(),
        destination: second.0,
        route: route(Dialect::Rfc, 2),
        segment: Some(SegmentValue::ANY_MPLS),
    };
    let next = r#"PCInitiate srp=1 cc=20001 fec="new" segment=20001"#;
    for local_scope in [false, true] {
        let mut net = with_global_label(second, local_scope);
        net.input(PCE, Input::Disconnected { peer: EGRESS });
        net.tell_pce(order.clone()).says(next);

        let mut net = with_global_label(second, local_scope);
        net.input(EGRESS, Input::Restarted);
        net.tell_pcc(
            EGRESS,
            pcc::Command::RefuseNext(Some(pcc::Refusal::Segment)),
        );
        net.connect(EGRESS);
        net.settle().cites(rule::CCI_FAILED);
        net.tell_pce(order.clone()).says("");
        net.input(PCE, Input::Disconnected { peer: EGRESS })
            .says(next);
    }
}

#[test]
fn a_pce_leaves_another_pces_instruction_alone_while_it_lacks_the_lsp() {
    let mut net = running_with(
        |pce| {
            (pce.session.features, pce.controller_labels, pce.identity) =
                (Features::all(), controller_labels(), Some("first".into()))
        },
        |pcc| {
            (pcc.session.features, pcc.controller_labels) = (Features::all(), controller_labels())
        },
    );
    net.tell_pce(order_segment("lent", SegmentValue::ANY_MPLS));
    net.settle();
    net.tell_pcc(
        INGRESS,
        pcc::Command::Revoke {
            name: "lent".into(),
        },
    );
    let mut config = net.pce.config().clone();
    config.identity = Some("second".into());
    net.pce = pce::Pce::new(config);
    for router in [EGRESS, INGRESS] {
        net.connect(router);
        assert!(!net.settle().rules.contains(&rule::CCI_TAKEOVER));
    }
    net.tell_pcc(
        INGRESS,
        pcc::Command::Remove {
            name: "lent".into(),
        },
    );
    net.settle().cites(rule::CCI_TAKEOVER);
    // The first PCE may be about to make the LSP again with that label.
    assert_eq!(net.egress.bindings().count(), 1);
    net.input(PCE, Input::Timer(Timer::Rebind(EGRESS)));
    net.settle();
    assert_eq!(net.egress.bindings().count(), 0);
}

#[test]
fn a_pce_takes_a_fec_of_only_a_name_or_only_identifiers_as_a_taken_label() {
    for tlv in [name("foreign"), identifiers(0)] {
        let mut net = central(controller_labels(), true);
        net.feed(
            PCE,
            EGRESS,
            &instruct(false, &[fec(&[tlv]), cci(1, 20_000, false)]),
        );
        net.connect(EGRESS);
        assert!(!net.settle().closed);
        net.tell_pce(order_segment("lent", SegmentValue::ANY_MPLS));
        net.settle();
        assert_eq!(segment_of(&net, INGRESS, "lent"), Some(label(20_001)));
        assert_eq!(net.egress.bindings().count(), 2);
    }
}

#[test]
fn an_srv6_value_comes_from_the_egress_beside_a_central_controller() {
    let first = SegmentValue::Srv6("2001:db8::100".parse().unwrap());
    let mut net = running_with(
        |pce| {
            (pce.session.features, pce.controller_labels) = (Features::all(), controller_labels())
        },
        |pcc| {
            (pcc.session.features, pcc.controller_labels) = (Features::all(), controller_labels());
            pcc.pools.push(SegmentRange { first, size: 4 });
        },
    );
    let path = Route::new(
        SetupType::SRV6,
        Ero::from_srv6_sids(["2001:db8::9".parse().unwrap()]),
    );
    net.tell_pce(order_lsp("new", path, Some(SegmentValue::ANY_SRV6)));
    net.settle();
    assert_eq!(segment_of(&net, INGRESS, "new"), Some(first));
}

#[test]
fn a_standby_claims_and_then_cleans_up_the_instruction_of_an_lsp_that_it_gains() {
    let mut net = running_with(
        |pce| {
            (pce.session.features, pce.controller_labels, pce.identity) =
                (Features::all(), controller_labels(), Some("first".into()))
        },
        |pcc| {
            (pcc.session.features, pcc.controller_labels) = (Features::all(), controller_labels())
        },
    );
    net.tell_pce(order_segment("lent", SegmentValue::ANY_MPLS));
    net.settle();
    let mut config = net.pce.config().clone();
    (config.standby, config.identity) = (true, Some("second".into()));
    net.pce = pce::Pce::new(config);
    net.connect(EGRESS);
    assert!(!net.settle().rules.contains(&rule::CCI_TAKEOVER));

    net.connect(INGRESS);
    let step = net.settle();
    let claims = step
        .cites(rule::CCI_TAKEOVER)
        .sent
        .iter()
        .filter_map(|(_, pdu)| match pdu {
            Pdu::Initiate(all) => Some((all[0].srp.remove, all[0].lsp.speaker_id.clone())),
            _ => None,
        });
    assert_eq!(Vec::from_iter(claims), [(false, Some("first".into()))]);
    net.tell_pce(order_segment("lent", label(20_005)));
    net.settle();
    let bound = Vec::from_iter(net.egress.bindings().map(|it| it.segment.value));
    assert_eq!(
        (bound, segment_of(&net, INGRESS, "lent")),
        (vec![label(20_005)], Some(label(20_005)))
    );
}

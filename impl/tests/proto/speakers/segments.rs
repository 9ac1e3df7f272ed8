//! SEG §4.2, §5.1, §6 and §10: Path Segments that the egress allocates.

use pcep_proto::spec::reading::Ambiguity;

use super::*;

fn raw_segment(value: &str) -> Bytes {
    tlv(Codec::default().code_points.path_segment_tlv(), &hex(value))
}

fn entry(id: u32, entry_name: &str, tlvs: &[Bytes]) -> Bytes {
    create(id, &[name(entry_name), tlvs.concat()])
}

#[test]
fn an_egress_allocates_changes_and_refuses_values() {
    let mut net = running();
    let step = net.feed(PCE, EGRESS, &entry(1, "a", &[segment(0)]));
    step.says(r#"PCRpt srp=1 plsp=1 D C "a" segment=1000"#)
        .cites(rule::SEGMENT_ANY_VALUE);
    assert!(
        !step
            .cites(rule::EGRESS_DOES_NOT_SIGNAL)
            .events()
            .contains(&LspEvent::Created)
    );
    let step = net.feed(PCE, EGRESS, &entry(2, "b", &[segment(1005)]));
    step.says(r#"PCRpt srp=2 plsp=2 D C "b" segment=1005"#)
        .cites(rule::SEGMENT_SPECIFIC_VALUE);
    refuses(
        &net,
        EGRESS,
        &[
            (
                rule::EGRESS_INVALID_SEGMENT,
                entry(9, "c", &[segment(999)]),
                "PCErr srp=9 252/1",
            ),
            (
                rule::EGRESS_INVALID_SEGMENT,
                entry(9, "c", &[raw_segment("02000000 003e9000")]),
                "PCErr srp=9 252/1",
            ),
            (
                rule::EGRESS_INVALID_SEGMENT,
                entry(9, "c", &[raw_segment("01000000 A6")]),
                "PCErr srp=9 252/1",
            ),
            (
                rule::EGRESS_CANNOT_ALLOCATE,
                entry(9, "c", &[segment(1000)]),
                "PCErr srp=9 252/2",
            ),
            (
                rule::SR_ERO_EMPTY_HOP,
                message(
                    PCUPD,
                    &[
                        srp(9),
                        lsp(1, D, &[segment(1007)]),
                        object(7, &[hex("2404 000c")]),
                    ],
                ),
                "PCErr srp=9 10/6",
            ),
            (
                rule::EGRESS_CANNOT_MODIFY,
                update(9, 1, &[segment(1005)]),
                "PCErr srp=9 252/2",
            ),
        ],
    );
    let step = net.feed(PCE, EGRESS, &update(3, 1, &[segment(1007)]));
    step.says(r#"PCRpt srp=3 plsp=1 D C "a" segment=1007"#)
        .cites(rule::EGRESS_MODIFIES_SEGMENT);
    net.feed(PCE, EGRESS, &update(4, 2, &[]))
        .says(r#"PCRpt srp=4 plsp=2 D C "b""#);
    assert_eq!(
        Vec::from_iter(net.egress.bindings().map(|it| it.segment.value)),
        [label(1007)]
    );
}

#[test]
fn only_the_value_and_the_l_flag_of_the_first_tlv_count() {
    let net = running();
    let plain = answer(&net, INGRESS, &update(9, 2, &[segment(1000)])).bytes;
    let sent = raw_segment("00 01 0000 003e8000");
    assert!(plain[0].windows(sent.len()).any(|window| window == sent));
    for tlvs in [
        vec![raw_segment("00 ff ffff 003e8000")],
        vec![segment(1000), segment(1001)],
    ] {
        assert_eq!(answer(&net, INGRESS, &update(9, 2, &tlvs)).bytes, plain);
    }
}

#[test]
fn a_speaker_without_path_segments_ignores_or_refuses_the_tlv() {
    let without = |support| {
        running_as(|session| {
            session.features -= Features::MPLS_SEGMENT | Features::SRV6_SEGMENT;
            session.without_segments = support;
        })
    };
    let (offer, request) = (
        update(9, 2, &[segment(1000)]),
        report(0, 2, D | P, &[segment(0)]),
    );
    let net = without(Support::Refused);
    refuses(
        &net,
        INGRESS,
        &[(
            rule::SEGMENT_TLV_UNSUPPORTED,
            offer.clone(),
            "PCErr srp=9 2/0",
        )],
    );
    refuses(
        &net,
        PCE,
        &[(
            rule::SEGMENT_TLV_UNSUPPORTED,
            request.clone(),
            "PCErr srp=0 2/0",
        )],
    );

    let net = without(Support::Unknown);
    answer(&net, INGRESS, &offer)
        .says(r#"PCRpt srp=9 plsp=2 D "lent""#)
        .cites(rule::SEGMENT_TLV_IGNORED);
    answer(&net, PCE, &request).says("");
    assert_eq!(
        answer(&net, EGRESS, &entry(9, "a", &[segment(0)])).bytes,
        answer(&net, EGRESS, &entry(9, "a", &[])).bytes
    );
}

#[test]
fn p_asks_for_a_value_only_beside_the_tlv() {
    let request = report(0, 2, D | P, &[segment(0)]);
    let step = answer(&running(), PCE, &request);
    step.says(r#"PCInitiate srp=1 D "lent@192.0.2.2" segment=any"#)
        .cites(rule::SEGMENT_P_FLAG);
    answer(&running(), PCE, &report(0, 2, D | P, &[]))
        .says("")
        .cites(rule::PCE_ALLOCATION_WITHOUT_TLV);

    let strict = Ambiguity::by_id("p-flag-without-pcecc")
        .unwrap()
        .choice("rfc9604")
        .unwrap();
    let net = running_as(|session| session.readings.set(strict));
    refuses(
        &net,
        PCE,
        &[(
            rule::PCE_ALLOCATION_NEEDS_PCECC,
            request,
            "PCErr srp=0 19/16; Close 1; hang up",
        )],
    );
}

#[test]
fn a_path_segment_counts_once_against_the_msd() {
    let mut net = running();
    let at_depth =
        |depth, value| message(PCUPD, &[srp(9), lsp(2, D, &[segment(value)]), ero(depth)]);
    refuses(
        &net,
        INGRESS,
        &[(
            rule::SR_STACK_TOO_DEEP,
            at_depth(4, 1000),
            "PCErr srp=9 10/3",
        )],
    );
    answer(&net, INGRESS, &at_depth(3, 1000)).says(r#"PCRpt srp=9 plsp=2 D "lent" segment=1000"#);
    // Here the PCE has made it the last hop.
    answer(&net, INGRESS, &at_depth(4, 16_003))
        .says(r#"PCRpt srp=9 plsp=2 D "lent" segment=16003"#);

    let step = net.tell_pce(order_lsp(
        "new",
        route(Dialect::Rfc, 4),
        Some(SegmentValue::ANY_MPLS),
    ));
    step.says("").cites(rule::SEGMENT_COUNTS_IN_MSD);
    assert_eq!(
        step.events(),
        [LspEvent::Failed(Task::Create, Reason::TooDeep)]
    );
}

#[test]
fn the_operator_sets_the_pool_and_the_scope_and_sees_the_value_at_each_node() {
    let mut net = running_with(
        |_| {},
        |pcc| {
            pcc.pools = vec![SegmentRange {
                first: label(5000),
                size: 1,
            }];
            pcc.local_scope = false;
            let by_policy =
                Ambiguity::by_id("global-segment").and_then(|it| it.choice("by-policy"));
            pcc.session.readings.set(by_policy.unwrap());
        },
    );
    net.tell_pce(order_segment("lent", SegmentValue::ANY_MPLS));
    net.settle()
        .cites(rule::SEGMENT_POLICY)
        .cites(rule::SEGMENT_SCOPE);
    let bound = net.egress.bindings().next().unwrap().segment;
    assert_eq!((bound.value, bound.local), (label(5000), false));
    let (_, at_ingress) = net.ingress.lsp(&"lent".into()).unwrap();
    let (_, at_pce) = net.pce.lsp(INGRESS, &"lent".into()).unwrap();
    for (route, segment) in [
        (&at_ingress.route, at_ingress.segment),
        (&at_pce.route, at_pce.segment),
    ] {
        assert_eq!(segment, Some(bound));
        assert_eq!(
            Vec::from_iter(route.sid_list(segment)),
            [16_000, 16_001, 5000].map(label)
        );
    }
}

#[test]
fn a_path_segment_that_is_the_last_hop_leaves_the_stack_when_it_is_freed() {
    let hops = [16_000, 16_001, 16_002, 1005];
    let path = Route::new(
        SetupType::SR,
        Ero::from_labels(Dialect::Rfc, hops.map(|hop| Label::new(hop).unwrap())),
    );
    let stack = |net: &mut Net| {
        net.settle();
        let (_, lsp) = net.ingress.lsp(&"new".into()).unwrap();
        Vec::from_iter(lsp.route.sid_list(lsp.segment))
    };
    // It counts once, so the path fits the MSD of 4.
    let mut start = running();
    start.tell_pce(order_lsp("new", path, Some(label(1005))));
    assert_eq!(stack(&mut start), hops.map(label));

    let bare = [16_000, 16_001, 16_002].map(label);
    let mut net = start.clone();
    net.tell_pce(order_segment("new", label(1006)));
    assert_eq!(stack(&mut net), [&bare[..], &[label(1006)]].concat());

    let mut net = start.clone();
    net.tell_pcc(INGRESS, pcc::Command::Withdraw { name: "new".into() });
    assert_eq!(stack(&mut net), bare);

    let mut net = start;
    net.tell_pce(pce::Command::Withdraw {
        pcc: INGRESS,
        name: "new".into(),
    });
    assert_eq!(stack(&mut net), bare);
    net.input(INGRESS, Input::Restarted);
    net.connect(INGRESS);
    assert_eq!(stack(&mut net), bare, "the LSP is made again without it");
}

#[test]
fn a_value_that_only_happens_to_equal_the_last_hop_is_not_used() {
    let hops = [16_000, 1000].map(|hop| Label::new(hop).unwrap());
    let path = Route::new(SetupType::SR, Ero::from_labels(Dialect::Rfc, hops));
    let mut net = running();
    net.tell_pce(order_lsp("new", path, Some(SegmentValue::ANY_MPLS)));
    net.settle();
    let (_, lsp) = net.ingress.lsp(&"new".into()).unwrap();
    assert_eq!(
        Vec::from_iter(lsp.route.sid_list(lsp.segment)),
        [16_000, 1000, 1001].map(label)
    );
    assert_eq!(net.egress.bindings().count(), 1);
}

#[test]
fn an_egress_is_sent_no_path_beyond_its_own_msd() {
    for (msd, hops) in [(2, 2), (1, 0)] {
        let mut net = running();
        let mut config = net.egress.config().clone();
        config.msd = Some(msd);
        net.egress = pcc::Pcc::new(config);
        net.connect(EGRESS);
        net.tell_pce(order_segment("lent", SegmentValue::ANY_MPLS));
        net.settle();
        let (_, entry) = net.egress.lsps().next().unwrap();
        assert_eq!(entry.route.ero().subobjects.len(), hops);
        assert_eq!(
            net.ingress.lsp(&"lent".into()).unwrap().1.segment,
            entry.segment
        );
    }
}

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

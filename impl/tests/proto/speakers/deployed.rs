//! What today's routers and controllers send: extensions that the speakers keep, and do not act on.

use pcep_proto::wire::{Attributes, Float, Update};

use super::*;

/// The A flag of the LSP object.
const A: u32 = 0x008;

fn association(kind: u16, id: u16, remove: bool, tlvs: &[Bytes]) -> Bytes {
    let name = word(u32::from(kind) << 16 | u32::from(id));
    object(
        40,
        &[word(remove.into()), name, hex("c0000202"), tlvs.concat()],
    )
}

fn policy(color: u32) -> Bytes {
    association(
        6,
        1,
        false,
        &[tlv(31, &[word(color), hex("c0000203")].concat())],
    )
}

fn color(value: u32) -> Bytes {
    tlv(67, &word(value))
}

fn binding(label: u32, remove: bool) -> Bytes {
    tlv(
        55,
        &[word(u32::from(remove) << 23), word(label << 12)].concat()[..7],
    )
}

fn bandwidth(value: f32) -> Bytes {
    object(5, &[word(value.to_bits())])
}

fn metric(kind: u8, bound: bool, value: f32) -> Bytes {
    object(6, &[vec![0, 0, bound.into(), kind], word(value.to_bits())])
}

fn lspa(exclude: u32) -> Bytes {
    object(9, &[word(exclude), word(0), word(0), hex("0303 0000")])
}

fn has(message: &[u8], part: &[u8]) -> bool {
    message.windows(part.len()).any(|window| window == part)
}

/// The ingress reports "lent" with these flags and TLVs, and with these objects after its ERO.
fn report_lent(net: &mut Net, flags: u32, tlvs: &[Bytes], objects: &[Bytes]) -> Step {
    let parts = [
        srp(0),
        lsp(2, D | UP | flags, tlvs),
        ero(2),
        objects.concat(),
    ];
    net.feed(INGRESS, PCE, &message(PCRPT, &parts))
}

/// The one PCUpd that a command leads to, and its bytes.
fn update_after(net: &Net, command: pce::Command) -> (Update, Bytes) {
    let mut net = net.clone();
    let mut step = net.tell_pce(command);
    loop {
        if let Some((_, Pdu::Update(updates))) = step.sent.last() {
            return (updates[0].clone(), step.bytes.pop().unwrap());
        }
        step = net.deliver().expect("a PCUpd");
    }
}

fn reroute() -> pce::Command {
    order_route("lent", route(Dialect::Rfc, 3))
}

#[test]
fn an_update_changes_only_what_was_asked() {
    let tlvs = [color(100), binding(15_000, false)];
    let objects = [
        policy(100),
        association(1, 7, false, &[]),
        object(21, &[word(1 << 16)]),
        lspa(4),
        bandwidth(1e6),
        metric(2, true, 50.0),
    ];
    for flags in [0, A] {
        let mut net = running();
        report_lent(&mut net, flags, &tlvs, &objects).says("");
        for command in [reroute(), order_segment("lent", SegmentValue::ANY_MPLS)] {
            let (update, bytes) = update_after(&net, command);
            assert_eq!(update.lsp.administrative, flags == A);
            for part in tlvs.iter().chain(&objects) {
                assert!(has(&bytes, part), "{part:02x?}");
            }
        }
        let (pcc, name) = (INGRESS, "lent".into());
        let (update, _) = update_after(&net, pce::Command::Return { pcc, name });
        assert_eq!(update.lsp.administrative, flags == A);
        net.tell_pce(order_route("lent", route(Dialect::Rfc, 2)))
            .says("");
    }
}

#[test]
fn an_attribute_that_the_operator_gives_replaces_only_its_like() {
    let mut net = running();
    report_lent(&mut net, A, &[], &[lspa(4), bandwidth(1e6)]);
    let attributes = Attributes {
        bandwidth: Some(Float::new(5.0)),
        ..Attributes::default()
    };
    let ero = route(Dialect::Rfc, 2).ero().clone();
    let wider = Route::with_attributes(SetupType::SR, ero, attributes);
    let (_, bytes) = update_after(&net, order_route("lent", wider));
    assert!(bytes.ends_with(&[lspa(4), bandwidth(5.0)].concat()));
}

#[test]
fn an_exact_route_takes_away_the_attributes_that_it_lacks() {
    let mut net = running();
    report_lent(&mut net, A, &[], &[lspa(4), bandwidth(1e6)]);
    let exact = route(Dialect::Rfc, 2).exact();
    let (update, _) = update_after(&net, order_route("lent", exact));
    assert_eq!(update.attributes, Attributes::default());
}

#[test]
fn associations_and_bindings_stay_until_they_come_with_r() {
    let group = |id, remove| association(1, id, remove, &[]);
    let mut net = running();
    let bindings = [binding(15_000, false), binding(15_001, false)];
    let objects = [policy(100), group(7, false), group(8, false), lspa(4)];
    report_lent(&mut net, A, &bindings, &objects);
    let tlvs = [binding(15_000, true), tlv(55, &word(0))];
    report_lent(&mut net, A, &tlvs, &[group(7, true), policy(200)]);
    let expected = |groups: &[Bytes]| {
        message(
            PCUPD,
            &[
                srp(2),
                lsp(2, D | A, &bindings[1..]),
                groups.concat(),
                ero(3),
            ],
        )
    };
    assert_eq!(
        update_after(&net, reroute()).1,
        expected(&[group(8, false), policy(200)])
    );
    report_lent(&mut net, A, &[], &[group(0xffff, true)]);
    assert_eq!(update_after(&net, reroute()).1, expected(&[policy(200)]));
}

#[test]
fn a_segment_leaves_an_lsp_its_further_paths() {
    let mut net = running();
    report_lent(&mut net, A, &[], &[ero(1)]).says("");
    let paths = |command| update_after(&net, command).0.paths().count();
    assert_eq!(paths(order_segment("lent", SegmentValue::ANY_MPLS)), 2);
    assert_eq!(paths(reroute()), 1);
}

#[test]
fn a_speaker_refuses_more_associations_than_it_could_repeat() {
    let groups = Vec::from_iter((1..=1100).map(|id| association(1, id, false, &[]))).concat();
    let with = |kind| message(kind, &[srp(9), lsp(2, D, &[]), groups.clone(), ero(2)]);
    let net = running();
    refuses(
        &net,
        PCE,
        &[(rule::REPORT_NOT_PROCESSED, with(PCRPT), "PCErr srp=9 20/1")],
    );
    refuses(
        &net,
        INGRESS,
        &[(rule::CREATE_UNACCEPTABLE, with(PCUPD), "PCErr srp=9 24/1")],
    );
}

#[test]
fn a_pcc_reports_the_colour_and_associations_that_it_was_given() {
    let mut net = running();
    let group = |remove| association(1, 7, remove, &[]);
    let object_of_lsp = lsp(0, A, &[name("blue"), color(100), binding(15_000, false)]);
    let groups = [processed(policy(100)), group(false)].concat();
    let creation = message(
        PCINITIATE,
        &[srp(9), object_of_lsp, end_points(), ero(2), groups],
    );
    let mut shown = |request: Bytes| {
        let report = net.feed(PCE, INGRESS, &request).bytes.concat();
        assert!(!has(&report, &binding(15_000, false)), "none was allocated");
        [color(100), policy(100), group(false), group(true)].map(|part| has(&report, &part))
    };
    assert_eq!(shown(creation), [true, true, true, false]);
    assert_eq!(shown(update(10, 4, &[])), [true, true, true, false]);
    let leave = message(PCUPD, &[srp(11), lsp(4, D, &[]), group(true), ero(2)]);
    assert_eq!(shown(leave), [true, true, false, true]);
    assert_eq!(shown(update(12, 4, &[])), [true, true, false, false]);
    net.connect(INGRESS);
    assert!(has(&net.settle().bytes.concat(), &policy(100)));
}

#[test]
fn p_is_ignored_on_an_object_of_a_report() {
    let vendor = object(34, &[word(32_473), word(1)]);
    for extra in [vendor, object(200, &[]), hex("0550 0008 00000000")] {
        report_lent(&mut running(), A, &[], &[processed(extra)]).says("");
    }
}

#[test]
fn a_pce_stores_a_readable_path_that_no_pcc_may_be_sent() {
    for second in [
        hex("2408 1004 c0000201"),
        hex("2408 0008 00000005"),
        ipv4_hop(),
        sr_hop(3),
    ] {
        let mut net = running();
        let hops = object(7, &[sr_hop(16_000), second]);
        let report = message(PCRPT, &[srp(0), lsp(7, UP, &[name("mixed")]), hops]);
        net.feed(INGRESS, PCE, &report).says("");
        let (_, stored) = net.pce.lsp(INGRESS, &"mixed".into()).unwrap();
        assert_eq!(stored.route.ero().subobjects.len(), 2);
    }
}

#[test]
fn a_max_h_encaps_of_0_allows_one_segment() {
    let net = Net::new(|pce| pce.session.features = Features::all(), |_| {});
    let mut net = opening(net, PCE);
    let list = tlv(
        34,
        &[word(1), word(3 << 24), tlv(27, &hex("0000 0000 2903 2c00"))].concat(),
    );
    for bytes in [open(1, &[stateful(5), list]), keepalive(), end_of_sync()] {
        net.feed(INGRESS, PCE, &bytes);
    }
    let path = |depth| {
        let sids = vec!["2001:db8::a".parse().unwrap(); depth];
        Route::new(SetupType::SRV6, Ero::from_srv6_sids(sids))
    };
    assert_eq!(net.tell_pce(order_lsp("one", path(1), None)).sent.len(), 1);
    let events = net.tell_pce(order_lsp("two", path(2), None)).events();
    assert_eq!(events, [LspEvent::Failed(Task::Create, Reason::TooDeep)]);
}

#[test]
fn an_open_has_the_sr_capability_in_the_early_place_too() {
    for at in [PCE, INGRESS] {
        let (_, _, open) = opening(fresh(), at).in_flight.pop_front().unwrap();
        let open = open.unwrap();
        assert!(has(&open, &hex("0022")), "the list of setup types");
        assert_eq!(open[open.len() - 8..][..4], hex("001a 0004"));
        let Ok(Pdu::Open(read)) = Codec::new(Dialect::Draft).decode_pdu(&open) else {
            panic!("no Open")
        };
        assert_eq!(read.capabilities.sr.unwrap().place, Dialect::Draft);
    }
}

#[test]
fn a_reply_heeds_each_constraint_that_has_p() {
    let finds_path = |constraint: Bytes, stated: &[Bytes]| {
        let mut net = running();
        let request = message(PCREQ, &[rp(5), processed(end_points()), constraint]);
        net.feed(INGRESS, PCE, &request).says("");
        let reply = message(PCREP, &[rp(5), ero(2), stated.concat()]);
        let Ok(Pdu::Reply(mut replies)) = net.codec().decode_pdu(&reply) else {
            panic!("no PCRep")
        };
        let path = replies[0].paths.remove(0);
        let route = Some(Route::with_attributes(
            SetupType::SR,
            path.ero,
            path.attributes,
        ));
        let step = net.tell_pce(pce::Command::Reply {
            pcc: INGRESS,
            request: 5,
            route,
        });
        let [(_, Pdu::Reply(replies))] = &step.sent[..] else {
            panic!("{:?}", step.lines())
        };
        replies[0].no_path.is_none()
    };
    let iro = |hop| object(10, &[hop]);
    for (constraint, enough, too_little) in [
        (
            metric(2, true, 10.0),
            metric(2, false, 10.0),
            metric(2, false, 11.0),
        ),
        (bandwidth(8.0), bandwidth(9.0), bandwidth(7.0)),
        (lspa(4), lspa(4), lspa(0)),
        (iro(ipv4_hop()), iro(ipv4_hop()), iro(sr_hop(17))),
    ] {
        assert!(finds_path(constraint.clone(), &[]), "it is optional");
        let required = processed(constraint);
        assert!(!finds_path(required.clone(), &[]));
        assert!(!finds_path(required.clone(), &[too_little]));
        assert!(finds_path(required, &[enough]));
    }
    for met in [
        iro(sr_hop(16_001)),
        bandwidth(0.0),
        lspa(0),
        metric(11, true, 2.0),
    ] {
        assert!(finds_path(processed(met), &[]));
    }
}

#[test]
fn a_second_reply_is_dropped_in_silence() {
    let mut net = running();
    let (name, setup) = ("local".into(), SetupType::SR);
    net.tell_pcc(INGRESS, pcc::Command::Compute { name, setup });
    let reply = |id, depth| message(PCREP, &[rp(id), ero(depth)]);
    assert_eq!(
        net.feed(PCE, INGRESS, &reply(1, 3)).events(),
        [LspEvent::Rerouted]
    );
    let before = net.clone();
    for depth in [3, 1, 3, 3, 3, 3] {
        net.feed(PCE, INGRESS, &reply(1, depth)).says("");
    }
    assert_eq!(net, before);
    answer(&net, INGRESS, &reply(2, 3)).says("PCErr request=2 8/0");
    net.connect(INGRESS);
    net.settle();
    answer(&net, INGRESS, &reply(1, 3)).says("PCErr request=1 8/0");
}

#[test]
fn only_a_report_of_its_own_lsp_ends_a_request() {
    let mut net = running();
    net.tell_pce(reroute());
    net.feed(INGRESS, PCE, &report(2, 1, UP, &[])).says("");
    let refusal = net.feed(INGRESS, PCE, &error(2, (24, 1))).events();
    assert!(matches!(
        refusal[..],
        [LspEvent::Failed(Task::Update, Reason::Refused(_))]
    ));
}

#[test]
fn the_outcome_after_going_up_decides_a_request() {
    const GOING_UP: u32 = 0x040;
    let mut net = running();
    net.tell_pce(reroute());
    assert_eq!(
        net.feed(INGRESS, PCE, &report(2, 2, D | A | GOING_UP, &[]))
            .events(),
        []
    );
    let up = message(PCRPT, &[srp(0), lsp(2, D | A | UP, &[]), ero(3)]);
    assert_eq!(
        answer(&net, PCE, &up).says("").events(),
        [LspEvent::Rerouted]
    );
    let down = answer(&net, PCE, &report(0, 2, D | A, &[tlv(20, &word(8))]));
    assert!(
        down.events()
            .contains(&LspEvent::Failed(Task::Update, Reason::DataPlane))
    );
}

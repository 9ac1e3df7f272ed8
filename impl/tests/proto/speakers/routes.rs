//! SR, RFC 8664 and RFC 9603: the hops of an ERO or an RRO, and the MSD.

use pcep_proto::wire::Body;
use pcep_proto::wire::route::{Ipv4Adjacency, Ipv4Node, Nai};

use super::*;

const LABEL: &str = "2408 0009 03e81000 ";
const NODE: &str = "2408 1004 c0000201 ";
const DRAFT_LABEL: &str = "0508 1009 03e81000 ";
const DRAFT_RECORD: &str = "0608 1002 03e81000 ";
const SRV6: &str = "2818 0002 0000 ffff A6 ";
const IPV4: &str = "0108 c0000201 2000 ";

fn hops(class: u8, hops: &[&str]) -> Bytes {
    object(class, &[hex(&hops.concat())])
}

fn update_to(setup: u8, ero: &[&str]) -> Bytes {
    message(
        PCUPD,
        &[srp_of_type(9, false, setup), lsp(2, D, &[]), hops(7, ero)],
    )
}

fn recorded(rro: &[&str]) -> Bytes {
    message(PCRPT, &[lsp(1, 0, &[identifiers(0)]), ero(0), hops(8, rro)])
}

/// An operator's route with these hops.
fn route_of(setup: SetupType, ero: &[&str]) -> Route {
    let decoded = Codec::default()
        .decode(message(PCUPD, &[hops(7, ero)]))
        .unwrap();
    let Body::Ero(ero) = &decoded.objects[0].body else {
        unreachable!()
    };
    Route::new(setup, ero.clone())
}

#[test]
fn a_pcc_refuses_each_faulty_sr_ero() {
    let sr = |ero: &[&str]| update_to(1, ero);
    refuses(
        &running(),
        INGRESS,
        &[
            (
                rule::SR_BAD_LABEL,
                sr(&["2408 0009 00003000"]),
                "PCErr srp=9 10/2",
            ),
            (rule::MSD_EXCEEDED, sr(&[LABEL; 5]), "PCErr srp=9 10/3"),
            (
                rule::SR_BAD_LABEL_FORMAT,
                sr(&["2408 000b 03e81100", LABEL]),
                "PCErr srp=9 10/4",
            ),
            (rule::SR_ERO_MIXED, sr(&[LABEL, IPV4]), "PCErr srp=9 10/5"),
            (
                rule::SR_INVALID_ERO_UNUSED,
                sr(&[LABEL, IPV4]),
                "PCErr srp=9 10/5",
            ),
            (
                rule::SR_ERO_EMPTY_HOP,
                sr(&["2404 000c"]),
                "PCErr srp=9 10/6",
            ),
            (
                rule::SR_ERO_MALFORMED,
                sr(&["2408 1001 03e81000"]),
                "PCErr srp=9 10/11",
            ),
            // Too short for its SID, and then a loose adjacency index.
            (
                rule::SR_ERO_MALFORMED,
                sr(&["2404 0009"]),
                "PCErr srp=9 10/11",
            ),
            (
                rule::SR_ERO_MALFORMED,
                sr(&["a410 3000 00000005 c0000201 c0000202"]),
                "PCErr srp=9 10/11",
            ),
            (
                rule::SR_NAI_TYPE_UNSUPPORTED,
                sr(&["240c 7001 03e81000 00000000"]),
                "PCErr srp=9 10/13",
            ),
            (
                rule::SR_UNKNOWN_SID,
                sr(&["2408 0008 00000005"]),
                "PCErr srp=9 10/14",
            ),
            (
                rule::SR_ERO_INCONSISTENT,
                sr(&[LABEL, "2408 0008 00000005"]),
                "PCErr srp=9 10/20",
            ),
            (rule::SR_NAI_UNSUPPORTED, sr(&[NODE]), "PCErr srp=9 4/4"),
        ],
    );
}

#[test]
fn a_pcc_refuses_each_faulty_srv6_ero() {
    let srv6 = |ero: &[&str]| update_to(3, ero);
    let net = running();
    answer(&net, INGRESS, &srv6(&[SRV6; 4])).says(r#"PCRpt srp=9 plsp=2 D "lent""#);
    refuses(
        &net,
        INGRESS,
        &[
            (
                rule::SRV6_ERO_MALFORMED,
                srv6(&["2818 2000 0000 ffff A6"]),
                "PCErr srp=9 10/11",
            ),
            (
                rule::SRV6_BAD_STRUCTURE,
                srv6(&["2820 0006 0000 ffff A6 40201011 00000000"]),
                "PCErr srp=9 10/37",
            ),
            (
                rule::SRV6_MSD_EXCEEDED,
                srv6(&[SRV6; 5]),
                "PCErr srp=9 10/40",
            ),
            (
                rule::SRV6_NAI_TYPE_UNSUPPORTED,
                srv6(&["281c 1000 0000 ffff A6 c0000201"]),
                "PCErr srp=9 10/41",
            ),
            (
                rule::SRV6_ERO_EMPTY_HOP,
                srv6(&["2808 0003 0000 0000"]),
                "PCErr srp=9 10/42",
            ),
            (
                rule::SRV6_ERO_MIXED,
                srv6(&[SRV6, LABEL]),
                "PCErr srp=9 10/43",
            ),
            (
                rule::SRV6_NAI_UNSUPPORTED,
                srv6(&["2818 2001 0000 ffff A6"]),
                "PCErr srp=9 4/4",
            ),
            (
                rule::SRV6_NOT_NEGOTIATED,
                update_to(1, &[SRV6]),
                "PCErr srp=9 19/19",
            ),
        ],
    );
}

#[test]
fn a_pce_refuses_each_faulty_rro() {
    let request = message(
        PCREQ,
        &[rp(5), processed(end_points()), hops(8, &["2404 000c"])],
    );
    refuses(
        &running(),
        PCE,
        &[
            (
                rule::SR_RRO_EMPTY_HOP,
                recorded(&["2404 000c"]),
                "PCErr 10/7",
            ),
            (rule::SR_RRO_EMPTY_HOP, request, "PCErr request=5 10/7"),
            (rule::SR_RRO_MIXED, recorded(&[LABEL, IPV4]), "PCErr 10/10"),
            (
                rule::SR_RRO_INCONSISTENT,
                recorded(&[LABEL, NODE]),
                "PCErr 10/20",
            ),
            (
                rule::SRV6_RRO_EMPTY_HOP,
                recorded(&["2808 0003 0000 0000"]),
                "PCErr 10/35",
            ),
            (rule::SRV6_RRO_MIXED, recorded(&[SRV6, IPV4]), "PCErr 10/36"),
        ],
    );
}

#[test]
fn the_draft_has_errors_of_its_own() {
    let net = running_as(draft);
    // Label 7 is the entropy label indicator, and 5 has no purpose.
    answer(&net, INGRESS, &update_to(1, &["0508 1009 00007000"]))
        .says(r#"PCRpt srp=9 plsp=2 D "lent""#);
    refuses(
        &net,
        INGRESS,
        &[
            (
                rule::SR_BAD_LABEL,
                update_to(1, &["0508 1009 00005000"]),
                "PCErr srp=9 10/2",
            ),
            (
                rule::SR_ERO_UNRECOGNISED,
                update_to(1, &[LABEL]),
                "PCErr srp=9 3/2",
            ),
        ],
    );
    refuses(
        &net,
        PCE,
        &[(
            rule::SR_RRO_MIXED_DRAFT,
            recorded(&[DRAFT_RECORD, IPV4]),
            "PCErr 10/5",
        )],
    );

    let net = running_as(|session| {
        draft(session);
        session.features -= Features::SR;
    });
    refuses(
        &net,
        INGRESS,
        &[(
            rule::SR_UNSUPPORTED,
            update_to(0, &[DRAFT_LABEL]),
            "PCErr srp=9 4/2",
        )],
    );
    refuses(
        &net,
        PCE,
        &[(rule::SR_UNSUPPORTED, recorded(&[DRAFT_RECORD]), "PCErr 4/2")],
    );
}

#[test]
fn a_pcc_resolves_the_nais_that_it_knows() {
    let node = Nai::Ipv4Node(Ipv4Node {
        node: [192, 0, 2, 1].into(),
    });
    let mut net = running_with(|_| {}, |pcc| pcc.sids = vec![(node, 5)]);
    refuses(
        &net,
        INGRESS,
        &[(
            rule::SR_NAI_UNRESOLVED,
            update_to(1, &["2408 1004 c0000209"]),
            "PCErr srp=9 10/15",
        )],
    );
    net.tell_pce(order_route("lent", route_of(SetupType::SR, &[NODE])));
    net.settle()
        .says(r#"PCRpt srp=2 plsp=2 D "lent""#)
        .cites(rule::SR_NAI_RESOLVED);
}

#[test]
fn a_pce_sends_no_path_that_the_pcc_must_refuse() {
    for (rule, setup, ero, reason) in [
        (
            Some(rule::NAI_NEEDS_CAPABILITY),
            SetupType::SR,
            &[NODE][..],
            Reason::NotNegotiated,
        ),
        (
            Some(rule::MSD_RESPECTED),
            SetupType::SR,
            &[LABEL; 5],
            Reason::TooDeep,
        ),
        (
            Some(rule::SRV6_MSD_RESPECTED),
            SetupType::SRV6,
            &[SRV6; 5],
            Reason::TooDeep,
        ),
        (None, SetupType::SR, &[LABEL, IPV4], Reason::WrongSetupType),
        (
            None,
            SetupType::SR,
            &["2408 0009 00003000"],
            Reason::WrongSetupType,
        ),
    ] {
        let step = running().tell_pce(order_route("lent", route_of(setup, ero)));
        assert_eq!(
            step.says("").events(),
            [LspEvent::Failed(Task::Update, reason)]
        );
        assert!(rule.is_none_or(|rule| step.rules.contains(&rule)));
    }
}

#[test]
fn a_pcc_imposes_and_records_the_labels_as_they_came() {
    let labels = [16_003, 16_001, 16_002];
    let (mut net, stack) = (running(), labels.map(sr_hop));
    let step = net.feed(
        PCE,
        INGRESS,
        &message(PCUPD, &[srp(9), lsp(2, D, &[]), object(7, &stack)]),
    );
    assert!(step.bytes[0].ends_with(&[object(7, &stack), object(8, &stack)].concat()));
    let (_, lsp) = net.ingress.lsp(&"lent".into()).unwrap();
    assert_eq!(Vec::from_iter(lsp.route.sid_list(None)), labels.map(label));
}

#[test]
fn an_index_must_fit_its_label_block() {
    let node = Nai::Ipv4Node(Ipv4Node {
        node: [192, 0, 2, 1].into(),
    });
    let adjacency = Nai::Ipv4Adjacency(Ipv4Adjacency {
        local: [192, 0, 2, 1].into(),
        remote: [192, 0, 2, 2].into(),
    });
    let with = |size| {
        running_with(
            |_| {},
            |pcc| {
                pcc.sids = vec![(node, 5), (adjacency, 6)];
                (pcc.srgb_size, pcc.srlb_size) = (size, size);
            },
        )
    };
    let (by_node, by_adjacency) = (update_to(1, &[NODE]), update_to(1, &["2408 0008 00000006"]));
    refuses(
        &with(None),
        INGRESS,
        &[
            (rule::SRGB_MISSING, by_node.clone(), "PCErr srp=9 10/16"),
            (
                rule::SRLB_MISSING,
                by_adjacency.clone(),
                "PCErr srp=9 10/18",
            ),
        ],
    );
    refuses(
        &with(Some(5)),
        INGRESS,
        &[(rule::SRGB_EXCEEDED, by_node.clone(), "PCErr srp=9 10/17")],
    );
    refuses(
        &with(Some(6)),
        INGRESS,
        &[(
            rule::SRLB_EXCEEDED,
            by_adjacency.clone(),
            "PCErr srp=9 10/19",
        )],
    );
    for (size, update) in [(6, by_node), (7, by_adjacency)] {
        answer(&with(Some(size)), INGRESS, &update).says(r#"PCRpt srp=9 plsp=2 D "lent""#);
    }
}

#[test]
fn the_n_flag_holds_for_one_setup_type_and_the_draft_needs_none() {
    let node = Nai::Ipv4Node(Ipv4Node {
        node: [192, 0, 2, 1].into(),
    });
    let mut net = running_with(|_| {}, |pcc| pcc.sids = vec![(node, 5)]);
    let step = net.tell_pce(order_route(
        "lent",
        route_of(SetupType::SRV6, &["2818 2001 0000 ffff A6"]),
    ));
    assert_eq!(
        step.says("").events(),
        [LspEvent::Failed(Task::Update, Reason::NotNegotiated)]
    );

    let mut net = running_with(
        |pce| draft(&mut pce.session),
        |pcc| {
            draft(&mut pcc.session);
            pcc.sids = vec![(node, 5)];
        },
    );
    net.tell_pce(order_route(
        "lent",
        route_of(SetupType::SR, &["0508 1004 c0000201"]),
    ));
    net.settle().says(r#"PCRpt srp=2 plsp=2 D "lent""#);
    // With M clear, a SID of the draft is still no index.
    answer(&net, INGRESS, &update_to(1, &["0508 1008 03e81000"]))
        .says(r#"PCRpt srp=9 plsp=2 D "lent""#);
}

#[test]
fn one_unrecognised_ero_refuses_a_whole_message_of_the_draft() {
    let request = |id, plsp_id, hop| [srp(id), lsp(plsp_id, D, &[]), hops(7, &[hop])].concat();
    let both = message(PCUPD, &[request(8, 2, DRAFT_LABEL), request(9, 3, LABEL)]);
    refuses(
        &running_as(draft),
        INGRESS,
        &[(
            rule::SR_ERO_UNRECOGNISED,
            both,
            "PCErr srp=8 3/2; PCErr srp=9 3/2",
        )],
    );
}

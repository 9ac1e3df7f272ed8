//! Each layout against bytes worked out from its figure, since a round trip hides a mistake made both ways.

use pcep_proto::wire::object::*;
use pcep_proto::wire::route::*;
use pcep_proto::wire::tlv::*;
use pcep_proto::wire::*;

use super::*;

#[track_caller]
pub fn object(expected: Body, hex: &str) {
    assert_eq!(message(10, &bytes(hex)).objects, [expected.into()], "{hex}");
}

#[track_caller]
pub fn tlv(expected: TlvValue, hex: &str) {
    let lsp = LspObject {
        tlvs: vec![expected.into()],
        ..LspObject::default()
    };
    assert_eq!(
        body(32, &format!("00000000 {hex}")),
        Body::Lsp(lsp),
        "{hex}"
    );
}

#[track_caller]
pub fn hop(expected: Hop, hex: &str) {
    assert_eq!(body(7, hex), Body::Ero(Ero::from_iter([expected])), "{hex}");
}

#[track_caller]
pub fn recorded(expected: RecordedHop, hex: &str) {
    assert_eq!(
        body(8, hex),
        Body::Rro(Rro {
            subobjects: vec![expected]
        }),
        "{hex}"
    );
}

/// A value that is all zero but for the fields given.
macro_rules! with {
    ($type:ident { $($field:ident: $value:expr),* }) => {
        $type { $($field: $value,)* ..Default::default() }
    };
}

#[test]
fn the_common_headers() {
    let decoded = RFC
        .decode(bytes("31 fc 0010  c8 52 0008 01020304  c9 f9 0004"))
        .unwrap();
    let raw = |code, data| {
        Object::from(Body::Raw {
            code,
            data: bytes(data).into(),
        })
    };
    let objects = vec![
        Object {
            process: true,
            ..raw((200, 5), "01020304")
        },
        Object {
            ignored: true,
            reserved: 2,
            ..raw((201, 15), "")
        },
    ];
    assert_eq!(
        decoded,
        Message {
            kind: MessageType(252),
            flags: 0x11,
            objects
        }
    );
    let names = [1, 2, 3, 4, 5, 6, 7, 10, 11, 12].map(|kind| MessageType(kind).to_string());
    assert_eq!(
        names.join(" "),
        "Open Keepalive PCReq PCRep PCNtf PCErr Close PCRpt PCUpd PCInitiate"
    );
}

#[test]
fn the_session_objects_of_rfc_5440() {
    let open = OpenObject {
        version: 1,
        flags: 1,
        keepalive: 30,
        dead_timer: 120,
        session_id: 7,
        tlvs: vec![],
    };
    object(Body::Open(open), "01100008 21 1e 78 07");
    let notification = with!(NotificationObject {
        flags: 9,
        notification_type: 2,
        notification_value: 1
    });
    object(Body::Notification(notification), "0c100008 00 09 02 01");
    object(
        Body::Error(with!(ErrorObject {
            flags: 9,
            error_type: 19,
            error_value: 3
        })),
        "0d100008 00 09 13 03",
    );
    object(
        Body::Close(with!(CloseObject {
            flags: 9,
            reason: CloseReason::DEAD_TIMER
        })),
        "0f100008 0000 09 02",
    );
}

#[test]
fn the_computation_objects_of_rfc_5440() {
    object(
        Body::Rp(with!(RpObject {
            loose: true,
            priority: 5,
            request_id: 258
        })),
        "0210000c 00000025 00000102",
    );
    object(
        Body::Rp(with!(RpObject {
            bidirectional: true
        })),
        "0210000c 00000010 00000000",
    );
    object(
        Body::Rp(with!(RpObject {
            reoptimization: true
        })),
        "0210000c 00000008 00000000",
    );
    object(
        Body::NoPath(with!(NoPath {
            nature_of_issue: 1,
            unsatisfied_constraints: true
        })),
        "03100008 01 8000 00",
    );
    object(
        Body::Ipv4EndPoints(Ipv4EndPoints {
            source: A4,
            destination: B4,
        }),
        "0410000c c0000201 c0000202",
    );
    object(
        Body::Ipv6EndPoints(Ipv6EndPoints {
            source: A6,
            destination: B6,
        }),
        "04200024 A6 B6",
    );
    // 1000 is 1.953125 × 2^9.
    let thousand = Float::new(1000.0);
    object(
        Body::Bandwidth(Bandwidth {
            bandwidth: thousand,
        }),
        "05100008 447a0000",
    );
    object(
        Body::ExistingBandwidth(Bandwidth {
            bandwidth: thousand,
        }),
        "05200008 447a0000",
    );
    object(
        Body::Metric(with!(Metric {
            computed: true,
            metric_type: 2,
            value: thousand
        })),
        "0610000c 0000 02 02 447a0000",
    );
    object(
        Body::Metric(with!(Metric {
            bound: true,
            metric_type: Metric::SID_DEPTH
        })),
        "0610000c 0000 01 0b 00000000",
    );
    let lspa = with!(Lspa {
        exclude_any: 1,
        include_any: 2,
        include_all: 3,
        setup_priority: 4,
        holding_priority: 5,
        local_protection: true
    });
    object(
        Body::Lspa(lspa),
        "09100014 00000001 00000002 00000003 04 05 01 00",
    );
    object(
        Body::Iro(Ero::from_ipv4_hops([A4])),
        "0a10000c 0108 c0000201 20 00",
    );
    object(
        Body::Svec(with!(Svec {
            link_diverse: true,
            request_ids: vec![1, 2]
        })),
        "0b100010 00 000001 00000001 00000002",
    );
    object(
        Body::Svec(with!(Svec { node_diverse: true })),
        "0b100008 00 000002",
    );
    object(
        Body::Svec(with!(Svec { srlg_diverse: true })),
        "0b100008 00 000004",
    );
    object(
        Body::LoadBalancing(with!(LoadBalancing {
            max_lsps: 4,
            min_bandwidth: thousand
        })),
        "0e10000c 0000 00 04 447a0000",
    );
}

#[test]
fn the_stateful_objects() {
    for (lsp, word) in [
        (
            with!(LspObject {
                plsp_id: PlspId::new(0xabcde).unwrap()
            }),
            "abcde000",
        ),
        (with!(LspObject { delegate: true }), "00000001"),
        (with!(LspObject { sync: true }), "00000002"),
        (with!(LspObject { remove: true }), "00000004"),
        (
            with!(LspObject {
                administrative: true
            }),
            "00000008",
        ),
        (
            with!(LspObject {
                operational: Operational::GOING_DOWN
            }),
            "00000030",
        ),
        (with!(LspObject { create: true }), "00000080"),
        (
            with!(LspObject {
                pce_allocation: true
            }),
            "00000800",
        ),
    ] {
        object(Body::Lsp(lsp), &format!("20100008 {word}"));
    }
    object(
        Body::Srp(with!(SrpObject {
            remove: true,
            srp_id: SrpId::new(258)
        })),
        "2110000c 00000001 00000102",
    );
    object(
        Body::Srp(with!(SrpObject {
            control_request: true
        })),
        "2110000c 00000002 00000000",
    );
}

#[test]
fn the_objects_of_a_central_controller() {
    let cci = with!(LabelCci {
        cc_id: 9,
        out_label: true,
        label: label(1000)
    });
    object(Body::LabelCci(cci), "2c100010 00000009 0000 0001 003e8000");
    object(
        Body::LabelCci(with!(LabelCci {
            pcc_allocation: true
        })),
        "2c100010 00000000 0000 0002 00000000",
    );
    let cci = with!(SrCci {
        cc_id: 9,
        mt_id: 2,
        algorithm: 128,
        sid: 1000
    });
    object(Body::SrCci(cci), "2cf00010 00000009 02 80 0000 000003e8");
    for (cci, flags) in [
        (with!(SrCci { backup: true }), "0080"),
        (with!(SrCci { persistent: true }), "0040"),
        (with!(SrCci { group: true }), "0020"),
        (
            with!(SrCci {
                pcc_allocation: true
            }),
            "0010",
        ),
        (with!(SrCci { no_php: true }), "0008"),
        (
            with!(SrCci {
                explicit_null: true
            }),
            "0004",
        ),
        (with!(SrCci { is_value: true }), "0002"),
        (with!(SrCci { local: true }), "0001"),
    ] {
        object(
            Body::SrCci(cci),
            &format!("2cf00010 00000000 0000 {flags} 00000000"),
        );
    }
    let name = TlvValue::SymbolicName(SymbolicPathName {
        path_name: "blue".into(),
    });
    object(
        Body::PathFec(PathFecObject {
            tlvs: vec![name.into()],
        }),
        "f870000c 00110004 626c7565",
    );
    for (nai, hex) in nais() {
        let fec = match nai {
            Nai::Ipv4Node(nai) => Body::Ipv4NodeFec(nai),
            Nai::Ipv6Node(nai) => Body::Ipv6NodeFec(nai),
            Nai::Ipv4Adjacency(nai) => Body::Ipv4AdjacencyFec(nai),
            Nai::Ipv6Adjacency(nai) => Body::Ipv6AdjacencyFec(nai),
            Nai::UnnumberedAdjacency(nai) => Body::UnnumberedAdjacencyFec(nai),
            Nai::LinkLocalAdjacency(nai) => Body::LinkLocalAdjacencyFec(nai),
            _ => unreachable!(),
        };
        object(
            fec,
            &hex::encode(framed([248, nai.nai_type() << 4], &bytes(hex))),
        );
    }
}

#[test]
fn the_tlvs_of_rfc_5440() {
    tlv(
        TlvValue::NoPathVector(with!(NoPathVector {
            pce_unavailable: true
        })),
        "00010004 00000001",
    );
    tlv(
        TlvValue::NoPathVector(with!(NoPathVector {
            unknown_destination: true
        })),
        "00010004 00000002",
    );
    tlv(
        TlvValue::NoPathVector(with!(NoPathVector {
            unknown_source: true
        })),
        "00010004 00000004",
    );
    tlv(
        TlvValue::OverloadedDuration(OverloadedDuration { seconds: 300 }),
        "00020004 0000012c",
    );
    tlv(
        TlvValue::RequestMissing(RequestMissing { request_id: 258 }),
        "00030004 00000102",
    );
}

#[test]
fn the_tlvs_of_an_lsp() {
    tlv(
        TlvValue::SymbolicName(SymbolicPathName {
            path_name: "green".into(),
        }),
        "00110005 677265656e 000000",
    );
    let ids = Ipv4LspIdentifiers {
        sender: A4,
        lsp_id: 1,
        tunnel_id: 2,
        extended_tunnel_id: 3.into(),
        endpoint: B4,
    };
    tlv(
        TlvValue::Ipv4LspIdentifiers(ids),
        "00120010 c0000201 0001 0002 00000003 c0000202",
    );
    let ids = Ipv6LspIdentifiers {
        sender: A6,
        lsp_id: 1,
        tunnel_id: 2,
        extended_tunnel_id: 3.into(),
        endpoint: B6,
    };
    tlv(
        TlvValue::Ipv6LspIdentifiers(ids),
        "00130034 A6 0001 0002 00000000 00000000 00000000 00000003 B6",
    );
    tlv(
        TlvValue::LspErrorCode(LspErrorCode { code: 8 }),
        "00140004 00000008",
    );
    let spec = "000c0601 c0000201 00 18 0005";
    tlv(
        TlvValue::RsvpErrorSpec(RsvpErrorSpec {
            error_spec: bytes(spec).into(),
        }),
        &format!("0015000c {spec}"),
    );
    tlv(
        TlvValue::DbVersion(DbVersion {
            version: (1 << 32) + 2,
        }),
        "00170008 00000001 00000002",
    );
    tlv(
        TlvValue::SpeakerId(SpeakerEntityId {
            speaker_id: "pce".into(),
        }),
        "00180003 706365 00",
    );
    tlv(
        TlvValue::SetupType(PathSetupType {
            reserved: 0,
            setup_type: SetupType::SRV6,
        }),
        "001c0004 000000 03",
    );
}

#[test]
fn the_path_segment_tlv() {
    let segment = |value, local| TlvValue::PathSegment(PathSegment { value, local }.into());
    tlv(
        segment(SegmentValue::Mpls(label(1000)), true),
        "fff00008 00 01 0000 003e8000",
    );
    tlv(
        segment(SegmentValue::Srv6(A6), false),
        "fff00014 01 00 0000 A6",
    );
}

#[test]
fn the_capability_tlvs() {
    for (stateful, flags) in [
        (with!(StatefulCapability { update: true }), "01"),
        (
            with!(StatefulCapability {
                include_db_version: true
            }),
            "02",
        ),
        (
            with!(StatefulCapability {
                instantiation: true
            }),
            "04",
        ),
        (
            with!(StatefulCapability {
                triggered_resync: true
            }),
            "08",
        ),
        (with!(StatefulCapability { delta_sync: true }), "10"),
        (
            with!(StatefulCapability {
                triggered_initial_sync: true
            }),
            "20",
        ),
    ] {
        tlv(
            TlvValue::StatefulCapability(stateful),
            &format!("00100004 000000{flags}"),
        );
    }
    tlv(
        TlvValue::SrCapability(with!(SrPceCapability { msd: 10 })),
        "001a0004 0000 00 0a",
    );

    let list = |types: &[u8], sub_tlvs: &[SubTlvValue]| {
        TlvValue::SetupTypeCapability(with!(SetupTypeCapability {
            setup_types: types.iter().copied().map(SetupType).collect(),
            sub_tlvs: sub_tlvs.iter().cloned().map(Tlv::from).collect()
        }))
    };
    // The length leaves out the padding of a list, or of a sub-TLV, that comes last.
    tlv(list(&[0, 1], &[]), "00220006 000000 02 00 01 0000");
    let sr = SubTlvValue::Sr(with!(SrPceCapability {
        resolves_nai: true,
        msd: 10
    }));
    tlv(
        list(&[1], &[sr]),
        "00220010 000000 01 01 000000 001a0004 0000 02 0a",
    );
    let sr = SubTlvValue::Sr(with!(SrPceCapability { unlimited: true }));
    let pcecc = SubTlvValue::Pcecc(with!(PceccCapabilityFlags { labels: true }));
    tlv(
        list(&[1, 2], &[sr, pcecc]),
        "00220018 000000 02 01 02 0000 001a0004 0000 01 00 00010004 00000001",
    );
    let srv6 = with!(Srv6PceCapability {
        resolves_nai: true,
        msds: vec![Msd {
            msd_type: 44,
            value: 5
        }]
    });
    tlv(
        list(&[3], &[SubTlvValue::Srv6(srv6)]),
        "00220012 000000 01 03 000000 001b0006 0000 0002 2c 05 0000",
    );
}

#[test]
fn the_subobjects_of_rsvp() {
    let ipv4 = Ipv4Prefix {
        address: A4,
        prefix_length: 24,
        flags: 1,
    };
    let ipv6 = Ipv6Prefix {
        address: A6,
        prefix_length: 64,
        flags: 2,
    };
    let label = LabelHop {
        flags: 1,
        c_type: 2,
        label: 1000,
    };
    let unnumbered = Unnumbered {
        flags: 1,
        reserved: 0,
        router_id: A4,
        interface_id: 7,
    };
    for (explicit, record, hex) in [
        (
            Hop::Ipv4(ipv4),
            RecordedHop::Ipv4(ipv4),
            "0108 c0000201 18 01",
        ),
        (Hop::Ipv6(ipv6), RecordedHop::Ipv6(ipv6), "0214 A6 40 02"),
        (
            Hop::Label(label),
            RecordedHop::Label(label),
            "0308 01 02 000003e8",
        ),
        (
            Hop::Unnumbered(unnumbered),
            RecordedHop::Unnumbered(unnumbered),
            "040c 01 00 c0000201 00000007",
        ),
    ] {
        hop(explicit, hex);
        recorded(record, hex);
    }
    let loose = Subobject {
        loose: true,
        hop: Hop::AsNumber(AsNumber { as_number: 64496 }),
    };
    assert_eq!(
        body(7, "a004 fbf0"),
        Body::Ero(Ero {
            subobjects: vec![loose]
        })
    );
}

/// Label 16001.
const ENTRY: u32 = 0x03e8_1000;

#[test]
fn the_sr_subobjects_with_every_nai() {
    // The lengths are those that RFC 8664 §5.2.1 lists for a SID and an NAI.
    for ((nai_type, length), (nai, hex)) in (1..).zip([12, 24, 16, 40, 24, 48]).zip(nais()) {
        let (sid, nai) = (Some(ENTRY), Some(nai));
        let both = SrHop {
            nai_type,
            mpls: true,
            sid,
            nai,
            ..SrHop::default()
        };
        let tail = format!("{length:02x} {nai_type}001 03e81000 {hex}");
        hop(Hop::Sr(both), &format!("24 {tail}"));
        hop(Hop::DraftSr(both), &format!("05 {tail}"));
        recorded(RecordedHop::Sr(both), &format!("24 {tail}"));
        let record = DraftSrRecord {
            nai_type,
            flags: 0,
            sid,
            nai,
        };
        recorded(
            RecordedHop::DraftSr(record),
            &format!("06 {length:02x} {nai_type}000 03e81000 {hex}"),
        );

        let (length, only_nai) = (
            length - 4,
            SrHop {
                nai_type,
                nai,
                ..SrHop::default()
            },
        );
        hop(
            Hop::Sr(only_nai),
            &format!("24 {length:02x} {nai_type}004 {hex}"),
        );
        hop(
            Hop::DraftSr(only_nai),
            &format!("05 {length:02x} {nai_type}004 {hex}"),
        );
        recorded(
            RecordedHop::Sr(only_nai),
            &format!("24 {length:02x} {nai_type}004 {hex}"),
        );
        let record = DraftSrRecord {
            sid: None,
            ..record
        };
        recorded(
            RecordedHop::DraftSr(record),
            &format!("06 {length:02x} {nai_type}001 {hex}"),
        );
    }
}

#[test]
fn the_sr_subobjects_without_an_nai() {
    hop(Hop::Sr(with!(SrHop { sid: Some(5) })), "2408 0008 00000005");
    hop(
        Hop::Sr(with!(SrHop {
            sid: Some(ENTRY | 0xff),
            mpls: true,
            whole_entry: true
        })),
        "2408 000b 03e810ff",
    );
    // Erratum 6753: with F set, NT says nothing of the layout.
    hop(
        Hop::Sr(with!(SrHop {
            sid: Some(5),
            nai_type: 4
        })),
        "2408 4008 00000005",
    );
    recorded(
        RecordedHop::DraftSr(with!(DraftSrRecord {
            nai_type: 1,
            sid: Some(ENTRY)
        })),
        "0608 1002 03e81000",
    );
}

#[test]
fn the_srv6_subobjects() {
    let both = |subobject, hex: &str| {
        hop(Hop::Srv6(subobject), hex);
        recorded(RecordedHop::Srv6(subobject), hex);
    };
    both(
        with!(Srv6Hop {
            verify: true,
            behavior: 1,
            sid: Some(A6)
        }),
        "2818 000a 0000 0001 A6",
    );
    let parts = with!(SidStructure {
        locator_block: 32,
        locator_node: 16,
        function: 8,
        argument: 4
    });
    both(
        with!(Srv6Hop {
            sid: Some(A6),
            structure: Some(parts)
        }),
        "2820 0006 0000 0000 A6 20100804 00000000",
    );
    // The lengths are those of RFC 9603 §5.2.1.
    for (nai_type, length) in [(2, 40), (4, 56), (6, 64)] {
        let (nai, hex) = nais()[usize::from(nai_type) - 1];
        let only_nai = Srv6Hop {
            nai_type,
            nai: Some(nai),
            ..Srv6Hop::default()
        };
        both(
            only_nai,
            &format!("28 {:02x} {nai_type}001 0000 0000 {hex}", length - 16),
        );
        both(
            Srv6Hop {
                sid: Some(B6),
                ..only_nai
            },
            &format!("28 {length:02x} {nai_type}000 0000 0000 B6 {hex}"),
        );
    }
}

#[test]
fn what_real_routers_send_is_kept() {
    // A known type with a vendor's length, and a name that counts its padding.
    tlv(
        TlvValue::Raw {
            code: 28,
            data: bytes("0102").into(),
        },
        "001c0002 0102 0000",
    );
    tlv(
        TlvValue::SymbolicName(SymbolicPathName {
            path_name: b"\xffa\0\0"[..].into(),
        }),
        "00110004 ff610000",
    );
    object(
        Body::Raw {
            code: (5, 5),
            data: bytes("447a0000").into(),
        },
        "05500008 447a0000",
    );
    object(Body::Ero(Ero::default()), "07100004");
    object(Body::Rro(Rro::default()), "08100004");
    // Type 5 as IANA has since assigned it, to a four-byte AS number.
    hop(
        Hop::Raw {
            code: 5,
            data: bytes("0000 00010000").into(),
        },
        "0508 0000 00010000",
    );
    let Body::Lsp(lsp) = body(32, "00000000 00110001 61 010203") else {
        panic!()
    };
    assert_eq!(lsp.tlvs[0].padding, [1, 2, 3]);
}

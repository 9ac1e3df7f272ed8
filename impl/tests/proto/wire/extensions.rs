//! The extensions' layouts against bytes worked out from their figures, and their places in a message.

use pcep_capture::dump::json;
use pcep_proto::wire::object::*;
use pcep_proto::wire::route::*;
use pcep_proto::wire::tlv::*;
use pcep_proto::wire::*;
use serde_json::{Value, json};

use super::figures::{hop, object, recorded, tlv};
use super::*;

/// A candidate path of the SR Policy with colour 100 from `A4` to `B4`.
const SR_POLICY: &str = "2810001c 0000 0000 0006 0001 c0000201  001f0008 00000064 c0000202";
const VENDOR: &str = "2210000c 00007ed9 01020304";
const OBJECTIVE: &str = "15100008 0002 0000";
const SRP: &str = "2110000c 00000000 00000001";
const LSP: &str = "20100008 00001001";
const RP: &str = "0212000c 00000000 00000001";
const ENDS: &str = "0412000c c0000201 c0000202";
const METRIC: &str = "0610000c 0000 00 02 41200000";

/// PATH-ATTRIB, and an ERO (7) or RRO (8) of one label.
fn path(class: u8, id: u8) -> String {
    format!("2d10000c 00000000 000000{id:02x}  0{class}10000c 24080009 03e8{id}000")
}

/// The first object of a report, as JSON.
fn as_json(objects: &str) -> Value {
    let line = json::line(&message(10, &bytes(objects)), &RFC, Default::default());
    serde_json::from_str::<Value>(&line).unwrap()["objects"][0].take()
}

fn from_json(object: &Value) -> Result<Vec<u8>, String> {
    let line = json!({"type": "PCRpt", "objects": [object]}).to_string();
    let message = json::parse(line.as_bytes(), &RFC).map_err(|error| error.to_string())?;
    Ok(RFC.encode(&message).unwrap()[4..].to_vec())
}

/// The fields of a TLV, in the words of the tree.
#[track_caller]
fn shows(hex: &str, expected: &str) {
    let contents = bytes(&format!("00000000 {hex}"));
    let tree = RFC.tree(&message(10, &framed([32, 0x10], &contents)));
    assert_eq!(tree.to_string().lines().last().unwrap().trim(), expected);
}

#[test]
fn the_association_object_and_its_tlvs() {
    let opaque = ExtendedAssociationId::Opaque(bytes("00000064 c0000202").into());
    object(
        Body::Ipv4Association(AssociationObject {
            reserved: 0x0102,
            flags: 0x4000,
            remove: true,
            association_type: 2,
            association_id: 0x0304,
            source: A4,
            tlvs: vec![TlvValue::ExtendedAssociationId(opaque).into()],
        }),
        "2810001c 0102 8001 0002 0304 c0000201  001f0008 00000064 c0000202",
    );
    let v6 = "28200034 0000 0000 0006 0001 A6  001f0014 00000064 B6";
    for (hex, source, endpoint) in [
        (SR_POLICY, A4.into(), B4.into()),
        (v6, std::net::IpAddr::from(A6), B6.into()),
    ] {
        let report = message(10, &bytes(hex));
        let association = report.objects[0].body.association().unwrap();
        assert_eq!(association.association_type, Association::SR_POLICY);
        assert_eq!(
            (association.association_id, association.source),
            (1, source)
        );
        assert_eq!(association.sr_policy(), Some((100, endpoint)));
    }
    shows(
        "00230006 0001 0002 0006 0000",
        "ASSOC-Type-List association_types=[1, 2, 6]",
    );
    shows(
        "001d0008 0000 0002 1000 0100",
        "Operator-configured Association Range ranges=[(association_type=2 start=4096 count=256)]",
    );
    shows(
        "001e0004 0000fbf0",
        "Global Association Source global_source=64496",
    );
}

#[test]
fn the_tlvs_of_sr_policies_and_colours() {
    shows(
        "00380003 726564 00",
        "SRPOLICY-POL-NAME policy_name=\"red\"",
    );
    shows(
        "0039001c 0a 000000 0000fbf0 A6 00000007",
        "SRPOLICY-CPATH-ID protocol_origin=10 originator_asn=64496 originator=2001:db8::a discriminator=7",
    );
    shows("003a0002 6331 0000", "SRPOLICY-CPATH-NAME path_name=\"c1\"");
    shows(
        "003b0004 000000c8",
        "SRPOLICY-CPATH-PREFERENCE preference=200",
    );
    for (bits, flag) in [
        ("01", "computation_priority"),
        ("02", "explicit_null"),
        ("04", "invalidation"),
        ("10", "stateless"),
        ("20", "flags=0x20"),
    ] {
        shows(
            &format!("00470004 000000{bits}"),
            &format!("SRPOLICY-CAPABILITY {flag}"),
        );
    }
    shows("00440004 80 000000", "COMPUTATION-PRIORITY priority=128");
    shows("00450004 03 000000", "EXPLICIT-NULL-LABEL-POLICY policy=3");
    shows("00460004 01 00 0000", "INVALIDATION dropping");
    shows("00460004 00 01 0000", "INVALIDATION drop_enabled");
    shows("00430004 00000064", "Color color=100");
}

#[test]
fn a_binding_of_each_type() {
    let value = BindingValue::Label(BindingLabel {
        label: label(15000),
        label_reserved: 0,
    });
    tlv(
        TlvValue::Binding(value.into()),
        "00370007 00 00 0000 03a980 00",
    );
    for (hex, fields) in [
        (
            "00370008 01 80 0000 03a981ff",
            "1 remove label=15000 tc_s_ttl=511",
        ),
        ("00370014 02 40 0000 A6", "2 flags=0x40 sid=2001:db8::a"),
        (
            "0037001c 03 00 0000 A6 0000 000e 20 10 08 04",
            "3 sid=2001:db8::a behavior=14 locator_block=32 locator_node=16 function=8 argument=4",
        ),
        ("00370004 02 00 0000", "2"),
        ("00370006 09 00 0000 abcd 0000", "9 value=abcd"),
    ] {
        shows(hex, &format!("TE-PATH-BINDING binding_type={fields}"));
    }
    shows(
        "00370008 00 00 0000 03a98000",
        "TE-PATH-BINDING type=55 malformed data=0000000003a98000",
    );
}

#[test]
fn vendor_information_objective_functions_and_extended_flags() {
    let vendor = VendorInformation {
        enterprise: 32473,
        information: bytes("01020304").into(),
    };
    object(Body::Vendor(vendor), VENDOR);
    shows(
        "00070005 00007ed9 01 000000",
        "VENDOR-INFORMATION enterprise=32473 information=01",
    );
    let objective = ObjectiveFunction {
        objective_function: 2,
        ..Default::default()
    };
    object(Body::ObjectiveFunction(objective), OBJECTIVE);
    shows("00040002 0100 0000", "OF-List objective_functions=[256]");
    let flags = ExtendedFlags {
        extended_flags: vec![0x0800_0000, 1],
    };
    let set: Vec<usize> = (0..100).filter(|&bit| flags.is_set(bit)).collect();
    assert_eq!(set, [4, 63]);
    tlv(TlvValue::ExtendedFlags(flags), "00400008 08000000 00000001");
}

#[test]
fn the_object_and_tlvs_of_multipath() {
    let attrib = PathAttrib {
        reverse: true,
        operational: Operational::ACTIVE,
        path_id: 7,
        tlvs: vec![TlvValue::Weight(Weight { weight: 3 }).into()],
        ..Default::default()
    };
    object(
        Body::PathAttrib(attrib),
        "2d100014 0000000a 00000007 003d0004 00000003",
    );
    let flags = [
        "weighted",
        "backup",
        "opposite_direction",
        "forward_class",
        "composite",
    ];
    for (bit, flag) in flags.iter().enumerate() {
        let hex = format!("003c0004 0004 {:04x}", 1 << bit);
        shows(&hex, &format!("MULTIPATH-CAP max_paths=4 {flag}"));
    }
    shows(
        "003e000c 0002 0001 00000005 00000006",
        "MULTIPATH-BACKUP pure_backup path_ids=[5, 6]",
    );
    shows(
        "003e0004 0001 0000",
        "MULTIPATH-BACKUP type=62 malformed data=00010000",
    );
    shows(
        "003f0008 0000 0001 00000009",
        "MULTIPATH-OPPDIR-PATH node_co_routed path_id=9",
    );
    shows(
        "003f0008 0000 0002 00000009",
        "MULTIPATH-OPPDIR-PATH link_co_routed path_id=9",
    );
    shows(
        "004c0004 80000005",
        "MULTIPATH-FORWARD-CLASS mpls_traffic_class forward_class=5",
    );
}

#[test]
fn the_extensions_flags_lie_at_their_assigned_bits() {
    let word = |bit: u32| format!("{:08x}", 1u32 << (31 - bit));
    shows(
        &format!("00100004 {}", word(17)),
        "STATEFUL-PCE-CAPABILITY flags=0x4000 (RELAX)",
    );
    shows(
        &format!("00100004 {}", word(20)),
        "STATEFUL-PCE-CAPABILITY flags=0x800 (COLOR-CAPABILITY)",
    );
    let list = "00220010 00000001 01000000";
    shows(
        &format!("{list} 001a0004 0000 04 0a"),
        "SR-PCE-CAPABILITY flags=0x4 msd=10 (SR-Algorithm)",
    );
    shows(
        &format!("{list} 001b0004 0000 0004"),
        "SRv6-PCE-CAPABILITY flags=0x4 msds=[] (SR-Algorithm)",
    );
    let rp = as_json(&format!("0212000c {} 00000001", word(24)));
    assert_eq!(rp["meaning"], "supply OF");
}

#[test]
fn a_segment_has_an_algorithm_only_for_a_speaker_that_supports_it() {
    let extended = Box::new(SrAlgorithmHop {
        hop: SrHop {
            mpls: true,
            sid: Some(label(16003).to_entry()),
            ..SrHop::default()
        },
        algorithm: 128,
        ..Default::default()
    });
    let hex = "240c 0019 03e83000 000000 80";
    hop(Hop::SrAlgorithm(extended.clone()), hex);
    recorded(RecordedHop::SrAlgorithm(extended), hex);
    shows("00420004 0000 01 80", "SR-Algorithm strict algorithm=128");

    let malformed = Some(RouteFault::Malformed);
    for (hex, algorithm, without, with) in [
        (hex, Some(128), malformed, None),
        (
            "2410 1011 03e83000 c0000201 00000001",
            Some(1),
            malformed,
            None,
        ),
        // A without a block, a block without A, and a long block without and with a later flag.
        ("2408 0019 03e83000", None, None, malformed),
        ("240c 0009 03e83000 00000080", None, malformed, malformed),
        (
            "2410 0019 03e83000 00000080 00000000",
            None,
            malformed,
            malformed,
        ),
        (
            "2410 0039 03e83000 00000080 00000000",
            Some(128),
            malformed,
            None,
        ),
        ("2818 0012 00 81 ffff A6", Some(129), None, None),
        ("2818 0002 00 81 ffff A6", None, None, None),
    ] {
        let (Body::Ero(ero), Body::Rro(rro)) = (body(7, hex), body(8, hex)) else {
            panic!("{hex}")
        };
        assert_eq!(ero.subobjects[0].hop.algorithm(), algorithm, "{hex}");
        assert_eq!(rro.has_algorithm(), algorithm.is_some(), "{hex}");
        assert_eq!(ero.sid_depth(), 1);
        let dialect = Dialect::Rfc;
        assert_eq!(
            [ero.fault(dialect), rro.fault(dialect)],
            [without; 2],
            "{hex}"
        );
        let faults = [
            ero.fault_with_algorithms(dialect),
            rro.fault_with_algorithms(dialect),
        ];
        assert_eq!(faults, [with; 2], "{hex}");
    }
}

#[test]
fn each_extension_is_sent_again_where_its_grammar_puts_it() {
    let (eros, rros) = (path(7, 1) + &path(7, 2), path(8, 1) + &path(8, 2));
    let (ero, rro, no_path) = ("07100004", "08100004", "03100008 00000000");
    let association = &SR_POLICY.replacen("2810", "2812", 1);
    for (kind, objects) in [
        (
            10,
            vec![
                SRP,
                LSP,
                association,
                &eros,
                METRIC,
                &rros,
                OBJECTIVE,
                METRIC,
                VENDOR,
            ],
        ),
        (
            10,
            vec![LSP, &path(7, 1), &path(8, 1), LSP, SR_POLICY, ero, VENDOR],
        ),
        (11, vec![SRP, LSP, association, &eros, METRIC, VENDOR]),
        (12, vec![SRP, LSP, ENDS, &eros, association, METRIC, VENDOR]),
        (
            3,
            vec![RP, VENDOR, ENDS, LSP, METRIC, OBJECTIVE, association, rro],
        ),
        (4, vec![RP, no_path, association, OBJECTIVE, METRIC]),
        (
            4,
            vec![RP, &path(7, 1), OBJECTIVE, METRIC, &path(7, 2), METRIC],
        ),
    ] {
        let sent = message(kind, &bytes(&objects.concat()));
        assert_eq!(
            RFC.compose(&RFC.parse(&sent).unwrap()),
            sent,
            "{}",
            RFC.tree(&sent)
        );
    }
}

#[test]
fn a_record_gives_its_paths_associations_colour_and_bindings() {
    let lsp = "2010001c 00001001 00430004 00000064 00370007 00000000 03a98000";
    let objects = [SRP, lsp, SR_POLICY, &path(7, 1), &path(7, 2), &path(8, 3)].concat();
    let Ok(Pdu::Report(reports)) = RFC.parse(&message(10, &bytes(&objects))) else {
        panic!()
    };
    let report = &reports[0];
    let paths = (report.paths()).map(|path| (path.attrib.unwrap().path_id, path.ero.to_string()));
    assert_eq!(
        Vec::from_iter(paths),
        [(1, "16001".into()), (2, "16002".into())]
    );
    assert_eq!(report.attributes.associations().count(), 1);
    assert_eq!(report.lsp.color(), Some(100));
    let labels = report.lsp.bindings().map(|binding| binding.value.label());
    assert_eq!(Vec::from_iter(labels), [Some(label(15000))]);
}

#[test]
fn the_objective_function_of_an_svec_is_no_request_of_its_own() {
    let objects = ["0b10000c 00000000 00000001", OBJECTIVE, VENDOR, RP, ENDS].concat();
    let parsed = RFC.parse(&message(3, &bytes(&objects)));
    assert!(matches!(parsed, Ok(Pdu::Request(requests)) if requests.len() == 1));
}

#[test]
fn a_malformed_extension_object_is_refused_only_if_it_must_be_processed() {
    let parse = |vendor| RFC.parse(&message(3, &bytes(&[RP, ENDS, vendor].concat())));
    assert!(parse("22100004").is_ok());
    assert_eq!(
        parse("22120004").unwrap_err().code,
        Some(ErrorCode::new(10, 11))
    );
}

#[test]
fn json_keeps_the_data_of_an_extension_beside_its_fields() {
    let association = as_json(SR_POLICY);
    assert_eq!(association["data"], hex::encode(&bytes(SR_POLICY)[4..]));
    let id = &association["tlvs"][0];
    assert_eq!(
        (&id["color"], &id["data"]),
        (&json!(100), &json!("00000064c0000202"))
    );
    let alone = json!({"class": 40, "type": 1, "name": "ASSOCIATION", "data": association["data"]});
    assert_eq!(from_json(&alone), Ok(bytes(SR_POLICY)));
}

#[test]
fn an_edit_of_either_the_data_or_the_fields_is_encoded() {
    let edited = |edit: &dyn Fn(&mut Value)| {
        let mut association = as_json(SR_POLICY);
        edit(&mut association);
        from_json(&association)
    };
    let expected = bytes(&SR_POLICY.replace("00000064", "00000065"));
    let data = || json!(hex::encode(&expected[4..]));
    let edits: [&dyn Fn(&mut Value); 4] = [
        &|it| it["tlvs"][0]["color"] = json!(101),
        &|it| it["tlvs"][0]["data"] = json!("00000065c0000202"),
        &|it| it["data"] = data(),
        &|it| *it = json!({"class": 40, "type": 1, "data": data(), "checksum": it["checksum"]}),
    ];
    for edit in edits {
        assert_eq!(edited(edit).as_ref(), Ok(&expected));
    }
    let both = edited(&|it| (it["data"], it["association_id"]) = (data(), json!(2)));
    assert!(
        both.unwrap_err()
            .contains("objects[0].data: these bytes differ")
    );
}

#[test]
fn a_placeholder_may_take_the_number_of_an_extension() {
    let mut codec = RFC;
    codec.code_points.set("path-segment-tlv", 55).unwrap();
    codec.code_points.set("fec-class", 40).unwrap();
    let objects = "20100020 00001001 00370008 00000000 003e8000 00370007 00000000 03a98000  28100008 c0000201";
    let message = codec.decode(framed([0x20, 10], &bytes(objects))).unwrap();
    let tree = codec.tree(&message).to_string();
    let lines = [
        "PATH-SEGMENT label=1000",
        "PATH-SEGMENT type=55 malformed",
        "FEC node=192.0.2.1",
    ];
    assert!(lines.iter().all(|line| tree.contains(line)), "{tree}");
}

/// A model holds millions of these, nearly all without an extension.
#[test]
#[cfg(target_pointer_width = "64")]
fn the_extensions_make_no_part_larger() {
    let sizes = [
        size_of::<Object>(),
        size_of::<Tlv>(),
        size_of::<Subobject>(),
    ];
    assert_eq!(sizes, [64, 72, 96]);
}

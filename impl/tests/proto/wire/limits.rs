//! The edges: values that do not fit, broken framing, reserved numbers and code points.

use pcep_proto::wire::object::{LspObject, RpObject};
use pcep_proto::wire::route::{Hop, SrHop};
use pcep_proto::wire::tlv::SetupTypeCapability;
use pcep_proto::wire::*;

use super::*;

fn lsp_with(tlv: impl Into<Tlv>) -> Body {
    Body::Lsp(LspObject {
        tlvs: vec![tlv.into()],
        ..LspObject::default()
    })
}

#[test]
fn a_value_that_does_not_fit_is_an_error_and_writes_nothing() {
    let raw = |code, length| Body::Raw {
        code,
        data: vec![0; length].into(),
    };
    let raw_tlv = |length| TlvValue::Raw {
        code: 99,
        data: vec![0; length].into(),
    };
    let raw_hop = |code, length| {
        Body::Ero(Ero::from_iter([Hop::Raw {
            code,
            data: vec![0; length].into(),
        }]))
    };
    let setup_types = SetupTypeCapability {
        setup_types: vec![SetupType::SR; 256],
        ..Default::default()
    };
    let mislabelled = SrHop {
        nai_type: 2,
        nai: Some(nais()[0].0),
        ..SrHop::default()
    };
    for (body, error) in [
        (
            Body::Rp(RpObject {
                priority: 8,
                ..RpObject::default()
            }),
            "priority is 8, but its field holds at most 7",
        ),
        (raw((99, 16), 0), "the object type is 16"),
        (
            raw((99, 1), 3),
            "is 7 bytes long, which is not a multiple of 4",
        ),
        (raw((99, 1), 65_528), "the message is 65536 bytes long"),
        (raw((99, 1), 65_532), "the object is 65536 bytes long"),
        (lsp_with(raw_tlv(65_536)), "the TLV is 65536 bytes long"),
        (
            lsp_with(Tlv {
                value: raw_tlv(3),
                padding: [1, 1, 0],
            }),
            "more padding",
        ),
        (
            lsp_with(TlvValue::SetupTypeCapability(setup_types)),
            "the number of setup types is 256",
        ),
        (raw_hop(99, 254), "the subobject is 256 bytes long"),
        (raw_hop(128, 2), "subobject is 128"),
        (
            Body::Ero(Ero::from_iter([Hop::Sr(mislabelled)])),
            "nai_type is not the type of the NAI",
        ),
    ] {
        let mut out = vec![1, 2, 3];
        let said = RFC
            .encode_into(
                &Message::new(MessageType::REPORT, vec![body.into()]),
                &mut out,
            )
            .unwrap_err();
        assert!(said.to_string().contains(error), "{said}");
        assert_eq!(out, [1, 2, 3]);
    }
}

#[test]
fn the_longest_path_that_fits_comes_back_whole() {
    let path = |hops| {
        let ero = Ero::from_labels(Dialect::Rfc, (0..hops).map(|hop| label(16 + hop)));
        Pdu::Update(vec![Update {
            ero,
            ..Update::default()
        }])
    };
    // 28 bytes of headers, and 8 a hop.
    let bytes = RFC.encode_pdu(&path(8188)).unwrap();
    assert_eq!(
        (bytes.len(), RFC.decode_pdu(&bytes).unwrap()),
        (65_532, path(8188))
    );
    assert!(matches!(
        RFC.encode_pdu(&path(8189)),
        Err(EncodeError::TooLong { .. })
    ));
}

#[test]
fn broken_framing_is_named_with_its_offset() {
    for (damage, offset, cause) in [
        (
            "2002",
            4,
            DecodeCause::Truncated {
                needed: 4,
                present: 2,
            },
        ),
        (
            "200a0010 00",
            4,
            DecodeCause::Truncated {
                needed: 16,
                present: 5,
            },
        ),
        ("40020004", 4, DecodeCause::Version(2)),
        ("20020000", 4, DecodeCause::MessageLength(0)),
        ("20020006 0000", 4, DecodeCause::MessageLength(6)),
        ("200a0008 07100000", 8, DecodeCause::ObjectLength(0)),
        (
            "200a0010 07100004 07100005 00000000",
            12,
            DecodeCause::ObjectLength(5),
        ),
        (
            "200a0008 07100008 20020004",
            8,
            DecodeCause::ObjectOverrun { length: 8, left: 4 },
        ),
    ] {
        let mut stream = StreamDecoder::new(RFC);
        stream.push(&bytes(&format!("20020004 {damage}")));
        assert_eq!(
            stream.next_message().unwrap().unwrap().kind,
            MessageType::KEEPALIVE
        );
        let error = stream.finish().unwrap_err();
        assert_eq!((error.offset, error.cause), (offset, cause));
    }
    assert_eq!(
        RFC.decode(bytes("20020004 20020004")).unwrap_err().cause,
        DecodeCause::Trailing { length: 4 }
    );
}

#[test]
fn identifiers_step_over_their_reserved_values() {
    assert_eq!(SrpId::new(0xffff_fffd).next().get(), 0xffff_fffe);
    assert_eq!(SrpId::new(0xffff_fffe).next().get(), 1);
    assert_eq!(PlspId::new(0xffffe).unwrap().next().get(), 1);
    assert_eq!((PlspId::new(1 << 20), Label::new(1 << 20)), (None, None));
    assert!(label(15).is_reserved() && !label(16).is_reserved());
}

#[test]
fn a_name_is_shown_without_its_control_characters() {
    let name = SymbolicName::new(b"a\x1b[2J\0\n\"\\\xff\xc3\xa9\xc2\x9b\xe2\x80\xae");
    assert_eq!(name.to_string(), r#"a\x1b[2J\x00\n\"\\\xffé\u{9b}\u{202e}"#);
}

#[test]
fn a_code_point_must_fit_and_be_free() {
    let mut codes = CodePoints::default();
    for (name, value, error) in [
        ("path-segment", 80, "unknown code point"),
        ("path-segment-tlv", 65_536, "must be from 1 to 65535"),
        ("path-segment-tlv", 17, "already means SYMBOLIC-PATH-NAME"),
        ("sr-path-segment-bit", 7, "already means the X flag"),
        ("fec-class", 32, "already means LSP"),
        ("sr-cci-type", 16, "must be from 1 to 15"),
        ("path-sid-error-type", 19, "already means Invalid Operation"),
        (
            "fec-missing-error-value",
            8,
            "already means LSP object missing",
        ),
    ] {
        let said = codes.set(name, value).unwrap_err().to_string();
        assert!(said.contains(error), "{said}");
    }
    for entry in CodePoints::default().iter() {
        codes.set(entry.name, entry.value.into()).unwrap();
    }
    assert_eq!(codes, CodePoints::default());
}

#[test]
fn the_manual_lists_every_code_point_with_its_default() {
    let manual = include_str!("../../../../docs/wire.md");
    for CodePoint { name, value, .. } in CodePoints::default().iter() {
        assert!(manual.contains(&format!("`{name}` = {value}")), "{name}");
    }
}

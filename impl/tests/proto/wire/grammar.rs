//! What messages say, and the PCErr that each broken one draws.

use pcep_proto::wire::*;

use super::*;

const SRP_1: &str = "2110000c 00000000 00000001";
const SRP_2: &str = "2110000c 00000000 00000002";
const LSP: &str = "20100008 00001001";
const ERO: &str = "0710000c 2408 0009 03e81000";
const RRO: &str = "0810000c 2408 0009 03e81000";
const RP_1: &str = "0212000c 00000000 00000001";
const RP_2: &str = "0212000c 00000000 00000002";
const ENDS: &str = "0412000c c0000201 c0000202";
const BANDWIDTH: &str = "05100008 447a0000";
const FEC: &str = "f870000c 00110004 626c7565";
const CCI: &str = "2cf0001c 00000009 0000 0003 000003e8 fff00008 00010000 003e8000";
const ERROR_19_1: &str = "0d100008 00001301";
const ERROR_19_3: &str = "0d100008 00001303";

fn parse(codec: Codec, kind: MessageType, objects: &[&str]) -> Result<Pdu, GrammarError> {
    codec.parse(&message(kind.0, &bytes(&objects.concat())))
}

fn summary(kind: MessageType, objects: &[&str]) -> String {
    RFC.summary(&parse(RFC, kind, objects).unwrap()).to_string()
}

/// The summary of each request apart, or of the PCErr that it draws.
fn each(kind: MessageType, objects: &[&str]) -> Vec<String> {
    let message = message(kind.0, &bytes(&objects.concat()));
    let pdus = RFC
        .parse_each(&message)
        .map(|pdu| pdu.unwrap_or_else(|error| Pdu::Error(error.reply().unwrap())));
    pdus.map(|pdu| RFC.summary(&pdu).to_string()).collect()
}

fn open(tlvs: &str) -> String {
    hex::encode(framed([1, 0x10], &bytes(&format!("201e7801 {tlvs}"))))
}

#[test]
fn each_fault_draws_its_error() {
    use MessageType as M;
    let cases: &[(MessageType, &[&str], &str)] = &[
        (M(200), &[], "2/0"),
        (M::OPEN, &[], "1/1"),
        (M::OPEN, &[&open(""), &open("")], "1/1"),
        (M::OPEN, &[&open("00100008 00000001")], "1/1"),
        (M::OPEN, &["01100008 401e7801"], "1/8"),
        (M::OPEN, &[&open("00220004 00000000")], "10/11"),
        (M::OPEN, &[&open("00220008 00000001 01000000")], "10/11"),
        (M::OPEN, &[&open("00220005 00000009 01000000")], "10/11"),
        (M::KEEPALIVE, &[LSP], "none"),
        (M::CLOSE, &[], "none"),
        (M::ERROR, &[SRP_1], "none"),
        (M::NOTIFICATION, &[], "none"),
        (M::NOTIFICATION, &[RP_1, "0c100008 00000101"], "10/1"),
        (M::REQUEST, &[ENDS], "6/1"),
        (M::REQUEST, &[RP_1], "6/3"),
        (M::REQUEST, &["0210000c 00000000 00000001", ENDS], "10/1"),
        (M::REQUEST, &[RP_1, "0410000c c0000201 c0000202"], "10/1"),
        (
            M::REQUEST,
            &["0212000c 00000008 00000001", ENDS, BANDWIDTH],
            "6/2",
        ),
        (M::REQUEST, &[RP_1, ENDS, "c8120004"], "3/1"),
        (M::REQUEST, &[RP_1, ENDS, "05520004"], "3/2"),
        (M::REPLY, &[ERO], "6/1"),
        (M::REPORT, &[], "6/8"),
        (M::REPORT, &[SRP_1, ERO], "6/8"),
        (M::REPORT, &["20100004"], "10/11"),
        (M::REPORT, &[LSP, "07100008 2400 0009"], "10/11"),
        (M::REPORT, &[LSP, FEC], "6/17"),
        (M::UPDATE, &[LSP, ERO], "6/10"),
        (M::UPDATE, &[SRP_1, ERO], "6/8"),
        (M::UPDATE, &[SRP_1, LSP], "6/9"),
        (M::UPDATE, &[SRP_1, LSP, ERO, LSP, ERO], "6/10"),
        (M::INITIATE, &[LSP], "6/10"),
        (M::INITIATE, &[SRP_1], "6/8"),
        (M::INITIATE, &[SRP_1, LSP, CCI], "6/255"),
        (M::INITIATE, &[SRP_1, LSP, "f8700004", CCI], "10/11"),
    ];
    for (kind, objects, due) in cases {
        let code = parse(RFC, *kind, objects)
            .expect_err(&objects.join(" "))
            .code;
        assert_eq!(
            code.map_or("none".to_owned(), |code| code.to_string()),
            *due,
            "{kind} {objects:?}"
        );
    }
}

#[test]
fn an_error_names_the_request_at_fault() {
    let error = parse(RFC, MessageType::UPDATE, &[SRP_1, LSP, ERO, SRP_2, LSP]).unwrap_err();
    assert_eq!(error.cause, GrammarCause::MissingEro);
    let reply = RFC.encode_pdu(&Pdu::Error(error.reply().unwrap())).unwrap();
    assert_eq!(reply, bytes(&format!("20060018 {SRP_2} 0d100008 00000609")));
    assert_eq!(
        each(MessageType::REQUEST, &[RP_1, ENDS, "c8120004", RP_2, ENDS]),
        [
            "PCErr request=1 3/1 Unrecognized object class",
            "PCReq request=2 192.0.2.1 to 192.0.2.2"
        ]
    );
    assert_eq!(
        each(MessageType::REQUEST, &[]),
        ["PCErr 6/1 RP object missing; 6/3 END-POINTS object missing"]
    );
}

#[test]
fn an_error_stays_with_its_request_in_either_order() {
    let both = [
        "PCErr srp=1 19/1 LSP not delegated",
        "PCErr srp=2 19/3 unknown PLSP-ID",
    ];
    assert_eq!(
        each(MessageType::ERROR, &[SRP_1, ERROR_19_1, SRP_2, ERROR_19_3]),
        both
    );
    assert_eq!(each(MessageType::ERROR, &[ERROR_19_1, SRP_1]), both[..1]);
    assert_eq!(
        each(MessageType::ERROR, &[ERROR_19_1, SRP_2, ERROR_19_3]),
        ["PCErr 19/1 LSP not delegated", both[1]]
    );
    assert_eq!(
        summary(MessageType::ERROR, &[SRP_1, "0d100008 0000fc01"]),
        "PCErr srp=1 invalid SID"
    );
}

#[test]
fn reports_and_the_end_marker_share_a_message() {
    let objects = [
        SRP_1,
        "2010001c 00001081 00110004 626c7565 fff00008 00000000 003e8000",
        ERO,
        LSP,
        ERO,
        "20100008 00000000",
    ];
    assert_eq!(
        summary(MessageType::REPORT, &objects),
        r#"PCRpt srp=1 plsp=1 D C "blue" segment=1000; plsp=1 D; end of sync"#
    );
}

#[test]
fn the_rro_parts_actual_attributes_from_intended_ones() {
    let objects = [LSP, ERO, "05200008 43fa0000", RRO, BANDWIDTH, "c8100004"];
    let pdu = parse(RFC, MessageType::REPORT, &objects).unwrap();
    let Pdu::Report(reports) = &pdu else { panic!() };
    assert_eq!(
        reports[0].actual.existing_bandwidth,
        Some(Float::new(500.0))
    );
    assert_eq!(reports[0].attributes.bandwidth, Some(Float::new(1000.0)));
    assert_eq!(RFC.encode_pdu(&pdu).unwrap()[4..], bytes(&objects.concat()));
}

#[test]
fn a_request_is_written_in_the_order_of_its_grammar() {
    let objects = [
        "0b10000c 00000001 00000001",
        RP_1,
        ENDS,
        LSP,
        "09120014 00000000 00000000 00000000 07070000",
        BANDWIDTH,
        "0610000c 00000002 00000000",
        RRO,
        "05200008 43fa0000",
        "0a100004",
        "0e10000c 00000002 00000000",
    ];
    let pdu = parse(RFC, MessageType::REQUEST, &objects).unwrap();
    assert_eq!(RFC.encode_pdu(&pdu).unwrap()[4..], bytes(&objects.concat()));
}

#[test]
fn an_instruction_is_a_fec_and_then_a_cci() {
    let segment = PathSegment {
        value: SegmentValue::Mpls(label(1000)),
        local: true,
    };
    let fec = PathFec {
        name: Some("blue".into()),
        ..PathFec::default()
    };
    let pdu = Pdu::Initiate(vec![Initiate {
        srp: Srp {
            id: SrpId::FIRST,
            ..Srp::default()
        },
        instruction: Some(Instruction {
            fec,
            cci: Cci::new(9, segment),
        }),
        ..Initiate::default()
    }]);
    assert_eq!(
        RFC.encode_pdu(&pdu).unwrap(),
        bytes(&["200c0040", SRP_1, "20100008 00000000", FEC, CCI].concat())
    );
    assert_eq!(
        RFC.summary(&pdu).to_string(),
        r#"PCInitiate srp=1 cc=9 fec="blue" segment=1000"#
    );
}

#[test]
fn the_first_path_segment_counts_even_if_it_is_unreadable() {
    let segment = |tlvs: &str| {
        let lsp = hex::encode(framed([32, 0x10], &bytes(&format!("00001000 {tlvs}"))));
        let Ok(Pdu::Report(reports)) = parse(RFC, MessageType::REPORT, &[&lsp]) else {
            panic!()
        };
        (
            reports[0].lsp.segment.map(|segment| segment.to_string()),
            reports[0].lsp.bad_segment,
        )
    };
    let good = "fff00008 00000000 003e8000";
    assert_eq!(segment(""), (None, None));
    assert_eq!(
        segment(&format!("{good} fff00008 00000000 003e9000")),
        (Some("1000".into()), None)
    );
    assert_eq!(
        segment("fff00008 00000000 00000fff"),
        (Some("any".into()), None)
    );
    assert_eq!(
        segment(&format!("fff00008 01000000 003e8000 {good}")),
        (None, Some(BadSegment::Length))
    );
    assert_eq!(
        segment("fff00008 02000000 003e8000"),
        (None, Some(BadSegment::ReservedType(2)))
    );
}

#[test]
fn each_dialect_puts_the_sr_capability_in_its_own_place() {
    let capabilities = Capabilities {
        setup_types: vec![SetupType::RSVP_TE, SetupType::SR],
        sr: Some(SrCapability {
            msd: None,
            path_segment: true,
            ..SrCapability::default()
        }),
        ..Capabilities::default()
    };
    let mut terms = Open {
        keepalive: 30,
        dead_timer: 120,
        session_id: 1,
        capabilities,
        ..Open::default()
    };
    let tlvs = |codec: Codec, terms: &Open| {
        codec
            .encode_pdu(&Pdu::Open(terms.clone()))
            .unwrap()
            .slice(12..)
    };
    assert_eq!(
        tlvs(RFC, &terms),
        bytes("00220010 00000002 00010000 001a0004 00000900")
    );
    assert_eq!(tlvs(DRAFT, &terms), bytes("001a0004 00000800"));
    terms.capabilities = Capabilities {
        setup_types: vec![SetupType::PCECC, SetupType::SRV6],
        srv6: Some(Srv6Capability {
            path_segment: true,
            ..Srv6Capability::default()
        }),
        pcecc: Some(PceccCapability {
            labels: false,
            sr: true,
        }),
        ..Capabilities::default()
    };
    assert_eq!(
        tlvs(RFC, &terms),
        bytes("00220018 00000002 02030000 00010004 00000004 001b0004 00000008")
    );
}

#[test]
fn either_place_of_the_sr_capability_is_read() {
    let read = |codec, tlvs: &[&str]| {
        let Ok(Pdu::Open(open)) = parse(codec, MessageType::OPEN, &[&open(&tlvs.concat())]) else {
            panic!()
        };
        (
            open.capabilities.setup_types.len(),
            open.capabilities.sr.map(|sr| (sr.msd, sr.place)),
        )
    };
    let (early, listed) = (
        "001a0004 00000000",
        "00220010 00000002 01010000 001a0004 00000000",
    );
    assert_eq!(read(RFC, &[]), (1, None));
    assert_eq!(read(RFC, &[early]), (2, Some((None, Dialect::Draft))));
    assert_eq!(
        read(RFC, &[early, listed]),
        (1, Some((Some(0), Dialect::Rfc)))
    );
    assert_eq!(
        read(DRAFT, &[early, listed]),
        (1, Some((None, Dialect::Draft)))
    );
}

#[test]
fn errors_have_the_names_of_the_registry() {
    assert_eq!(
        ErrorCode::new(19, 6).name(),
        Some("PCE-initiated LSP limit reached")
    );
    assert_eq!(
        ErrorCode::new(2, 0).name(),
        Some("Capability not supported")
    );
    assert_eq!(
        ErrorCode::new(19, 1).name(),
        Some("Attempted LSP Update Request for a non-delegated LSP")
    );
    assert_eq!(ErrorCode::new(252, 1).name(), None);
    assert_eq!(
        RFC.code_points.error_name(ErrorCode::new(252, 1)),
        Some("Invalid SID")
    );
}

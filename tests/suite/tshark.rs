//! tshark as a second opinion on what the encoder writes.

use std::net::{Ipv4Addr, SocketAddr};
use std::process::Command;
use std::time::Duration;

use pcep_capture::Writer;
use pcep_capture::dump::json;
use pcep_proto::wire::route::{Hop, SrHop};
use pcep_proto::wire::*;
use pcep_testkit::wire::*;
use serde_json::{Value, json};

/// Our name for a part (with `_` for a space), its key in JSON, and tshark's field without `pcep.`.
///
/// The N flag of SR-PCE-CAPABILITY is not here: tshark 4.0 reads it from the bit of X.
const FIELDS: &str = "
    OPEN version obj.open.pcep_version
    OPEN keepalive obj.open.keepalive
    OPEN dead_timer obj.open.deadtime
    OPEN session_id obj.open.sid
    RP request_id obj.rp.requested_id_number
    RP loose rp.flags.o
    RP bidirectional rp.flags.b
    RP reoptimization rp.flags.r
    NO-PATH nature_of_issue obj.no_path.nature_of_issue
    NO-PATH unsatisfied_constraints no.path.flags.c
    END-POINTS source obj.end_point.source_ipv4_address obj.end_point.source_ipv6_address
    END-POINTS destination obj.end_point.destination_ipv4_address obj.end_point.destination_ipv6_address
    BANDWIDTH bandwidth bandwidth
    METRIC computed metric.flags.c
    METRIC bound metric.flags.b
    METRIC value obj.metric.metric_value
    LSPA exclude_any obj.lspa.exclude_any
    LSPA include_any obj.lspa.include_any
    LSPA include_all obj.lspa.include_all
    LSPA setup_priority obj.lspa.setup_priority
    LSPA holding_priority obj.lspa.holding_priority
    LSPA local_protection lspa.flags.l
    SVEC link_diverse svec.flags.l
    SVEC node_diverse svec.flags.n
    SVEC srlg_diverse svec.flags.s
    SVEC request_ids obj.svec.request_id_number
    NOTIFICATION notification_value obj.notification.value
    PCEP-ERROR error_type error.type
    PCEP-ERROR error_value error.value
    LOAD-BALANCING max_lsps obj.balancing.maximum_number_of_te_lsps
    CLOSE reason obj.close.reason
    SRP srp_id obj.srp.id-number
    SRP remove obj.srp.flags.remove
    LSP plsp_id obj.lsp.plsp-id
    LSP delegate obj.lsp.flags.delegate
    LSP sync obj.lsp.flags.sync
    LSP remove obj.lsp.flags.remove
    LSP administrative obj.lsp.flags.administrative
    LSP operational obj.lsp.flags.operational
    LSP create obj.lsp.flags.create
    STATEFUL-PCE-CAPABILITY update stateful-pce-capability.lsp-update
    STATEFUL-PCE-CAPABILITY include_db_version sync-capability.include-db-version
    STATEFUL-PCE-CAPABILITY instantiation stateful-pce-capability.lsp-instantiation
    STATEFUL-PCE-CAPABILITY triggered_resync stateful-pce-capability.triggered-resync
    STATEFUL-PCE-CAPABILITY delta_sync stateful-pce-capability.delta-lsp-sync
    STATEFUL-PCE-CAPABILITY triggered_initial_sync stateful-pce-capability.triggered-initial-sync
    SYMBOLIC-PATH-NAME path_name tlv.symbolic-path-name
    IPV4-LSP-IDENTIFIERS sender tlv.ipv4-lsp-id.tunnel-sender-addr
    IPV4-LSP-IDENTIFIERS lsp_id tlv.ipv4-lsp-id.lsp-id
    IPV4-LSP-IDENTIFIERS tunnel_id tlv.ipv4-lsp-id.tunnel-id
    IPV4-LSP-IDENTIFIERS endpoint tlv.ipv4-lsp-id.tunnel-endpoint-addr
    LSP-ERROR-CODE code tlv.lsp-error-code
    LSP-DB-VERSION version tlv.lsp-state-db-version-number
    SPEAKER-ENTITY-ID speaker_id tlv.speaker-entity-id
    PATH-SETUP-TYPE setup_type pst
    PATH-SETUP-TYPE-CAPABILITY setup_types pst_capability.pst
    SR-PCE-CAPABILITY msd tlv.sr-pce-capability.msd sub-tlv.sr-pce-capability.msd
    IPv4 address subobj.ipv4.ipv4
    IPv4 prefix_length subobj.ipv4.prefix_length
    SR label subobj.sr.sid.label
    SR nai_type subobj.sr.st
    SR node subobj.sr.nai.ipv4node subobj.sr.nai.ipv6node
    SR local subobj.sr.nai.localipv4addr subobj.sr.nai.localipv6addr subobj.sr.nai.localnodeid
    SR remote subobj.sr.nai.remoteipv4addr subobj.sr.nai.remoteipv6addr subobj.sr.nai.remotenodeid
    SR local_interface subobj.sr.nai.localinterfaceid
    SR remote_interface subobj.sr.nai.remoteinterfaceid
    OF objective_function obj.of.code
    OF-List objective_functions of_code
    VENDOR-INFORMATION enterprise vendor-information.enterprise-number tlv.enterprise-number
    ASSOCIATION remove association.flags.r
    ASSOCIATION association_id association.id
    ASSOCIATION source association.ipv4.source association.ipv6.source
    Global_Association_Source global_source association.global.source
    Extended_Association_ID color tlv.extended_association_id.color
    Extended_Association_ID endpoint tlv.extended_association_id.ipv4_endpoint tlv.extended_association_id.ipv6_endpoint
    SRPOLICY-POL-NAME policy_name tlv.sr_policy_name
    SRPOLICY-CPATH-ID protocol_origin tlv.sr_policy_cpath_id.proto_origin
    SRPOLICY-CPATH-ID originator_asn tlv.sr_policy_cpath_id.originator_asn
    SRPOLICY-CPATH-ID discriminator tlv.sr_policy_cpath_id.proto_discriminator
    SRPOLICY-CPATH-NAME path_name tlv.sr_policy_cpath_name
    SRPOLICY-CPATH-PREFERENCE preference tlv.sr_policy_cpath_preference";

/// The extensions that tshark 4.0 knows, but for OP-CONF-ASSOC-RANGE, which it reads past the end of.
fn extensions() -> [Message; 2] {
    let open = json!({"type": "Open", "objects": [{"class": 1, "type": 1, "tlvs": [
        {"type": 4, "objective_functions": [1, 256, 3]},
        {"type": 7, "enterprise": 9, "information": "01020304"},
    ]}]});
    let policy = |family: u8, source: &str, endpoint: &str| {
        json!({"class": 40, "type": family, "association_type": 6, "association_id": family,
            "remove": family == 2, "source": source, "tlvs": [
            {"type": 30, "global_source": 64497},
            {"type": 31, "color": 100, "endpoint": endpoint},
            {"type": 56, "policy_name": "red"},
            {"type": 57, "protocol_origin": 10, "originator_asn": 64496, "originator": "::1", "discriminator": 7},
            {"type": 58, "path_name": "first"},
            {"type": 59, "preference": 200},
        ]})
    };
    let report = json!({"type": "PCRpt", "objects": [
        policy(1, "192.0.2.1", "192.0.2.2"),
        policy(2, "2001:db8::a", "2001:db8::b"),
        {"class": 21, "type": 1, "objective_function": 2},
        {"class": 34, "type": 1, "enterprise": 32473, "information": "01020304"},
    ]});
    [open, report].map(|line| json::parse(line.to_string().as_bytes(), &RFC).unwrap())
}

/// Generated messages of every type, kept to what tshark has a dissector for.
fn messages() -> Vec<Message> {
    let hop = |(nai, _): &(route::Nai, _)| {
        let sid = Some(label(16_000 + u32::from(nai.nai_type())).to_entry());
        Hop::Sr(SrHop {
            nai_type: nai.nai_type(),
            mpls: true,
            sid,
            nai: Some(*nai),
            ..SrHop::default()
        })
    };
    let paths = [
        nais().iter().map(hop).collect(),
        Ero::from_labels(Dialect::Rfc, [16001, 1_048_575].map(label)),
        Ero::from_ipv4_hops([A4, B4]),
        Ero::default(),
    ];
    let mut messages = extensions().to_vec();
    for (at, pdu) in pcep_testkit::generate::samples::<Pdu>()
        .take(400)
        .enumerate()
    {
        let mut message = [RFC, DRAFT][at % 2].compose(&pdu);
        message.objects.retain(|object| {
            !matches!(
                object.body,
                Body::Raw { .. } | Body::PathFec(_) | Body::SrCci(_)
            )
        });
        for object in &mut message.objects {
            match &mut object.body {
                Body::Ero(ero) => *ero = paths[at % 4].clone(),
                Body::Iro(iro) => *iro = paths[2].clone(),
                Body::Rro(rro) => *rro = paths[at % 4].to_rro(),
                Body::Bandwidth(object) | Body::ExistingBandwidth(object) => {
                    object.bandwidth = Float::new(at as f32)
                }
                Body::Metric(metric) => metric.value = Float::new(at as f32 + 0.5),
                Body::Lspa(lspa) => lspa.tlvs.clear(),
                Body::NoPath(no_path) => no_path.tlvs.clear(),
                Body::Lsp(object::LspObject { tlvs, .. })
                | Body::Open(object::OpenObject { tlvs, .. }) => {
                    // tshark 4.0 tries to read their 16-byte extended tunnel ID as an integer, and gives up.
                    tlvs.retain(|tlv| !matches!(tlv.value, TlvValue::Ipv6LspIdentifiers(_)));
                    for tlv in tlvs {
                        match &mut tlv.value {
                            TlvValue::SymbolicName(tlv) => {
                                tlv.path_name = format!("lsp-{at}").into()
                            }
                            TlvValue::SpeakerId(tlv) => tlv.speaker_id = format!("pce-{at}").into(),
                            _ => {}
                        }
                    }
                }
                _ => {}
            }
        }
        messages.push(message);
    }
    messages
}

/// Makes numbers, flags and IPv4 addresses comparable, however each side writes them.
fn plain(text: &str) -> String {
    match text {
        "true" | "True" => "1".to_owned(),
        "false" | "False" => "0".to_owned(),
        _ if text.starts_with("0x") => u64::from_str_radix(&text[2..], 16).unwrap().to_string(),
        _ => match text.parse::<Ipv4Addr>() {
            Ok(address) => address.to_bits().to_string(),
            Err(_) => text.trim_end_matches(".0").to_owned(),
        },
    }
}

/// Each value of `key` in the parts called `name`.
fn ours(json: &Value, inside: bool, name: &str, key: &str, found: &mut Vec<String>) {
    match json {
        Value::Array(items) => items
            .iter()
            .for_each(|item| ours(item, inside, name, key, found)),
        Value::Object(object) => {
            let inside = object.get("name").map_or(inside, |own| own == name);
            let values = object.get(key).filter(|_| inside).into_iter();
            let values = values.flat_map(|value| {
                value
                    .as_array()
                    .map_or(std::slice::from_ref(value), |list| list)
            });
            found.extend(values.map(|value| plain(value.to_string().trim_matches('"'))));
            object
                .values()
                .for_each(|value| ours(value, inside, name, key, found));
        }
        _ => {}
    }
}

#[test]
#[ignore = "needs tshark"]
fn tshark_finds_nothing_malformed_and_reads_the_same_values() {
    let messages = messages();
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut capture = Writer::new(file.as_file()).unwrap();
    for message in &messages {
        let (from, to) = (SocketAddr::from((A4, 4189)), SocketAddr::from((B4, 4189)));
        capture
            .send(Duration::ZERO, from, to, &RFC.encode(message).unwrap())
            .unwrap();
    }
    capture.flush().unwrap();

    let rows: Vec<Vec<&str>> = FIELDS
        .trim()
        .lines()
        .map(|row| row.split_whitespace().collect())
        .collect();
    let theirs = rows
        .iter()
        .flat_map(|row| &row[2..])
        .chain(&["msg"])
        .map(|field| format!("-epcep.{field}"));
    let mut tshark = Command::new("tshark");
    tshark
        .args([
            "-n",
            "-Ypcep",
            "-Tjson",
            "-e_ws.malformed",
            "-e_ws.expert.message",
        ])
        .args(theirs);
    let output = tshark.arg("-r").arg(file.path()).output().expect("tshark");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let frames: Vec<Value> = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(frames.len(), messages.len());

    let mut compared = vec![0; rows.len()];
    for (frame, message) in frames.iter().zip(&messages) {
        let (layers, tree) = (&frame["_source"]["layers"], RFC.tree(message));
        assert!(
            layers["_ws.malformed"].is_null() && layers["_ws.expert.message"].is_null(),
            "{layers}\n{tree}"
        );
        assert_eq!(layers["pcep.msg"][0], message.kind.0.to_string());
        let json = serde_json::from_str(&json::line(message, &RFC, Default::default())).unwrap();
        for (row, compared) in rows.iter().zip(&mut compared) {
            let values = row[2..]
                .iter()
                .filter_map(|field| layers[format!("pcep.{field}")].as_array())
                .flatten();
            let mut read: Vec<String> =
                values.map(|value| plain(value.as_str().unwrap())).collect();
            let mut written = Vec::new();
            ours(
                &json,
                false,
                &row[0].replace('_', " "),
                row[1],
                &mut written,
            );
            read.sort();
            written.sort();
            assert_eq!(read, written, "{row:?}\n{tree}");
            *compared += read.len();
        }
    }
    assert!(!compared.contains(&0), "{compared:?}");
}

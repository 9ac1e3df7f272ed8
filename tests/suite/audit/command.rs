//! `audit`, and `decode` of a capture, as a user runs them.

use pcep_testkit::script::*;
use pcep_tests::program::WorkDir;
use serde_json::json;

use super::*;

/// A dir with `good.pcap`, and `bad.pcap` in which the PCC accepts an update that it must refuse.
fn workdir() -> WorkDir {
    let dir = crate::workdir();
    let mut good = Script::default();
    good.synchronise().pce(close()).disconnect();
    dir.write("good.pcap", good.pcap());
    let mut bad = Script::default();
    bad.synchronise().pce(update(1, 1, &[]));
    for _ in 0..9 {
        bad.pcc(report(1, 1, 0, &[]));
    }
    dir.write("bad.pcap", bad.pcap());
    dir
}

#[test]
fn the_text_report_groups_repeats_and_puts_the_worst_first() {
    insta::assert_snapshot!(workdir().run("audit bad.pcap").text(1));
}

#[test]
fn json_has_every_finding_with_its_frame_sender_rule_and_due_error() {
    let report = workdir().run("audit bad.pcap --json").json(1);
    assert_eq!(report["messages"], 17);
    assert_eq!(report["sessions"][0]["pcc"], "192.0.2.2:50000");
    assert_eq!(report["sessions"][0]["pce"], "192.0.2.1:4189");
    assert_eq!(report["findings"].as_array().unwrap().len(), 10);
    let keys = [
        "rule",
        "document",
        "section",
        "severity",
        "frame",
        "sender",
        "expected_error",
    ];
    assert_eq!(
        json!(keys.map(|key| &report["findings"][1][key])),
        json!([
            "RFC8231-5.7.2.1-1",
            "RFC 8231",
            "5.7.2.1",
            "error",
            12,
            "pcc",
            [19, 1]
        ])
    );
}

#[test]
fn an_ignored_rule_is_counted_but_does_not_fail_the_audit() {
    let dir = workdir();
    let report = dir.run("audit bad.pcap --ignore RFC8231-5.7.2.1-1").text(0);
    assert!(
        report.ends_with("0 errors, 9 warnings, 0 notes; 1 ignored\n"),
        "{report}"
    );
    (dir.run("audit bad.pcap --ignore RFC8231-5.7.2.1-l"))
        .refused(&["unknown rule", "RFC8231-5.7.2.1-"]);
}

#[test]
fn a_gzipped_capture_is_read_from_a_pipe() {
    let dir = workdir();
    let form = Form {
        pcapng: true,
        gzip: true,
        ..Form::default()
    };
    let piped = dir.feed(
        "audit -",
        &form.write(&packets::packets(&dir.read("bad.pcap"))),
    );
    assert_eq!(piped, dir.run("audit bad.pcap"));
}

#[test]
fn a_file_cut_off_in_mid_packet_is_audited_up_to_there_with_a_warning() {
    let dir = workdir();
    let whole = dir.read("bad.pcap");
    dir.write("cut.pcap", &whole[..whole.len() - 9]);
    let ended = dir.run("audit cut.pcap --json");
    let warning = "cut.pcap: after frame 19 the file is cut off in the middle of a packet; it was read up to there";
    assert_eq!(
        (ended.code, ended.stderr),
        (Some(1), format!("warning: {warning}\n"))
    );
    let report: serde_json::Value = serde_json::from_str(&ended.stdout).unwrap();
    assert_eq!(
        (&report["messages"], &report["warnings"]),
        (&json!(16), &json!([warning]))
    );
}

#[test]
fn a_file_without_pcep_is_refused_with_its_cause_and_a_hint() {
    let dir = workdir();
    let good = dir.read("good.pcap");
    let moved = packets::readdress(&packets::packets(&good), |address| {
        (address.ip(), address.port() + 1).into()
    });
    let mut unknown_link = good.clone();
    unknown_link[20] = 147;
    for (content, words) in [
        (Vec::new(), "it is empty"),
        (
            b"Frame 1: 74 bytes".to_vec(),
            "not a pcap or pcapng capture",
        ),
        (keepalive(), "pcepcheck decode"),
        (good[..10].to_vec(), "header"),
        (good[..24].to_vec(), "no packets"),
        (unknown_link, "link type 147"),
        (Form::default().write(&moved), "--port 4190"),
    ] {
        dir.write("odd", content);
        dir.run("audit odd --json").refused(&["odd", words]);
    }
    assert_eq!(
        dir.run("audit odd --port 4190 --json").json(0)["messages"],
        8
    );
    dir.run("audit absent.pcap").refused(&["absent.pcap"]);
}

#[test]
fn one_bad_file_does_not_cost_the_report_on_the_others() {
    let ended = workdir().run("audit absent.pcap good.pcap bad.pcap");
    assert_eq!(ended.code, Some(2));
    assert!(ended.stderr.contains("absent.pcap"));
    assert!(
        ended.stdout.contains("bad.pcap frame 12"),
        "{}",
        ended.stdout
    );
    assert!(ended.stdout.contains("25 messages in 2 sessions"));
}

#[test]
fn decode_reads_a_capture_and_encode_gives_its_messages_back() {
    let dir = workdir();
    let tree = dir.run("decode good.pcap").text(0);
    assert!(
        tree.starts_with("Open (frame 4, 192.0.2.2:50000 -> 192.0.2.1:4189)\n"),
        "{tree}"
    );
    dir.write("lines", dir.run("decode good.pcap --json").text(0));
    dir.run("encode lines -o raw").text(0);
    let sent: Vec<_> = packets::packets(&dir.read("good.pcap"))
        .into_iter()
        .flat_map(|packet| packet.data)
        .collect();
    assert_eq!(dir.read("raw"), sent);
    dir.run("decode good.pcap --port 179")
        .refused(&["--port 4189"]);
}

#[test]
fn decode_goes_on_past_a_malformed_message_in_a_capture() {
    let dir = crate::workdir();
    let mut script = Script::default();
    script
        .connect()
        .pcc(message(PCRPT, &[word(0x2010_0009)]))
        .pcc(keepalive());
    dir.write("odd.pcap", script.pcap());
    let ended = dir.run("decode odd.pcap");
    assert_eq!(ended.code, Some(2));
    assert!(
        ended.stderr.contains("frame 4") && ended.stdout.starts_with("Keepalive (frame 5"),
        "{ended:?}"
    );
}

//! What the probe's audit finds, and how the probe says what it saw.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Command;

use pcep_proto::wire::tlv::{AssociationTypes, SrPolicyCapability};
use pcep_proto::wire::{Body, MessageType, Pdu, TlvValue};
use pcep_testkit::script::*;
use pcep_tests::proxy::Direction::{FromSpeaker, ToSpeaker};
use pcep_tests::proxy::{Disposition, Fault};
use pcep_tests::running::Running;
use serde_json::Value;

use super::faults::{has, opens};
use super::{Trial, results, with};
use crate::live::PROGRAM;

/// Runs these cases with a short timeout.
fn run(role: &str, fault: Fault, cases: &str, more: &[&str]) -> (Option<i32>, Value) {
    let flags = [&["--json", "--timeout", "2", "--case", cases], more].concat();
    Trial::start(role, "", Some(fault), &flags).finish()
}

fn verdicts(report: &Value) -> Vec<&str> {
    let cases = report["cases"].as_array().unwrap().iter();
    cases
        .map(|case| case["verdict"].as_str().unwrap())
        .collect()
}

#[track_caller]
fn says(value: &Value, words: &str) {
    assert!(value.to_string().contains(words), "{value:#}");
}

/// Probes a PCC that sends `eager` as it connects, and `rest` once the probe has sent its Open.
fn against_bytes(eager: &[u8], rest: &[u8]) -> (Option<i32>, Value) {
    let flags = [
        "probe",
        "pcc",
        "--json",
        "--case",
        "open",
        "--listen",
        "127.0.0.1:0",
    ];
    let mut probe = Running::start(Command::new(PROGRAM).args(flags));
    let mut stream = TcpStream::connect(probe.address()).unwrap();
    stream.write_all(eager).unwrap();
    stream.read_exact(&mut [0; 4]).unwrap();
    stream.write_all(rest).unwrap();
    (probe.finish(), results(&probe))
}

#[test]
fn a_case_fails_on_an_error_that_only_the_audit_sees() {
    let good = open(1, &[stateful(5), sr_capability(0, 4)]);
    let without_capability = open(1, &[stateful(5), tlv(34, &[0, 0, 0, 1, 1])]);
    let synchronises = [keepalive(), end_of_sync()].concat();
    let without_ero = [keepalive(), message(PCRPT, &[lsp(0, 0, &[])])].concat();
    assert_eq!(against_bytes(&good, &synchronises).0, Some(0));
    for (eager, rest, rule) in [
        (without_capability, synchronises, "RFC8664-4.1.2-1"),
        (good.clone(), without_ero, "RFC8231-5.6-3"),
        ([good, keepalive()].concat(), end_of_sync(), "RFC5440-6.2-5"),
    ] {
        let (code, report) = against_bytes(&eager, &rest);
        assert_eq!((code, verdicts(&report)), (Some(1), vec!["fail"]), "{rule}");
        says(&report["cases"][0]["text"], rule);
    }
}

#[test]
#[ignore = "reads the corpus under PCEP_SHARED"]
fn the_faulty_pccs_of_the_corpus_fail() {
    let shared = std::env::var("PCEP_SHARED").expect("PCEP_SHARED");
    for (file, rule) in [
        ("open-without-sr-capability", "RFC8664-4.1.2-1"),
        ("marker-without-ero", "RFC8231-5.6-3"),
    ] {
        let bytes = std::fs::read(format!("{shared}/cases/traffic/{file}.bin")).unwrap();
        let (open, rest) = bytes.split_at(bytes[3].into());
        let (code, report) = against_bytes(open, rest);
        assert_eq!(code, Some(1));
        says(&report["cases"][0]["findings"], rule);
    }
}

#[test]
fn a_fault_of_every_session_fails_one_case_unless_it_is_ignored() {
    let echoes = || {
        opens(FromSpeaker, |open| {
            open.capabilities
                .sr
                .iter_mut()
                .for_each(|sr| sr.msd = Some(16))
        })
    };
    let cases = "request,report,report-ipv6";
    let (_, report) = run("pce", echoes(), cases, &[]);
    assert_eq!(verdicts(&report), ["fail", "pass", "pass"]);
    says(&report["cases"][0]["findings"], "RFC8664-5.1-6");
    assert_eq!(
        run("pce", echoes(), cases, &["--ignore", "RFC8664-5.1-6"]).0,
        Some(0)
    );
}

#[test]
fn a_malformed_answer_is_named_and_a_pass_on_silence_is_marked() {
    let clears_p = Fault::on(FromSpeaker, |message| {
        message
            .objects
            .iter_mut()
            .for_each(|object| object.process = false);
        Disposition::Pass
    });
    let (_, report) = run("pce", clears_p, "open,request,report", &[]);
    assert_eq!(verdicts(&report), ["pass", "fail", "pass"]);
    says(
        &report["cases"][1]["text"],
        "malformed: PCRep (the P flag of the RP object is clear)",
    );
    assert_eq!(
        [0, 2].map(|at| &report["cases"][at]["silence"]),
        [false, true]
    );
}

#[test]
fn a_peer_that_hangs_up_on_a_plain_message_fails_one_case() {
    let is_late_report =
        has(|body| matches!(body, Body::Lsp(lsp) if !lsp.sync && lsp.plsp_id.get() != 0));
    let hangs_up = Fault::on(ToSpeaker, move |message| match is_late_report(message) {
        true => Disposition::HangUp,
        false => Disposition::Pass,
    });
    let cases = "sync,report,report-ipv6,report-without-ero,segment-asks-egress,notification";
    let (_, report) = run("pce", hangs_up, cases, &[]);
    assert_eq!(
        verdicts(&report),
        ["pass", "fail", "skipped", "skipped", "skipped", "pass"]
    );
    says(&report["cases"][1]["text"], "closed the connection");
    says(
        &report["cases"][3]["text"],
        "hung up on the plain messages of case report",
    );

    let is_request = has(|body| matches!(body, Body::Rp(_)));
    let hangs_up = Fault::on(ToSpeaker, move |message| match is_request(message) {
        true => Disposition::HangUp,
        false => Disposition::Pass,
    });
    let (_, report) = run("pce", hangs_up, "request,malformed-message", &[]);
    assert_eq!(verdicts(&report), ["fail", "skipped"]);
}

#[test]
fn the_case_after_which_a_peer_died_is_named() {
    for cases in ["dead-timer,request", "open,dead-timer"] {
        let flags = ["--json", "--case", cases, "--wait", "0.5"];
        let mut trial = Trial::start("pce", "", None, &flags);
        trial.speaker.expect("dead=4");
        trial.speaker.stop();
        assert_eq!(trial.finish().1["died_after"], "dead-timer");
    }
}

#[test]
fn session_ids_that_do_not_count_up_fail() {
    let shuffled = opens(FromSpeaker, |open| {
        open.session_id = open.session_id.wrapping_mul(101)
    });
    assert_eq!(run("pce", shuffled, "session-id", &[]).0, Some(1));
}

/// A router that keeps the timers of a proposal, or only those of the first, for its later Opens.
fn keeps_timers(only_first: bool) -> Fault {
    let mut kept = None;
    Fault::new(move |way, message| {
        for object in &mut message.objects {
            match (&mut object.body, message.kind, kept) {
                (Body::Open(open), MessageType::ERROR, _)
                    if way == ToSpeaker && !(only_first && kept.is_some()) =>
                {
                    kept = Some((open.keepalive, open.dead_timer))
                }
                (Body::Open(open), MessageType::OPEN, Some(timers)) if way == FromSpeaker => {
                    (open.keepalive, open.dead_timer) = timers
                }
                _ => {}
            }
        }
        Disposition::Pass
    })
}

#[test]
fn timers_that_the_peer_keeps_are_restored_or_reported() {
    let (code, report) = run("pce", keeps_timers(false), "keepalive", &[]);
    assert_eq!((code, &report["changed_timers"]), (Some(0), &Value::Null));
    let (_, report) = run("pce", keeps_timers(true), "keepalive", &[]);
    says(
        &report["changed_timers"],
        "a Keepalive of 1 s and a DeadTimer of 4 s, and had 30 s and 120 s",
    );
}

#[test]
fn a_peer_with_sr_policies_is_given_one_that_the_audit_accepts() {
    for (role, case) in [("pcc", "create-association"), ("pce", "report-association")] {
        let announces = Fault::edits(FromSpeaker, |pdu| {
            if let Pdu::Open(open) = pdu {
                let association_types = vec![6];
                open.other_tlvs.push(
                    TlvValue::AssociationTypes(AssociationTypes { association_types }).into(),
                );
                open.other_tlvs
                    .push(TlvValue::SrPolicyCapability(SrPolicyCapability::default()).into());
            }
        });
        let mut trial = Trial::start(role, "", Some(announces), &["--json", "--case", case]);
        let (code, report) = trial.finish();
        assert_eq!(
            (code, with(&report, "pass").len()),
            (Some(0), 1),
            "{report:#}"
        );
        let capture = std::fs::read(trial.lab.path("probe.pcap")).unwrap();
        assert!(
            capture
                .windows(8)
                .any(|bytes| bytes == [0, 31, 0, 8, 0, 0, 0x10, 0x5d])
        );
        let (_, port) = report["peer"].as_str().unwrap().rsplit_once(':').unwrap();
        let audit = crate::live::audit(&trial.lab.path("probe.pcap"), port.parse().unwrap());
        assert!(
            !audit["findings"].to_string().contains("RFC9862"),
            "{audit:#}"
        );
    }
}

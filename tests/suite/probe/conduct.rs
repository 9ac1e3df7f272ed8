//! What the probe skips, touches, leaves and prints.

use std::net::TcpListener;
use std::process::Command;

use pcep_proto::wire::{Body, MessageType, Pdu};
use pcep_tests::proxy::{Direction, Disposition, Fault};
use pcep_tests::running::Running;
use serde_json::json;

use super::faults::{chokes, has, has_odd_name, loses, miscodes, says};
use super::{ROUTER, Trial, with};
use crate::live::PROGRAM;

#[test]
fn without_the_flag_no_request_names_another_lsp() {
    let mut trial = Trial::start("pcc", ROUTER, None, &["--json"]);
    let (code, report) = trial.finish();
    let skipped = Vec::from_iter(with(&report, "skipped").iter().map(|it| &it["name"]));
    assert_eq!(
        skipped,
        ["delete-all", "update-undelegated", "delete-configured"]
    );
    assert_eq!(code, Some(0));
    trial.speaker.stop();
    let received = trial.speaker.log.iter().filter(|line| line.contains("<-"));
    let others = [" plsp=1 ", " plsp=2 ", " all "];
    assert_eq!(
        received
            .filter(|line| others.iter().any(|it| line.contains(it)))
            .count(),
        0
    );
}

#[test]
fn what_was_not_advertised_is_skipped() {
    std::thread::scope(|scope| {
        for (role, capabilities) in [
            ("pcc", r#"["stateful", "update", "initiate", "rsvp-te"]"#),
            ("pcc", r#"["stateful", "update", "sr"]"#),
            ("pcc", r#"["srv6"]"#),
            ("pce", r#"["stateful", "update", "initiate", "srv6"]"#),
            ("pce", r#"["rsvp-te"]"#),
        ] {
            scope.spawn(move || {
                let config = format!("[settings]\ncapabilities = {capabilities}");
                let (code, report) = Trial::start(role, &config, None, &["--json"]).finish();
                assert_eq!(code, Some(0), "{capabilities} {:#?}", with(&report, "fail"));
                let skipped = format!("{:?}", with(&report, "skipped"));
                assert!(skipped.contains("was not advertised"), "{skipped}");
                assert!(with(&report, "pass").len() >= 8, "{skipped}");
            });
        }
    });
}

#[test]
fn it_carries_on_after_a_failure_and_a_closed_session() {
    let cases = "create-duplicate-name,create-unknown-setup-type,delete-unknown";
    let mut trial = Trial::start("pcc", "", Some(miscodes(23, 1)), &["--case", cases]);
    assert_eq!(trial.probe.finish(), Some(1));
    let log = &trial.probe.log;
    assert_eq!(
        log[1],
        "FAIL  create-duplicate-name  INIT-5.3-8 (RFC 8281 §5.3)"
    );
    assert!(
        log[3].starts_with("      sent  PCInitiate srp=2 "),
        "{log:#?}"
    );
    assert_eq!(log[4], "      due   PCErr 23/1");
    assert!(
        log[5].starts_with("      seen  PCErr srp=2 5/1"),
        "{log:#?}"
    );
    assert_eq!(log.last().unwrap(), "2 passed, 1 failed, 0 skipped");
    let junit = std::fs::read_to_string(trial.lab.path("junit.xml")).unwrap();
    assert_eq!(
        (
            junit.matches("<testcase").count(),
            junit.matches("<failure").count()
        ),
        (3, 1)
    );
    let port = trial.probe.log[0]
        .split([':', ' '])
        .find(|it| it.parse::<u16>().is_ok());
    let audit = crate::live::audit(
        &trial.lab.path("probe.pcap"),
        port.unwrap().parse().unwrap(),
    );
    assert_eq!(audit["sessions"].as_array().unwrap().len(), 2);
}

#[test]
fn a_peer_that_is_stuck_fails_only_the_case_that_did_it() {
    let mut stuck = false;
    let fault = Fault::new(move |way, message| {
        stuck &= message.kind != MessageType::OPEN;
        stuck |= has(has_odd_name)(message);
        if stuck && way == Direction::ToSpeaker {
            Disposition::Drop
        } else {
            Disposition::Pass
        }
    });
    let flags = [
        "--json",
        "--timeout",
        "3",
        "--case",
        "create-odd-name,create-two-at-once",
    ];
    let (_, report) = Trial::start("pcc", "", Some(fault), &flags).finish();
    let verdicts = [0, 1].map(|at| &report["cases"][at]["verdict"]);
    assert_eq!(verdicts, ["fail", "pass"]);
}

#[test]
fn a_pcc_may_negotiate_or_refuse_short_timers() {
    let refuses = chokes(says(
        |pdu| matches!(pdu, Pdu::Open(open) if open.keepalive < 20),
    ));
    for (config, fault) in [
        ("[settings]\nmin-keepalive = 20", None),
        ("", Some(refuses)),
    ] {
        let flags = ["--json", "--case", "open,create,update", "--skip", "update"];
        let (code, report) = Trial::start("pcc", config, fault, &flags).finish();
        assert_eq!((code, with(&report, "pass").len()), (Some(0), 2));
    }
}

#[test]
fn an_lsp_that_cannot_be_deleted_is_named() {
    let deaf = loses(
        Direction::ToSpeaker,
        has(|body| matches!(body, Body::Srp(srp) if srp.remove)),
    );
    let flags = ["--json", "--case", "create", "--timeout", "2"];
    let (code, report) = Trial::start("pcc", "", Some(deaf), &flags).finish();
    assert_eq!((code, with(&report, "pass").len()), (Some(1), 1));
    assert!(
        report["left_behind"][0]
            .as_str()
            .unwrap()
            .starts_with("probe-")
    );
}

#[test]
fn an_interrupt_removes_what_was_created_and_exits_3() {
    let deaf = loses(Direction::ToSpeaker, |it| it.kind == MessageType::UPDATE);
    let flags = ["--json", "--case", "update,delete", "--timeout", "600"];
    let mut trial = Trial::start("pcc", "", Some(deaf), &flags);
    trial.speaker.expect("is created");
    trial.probe.signal("INT");
    let (code, report) = trial.finish();
    assert_eq!((code, &report["complete"]), (Some(3), &json!(false)));
    assert_eq!(with(&report, "skipped").len(), 2);
    assert!(trial.speaker.show().last().unwrap().contains("0 LSPs"));
}

#[test]
fn a_peer_that_does_not_come_back_ends_the_run() {
    let flags = ["--json", "--case", "dead-timer,request", "--wait", "0.5"];
    let mut trial = Trial::start("pce", "", None, &flags);
    trial.speaker.expect("dead=4");
    trial.speaker.stop();
    let (code, report) = trial.finish();
    assert_ne!(code, Some(0));
    assert!(
        report["ended"]
            .as_str()
            .unwrap()
            .contains("cannot be reached")
    );
}

#[test]
fn no_peer_and_no_such_case_are_bad_usage() {
    // Bound and never listening, so that nobody else can be there.
    let socket = socket2::Socket::new(socket2::Domain::IPV4, socket2::Type::STREAM, None).unwrap();
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    socket
        .bind(&std::net::SocketAddr::from(([127, 0, 0, 1], 0)).into())
        .unwrap();
    let closed = socket
        .local_addr()
        .unwrap()
        .as_socket()
        .unwrap()
        .to_string();
    let taken = taken.local_addr().unwrap().to_string();
    for (arguments, cause) in [
        (&["pce", "--connect", &closed][..], "cannot connect to"),
        (&["pcc", "--listen", &taken], "cannot listen on"),
        (
            &["pcc", "--listen", "127.0.0.1:0", "--wait", "0.1"],
            "did not connect",
        ),
        (
            &["pcc", "--list", "--case", "crate"],
            "did you mean `create`",
        ),
        (&["pcc", "--list", "--timeout", "nan"], "expected seconds"),
    ] {
        let mut probe = Running::start(Command::new(PROGRAM).arg("probe").args(arguments));
        assert_eq!(
            (probe.finish(), probe.count(cause)),
            (Some(2), 1),
            "{:?}",
            probe.log
        );
    }
}

//! The speakers with one another.

use std::process::Command;

use pcep_tests::running::Running;

use super::{Lab, PROGRAM, audit};

const BLUE: &str = r#"
[[lsps]]
name = "blue"
destination = "127.0.0.3"
path = { sr = [16003] }
delegate = true
"#;

#[test]
fn three_processes_allocate_roll_back_and_delete_a_path_segment() {
    let findings = segment_life(|pce, _| pce.say("segment 127.0.0.2 blue"));
    assert_eq!(findings, [] as [String; 0]);
}

/// SEG has the ingress set P, which RFC 9604 forbids without PCECC. The audit notes that conflict.
#[test]
fn the_ingress_can_be_the_one_that_asks() {
    let mut findings = segment_life(|_, ingress| ingress.say("segment blue"));
    findings.retain(|finding| finding != r#""note" "RFC9604-8-1""#);
    assert_eq!(findings, [] as [String; 0]);
}

/// Gives what the audit finds in the three recordings.
fn segment_life(ask: fn(&mut Running, &mut Running)) -> Vec<String> {
    let lab = Lab::new();
    let (mut pce, address) = lab.pce("");
    let mut egress = lab.pcc("127.0.0.3", address, "[settings]\nfirst-label = 5000");
    pce.expect("127.0.0.3 is synchronised");
    let mut ingress = lab.pcc("127.0.0.2", address, BLUE);
    pce.expect("127.0.0.2 is synchronised");

    ask(&mut pce, &mut ingress);
    egress.expect("is bound to 5000");
    pce.expect("uses segment 5000");
    let in_use =
        r#"plsp=1 "blue" to 127.0.0.3 SR 16003 up configured delegated to 127.0.0.1 segment=5000"#;
    assert_eq!(ingress.show()[1], in_use);

    ingress.say("refuse segment");
    ingress.expect("will refuse once");
    pce.say("segment 127.0.0.2 blue 5007");
    egress.expect("is bound to 5007");
    ingress.expect("invalid SID");
    egress.expect("frees 5007");
    assert_eq!(ingress.show()[1], in_use);
    assert_eq!(
        egress.show()[1..],
        [
            r#"binds 5000 to "blue@127.0.0.2" from 127.0.0.2"#,
            "1 session, 0 LSPs, 1 binding"
        ]
    );

    ingress.say("delete blue");
    egress.expect("frees 5000");
    pce.expect(r#" R C "blue@127.0.0.2" "#);
    assert_eq!(egress.show()[1], "1 session, 0 LSPs, 0 bindings");
    assert_eq!(pce.show()[2], "2 sessions, 0 LSPs");

    for process in [&mut ingress, &mut egress, &mut pce] {
        process.stop();
    }
    let mut findings = Vec::new();
    for (name, process) in [("pce", pce), ("127.0.0.2", ingress), ("127.0.0.3", egress)] {
        let report = audit(&lab.path(&format!("{name}.pcap")), address.port());
        let found = report["findings"].as_array().unwrap().iter();
        findings.extend(found.map(|it| format!("{} {}", it["severity"], it["rule"])));
        let logged = process.count(" -> ") + process.count(" <- ");
        assert_eq!(report["messages"], logged, "{name}");
    }
    findings
}

#[test]
fn they_need_no_configuration_and_outlast_their_input() {
    let mut pce = Running::start(Command::new(PROGRAM).args(["pce", "--listen", "localhost:0"]));
    pce.end_input();
    let address = pce.address().to_string();
    let mut pcc = Running::start(Command::new(PROGRAM).args(["pcc", "--connect", &address]));
    pcc.say("create red 192.0.2.9 sr");
    pcc.end_input();
    pce.expect("PCRep request=1 pst=SR path=16009");
    pcc.expect(r#""red" at 127.0.0.1 has a new path"#);
}

#[test]
fn a_signal_sends_close() {
    for signal in ["INT", "TERM"] {
        let lab = Lab::new();
        let (mut pce, address) = lab.pce("");
        let mut first = lab.pcc("127.0.0.2", address, "");
        pce.expect("127.0.0.2 is synchronised");
        let mut second = lab.pcc("127.0.0.3", address, "");
        pce.expect("127.0.0.3 is synchronised");
        first.signal(signal);
        pce.expect("<- 127.0.0.2 Close");
        pce.signal(signal);
        second.expect("<- 127.0.0.1 Close");
        assert_eq!((first.finish(), pce.finish()), (Some(0), Some(0)));
    }
}

#[test]
fn the_operator_creates_updates_returns_claims_and_deletes() {
    let lab = Lab::new();
    let (mut pce, address) = lab.pce("");
    pce.say("create 127.0.0.2 'sea green' 192.0.2.9 16001,16002");
    pce.expect("this waits");
    let mut pcc = lab.pcc("127.0.0.2", address, "");
    pce.expect("is created");
    for (command, event) in [
        ("update 127.0.0.2 'sea green' 192.0.2.5", "has a new path"),
        ("return 127.0.0.2 'sea green'", "is no longer delegated"),
        ("take-over 127.0.0.2 'sea green'", "is delegated to this"),
    ] {
        pce.say(command);
        pce.expect(event);
    }
    assert_eq!(
        pce.show()[1],
        r#"plsp=1 "sea green" to 192.0.2.9 RSVP-TE 192.0.2.5 up initiated delegated"#
    );
    pce.say("delete 127.0.0.2 'sea green'");
    pce.expect("is removed");
    pcc.say("create blue 192.0.2.9 16009\ndelegate blue");
    pce.expect("is delegated to this PCE");
    pcc.say("revoke blue\nstatus blue down\nquit");
    pce.expect("is no longer delegated");
    pce.expect("path=16009 down");
    pce.expect("Close");
    assert_eq!(pcc.finish(), Some(0));
}

#[test]
fn a_pce_answers_from_its_routes_and_creates_its_lsps() {
    let lab = Lab::new();
    let (mut pce, address) = lab.pce(
        r#"
        routes = [{ destination = "192.0.2.1", path = { sr = [17001, 17002] } }]
        lsps = [{ pcc = "127.0.0.2", name = "made", destination = "192.0.2.3", path = { sr = [17003] } }]
        "#,
    );
    let mut pcc = lab.pcc(
        "127.0.0.2",
        address,
        r#"lsps = [{ name = "known", destination = "192.0.2.1" }, { name = "not", destination = "192.0.2.2" }]"#,
    );
    pce.expect(r#""made" at 127.0.0.2 is created"#);
    pcc.expect("there is no path");
    let paths = ["SR 17001,17002 up", "SR empty down", "SR 17003 up"];
    let shown = pcc.show();
    for (line, path) in shown[1..4].iter().zip(paths) {
        assert!(line.contains(path), "{shown:?}");
    }
}

#[test]
fn a_pcc_backs_off_and_comes_back_with_a_new_session_id() {
    let lab = Lab::new();
    let (mut pce, address) = lab.pce("");
    let mut pcc = lab.pcc("127.0.0.2", address, BLUE);
    let session_id = |pcc: &mut Running| {
        let open = pcc.expect("-> 127.0.0.1 Open");
        let id = open.split(' ').find_map(|word| word.strip_prefix("sid="));
        id.unwrap().parse::<u8>().unwrap()
    };
    let first = session_id(&mut pcc);
    pce.expect("is synchronised");
    pce.stop();
    for pause in ["0.25", "0.5", "1"] {
        pcc.expect(&format!("trying again in {pause} s"));
    }
    let mut command = lab.command("pce", "again", "");
    let mut pce = Running::start(command.args(["--listen", &address.to_string()]));
    assert_eq!(session_id(&mut pcc), first.wrapping_add(1));
    pce.expect(r#"plsp=1 D S A "blue""#);
}

#[test]
fn the_backup_gets_the_lsp_when_the_redelegation_timeout_ends() {
    let lab = Lab::new();
    let (mut pce, address) = lab.pce("");
    let mut command = lab.command("pce", "backup", "");
    let mut backup = Running::start(command.args(["--listen", "127.0.0.9:0"]));
    let mut command = lab.command("pcc", "pcc", "[settings]\nredelegation-timeout = 1");
    command.args(["--source", "127.0.0.2", "--connect", &address.to_string()]);
    let mut pcc = Running::start(command.args(["--connect", &backup.address().to_string()]));
    pce.expect("is synchronised");
    backup.expect("is synchronised");
    pcc.say("create blue 192.0.2.9 16009\ndelegate blue");
    pce.expect("is delegated to this PCE");
    pce.stop();
    backup.expect("is delegated to this PCE");
}

#[test]
fn an_operator_sees_the_terms_of_a_session_and_why_a_path_is_refused() {
    let lab = Lab::new();
    let (mut pce, address) = lab.pce("");
    let settings =
        "[settings]\nmsd = 1\ncapabilities = [\"stateful\", \"update\", \"initiate\", \"sr\"]";
    let mut pcc = lab.pcc("127.0.0.2", address, settings);
    pce.expect("is synchronised");
    for shown in [pce.show(), pcc.show()] {
        assert!(
            shown.iter().any(|line| line.ends_with(", with SR (MSD 1)")),
            "{shown:?}"
        );
    }
    pce.say("create 127.0.0.2 blue 192.0.2.9 16008,16009");
    pce.expect("the stack would exceed the MSD");
    pcc.say("refuse path");
    pcc.show();
    pce.say("create 127.0.0.2 blue 192.0.2.9 16009");
    pcc.expect("24/1");
    pce.expect("the creation of");
    pce.say("create 127.0.0.2 blue 192.0.2.9 16009");
    pce.expect("is created");
    assert!(pce.show().iter().any(|line| line.contains("SR 16009")));
}

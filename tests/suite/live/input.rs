//! Bad flags, files and commands.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::{Command, Stdio};

use pcep_tests::running::Running;

use super::{Lab, PROGRAM};

#[track_caller]
fn refused(command: &mut Command, parts: &[&str]) {
    let mut process = Running::start(command);
    assert_eq!(process.finish(), Some(2), "{parts:?}");
    let log = process.log.join("\n");
    assert!(parts.iter().all(|part| log.contains(part)), "{log}");
}

#[test]
fn an_error_in_the_file_names_its_line_and_leaves_no_recording() {
    let lsp = |rest: &str| format!("[[lsps]]\nname = 'a'\ndestination = '192.0.2.9'\n{rest}");
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let pce = listener.local_addr().unwrap().to_string();
    for (role, config, line, cause) in [
        (
            "pce",
            "\nidentty = 'a'".into(),
            2,
            "did you mean `identity`",
        ),
        ("pce", "[settings]\nmsd = 4".into(), 2, "setting of a PCC"),
        ("pcc", "max-sessions = 4".into(), 1, "key of a PCE"),
        ("pcc", "stall-timeout = 0".into(), 1, "at least 1"),
        (
            "pce",
            "[readings]\ncrossing-reprt = 'literal'".into(),
            2,
            "`crossing-report`",
        ),
        (
            "pce",
            lsp("path = { sr = [16009] }"),
            1,
            "missing key `pcc`",
        ),
        ("pce", lsp("pcc = '127.0.0.2'"), 1, "at least one hop"),
        ("pcc", lsp("path = { sr = [3] }"), 4, "not a label"),
        ("pcc", lsp("segment = 'some'"), 4, "`some` is not"),
        ("pcc", lsp(&lsp("")), 4, "the name is in use"),
        (
            "pcc",
            lsp("path = { sr = [16, 17] }\n[settings]\nmsd = 1"),
            1,
            "MSD",
        ),
    ] {
        let lab = Lab::new();
        let mut command = lab.command(role, "bad", &config);
        match role {
            "pce" => command.args(["--listen", "127.0.0.1:0"]),
            _ => command.args(["--connect", &pce]),
        };
        refused(&mut command, &[&format!("bad.toml:{line}:"), cause]);
        assert!(!lab.path("bad.pcap").exists());
    }
}

#[test]
fn an_address_that_cannot_be_used_is_refused() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let taken = taken.local_addr().unwrap().to_string();
    for (arguments, cause) in [
        (&["pce", "--listen", &taken][..], "cannot listen on"),
        (&["pce", "--listen", "router:1"], "expected an IP address"),
        (
            &["pcc", "--connect", &taken, "--connect", &taken],
            "two PCEs",
        ),
        (
            &["pcc", "--connect", &taken, "--source", "192.0.2.1"],
            "of this host",
        ),
        (
            &["pcc", "--connect", &taken, "--record", "/"],
            "cannot write /",
        ),
    ] {
        refused(Command::new(PROGRAM).args(arguments), &[cause]);
    }
}

#[test]
fn a_bad_command_is_explained_and_the_next_is_obeyed() {
    let lab = Lab::new();
    let (mut pce, _) = lab.pce("");
    for (line, cause) in [
        ("craete", "did you mean `create`"),
        ("create", "line 2: the PCC is missing"),
        ("update 127.0.0.2 a 16001,x", "usage: update PCC NAME PATH"),
        ("create 127.0.0.2 a ::1 16001", "address family"),
        ("show 127.0.0.2 more", "should end before `more`"),
        ("delete 127.0.0.2 'a", "not closed"),
        ("close 127.0.0.2", "no session"),
        ("\x1b[2J", r"`\u{1b}[2J`"),
        (&"x".repeat(1 << 20), "line 9: the line is longer"),
        ("# a comment\n\nhelp", "A SEGMENT is"),
    ] {
        pce.say(line);
        pce.expect(cause);
    }
    assert_eq!(pce.show().last().unwrap(), "0 sessions, 0 LSPs");
}

#[test]
fn a_closed_pipe_ends_quietly_with_close() {
    let lab = Lab::new();
    let (mut pce, address) = lab.pce("");
    let mut command = lab.command("pcc", "pcc", "[settings]\nkeepalive = 1\ndead-timer = 60");
    command.args(["--connect", &address.to_string()]);
    let piped = command.stdin(Stdio::null()).stdout(Stdio::piped());
    let mut pcc = piped.stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(pcc.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains("is up")));
    drop(lines);
    pce.expect("Close");
    let output = pcc.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn the_files_in_the_manual_work_together() {
    let manual = include_str!("../../../docs/live.md").split("```");
    let files = Vec::from_iter(manual.filter_map(|block| block.strip_prefix("toml")));
    let lab = Lab::new();
    let (mut pce, address) = lab.pce(files[1]);
    let _egress = lab.pcc("127.0.0.3", address, "");
    let mut ingress = lab.pcc("127.0.0.2", address, files[0]);
    (0..2).for_each(|_| drop(pce.expect("uses segment")));
    let shown = ingress.show();
    assert!(
        shown[1].ends_with("segment=1000") && shown[2].ends_with("segment=1005"),
        "{shown:?}"
    );
}

#[test]
fn a_log_that_nobody_reads_holds_up_no_session() {
    let lab = Lab::new();
    let (mut pce, address) = lab.pce("");
    // Their reports fill a pipe several times over.
    let lsp = |n| {
        format!("[[lsps]]\nname = '{n:0200}'\ndestination = '192.0.2.9'\npath = {{ sr = [16] }}\n")
    };
    let mut command = lab.command("pcc", "pcc", &String::from_iter((0..1000).map(lsp)));
    command.args(["--source", "127.0.0.2", "--connect", &address.to_string()]);
    let mut pcc = (command.stdin(Stdio::piped()).stdout(Stdio::piped()))
        .spawn()
        .unwrap();
    pce.expect("is synchronised");
    pce.say("create 127.0.0.2 blue 192.0.2.9 16009");
    pce.expect(r#""blue" at 127.0.0.2 is created"#);
    writeln!(pcc.stdin.as_ref().unwrap(), "quit").unwrap();
    pce.expect("Close");
    assert!(pcc.wait().unwrap().success());
}

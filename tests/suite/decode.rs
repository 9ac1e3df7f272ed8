//! `decode` and `encode` as a user runs them.

use std::fs;
use std::io::{BufRead, BufReader, Seek, Write};
use std::path::Path;
use std::process::{Command, Output, Stdio};

use pcep_testkit::wire::*;

fn program(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pcepcheck-under-test"));
    command.args(arguments.split(' '));
    command
}

fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Output {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_ref())
        .and_then(|()| file.rewind())
        .unwrap();
    command.stdin(file).output().unwrap()
}

#[track_caller]
fn succeeds(arguments: &str, input: impl AsRef<[u8]>) -> Vec<u8> {
    let output = feed(&mut program(arguments), input);
    assert_eq!((output.status.code(), text(&output.stderr)), (Some(0), ""));
    output.stdout
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

#[test]
fn the_tree_shows_each_part_and_the_error_that_is_due() {
    let input = "200b0030 20120020 00007419 00110005 1b5b324aff000000 fff00008 00010000 003e8000 0710000c a408 0009 03e81000";
    let tree = r#"PCUpd (offset 0, 48 bytes)
  LSP process plsp_id=7 flags=0x400 operational=up administrative delegate
    SYMBOLIC-PATH-NAME path_name="\x1b[2J\xff"
    PATH-SEGMENT label=1000 local
  ERO
    SR loose label=16001 nai_type=0
  ! the SRP object is missing (PCErr 6/10)
"#;
    assert_eq!(text(&succeeds("decode -", input)), tree);
}

#[test]
fn a_fault_that_needs_no_session_is_marked_too() {
    for (input, code) in [
        // An Open that lists SR without its sub-TLV.
        (
            "20010018 01100014 201e7801 00220005 00000001 01000000",
            "10/12",
        ),
        // An update that mixes a SID with an address, and a report with the binding label 3.
        (
            "200b002c 2110000c 00000000 00000001 20100008 00001001 07100014 24080009 03e81000 0108c000 02012000",
            "10/5",
        ),
        (
            "200a001c 20100014 00001001 00370007 00000000 00003000 07100004",
            "10/2",
        ),
    ] {
        let tree = succeeds("decode -", input);
        let marks = Vec::from_iter(text(&tree).lines().filter(|line| line.starts_with("  ! ")));
        assert!(
            marks.len() == 1 && marks[0].ends_with(&format!("(PCErr {code})")),
            "{marks:?}"
        );
    }
}

#[test]
fn json_written_by_hand_needs_only_the_fields_that_are_set() {
    let line = r#"{"type": "PCRpt", "objects": [{"class": 32, "type": 1, "name": "LSP", "plsp_id": 7,
        "tlvs": [{"type": 80, "name": "PATH-SEGMENT", "label": 1000, "local": true}]}]}"#;
    let input = format!("\u{feff}{}\r\n\r\n", line.replace('\n', ""));
    let raw = succeeds("encode - --codepoint path-segment-tlv=80", input);
    assert_eq!(
        raw,
        bytes("200a0018 20100014 00007000 00500008 00010000 003e8000")
    );
    let tlv = |arguments| {
        let json: serde_json::Value = serde_json::from_slice(&succeeds(arguments, &raw)).unwrap();
        json["objects"][0]["tlvs"][0].to_string()
    };
    assert_eq!(
        tlv("decode - --json --codepoint path-segment-tlv=80"),
        r#"{"type":80,"name":"PATH-SEGMENT","label":1000,"local":true}"#
    );
    assert_eq!(
        tlv("decode - --json"),
        r#"{"type":80,"name":"unknown","data":"00010000003e8000"}"#
    );
}

#[test]
fn generated_messages_come_back_through_both_commands() {
    let mut raw = Vec::new();
    pcep_testkit::generate::samples()
        .try_for_each(|message| RFC.encode_into(&message, &mut raw))
        .unwrap();
    assert!(succeeds("encode -", succeeds("decode --json -", &raw)) == raw);
}

#[test]
fn the_message_with_the_most_parts_fits_a_line() {
    let raw = framed(
        [0x20, 10],
        &framed([7, 0x10], &bytes("2402").repeat(32_762)),
    );
    assert!(succeeds("encode -", succeeds("decode --json -", &raw)) == raw);
}

#[test]
fn damage_ends_decoding_after_the_messages_before_it() {
    let output = feed(
        &mut program("decode -"),
        bytes("20020004 200a0008 07100002 20020004"),
    );
    assert_eq!(
        (output.status.code(), text(&output.stdout)),
        (Some(2), "Keepalive (offset 0, 4 bytes)\n")
    );
    assert!(text(&output.stderr).contains("standard input: offset 8: the object length is 2"));
}

#[test]
fn a_bad_line_is_named_and_the_old_file_kept() {
    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("out.bin");
    fs::write(&file, "old").unwrap();
    let lsp = |fields: &str| {
        format!(r#"{{"type":"PCRpt","objects":[{{"class":32,"type":1,{fields}}}]}}"#)
    };
    let long_name = format!(
        r#""tlvs":[{{"type":17,"path_name":"{}"}}]"#,
        "a".repeat(70_000)
    );
    for (line, error) in [
        ("20020004".to_owned(), "expected an object"),
        ("{\"type\": ".to_owned(), "this is not JSON"),
        ("[".repeat(1000), "recursion limit"),
        (" ".repeat(9 << 20), "longer than the limit of 8 MiB"),
        ("{}".to_owned(), "missing key `type`"),
        (r#"{"type":"PCRptt"}"#.to_owned(), "did you mean `PCRpt`?"),
        (
            lsp(r#""plsp_id":1048576"#),
            "objects[0].plsp_id: expected a whole number from 0 to 1048575",
        ),
        (lsp(r#""plsp_id":-1"#), "expected a whole number"),
        (lsp(r#""delegated":true"#), "did you mean `delegate`?"),
        (lsp(r#""flags":1"#), "no bits outside 0x700"),
        (
            lsp(r#""tlvs":[{"type":80,"label":1000}]"#),
            "objects[0].tlvs[0]: no layout is known",
        ),
        (lsp(&long_name), "the TLV is 70000 bytes long"),
    ] {
        let output = feed(
            program("encode - -o").arg(&file),
            format!("{{\"type\":2}}\n{line}\n"),
        );
        let said = text(&output.stderr);
        assert!(
            said.contains("standard input:2: ") && said.contains(error),
            "{said}"
        );
        assert_eq!(
            (output.status.code(), fs::read(&file).unwrap()),
            (Some(2), b"old".to_vec())
        );
    }
    assert!(
        feed(program("encode - -o").arg(&file), "{\"type\":2}")
            .status
            .success()
    );
    assert_eq!(fs::read(&file).unwrap(), bytes("20020004"));
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[test]
fn a_pipe_is_answered_as_it_flows_and_may_close() {
    let mut child = program("decode -")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(&bytes("20020004")).unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), "Keepalive (offset 0, 4 bytes)");
    input.write_all(&bytes("20020004")).unwrap();
    drop(input);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), text(&output.stderr)), (Some(0), ""));
}

#[test]
#[ignore = "reads the corpus under PCEP_SHARED"]
fn the_messages_of_the_corpus_come_back_byte_for_byte() {
    let corpus =
        Path::new(&std::env::var_os("PCEP_SHARED").expect("PCEP_SHARED")).join("corpus/messages");
    let files: Vec<_> = fs::read_dir(corpus)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(files.len() >= 42, "only {} files", files.len());
    for file in files {
        let raw = fs::read(&file).unwrap();
        for dialect in ["rfc", "draft"] {
            let json = succeeds(&format!("decode --json --dialect {dialect} -"), &raw);
            assert!(!text(&json).contains("malformed"), "{}", file.display());
            assert_eq!(
                succeeds(&format!("encode --dialect {dialect} -"), json),
                raw,
                "{}",
                file.display()
            );
        }
    }
}

#[test]
#[ignore = "reads the corpus under PCEP_SHARED"]
fn sr_policies_as_deployed_in_the_corpus_are_typed_and_legal() {
    let shared = std::env::var_os("PCEP_SHARED").expect("PCEP_SHARED");
    let fields = "association_type=6 color=100 preference=200 label=15000 weight=3 enterprise=32473 objective_functions=[256]";
    for (file, fields) in [
        ("cases/traffic/extensions.bin", fields),
        ("cases/traffic/creation-with-association.bin", "ASSOCIATION"),
        ("corpus/messages/pceplib-report-cisco-pcc.bin", "type=5"),
    ] {
        let tree = succeeds("decode -", fs::read(Path::new(&shared).join(file)).unwrap());
        let tree = text(&tree);
        assert!(
            fields.split(' ').all(|field| tree.contains(field)),
            "{tree}"
        );
        assert!(!tree.contains('!'), "{tree}");
    }
}

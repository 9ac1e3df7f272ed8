//! Counterexamples: their files, their replay, and the forms in which they are shown.

use std::process::Command;

use pcep_tests::program::WorkDir;
use serde_json::{Value, json};

use crate::workdir;

const LEAK: &str = "--reading rollback-without-previous=keep --property segment-no-leak";
const FILE: &str = "out/segment-rollback.segment-no-leak.json";
const LOOP: &str = "out/lab.settles.json";

/// A dir with a trace in [`LOOP`], of two nodes that share no setup type and keep reconnecting.
fn endless() -> (WorkDir, Value) {
    let dir = workdir();
    let lab = "extends = 'delegation'
        nodes.pce.settings.capabilities = ['stateful', 'update', 'sr']
        nodes.egress.settings.capabilities = ['stateful', 'update', 'rsvp-te']";
    dir.write("lab.toml", lab);
    dir.run("check lab.toml --bound operations=0 --bound faults=0 --traces out")
        .text(1);
    let trace = serde_json::from_slice(&dir.read(LOOP)).unwrap();
    (dir, trace)
}

/// A dir with the trace of a leak in [`FILE`], and that trace.
fn leak(flags: &str) -> (WorkDir, Value) {
    let dir = workdir();
    let flags = format!("{LEAK} --bound operations=1 --traces out {flags}");
    dir.run(&format!("check segment-rollback {flags}")).text(1);
    let trace = serde_json::from_slice(&dir.read(FILE)).unwrap();
    (dir, trace)
}

fn steps(trace: &Value) -> &[Value] {
    trace["steps"].as_array().unwrap()
}

/// The messages of a trace, in the order in which they were sent.
fn messages(trace: &Value) -> Vec<Vec<u8>> {
    let sent = steps(trace)
        .iter()
        .flat_map(|it| it["sent"].as_array().unwrap());
    sent.map(|it| hex::decode(it["hex"].as_str().unwrap()).unwrap())
        .collect()
}

#[test]
fn the_literal_rollback_leaks_and_its_trace_tells_the_story() {
    let dir = workdir();
    let reading = "--reading rollback-without-previous=keep";
    let checked = dir.run(&format!("check segment-rollback {reading} --traces out"));
    let story = dir.run(&format!("replay {FILE}")).text(1);
    assert!(checked.text(1).contains(&story));
    insta::assert_snapshot!(story);
}

#[test]
fn the_trace_is_the_same_on_every_run_engine_and_thread_count() {
    let (_, first) = leak("--threads 1");
    for flags in [
        "--threads 1",
        "--threads 3",
        "--no-reduce",
        "--engine plain",
    ] {
        assert_eq!(leak(flags).1, first, "{flags}");
    }
}

#[test]
fn the_file_is_the_inline_trace_and_carries_the_flags() {
    let flags = "--dialect draft --codepoint path-segment-tlv=80";
    let (dir, trace) = leak(flags);
    let arguments = format!("check segment-rollback {LEAK} --bound operations=1 {flags} --json");
    let inline = dir.run(&arguments).json(1);
    assert_eq!(inline["runs"][0]["properties"][0]["trace"], trace);
    assert_eq!(trace["format"], 1);
    assert_eq!(trace["scenario"]["dialect"], "draft");
    // Type 80 and length 8.
    let has_tlv = |message: &Vec<u8>| message.chunks(4).any(|word| word == [0, 80, 0, 8]);
    assert!(messages(&trace).iter().any(has_tlv));

    let replayed = dir.feed("replay - --json", &dir.read(FILE)).json(1);
    assert_eq!(replayed["steps"], trace["steps"]);
}

#[test]
fn under_the_repair_the_trace_no_longer_violates() {
    let (dir, mut trace) = leak("");
    let by_flag = format!("replay {FILE} --reading rollback-without-previous=recommended");
    let text = dir.run(&by_flag).text(0);
    assert!(text.contains("no longer violated"), "{text}");

    trace["scenario"]["readings"] = json!({});
    dir.write("mended.json", trace.to_string());
    assert_eq!(dir.run("replay mended.json").text(0), text);
}

#[test]
fn a_step_that_is_no_longer_possible_is_named() {
    let (dir, mut trace) = leak("");
    trace["scenario"]["bounds"]["faults"] = json!(0);
    dir.write("faultless.json", trace.to_string());
    let replayed = dir.run("replay faultless.json --json").json(0);
    let conclusion = replayed["conclusion"].as_str().unwrap();
    assert!(conclusion.contains("is no longer possible"), "{conclusion}");
}

#[test]
fn a_trace_that_stops_short_of_quiet_still_shows_its_violation() {
    let (dir, whole) = leak("");
    let mut short = whole.clone();
    short["steps"].as_array_mut().unwrap().pop();
    dir.write("short.json", short.to_string());
    let replayed = dir.run("replay short.json --json").json(1);
    assert_eq!(replayed["steps"], whole["steps"]);
}

#[test]
fn a_damaged_trace_is_refused_at_its_line() {
    let (dir, trace) = leak("");
    let text = String::from_utf8(dir.read(FILE)).unwrap();
    for (good, bad, cause) in [
        ("\"format\": 1", "\"format\": 2", "needs a newer pcepcheck"),
        (
            "\"segment-no-leak\"",
            "\"segment-no-leek\"",
            "`segment-no-leak`",
        ),
        ("\"operations\": 1", "\"operations\": 99", "from 0 to 32"),
        (
            "\"egress\": \"egress\"",
            "\"egress\": \"exit\"",
            "unknown PCC",
        ),
        ("\"dialect\"", "\"dialekt\"", "`dialect`"),
    ] {
        let line = text.lines().position(|line| line.contains(good)).unwrap() + 1;
        dir.write("bad.json", text.replacen(good, bad, 1));
        dir.run("replay bad.json")
            .refused(&[&format!("bad.json:{line}:"), cause]);
    }
    for (content, cause) in [
        (String::new(), "ends too early"),
        (text[..text.len() / 4].to_owned(), "ends too early"),
        ("[".repeat(100_000), "error"),
        (json!({"runs": [trace]}).to_string(), "not a trace"),
    ] {
        dir.write("bad.json", content);
        dir.write("kept.txt", "before");
        dir.run("replay bad.json -o kept.txt")
            .refused(&["bad.json", cause]);
        assert_eq!(dir.read("kept.txt"), b"before");
    }
}

#[test]
fn a_scenarios_name_cannot_lead_its_trace_out_of_the_directory_or_onto_another() {
    let dir = workdir();
    dir.write("lab.toml", "name = '../up'\nextends = 'segment-rollback'");
    let arguments = format!("check lab.toml lab.toml {LEAK} --bound operations=1 --traces out");
    dir.run(&arguments).text(1);
    for stem in ["_up", "_up-2"] {
        dir.run(&format!("replay out/{stem}.segment-no-leak.json"))
            .text(1);
    }
}

#[test]
fn the_diagram_has_an_arrow_for_each_message_and_no_markup_of_the_users() {
    let (dir, trace) = leak("");
    let renamed = trace.to_string().replace("blue", "<b>;#%%");
    dir.write("renamed.json", renamed);
    dir.run("replay renamed.json --format mermaid -o d.mmd")
        .text(1);
    let diagram = String::from_utf8(dir.read("d.mmd")).unwrap();
    assert!(diagram.starts_with("sequenceDiagram\n"));
    assert_eq!(diagram.matches("->>").count(), messages(&trace).len());
    assert!(diagram.contains("#60;b#62;#59;#35;#37;#37;") && !diagram.contains("<b>"));
}

#[test]
fn an_endless_exchange_is_told_as_a_loop() {
    let (dir, trace) = endless();
    let first = trace["loop"].as_u64().unwrap() as usize;
    assert_eq!(steps(&trace)[first - 1]["action"], "egress: connect to pce");
    let replayed = dir.run(&format!("replay {LOOP} --json")).json(1);
    assert_eq!(replayed["steps"], trace["steps"]);
    assert_eq!(replayed["loop"], trace["loop"]);
    let text = dir.run(&format!("replay {LOOP}")).text(1);
    assert!(text.contains("The rest repeats for ever"), "{text}");
    let diagram = dir.run(&format!("replay {LOOP} --format mermaid")).text(1);
    assert!(diagram.contains("\n    loop ") && diagram.contains("\n    end\n"));
}

#[test]
fn the_capture_has_the_traces_messages_in_order() {
    for ((dir, trace), file) in [(leak(""), FILE), (endless(), LOOP)] {
        dir.run(&format!("replay {file} --format pcap -o t.pcap"))
            .text(1);
        let capture = dir.read("t.pcap");
        let mut rest = &capture[..];
        for message in messages(&trace) {
            let at = rest.windows(message.len()).position(|it| it == message);
            rest = &rest[at.unwrap() + message.len()..];
        }
    }
}

#[test]
#[ignore = "needs tshark"]
fn wireshark_reads_the_capture_from_the_opens_on() {
    let (dir, trace) = leak("");
    dir.run(&format!("replay {FILE} --format pcap -o t.pcap"))
        .text(1);
    let fields = |filter: &str, field: &str| {
        let mut tshark = Command::new("tshark");
        tshark.arg("-r").arg(dir.path("t.pcap"));
        let output = tshark
            .args(["-Y", filter, "-Tfields", "-e", field])
            .output()
            .unwrap();
        assert!(output.status.success());
        let text = String::from_utf8(output.stdout).unwrap();
        Vec::from_iter(text.lines().map(|line| line.parse::<u8>().unwrap()))
    };
    let types = fields("pcep", "pcep.msg");
    assert_eq!(types.iter().filter(|kind| **kind == 1).count(), 4);
    assert!(types.ends_with(&Vec::from_iter(messages(&trace).iter().map(|it| it[1]))));
    assert_eq!(
        fields("_ws.malformed || tcp.analysis.flags", "frame.number"),
        [0; 0]
    );
}

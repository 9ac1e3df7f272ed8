//! Files that release 0.1.0 wrote or read, in format 1 of each kind. They must open for ever, so
//! nothing in `released/` is ever made again.

use std::path::Path;

use pcep_review::gate::Baseline;

use crate::live::Lab;
use crate::workdir;

#[test]
fn its_scenario_is_searched() {
    let dir = workdir();
    dir.write("lab.toml", include_str!("released/scenario.toml"));
    let json = dir
        .run("check lab.toml --bound operations=2 --json")
        .json(0);
    assert_eq!(json["runs"][0]["scenario"], "segment-rollback");
}

#[test]
fn its_trace_replays_to_the_same_violation() {
    let dir = workdir();
    dir.write("trace.json", include_str!("released/trace.json"));
    let text = dir.run("replay trace.json").text(1);
    assert!(text.contains("egress still binds 1000"), "{text}");
}

/// Its trace says `literal` for a choice that is no longer called so.
#[test]
fn a_trace_keeps_the_meaning_of_literal_and_a_new_one_names_the_choice() {
    let dir = workdir();
    let released = include_str!("released/trace.json");
    dir.write("trace.json", released);
    let text = dir.run("replay trace.json").text(1);
    assert!(text.contains("rollback-without-previous = keep"), "{text}");

    let check = "check segment-rollback --bound operations=2 --bound lsps=1";
    dir.run(&format!(
        "{check} --reading rollback-without-previous=literal"
    ))
    .text(0);
    dir.run(&format!(
        "{check} --reading modify-frees-early=literal --traces out"
    ))
    .text(1);
    let trace = dir.read("out/segment-rollback.segment-bound.json");
    let trace: serde_json::Value = serde_json::from_slice(&trace).unwrap();
    assert_eq!(
        trace["scenario"]["readings"]["modify-frees-early"],
        "in-place"
    );
}

#[test]
fn its_baseline_is_read_whole() {
    let baseline = Baseline::read(Path::new("suite/released/baseline.toml")).unwrap();
    let record = &baseline.scenarios["delegation"];
    let history = &record.histories["plain-1"];
    let samples = history.iter().filter(|step| !step.sample.is_empty());
    assert_eq!((history.len(), samples.count()), (28, 9));
    assert_eq!((record.witnesses.len(), record.surveyed.len()), (2, 3));
    assert_eq!(baseline.counterexamples.len(), 2);
    assert!(baseline.rules().contains("PST-4-5"));
}

#[test]
fn its_configurations_run_both_speakers() {
    let lab = Lab::new();
    let (mut pce, address) = lab.pce(include_str!("released/pce.toml"));
    let mut pcc = lab.pcc("127.0.0.2", address, include_str!("released/pcc.toml"));
    pce.expect("msd=4");
    pce.expect(r#"PCInitiate srp=70 pst=SR D A "green" path=16008"#);
    pcc.expect("PCRep request=1 pst=SR path=16001,16009");
}

#[test]
fn its_decoded_json_encodes_to_the_same_bytes() {
    let dir = workdir();
    dir.write("in.jsonl", include_str!("released/decoded.jsonl"));
    dir.run("encode in.jsonl -o out").text(0);
    let expected = include_str!("released/decoded.hex").replace('\n', "");
    assert_eq!(hex::encode(dir.read("out")), expected);
}

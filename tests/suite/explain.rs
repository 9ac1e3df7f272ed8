//! `pcepcheck explain`.

use serde_json::json;

use crate::workdir;

#[test]
fn it_shows_the_proposal_the_verdicts_the_matrix_a_chart_and_the_terms() {
    let text = workdir().run("explain name-on-delete").text(0);
    let mut rest = text.as_str();
    for part in [
        "name-on-delete: interop hazard\ndraft-ietf-pce-pce-initiated-lsp-10",
        "Proposal",
        "always (literal)",
        "Verdict: holds.",
        "creation-only  always         violates no-spurious-error",
        "[pce: operator deletes \"blue\"]",
        "|<-----",
        "10/8",
        "----->|",
        "no-spurious-error: A property.",
    ] {
        let Some((_, after)) = rest.split_once(part) else {
            panic!("{part} is missing or out of order in\n{text}");
        };
        rest = after;
    }
}

#[test]
fn a_chart_shows_that_messages_crossed() {
    let text = workdir().run("explain crossing-report").text(0);
    assert!(text.contains("(arrives"), "{text}");
    assert!(text.contains("[pce: receives the PCRpt of step"), "{text}");
}

#[test]
fn json_has_each_reading_with_traces_that_replay() {
    let dir = workdir();
    let json = dir.run("explain rollback-refused --json").json(0);
    assert_eq!(json["class"], "interop hazard");
    assert_eq!(json["needs"], json!(["modify-frees-early=in-place"]));
    let [stop, recommended] = [0, 1].map(|index| &json["readings"][index]);
    assert_eq!(stop["literal"], false);
    assert_eq!(recommended["recommended"], true);
    assert_eq!(recommended["violations"], json!([]));
    assert_eq!(json["interop"][1]["choices"], json!({"pce": "recover"}));
    assert_eq!(json["interop"][1]["violated"], json!([]));
    dir.write("trace.json", stop["violations"][0]["trace"].to_string());
    dir.run("replay trace.json").text(1);
}

#[test]
fn the_traces_of_a_mix_are_written_for_replay() {
    let dir = workdir();
    dir.run("explain name-on-delete --traces out").text(0);
    let file = "out/name-on-delete.creation-only+always.no-spurious-error.json";
    dir.run(&format!("replay {file}")).text(1);
}

#[test]
fn a_note_says_that_no_search_decided_it() {
    let text = workdir().run("explain delete-error-order").text(0);
    assert!(
        text.starts_with("delete-error-order: not searched"),
        "{text}"
    );
    assert!(text.contains("reading alone"), "{text}");
}

#[test]
fn an_unfinished_search_decides_nothing() {
    let text = workdir()
        .run("explain crossing-report --max-states 2")
        .text(3);
    assert!(text.starts_with("crossing-report: undecided"), "{text}");
    assert!(!text.contains("Verdict: holds"), "{text}");
}

#[test]
fn an_unknown_id_gets_the_nearest() {
    let ended = workdir().run("explain crosing-report");
    ended.refused(&["crosing-report", "did you mean `crossing-report`"]);
}

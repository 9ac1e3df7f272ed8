//! `pcepcheck machine` and `list machines`.

use serde_json::{Value, json};

use crate::workdir;

fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

#[test]
fn every_listed_machine_joins_its_own_states_and_is_the_same_on_any_threads() {
    let dir = workdir();
    let listed = dir.run("list machines --json").json(0);
    assert!(items(&listed).len() >= 6);
    for name in items(&listed).iter().map(|it| it["name"].as_str().unwrap()) {
        let [machine, again] = [1, 3].map(|threads| {
            dir.run(&format!("machine {name} --json --threads {threads}"))
                .json(0)
        });
        assert_eq!(machine, again);
        assert_eq!(machine["name"], name);
        assert_eq!(machine["complete"], true);
        for transition in items(&machine["transitions"]) {
            let states = items(&machine["states"]);
            assert!(states.contains(&transition["from"]) && states.contains(&transition["to"]));
        }
    }
}

#[test]
fn json_gives_an_arrow_its_input_outputs_and_rules() {
    let machine = workdir().run("machine delegation-pcc --json").json(0);
    let revocation = json!({"from": "Delegated", "input": "operator: revoke", "outputs": ["PCRpt(D=0)"],
        "to": "Not delegated", "rules": ["RFC8231-5.7.2.1-2"], "added": false});
    assert!(items(&machine["transitions"]).contains(&revocation));
}

#[test]
fn every_format_marks_what_a_reading_adds_and_removes() {
    let dir = workdir();
    let command = "machine segment-egress --reading modify-frees-early=literal";
    for (format, marks) in [
        ("text", ["segment-egress: ", "\n+ -> ", "\n- -> "]),
        ("mermaid", ["stateDiagram-v2\n", "ADDED PCUpd", "REMOVED"]),
        ("dot", ["digraph ", "ADDED PCUpd", "style=dashed"]),
    ] {
        let text = dir.run(&format!("{command} --format {format}")).text(0);
        assert!(text.starts_with(marks[0]), "{text}");
        assert!(marks.iter().all(|mark| text.contains(mark)), "{text}");
    }
    let changed = dir.run(&format!("{command} --json")).json(0);
    let usual = dir.run("machine segment-egress --json").json(0);
    let kept = items(&changed["transitions"]).iter();
    let kept = kept.filter(|it| it["added"] == false).count();
    let removed = items(&changed["removed"]).len();
    assert_eq!(kept + removed, items(&usual["transitions"]).len());
}

#[test]
fn a_reading_that_changes_nothing_says_so() {
    let command = "machine delegation-pcc --reading crossing-report=withdrawal";
    let text = workdir().run(command).text(0);
    assert!(text.contains("the same arrows"), "{text}");
}

#[test]
fn an_unfinished_search_is_marked_and_compared_with_nothing() {
    let dir = workdir();
    let command = "machine segment-pce --literal --max-states 5";
    for format in ["text", "mermaid", "dot"] {
        let text = dir.run(&format!("{command} --format {format}")).text(3);
        assert!(text.contains("INCOMPLETE"), "{text}");
    }
    let machine = dir.run(&format!("{command} --json")).json(3);
    assert_eq!(machine["complete"], false);
    assert_eq!(machine["removed"], json!([]));
}

#[test]
fn an_unknown_name_or_reading_gets_the_nearest() {
    let dir = workdir();
    dir.run("machine segment-egres")
        .refused(&["did you mean `segment-egress`"]);
    dir.run("machine segment-pce --reading crosing-report=literal")
        .refused(&["--reading", "crossing-report"]);
}

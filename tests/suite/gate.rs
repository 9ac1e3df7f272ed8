//! `pcepcheck gate`. Together with the tests `scenarios` of pcep-review, the first test is the whole gate.

use crate::workdir;

const BASELINE: &str = include_str!("../baseline.toml");

#[test]
fn behaviour_and_counterexamples_are_those_of_the_baseline() {
    let dir = workdir();
    dir.write("tests/baseline.toml", BASELINE);
    let text = dir
        .run("gate --only behaviour,counterexamples --junit gate.xml")
        .text(0);
    assert!(text.ends_with("The gate passes.\n"), "{text}");
    let junit = String::from_utf8(dir.read("gate.xml")).unwrap();
    assert!(
        junit.contains(r#"tests="2""#) && !junit.contains("<failure"),
        "{junit}"
    );
}

#[test]
fn a_lost_counterexample_fails() {
    let dir = workdir();
    let lost = "counterexamples = [\"a=b violates c in d\",";
    dir.write(
        "old.toml",
        BASELINE.replacen("counterexamples = [", lost, 1),
    );
    let text = dir
        .run("gate --baseline old.toml --only counterexamples")
        .text(1);
    assert!(
        text.contains("no longer reproduces: a=b violates c in d"),
        "{text}"
    );
}

#[test]
fn a_reading_that_breaks_a_property_fails_with_its_trace() {
    let dir = workdir();
    dir.write("tests/baseline.toml", BASELINE);
    let flags = "--only properties --fail-fast --reading crossing-report=withdrawal";
    let text = dir.run(&format!("gate {flags}")).text(1);
    assert!(text.contains("segment-agreement is violated in"), "{text}");
    assert!(text.contains("PCRpt"), "{text}");
}

#[test]
fn an_unfinished_search_is_never_blessed() {
    let dir = workdir();
    dir.write("old.toml", "kept");
    let json = dir
        .run("gate --bless --baseline old.toml --max-states 1 --json")
        .json(1);
    assert_eq!(
        (&json["passed"], &json["blessed"]),
        (&false.into(), &false.into())
    );
    assert_eq!(dir.read("old.toml"), b"kept");
    dir.run("gate --bless --only behaviour")
        .refused(&["--only"]);
}

#[test]
fn a_missing_or_damaged_baseline_is_refused_with_advice() {
    let dir = workdir();
    dir.run("gate").refused(&["tests/baseline.toml", "--bless"]);
    let cut = &BASELINE[..BASELINE.rfind("[end]").unwrap()];
    for (text, cause) in [
        ("", "format"),
        (cut, "end"),
        ("format = 99", "newer pcepcheck"),
        (
            &BASELINE.replacen("start = \"", "start = \"???!", 1),
            "no answer has the ID `???`",
        ),
    ] {
        dir.write("old.toml", text);
        dir.run("gate --baseline old.toml")
            .refused(&["old.toml", cause]);
    }
}

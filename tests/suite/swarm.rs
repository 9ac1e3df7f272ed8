//! `swarm`, as a user runs it.

use serde_json::json;

use crate::workdir;

/// Searches that are short, and that only the reading can fail.
const SMALL: &str =
    "swarm segment-rollback --property segment-no-leak --bound operations=1 --bound faults=1";
const BUG: &str = "--reading rollback-without-previous=keep";

#[test]
fn a_failure_is_written_as_a_file_that_check_fails() {
    let dir = workdir();
    let result = dir
        .run(&format!("{SMALL} {BUG} --runs 6 --failures out --json"))
        .json(1);
    assert_eq!(
        (&result["seed"], &result["runs"], &result["complete"]),
        (&json!(1), &json!(6), &json!(6))
    );
    let failure = &result["failures"][0];
    assert_eq!(failure["violated"], json!(["segment-no-leak"]));
    let file = failure["file"].as_str().unwrap();
    assert_eq!(dir.read(file), failure["toml"].as_str().unwrap().as_bytes());
    let checked = dir.run(&format!("check {file} --json")).json(1);
    assert_eq!(checked["runs"][0]["properties"][0]["verdict"], "violated");

    let text = dir.run(&format!("{SMALL} {BUG} --runs 6")).text(1);
    assert!(
        text.contains("segment-no-leak is violated") && text.contains("[[lsps]]"),
        "{text}"
    );
}

#[test]
fn shards_share_the_runs_and_show_prints_one() {
    let dir = workdir();
    let states = |flags: &str| {
        let result = dir.run(&format!("{SMALL} --runs 5 --json {flags}")).json(0);
        result["states"].as_u64().unwrap()
    };
    assert_eq!(states("--shard 1/2") + states("--shard 2/2"), states(""));
    assert_eq!(states("--shard 6/6"), 0);
    let third = dir.run(&format!("{SMALL} --show 3")).text(0);
    let checked = dir.feed("check - --json", third.as_bytes()).json(0);
    assert_eq!(checked["runs"][0]["states"], states("--shard 3/5"));
}

#[test]
fn a_limit_is_never_taken_for_success() {
    let result = workdir()
        .run(&format!("{SMALL} --runs 4 --max-states 2 --json"))
        .json(3);
    assert!(result["complete"].as_u64() < Some(4));
    assert_eq!(
        result["incomplete"][0]["stopped"],
        "the limit on states was reached"
    );
    let result = workdir().run("swarm --timeout 0 --json").json(3);
    assert_eq!(
        (&result["runs"], &result["cut_short"]),
        (&json!(0), &json!(true))
    );
}

#[test]
fn bad_usage_is_refused_before_any_search() {
    let dir = workdir();
    dir.run("swarm --runs 0").refused(&["--runs"]);
    dir.run("swarm delegatoin").refused(&["delegation"]);
    dir.run("swarm --reading south:crossing-report=withdrawal")
        .refused(&["south"]);
    dir.run("swarm --bound faults=99")
        .refused(&["from 0 to 16"]);
    dir.write("taken", "");
    dir.run("swarm --failures taken").refused(&["taken"]);
}

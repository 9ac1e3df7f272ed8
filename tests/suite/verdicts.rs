//! A run passes only if it began where its scenario says, and had something to judge.

use serde_json::{Value, json};

use crate::workdir;

/// A scenario with one LSP from `ingress` to `egress`, which starts as `lsp` says. `keys` may add to
/// the nodes.
fn lab(lsp: &str, bounds: [u8; 3], keys: &str) -> String {
    let [lsps, operations, faults] = bounds;
    format!(
        "bounds = {{ lsps = {lsps}, segments = 2, operations = {operations}, faults = {faults} }}
        paths.direct = {{ sr = [16002] }}
        lsps = [{{ name = 'a', ingress = 'ingress', egress = 'egress', path = 'direct', {lsp} }}]
        nodes.pce.role = 'pce'
        nodes.pce.address = '192.0.2.100'
        nodes.ingress.role = 'pcc'
        nodes.ingress.address = '192.0.2.1'
        nodes.egress.role = 'pcc'
        nodes.egress.address = '192.0.2.2'
        {keys}"
    )
}

/// The JSON of the run, and its text without line breaks. Every counterexample must replay.
#[track_caller]
fn check(scenario: &str, flags: &str, code: i32) -> (Value, String) {
    let dir = workdir();
    dir.write("lab.toml", scenario);
    let command = format!("check lab.toml --threads 1 --max-states 500000 {flags}");
    let text = dir.run(&format!("{command} --traces out")).text(code);
    let run = dir.run(&format!("{command} --json")).json(code)["runs"][0].take();
    for property in run["properties"].as_array().unwrap() {
        if property["verdict"] == "violated" {
            let name = property["name"].as_str().unwrap();
            let again = dir
                .run(&format!("replay out/lab.{name}.json --json"))
                .json(1);
            assert_eq!(again["loop"].is_null(), property["trace"]["loop"].is_null());
        }
    }
    (run, Vec::from_iter(text.split_whitespace()).join(" "))
}

fn property<'a>(run: &'a Value, name: &str) -> &'a Value {
    let mut properties = run["properties"].as_array().unwrap().iter();
    properties.find(|it| it["name"] == name).unwrap()
}

#[track_caller]
fn assert_proves_nothing((run, text): &(Value, String), reasons: &[&str]) {
    let properties = run["properties"].as_array().unwrap();
    assert!(
        properties.iter().all(|it| it["verdict"] != "holds"),
        "{text}"
    );
    assert_eq!(run["verdict"], "fails");
    for reason in reasons {
        assert!(text.contains(reason), "no {reason} in {text}");
        assert!(run["flaw"].as_str().unwrap().contains(reason), "{run}");
    }
}

const UPDATES: &str = "nodes.pce.operations = ['delete']\nnodes.ingress.operations = ['report']";

#[test]
fn a_set_up_that_never_settles_is_an_endless_exchange_with_its_cause() {
    let keys = format!("{UPDATES}\nnodes.pce.settings.max-lsps = 1");
    let found = check(&lab("start = 'local'", [2, 1, 0], &keys), "", 1);
    assert_proves_nothing(&found, &["never settles", "resource limit exceeded"]);
    let trace = &property(&found.0, "settles")["trace"];
    assert!(trace["boot"] == true && trace["loop"].is_u64(), "{trace}");
    assert_eq!(found.0["complete"], false);
}

#[test]
fn a_session_that_never_comes_up_fails_the_property_that_was_named() {
    for start in ["synchronised", "down"] {
        let keys = format!(
            "{UPDATES}\nstart = '{start}'\nproperties = ['database-agreement']
            nodes.pce.settings.capabilities = ['stateful', 'update', 'sr']
            nodes.egress.settings.capabilities = ['stateful', 'rsvp-te']"
        );
        let found = check(&lab("start = 'local'", [1, 1, 0], &keys), "", 1);
        assert_proves_nothing(&found, &["never settles", "21/2"]);
    }
}

#[test]
fn a_start_that_is_not_reached_fails_and_says_why() {
    let no_segments = "egress.settings.capabilities = ['stateful', 'update', 'initiate', 'sr']";
    for (lsp, setting, reasons) in [
        (
            "start = 'initiated', segment = true",
            "ingress.settings.msd = 1",
            &["\"a\" does not exist on ingress", "MSD"][..],
        ),
        (
            "start = 'initiated'",
            "ingress.settings.max-initiated = 0",
            &["does not exist", "19/6"],
        ),
        (
            "start = 'delegated'",
            "pce.settings.decline-delegations = true",
            &["is not delegated to pce"],
        ),
        (
            "start = 'delegated', segment = true",
            no_segments,
            &["has no Path Segment"],
        ),
    ] {
        let scenario = lab(lsp, [1, 1, 0], &format!("{UPDATES}\nnodes.{setting}"));
        let found = check(&scenario, "", 1);
        assert_proves_nothing(&found, reasons);
        assert!(found.0["explanation"]["steps"].is_array());
        let from_boot = check(&format!("start = 'down'\n{scenario}"), "", 1);
        assert_proves_nothing(&from_boot, &["cannot be reached"]);
    }
}

#[test]
fn a_scenario_in_which_nothing_can_happen_fails() {
    for (operations, keys) in [(3, ""), (0, UPDATES)] {
        let found = check(&lab("start = 'delegated'", [1, operations, 0], keys), "", 1);
        assert_proves_nothing(&found, &["nothing can happen"]);
    }
}

#[test]
fn the_report_shows_why_a_run_proves_nothing() {
    let dir = workdir();
    let keys = format!("{UPDATES}\nnodes.ingress.settings.max-initiated = 0");
    dir.write("lab.toml", lab("start = 'initiated'", [1, 1, 0], &keys));
    dir.run("report site lab.toml --ambiguity crossing-report")
        .text(1);
    let page = String::from_utf8(dir.read("site/index.html")).unwrap();
    assert!(page.contains("It proves nothing") && page.contains("The set-up fails in lab"));
    assert!(!page.contains(r#"title="holds""#));
}

#[test]
fn every_run_says_what_it_exercised() {
    let (run, _) = check(&lab("start = 'delegated'", [1, 1, 0], UPDATES), "", 0);
    assert_eq!(run["unbounded"], false);
    for name in ["settles", "database-agreement"] {
        assert_eq!(property(&run, name)["exercised"], true);
    }
}

#[test]
fn a_property_with_nothing_to_judge_is_told_apart_and_fails_if_it_was_named() {
    let scenario = lab("start = 'delegated'", [1, 1, 0], UPDATES);
    let (run, text) = check(&scenario, "", 0);
    assert_eq!(property(&run, "rollback-restores")["exercised"], false);
    let (holding, rest) = text.split_once("not exercised").unwrap();
    assert!(!holding.contains("rollback-restores") && rest.contains("rollback-restores"));

    let named = format!("properties = ['settles', 'rollback-restores']\n{scenario}");
    let flag = "--property settles,rollback-restores";
    for (run, text) in [check(&named, "", 1), check(&scenario, flag, 1)] {
        assert_eq!(run["verdict"], "fails");
        assert!(text.contains("not exercised rollback-restores"), "{text}");
    }

    let dir = workdir();
    dir.write("named.toml", named);
    let report = pcep_model::check(dir.path("named.toml")).unwrap();
    assert!(!report.holds() && report.not_exercised().eq(["rollback-restores"]));

    dir.run("report site named.toml --ambiguity crossing-report")
        .text(1);
    let page = String::from_utf8(dir.read("site/index.html")).unwrap();
    assert!(page.contains("Not exercised: rollback-restores"));
    assert_eq!(page.matches(r#"title="not exercised""#).count(), 1);
}

#[test]
fn a_property_of_quiet_states_does_not_pass_a_run_that_never_becomes_quiet_again() {
    let keys = "nodes.ingress.operations = ['create']\nnodes.pce.settings.max-lsps = 1";
    let scenario = lab("start = 'absent'", [2, 2, 0], keys);
    let (run, _) = check(&scenario, "--property database-agreement", 1);
    assert_eq!(property(&run, "settles")["assumption_broken"], true);
}

#[test]
fn a_refusal_that_no_router_gave_does_not_exercise_the_rollback() {
    let keys = "nodes.ingress.operations = ['segment']\nnodes.ingress.settings.msd = 1";
    let scenario = lab("start = 'delegated'", [1, 1, 0], keys);
    let (run, _) = check(&scenario, "--property rollback-restores", 1);
    assert_eq!(property(&run, "rollback-restores")["exercised"], false);
}

#[test]
fn a_dialect_that_lacks_a_path_of_the_scenario_is_refused() {
    let dir = workdir();
    let keys = format!("{UPDATES}\npaths.indexed.sr-index = [2]");
    dir.write("lab.toml", lab("start = 'local'", [1, 1, 0], &keys));
    dir.run("check lab.toml").text(0);
    dir.run("check lab.toml --dialect draft")
        .refused(&["--dialect", "no SID indices"]);
}

#[test]
fn fail_fast_searches_nothing_after_a_violation() {
    let command = "check segment-rollback failover --reading rollback-without-previous=keep";
    let found = workdir()
        .run(&format!("{command} --fail-fast --json"))
        .json(1);
    let [run] = &found["runs"].as_array().unwrap()[..] else {
        panic!("{found}");
    };
    assert_eq!(
        (&run["verdict"], &run["complete"]),
        (&json!("fails"), &json!(false))
    );
}

#[test]
fn an_endless_exchange_in_the_search_has_a_trace_that_replays() {
    let keys = "nodes.ingress.operations = ['create']\nnodes.pce.settings.max-lsps = 1";
    for engine in ["fast", "plain"] {
        let flags = format!("--engine {engine} --property settles");
        let (run, text) = check(&lab("start = 'absent'", [2, 2, 0], keys), &flags, 1);
        assert!(property(&run, "settles")["trace"]["loop"].is_u64());
        assert!(text.contains("The rest repeats for ever"), "{text}");
    }
}

#[test]
fn a_pce_that_retries_until_the_rate_limit_lets_it_through_settles() {
    let keys = "nodes.egress.faults = ['restart']\nnodes.egress.settings.max-rate = 1";
    let scenario = lab("start = 'initiated', segment = true", [2, 0, 1], keys);
    let (run, _) = check(&scenario, "", 0);
    assert_eq!(property(&run, "settles")["verdict"], json!("holds"));

    // Real SRP-IDs grow with each retry. That passes a cap, and still accuses nobody.
    let (run, text) = check(&scenario, "--no-reduce", 3);
    assert_eq!(property(&run, "settles")["verdict"], "unknown");
    assert!(
        text.contains("the wait before asking again runs out"),
        "{text}"
    );
}

#[test]
#[ignore = "needs PCEP_SHARED"]
fn corpus_scenarios_that_prove_nothing_fail() {
    let cases = std::env::var("PCEP_SHARED").unwrap() + "/cases/verdicts";
    for (name, reasons) in [
        ("start-never-settles", ["never settles", "resource limit"]),
        ("start-not-reached", ["does not exist", "MSD"]),
        ("never-quiet", ["never settles", "21/2"]),
    ] {
        let scenario = std::fs::read_to_string(format!("{cases}/{name}.toml")).unwrap();
        assert_proves_nothing(&check(&scenario, "", 1), &reasons);
    }
}

//! `check` and the small commands beside it, as a user runs them.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::time::Duration;

use pcep_checker::load::builtin;
use pcep_tests::program::Ended;
use serde_json::{Value, json};

use crate::workdir;

const SMALL: &str = "extends = 'segment-rollback'\nwitnesses = []\nbounds.operations = 1";
const ENDLESS: &str = "segment-rollback --bound lsps=8 --bound operations=30";

/// One field of each object in an array.
fn each<'a>(array: &'a Value, field: &str) -> Vec<&'a Value> {
    let items = array.as_array().unwrap().iter();
    items.map(|item| &item[field]).collect()
}

#[test]
fn a_complete_run_has_the_promised_fields() {
    let dir = workdir();
    dir.write("small.toml", SMALL);
    let flags = "--json --bound lsps=1 --bound segments=3 --bound faults=0";
    let flags = format!("{flags} --property settles --property segment-no-leak");
    let result = dir.run(&format!("check small.toml {flags}")).json(0);
    let run = &result["runs"][0];
    assert_eq!(run["scenario"], "small");
    assert_eq!(run["complete"], true);
    assert!(run["states"].as_u64() > Some(1) && run["transitions"].as_u64() > Some(1));
    let bounds = json!({"lsps": 1, "segments": 3, "operations": 1, "faults": 0});
    assert_eq!(run["bounds"], bounds);
    assert_eq!(each(&run["properties"], "verdict"), ["holds", "holds"]);
    assert_eq!(each(&run["properties"], "trace"), [&Value::Null; 2]);
}

#[test]
fn deep_takes_the_deep_bounds_and_a_bound_flag_wins_over_them() {
    let deep = "deep = { lsps = 1, segments = 1, operations = 2, faults = 1 }";
    let file = format!("{SMALL}\n{deep}");
    let result = workdir().feed("check - --deep --bound faults=0 --json", file.as_bytes());
    let bounds = json!({"lsps": 1, "segments": 1, "operations": 2, "faults": 0});
    assert_eq!(result.json(0)["runs"][0]["bounds"], bounds);
}

#[test]
fn an_unbounded_run_says_so_and_has_no_budget() {
    let dir = workdir();
    let result = dir.run("check delegation --unbounded --bound in-flight=4 --json");
    let run = &result.json(0)["runs"][0];
    let bounds =
        json!({"lsps": 1, "segments": 1, "operations": null, "faults": null, "in-flight": 4});
    assert_eq!((&run["unbounded"], &run["bounds"]), (&json!(true), &bounds));
    let text = dir.run("check delegation --unbounded").text(0);
    assert!(text.contains("In histories of any length"), "{text}");

    dir.write(
        "wide.toml",
        "extends = 'delegation'\nunbounded.in-flight = 300",
    );
    for (arguments, cause) in [
        ("delegation --bound in-flight=3", "only `check --unbounded`"),
        (
            "delegation --unbounded --bound faults=1",
            "does not count faults",
        ),
        (
            "delegation --unbounded --bound in-flight=0",
            "from 1 to 16, not 0",
        ),
        ("wide.toml", "from 1 to 16, not 300"),
    ] {
        dir.run(&format!("check {arguments}")).refused(&[cause]);
    }
}

#[test]
fn an_unreached_witness_fails_the_run() {
    let text = workdir()
        .run("check segment-rollback --bound operations=0")
        .text(1);
    let row = text.lines().find(|line| line.contains("unreached"));
    assert!(row.unwrap().contains("segment-allocated"), "{text}");
}

#[test]
fn a_limit_leaves_every_verdict_unknown() {
    for limit in ["--max-states 500", "--timeout 0.2", "--max-memory 1"] {
        for engine in ["fast", "plain"] {
            let arguments = format!("check {ENDLESS} {limit} --engine {engine} --json");
            let result = workdir().run(&arguments).json(3);
            assert_eq!(result["runs"][0]["complete"], false);
            let verdicts = each(&result["runs"][0]["properties"], "verdict");
            assert!(!verdicts.is_empty() && verdicts.iter().all(|it| *it == "unknown"));
        }
    }
}

#[test]
fn a_limit_keeps_the_violations_found_so_far() {
    let flags = "--bound operations=30 --max-states 5000 --property segment-no-leak,settles --json";
    let reading = "--reading rollback-without-previous=keep";
    let arguments = format!("check segment-rollback --bound lsps=1 {reading} {flags}");
    let result = workdir().run(&arguments).json(1);
    let verdicts = each(&result["runs"][0]["properties"], "verdict");
    assert!(verdicts.contains(&&json!("violated")) && !verdicts.contains(&&json!("holds")));
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_the_search_and_still_reports() {
    let dir = workdir();
    dir.write("small.toml", SMALL);
    dir.write("big.toml", "extends = 'everything'\nbounds.operations = 30");
    let mut child = dir
        .command("check small.toml big.toml big.toml")
        .spawn()
        .unwrap();
    let mut stdout = BufReader::new(child.stdout.take().unwrap());
    // Once there is a result, the program is listening for signals.
    let mut text = String::new();
    stdout.read_line(&mut text).unwrap();
    let kill = format!("kill -INT {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    stdout.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3), "{text}");
    assert_eq!(
        text.matches("the search was interrupted").count(),
        2,
        "{text}"
    );
}

#[test]
fn every_run_goes_to_exactly_one_shard() {
    let mut names = Vec::new();
    for shard in 1..=3 {
        let result = workdir().run(&format!("check --shard {shard}/3 --max-states 1 --json"));
        let result = result.json(3);
        names.extend(each(&result["runs"], "scenario").into_iter().cloned());
    }
    assert_eq!(names.len(), builtin::names().count());
    assert!(builtin::names().all(|name| names.contains(&name.into())));
    let spare = workdir().run("check delegation --shard 2/2 --json").json(0);
    assert_eq!(spare, json!({"runs": []}));
}

#[test]
fn a_bad_flag_is_refused_with_the_nearest_name() {
    for (arguments, advice) in [
        ("check delegaton", "`delegation`"),
        ("show delegaton", "`delegation`"),
        (
            "check --reading crosing-report=literal",
            "`crossing-report`",
        ),
        ("check --reading crossing-report=litral", "`literal`"),
        (
            "check --reading ingres:crossing-report=withdrawal",
            "`ingress`",
        ),
        (
            "check delegation --reading backup:crossing-report=withdrawal",
            "unknown node",
        ),
        ("check --reading crossing-report", "ID=CHOICE"),
        ("check --bound lsp=1", "`lsps`"),
        ("check --bound lsps=99", "from 1 to 16"),
        ("check --property segment-no-leek", "`segment-no-leak`"),
        ("check --codepoint path-segment=80", "`path-segment-tlv`"),
        ("check --shard 3/2", "K from 1 to N"),
        ("check --shard 0/0", "K from 1 to N"),
        ("check --threads 0", "--threads"),
        ("check --timeout nan", "seconds"),
        ("list scenario", "scenarios"),
    ] {
        workdir().run(arguments).refused(&[advice]);
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_never_passes_for_a_verdict() {
    for (arguments, code) in [
        ("show everything", 0),
        ("list ambiguities --json", 0),
        ("check delegation --bound operations=0", 1),
        ("check delegation --bound operations=0 --json", 1),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let dir = workdir();
        Ended::from(dir.command(arguments).stdout(writer).output().unwrap()).text(code);
    }
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let dir = workdir();
    let coloured = |variables: &[(&str, &str)]| {
        let mut command = dir.command("check delegation --bound operations=0");
        command.env_remove("NO_COLOR").envs(variables.to_vec());
        command.output().unwrap().stdout.contains(&0x1b)
    };
    assert!(!coloured(&[]));
    assert!(coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn each_list_has_the_promised_fields() {
    for (list, fields) in [
        ("scenarios", "name about"),
        ("properties", "name about"),
        ("witnesses", "name about"),
        ("ambiguities", "id document section question choices"),
        ("codepoints", "name value"),
    ] {
        let items = workdir().run(&format!("list {list} --json")).json(0);
        for field in fields.split(' ') {
            assert!(
                !each(&items, field).contains(&&Value::Null),
                "{list} {field}"
            );
        }
        let first = items[0][fields.split(' ').next().unwrap()]
            .as_str()
            .unwrap();
        assert!(
            workdir()
                .run(&format!("list {list}"))
                .text(0)
                .starts_with(first)
        );
    }
    let changed = workdir().run("list codepoints --json --codepoint path-segment-tlv=80");
    assert_eq!(changed.json(0)[0]["value"], 80);
}

#[test]
fn a_rule_is_listed_with_the_evidence_for_its_status() {
    let rules = workdir().run("list rules --json").json(0);
    for rule in rules.as_array().unwrap() {
        let evidence = rule["evidence"].as_array().unwrap();
        assert_eq!(evidence.is_empty(), rule["status"] == "untested", "{rule}");
        let scenarios = |item: &Value| builtin::names().any(|name| item == name);
        assert_eq!(evidence.iter().any(scenarios), rule["status"] == "checked");
    }
    assert!(each(&rules, "status").contains(&&json!("checked")));
}

#[test]
fn the_explorer_serves_on_loopback() {
    let dir = workdir();
    let mut child = dir.command("explore delegation --port 0").spawn().unwrap();
    let mut line = String::new();
    let mut stdout = BufReader::new(child.stdout.take().unwrap());
    stdout.read_line(&mut line).unwrap();
    let address = line.split('/').nth(2).unwrap_or_default();
    // The address is printed just before the server starts.
    let status = (0..500).find_map(|_| {
        std::thread::sleep(Duration::from_millis(20));
        let mut stream = TcpStream::connect(address).ok()?;
        stream.write_all(b"GET /.status HTTP/1.0\r\n\r\n").ok()?;
        std::io::read_to_string(stream).ok()
    });
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(address.starts_with("127.0.0.1:"), "{line}");
    assert!(status.unwrap().contains("single-delegate"));

    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    dir.run(&format!("explore delegation --port {port}"))
        .refused(&["cannot listen", "--port 0"]);
}

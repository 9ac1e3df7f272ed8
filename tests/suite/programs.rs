//! Nodes that a scenario gives to other programs. They need `python3` and a Unix shell.
#![cfg(unix)]

use std::time::{Duration, Instant};

use pcep_tests::program::WorkDir;
use pcep_tests::running::Running;
use serde_json::{Value, json};

const PCC: &str = include_str!("../../model/examples/python-pcc/pcc.py");
const CORRECT: &str = include_str!("../../model/examples/python-pcc/correct.toml");
const FAULTY: &str = include_str!("../../model/examples/python-pcc/faulty.toml");
const PCE: &str = include_str!("../../model/examples/python-pce/pce.py");
const PCE_CORRECT: &str = include_str!("../../model/examples/python-pce/correct.toml");
const PCE_FAULTY: &str = include_str!("../../model/examples/python-pce/faulty.toml");

/// A working directory with the example in its folder `lab`.
fn example() -> WorkDir {
    let dir = crate::workdir();
    dir.write("lab/pcc.py", PCC);
    dir.write("lab/correct.toml", CORRECT);
    dir.write("lab/faulty.toml", FAULTY);
    dir
}

/// The example with one piece of its program replaced, and a short search of it in `lab/short.toml`.
fn mutant(old: &str, new: &str) -> WorkDir {
    assert!(PCC.contains(old), "the example has no {old}");
    let dir = example();
    dir.write("lab/pcc.py", PCC.replacen(old, new, 1));
    dir.write(
        "lab/short.toml",
        "extends = 'correct.toml'\nstart = 'synchronised'\nwitnesses = []\n\
         bounds = { lsps = 1, faults = 0 }\nnodes.ingress.command-timeout = 3\n",
    );
    dir
}

/// The example, which runs this line instead of refusing an update that has crossed a revocation.
fn at_the_crossing(line: &str) -> WorkDir {
    mutant(
        "            return 19, 1\n",
        &format!("            {line}\n"),
    )
}

const SHORT: &str = "check lab/short.toml --allow-commands";

fn property<'a>(json: &'a Value, name: &str) -> &'a Value {
    let all = json["runs"][0]["properties"].as_array().unwrap();
    all.iter().find(|it| it["name"] == name).unwrap()
}

#[test]
fn the_python_pcc_keeps_every_property_that_it_can_serve() {
    let json = (example().run("check lab/correct.toml --allow-commands --json")).json(0);
    assert_eq!(json["runs"][0]["complete"], true);
    for name in [
        "only-delegate-controls",
        "delegation-agreement",
        "database-agreement",
        "orphan-resolved",
        "create-flag-stable",
        "request-answered",
        "intent-met",
        "no-spurious-error",
        "settles",
    ] {
        let judged = property(&json, name);
        let found = (&judged["verdict"], &judged["exercised"]);
        assert_eq!(found, (&json!("holds"), &json!(true)), "{name}");
    }
}

#[test]
fn its_bug_is_found_and_the_trace_replays_from_any_folder() {
    let dir = example();
    let text = (dir.run("check lab/faulty.toml --allow-commands --traces out")).text(1);
    assert!(
        text.contains("only-delegate-controls is violated"),
        "{text}"
    );
    assert!(text.contains("operator revokes the delegation"), "{text}");
    assert!(text.contains("\"blue\" has a new path"), "{text}");

    let replay = "replay out/faulty.only-delegate-controls.json";
    dir.run(replay).refused(&["--allow-commands", "pcc.py"]);
    let again = dir.run(&format!("{replay} --allow-commands")).text(1);
    assert!(text.contains(&again), "{again}");

    dir.write("lab/pcc.py", PCC.replace("--trust-updates", "--mended"));
    let mended = dir.run(&format!("{replay} --allow-commands")).text(0);
    assert!(mended.contains("is no longer violated"), "{mended}");
}

#[test]
fn the_python_pce_serves_a_path_segment_and_its_bug_loses_it() {
    let dir = crate::workdir();
    dir.write("lab/pce.py", PCE);
    dir.write("lab/correct.toml", PCE_CORRECT);
    dir.write("lab/faulty.toml", PCE_FAULTY);

    let json = (dir.run("check lab/correct.toml --allow-commands --json")).json(0);
    assert_eq!(json["runs"][0]["complete"], true);
    for name in [
        "database-agreement",
        "intent-met",
        "segment-attribution",
        "segment-bound",
        "segment-agreement",
        "segment-no-leak",
        "segment-request-answered",
    ] {
        let judged = property(&json, name);
        let found = (&judged["verdict"], &judged["exercised"]);
        assert_eq!(found, (&json!("holds"), &json!(true)), "{name}");
    }

    let json = (dir.run("check lab/faulty.toml --allow-commands --json")).json(1);
    assert_eq!(property(&json, "segment-agreement")["verdict"], "violated");
}

#[test]
fn no_command_starts_a_program_unasked() {
    let dir = crate::workdir();
    let file = "extends = 'delegation'\nnodes.ingress.command = ['touch', 'ran']";
    dir.write("lab.toml", file);
    dir.write("heir.toml", "extends = 'lab.toml'");
    for command in ["check", "swarm", "swarm --show 1", "explore", "report site"] {
        for file in ["lab.toml", "heir.toml"] {
            let parts = ["`ingress`", r#"["touch", "ran"]"#, "--allow-commands"];
            dir.run(&format!("{command} {file}")).refused(&parts);
        }
    }
    let error = pcep_model::check(dir.path("lab.toml")).unwrap_err();
    assert!(error.to_string().contains("allow_commands"), "{error}");
    assert!(!dir.path("ran").exists());
}

#[test]
fn a_command_runs_in_the_folder_of_the_file_that_gives_it() {
    let dir = mutant("import json", "import json");
    dir.write("elsewhere/heir.toml", "extends = '../lab/short.toml'");
    (dir.run("check elsewhere/heir.toml --allow-commands --bound operations=1")).text(0);
}

#[test]
fn a_scenario_that_needs_more_than_the_program_supports_is_refused_by_name() {
    let dir = example();
    for (keys, word) in [
        ("nodes.ingress.operations = ['compute']", "`compute`"),
        ("nodes.ingress.faults = ['lsp-down']", "`lsp-down`"),
        ("nodes.ingress.settings.msd = 3", "`msd`"),
        (
            "nodes.ingress.settings.capabilities = ['sr']",
            "`capabilities`",
        ),
        ("dialect = 'draft'", "`dialect`"),
        (
            "lsps = [{ name = 'a', ingress = 'ingress', egress = 'egress', path = 'direct', start = 'delegated', segment = true }]",
            "`segment`",
        ),
    ] {
        dir.write("lab/more.toml", format!("extends = 'correct.toml'\n{keys}"));
        let parts = ["node `ingress`", "does not support", word];
        (dir.run("check lab/more.toml --allow-commands")).refused(&parts);
    }
}

#[test]
fn a_property_that_the_program_cannot_serve_never_holds() {
    let dir = mutant("\"tells_failures\": True", "\"tells_failures\": False");
    let json = dir.run(&format!("{SHORT} --json")).json(0);
    for name in ["intent-met", "notices-true"] {
        let judged = property(&json, name);
        let found = (&judged["verdict"], &judged["exercised"]);
        assert_eq!(found, (&json!("unknown"), &json!(false)), "{name}");
    }
    let text = dir.run(&format!("{SHORT} --property intent-met")).text(1);
    assert!(
        text.contains("does not tell its operator of failures"),
        "{text}"
    );
}

#[test]
fn a_view_that_differs_from_the_wire_is_a_violation() {
    let dir = mutant("{\"status\": 1,", "{\"status\": 2,");
    let json = dir.run(&format!("{SHORT} --json")).json(1);
    assert_eq!(property(&json, "database-agreement")["verdict"], "violated");
}

#[test]
fn a_program_may_answer_in_hex() {
    let hex = r#"self.outputs.append({"type": "send", "to": pce, "hex": "20020004"})"#;
    let dir = mutant("self.send(pce, \"Keepalive\")", hex);
    dir.run(SHORT).text(0);
}

#[test]
fn a_program_that_fails_ends_the_run_with_the_steps_that_led_there() {
    let send = |keys| format!("self.outputs.append({{'type': 'send', {keys}}})");
    for (line, cause) in [
        ("sys.exit(7)", "ended without an answer (exit status: 7)"),
        (
            "__import__('time').sleep(600)",
            "has not answered within 3 s",
        ),
        ("print('\\x1b[2Jhello')", "this is not JSON"),
        ("print('{\"id\": 1}')", "has the `id` 1"),
        ("sys.stdout.buffer.write(b'\\xff\\n')", "not UTF-8"),
        ("sys.stdout.write('x' * (17 << 20))", "more than 16 MiB"),
        (
            "self.state['salt'] = __import__('os').urandom(8).hex()",
            "in two ways",
        ),
        ("self.outputs.append({'type': 'sned'})", "`sned`"),
        (&send("'to': pce, 'hex': '2002'"), "outputs[0]: hex"),
        (
            &send("'to': '192.0.2.9', 'hex': '20020004'"),
            "none of its peers",
        ),
        (
            "lsp['control'] = 'delegated'",
            "view.lsps[0]: missing key `pce`",
        ),
    ] {
        let ended = at_the_crossing(line).run(SHORT);
        assert!(!ended.stderr.contains('\x1b'), "{}", ended.stderr);
        let steps = ["A speaker fails", "operator revokes", "PCUpd"];
        ended.refused(&[&["node `ingress`", cause], &steps[..]].concat());
    }
}

#[test]
fn a_failure_ends_the_plain_engine_a_replay_and_a_swarm_too() {
    let dir = at_the_crossing("sys.exit(7)");
    let parts = ["node `ingress`", "exit status: 7", "operator revokes"];
    (dir.run(&format!("{SHORT} --engine plain --traces out"))).refused(&parts);
    (dir.run("replay out/short.explanation.json --allow-commands")).refused(&parts);

    let dir = mutant("self.session_up(pce)\n", "sys.exit(7)\n");
    let parts = [
        "run ",
        "node `ingress`",
        "exit status: 7",
        "A speaker fails",
    ];
    (dir.run("swarm lab/short.toml --allow-commands")).refused(&parts);
}

#[test]
fn a_failure_on_a_second_session_is_shown_with_its_steps() {
    let resumes =
        "                self.hand_to(lsp, \"delegated\", pce)\n            self.seek_pce";
    let dir = mutant(
        resumes,
        "                sys.exit(7)\n            self.seek_pce",
    );
    let parts = ["exit status: 7", "loses the connection"];
    dir.run(&format!("{SHORT} --bound faults=1"))
        .refused(&parts);
}

#[test]
fn a_program_that_does_not_speak_the_protocol_is_refused_at_once() {
    let dir = crate::workdir();
    for (command, cause) in [
        ("['./absent']", "cannot start `./absent`"),
        ("['false']", "ended without an answer"),
        ("['yes']", "this is not JSON"),
        ("['cat']", "missing key `supports`"),
        (r#"['echo', '{"id": 0, "protocol": 2}']"#, "`protocol` 2"),
    ] {
        let file = format!("extends = 'delegation'\nnodes.ingress.command = {command}");
        dir.write("lab.toml", file);
        (dir.run("check lab.toml --allow-commands")).refused(&["node `ingress`", cause]);
    }
    let dir = mutant("\"instantiation\": True", "\"instantiation\": False");
    dir.run(SHORT).refused(&["does not announce `initiate`"]);
}

#[test]
fn no_process_outlives_the_run_even_if_the_checker_is_killed() {
    let dir = crate::workdir();
    let script = "sleep 600 & echo started >&2; wait";
    let node = format!("{{ command = ['sh', '-c', '{script}'], command-timeout = 1 }}");
    let file = format!("extends = 'delegation'\nnodes.ingress = {node}");
    dir.write("lab.toml", file);
    for signal in [None, Some("KILL")] {
        let mut checker = Running::start(&mut dir.command("check lab.toml --allow-commands"));
        checker.expect("started");
        let started = Instant::now();
        signal.inspect(|name| checker.signal(name));
        // The log ends only when the shell and its `sleep`, which hold the pipe, have gone.
        assert_eq!(checker.finish(), signal.map_or(Some(2), |_| None));
        assert!(started.elapsed() < Duration::from_secs(8));
    }
}

#[test]
fn a_swarm_keeps_to_what_the_program_supports_and_its_failures_run_again() {
    let dir = example();
    let flags = "--allow-commands --bound operations=2 --bound faults=0 --bound lsps=1 --json";
    let json = (dir.run(&format!("swarm lab/correct.toml --runs 6 {flags}"))).json(0);
    assert_eq!(json["complete"], 6);

    let swarm = format!("swarm lab/faulty.toml --runs 1 --failures out {flags}");
    let json = dir.run(&swarm).json(1);
    let file = json["failures"][0]["file"].as_str().unwrap();
    let text = dir.run(&format!("check {file} --allow-commands")).text(1);
    assert!(
        text.contains("only-delegate-controls is violated"),
        "{text}"
    );
}

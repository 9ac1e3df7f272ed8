//! Users' own scenario files: how they are read, merged and refused.

use pcep_checker::load::{Overrides, builtin};
use pcep_checker::scenario::Scenario;

use crate::workdir;

const LAB: &str = r#"name = "my-lab"
about = "Zürich."
extends = "segment-rollback"
witnesses = ["segment-allocated"]

[bounds]
lsps = 1
operations = 1
"#;

#[test]
fn a_file_gives_the_same_result_however_it_was_saved() {
    let dir = workdir();
    dir.write("lab.toml", LAB);
    let expected = dir.run("check lab.toml --json").json(0);
    assert_eq!(expected["runs"][0]["scenario"], "my-lab");

    let windows = format!("\u{feff}{}", LAB.replace('\n', "\r\n"));
    let units = || windows.encode_utf16();
    for bytes in [
        format!("\u{feff}{LAB}").into_bytes(),
        LAB.replace('\n', "\r\n").into_bytes(),
        units().flat_map(u16::to_le_bytes).collect(),
        units().flat_map(u16::to_be_bytes).collect(),
        units().skip(1).flat_map(u16::to_le_bytes).collect(),
    ] {
        dir.write("lab.toml", &bytes);
        assert_eq!(dir.run("check lab.toml --json").json(0), expected);
        assert_eq!(dir.feed("check - --json", &bytes).json(0), expected);
    }
}

#[test]
fn what_show_prints_is_the_same_scenario() {
    for name in builtin::names() {
        let text = workdir().run(&format!("show {name}")).text(0);
        let shown = Scenario::parse("shown.toml", &text).unwrap();
        assert_eq!(shown, Scenario::builtin(name).unwrap());
    }
}

#[test]
fn tables_merge_and_arrays_replace_along_a_chain_of_files() {
    let dir = workdir();
    dir.write("labs/base/lab.toml", LAB);
    let top =
        "extends = 'base/lab.toml'\nbounds.faults = 0\nnodes.ingress.operations = ['withdraw']";
    dir.write("labs/top.toml", top);
    let scenario = Scenario::load(&dir.path("labs/top.toml")).unwrap();
    let base = Scenario::builtin("segment-rollback").unwrap();

    assert_eq!(scenario.name, "top");
    let bounds = scenario.bounds;
    assert_eq!((bounds.lsps, bounds.operations, bounds.faults), (1, 1, 0));
    assert_eq!(bounds.segments, base.bounds.segments);
    assert_eq!(scenario.witnesses, ["segment-allocated"]);
    assert!(scenario.nodes.keys().eq(base.nodes.keys()));
    let ingress = &scenario.nodes["ingress"];
    assert_eq!(ingress.operations.len(), 1);
    assert_eq!(ingress.faults, base.nodes["ingress"].faults);
}

#[test]
fn each_mistake_is_refused_at_its_line_with_its_cause() {
    let lsp = |ends: &str, rest: &str| format!("{{ name = 'a', {ends}, path = 'direct', {rest} }}");
    let good = "ingress = 'ingress', egress = 'egress'";
    let lsps = |ends, rest| format!("lsps = [{}]", lsp(ends, rest));
    let twice = format!("lsps = [{0}, {0}]", lsp(good, "start = 'local'"));
    #[rustfmt::skip]
    let mistakes: &[(&str, &str)] = &[
        ("abuot = 'x'", "did you mean `about`?"),
        ("bounds.lpss = 1", "did you mean `lsps`?"),
        ("bounds.lsps = 1000000", "from 1 to 16"),
        ("bounds.lsps = 0", "from 1 to 16"),
        ("bounds.faults = -1", "from 0 to 16"),
        ("bounds.faults = 'one'", "expected a whole number"),
        ("deep = { lsps = 1, segments = 1, operations = 33, faults = 1 }", "from 0 to 32"),
        ("format = 2", "needs a newer pcepcheck"),
        ("name = ''", "from 1 to 100 characters"),
        ("name = \"a\\u001b[2J\"", "control character"),
        ("dialect = 'drfat'", "did you mean `draft`?"),
        ("readings.crosing-report = 'literal'", "did you mean `crossing-report`?"),
        ("readings.crossing-report = 'litteral'", "did you mean `literal`?"),
        ("nodes.pce.readings.crosing-report = 'literal'", "unknown finding"),
        ("codepoints.path-segment-tvl = 80", "did you mean `path-segment-tlv`?"),
        ("codepoints.path-segment-tlv = 17", "already means"),
        ("properties = ['setles']", "did you mean `settles`?"),
        ("properties = ['settles', 'settles']", "listed twice"),
        ("witnesses = ['rollback-complete']", "did you mean `rollback-completed`?"),
        ("nodes.pce.operations = ['revoke']", "`revoke` is not for a PCE"),
        ("nodes.pce.faults = ['refuse-path']", "not for a PCE"),
        ("nodes.pce.pces = ['pce']", "only a PCC"),
        ("nodes.pce.role = 'pcc'", "needs a node with the role `pce`"),
        ("nodes.ingress.pces = ['egress']", "unknown PCE `egress`"),
        ("nodes.egress.address = '192.0.2.1'", "`ingress` has this address too"),
        ("nodes.egress.address = '2001:db8::1'", "both be IPv4"),
        ("nodes.egress.address = '192.0.2'", "invalid IP address"),
        ("nodes.egress.settings.first-label = 3", "label"),
        ("nodes.other.role = 'pcc'", "missing key `address`"),
        ("nodes.'a:b' = { role = 'pcc', address = '192.0.2.9' }", "only letters"),
        ("paths.far = { sr = [2000000] }", "label"),
        ("lsps = []", "at least one LSP"),
        (&lsps("ingress = 'pce', egress = 'egress'", "start = 'local'"), "unknown PCC `pce`"),
        (&lsps("ingress = 'egress', egress = 'egress'", "start = 'local'"), "cannot end where"),
        (&lsps(good, "start = 'local', segment = true"), "can have a segment"),
        (&lsps(good, "start = 'local'").replace("direct", "direkt"), "did you mean `direct`?"),
        (&twice, "already has an LSP of this name"),
        ("about = 'never closed", "invalid literal string"),
    ];
    let dir = workdir();
    dir.write("top.toml", "extends = 'lab.toml'\n");
    for (line, cause) in mistakes {
        dir.write(
            "lab.toml",
            format!("extends = 'segment-rollback'\n\n{line}\n"),
        );
        dir.run("check lab.toml").refused(&["lab.toml:3:", cause]);
        // The file on top has a name of its own.
        if !line.starts_with("name") {
            dir.run("check top.toml").refused(&["lab.toml:3:", cause]);
        }
    }
}

#[test]
fn a_bad_extends_is_refused_at_its_line() {
    let dir = workdir();
    dir.write("a.toml", "extends = 'sub/b.toml'");
    dir.write("sub/b.toml", "\nextends = '../a.toml'");
    dir.run("check a.toml").refused(&["b.toml:2:", "loop"]);
    for (target, cause) in [
        ("./a.toml", "loop"),
        ("segment-rolback", "did you mean `segment-rollback`?"),
        ("gone.toml", "there is no file gone.toml"),
    ] {
        dir.write("a.toml", format!("extends = '{target}'"));
        dir.run("check a.toml").refused(&["a.toml:1:", cause]);
    }
    for n in 0..20 {
        dir.write(&format!("{n}.toml"), format!("extends = '{}.toml'", n + 1));
    }
    dir.run("check 0.toml").refused(&["more than 16 files"]);
}

#[test]
fn a_file_that_is_no_scenario_is_refused() {
    let dir = workdir();
    for (content, cause) in [
        (Vec::new(), "missing key `bounds`"),
        (vec![b'#'; 2 << 20], "limit of 1 MiB"),
        (format!("a = {}", "[".repeat(100_000)).into(), "recurs"),
        (b"about = 'Z\xfcrich'".to_vec(), "not text in UTF-8"),
    ] {
        dir.write("bad.toml", content);
        dir.run("check bad.toml").refused(&["bad.toml", cause]);
    }
    dir.run("check gone.toml")
        .refused(&["cannot read gone.toml"]);
}

#[test]
fn an_error_does_not_pass_a_files_escape_sequences_on() {
    let dir = workdir();
    for content in ["\"\\u001b[2J\" = 1", "a\x1b[2J = 1", "'\u{9b}2J' = 1"] {
        dir.write("lab.toml", content);
        let mut command = dir.command("check lab.toml");
        let stderr = command.env("CLICOLOR_FORCE", "1").output().unwrap().stderr;
        let stderr = String::from_utf8(stderr).unwrap();
        assert!(stderr.contains("2J"), "{stderr}");
        assert!(!stderr.contains("\x1b[2J") && !stderr.contains('\u{9b}'));
    }
}

#[test]
fn the_more_specific_reading_wins_whatever_the_order() {
    let text = "extends = 'segment-rollback'\nnodes.egress.readings.crossing-report = 'literal'";
    let mut scenarios = [Scenario::parse("lab.toml", text).unwrap()];
    let readings = ["pce:crossing-report=literal", "crossing-report=recommended"];
    let overrides = Overrides {
        literal: true,
        readings: readings.map(|text| text.parse().unwrap()).to_vec(),
        ..Overrides::default()
    };
    overrides.apply(&mut scenarios).unwrap();
    let [scenario] = scenarios;
    assert_eq!(scenario.readings["rollback-without-previous"], "literal");
    assert_eq!(scenario.readings["crossing-report"], "recommended");
    assert_eq!(scenario.nodes["pce"].readings["crossing-report"], "literal");
    assert!(scenario.nodes["egress"].readings.is_empty());
}

#[test]
fn the_examples_in_the_docs_hold() {
    let page = include_str!("../../docs/scenarios.md");
    let blocks = page.split("```toml\n").skip(1);
    let examples: Vec<&str> = blocks.filter_map(|it| it.split("```").next()).collect();
    assert!(examples.len() >= 2);
    for example in examples {
        workdir().feed("check -", example.as_bytes()).text(0);
    }
}

#[test]
fn refusing_a_peer_with_no_setup_type_in_common_is_no_accusation() {
    let dir = workdir();
    let text = "
        name = 'apart'
        extends = 'delegation'
        witnesses = []
        properties = ['no-spurious-error']
        bounds = { operations = 0, faults = 0 }
        nodes.pce.settings.capabilities = ['stateful', 'update', 'srv6']
        nodes.ingress.settings.capabilities = ['stateful', 'update', 'sr', 'rsvp-te']";
    dir.write("apart.toml", text);
    let report = dir.run("check apart.toml --json").json(1);
    let run = &report["runs"][0];
    assert!(run["complete"] == true && run["properties"][0]["trace"].is_null());
    assert!(run["flaw"].as_str().unwrap().contains("never settles"));
}

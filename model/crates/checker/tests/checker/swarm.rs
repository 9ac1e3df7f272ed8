//! Drawing scenarios, searching them, and shrinking those that fail.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use pcep_checker::load::{Overrides, builtin};
use pcep_checker::run::Run;
use pcep_checker::scenario::keys::names;
use pcep_checker::scenario::{Fault, LspSpec, LspStart, NodeSpec, Operation, Scenario};
use pcep_checker::swarm::{self, Contradiction, Generator, SwarmReport, Symptom};
use pcep_io::settings::{Capability, PathSpec, Settings};
use pcep_search::{Options, Stop};

/// The seed and the size of the sample that must be clean.
const SAMPLE: (u64, u64) = (1, 8);

fn drawn(generator: &Generator, runs: u64) -> impl Iterator<Item = Scenario> {
    (1..=runs).map(|run| generator.draw(run).unwrap().scenario)
}

fn search(generator: &Generator, runs: u64, threads: usize) -> SwarmReport {
    let options = Options {
        threads: NonZeroUsize::new(threads).unwrap(),
        ..Options::default()
    };
    swarm::run(generator, 1..=runs, &options, |_| {}).unwrap()
}

#[test]
fn a_sample_of_the_swarm_holds() {
    let (seed, runs) = SAMPLE;
    let report = search(&Generator::new(seed), runs, 2);
    assert!(report.failures.is_empty(), "{}", report.styled_text(None));
    assert_eq!(report.complete, runs);
}

#[test]
fn every_key_and_word_of_the_format_is_drawn() {
    let mut seen = BTreeSet::new();
    for scenario in drawn(&Generator::new(1), 2000) {
        let text = scenario.to_toml();
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '-');
        seen.extend(words.map(String::from));
        for node in scenario.nodes.values() {
            seen.extend(
                node.operations
                    .iter()
                    .map(|it| format!("{it:?} at {:?}", node.role)),
            );
            seen.extend(
                node.faults
                    .iter()
                    .map(|it| format!("{it:?} at {:?}", node.role)),
            );
        }
    }
    // These say what is asked of a network, and not what the network is.
    let questions = [
        "about",
        "deep",
        "unbounded",
        "properties",
        "witnesses",
        "unbounded",
        "readings",
    ];
    // A swarm takes a foreign speaker from its base, and never draws one.
    let foreign = ["command", "directory", "command-timeout", "speaker"];
    seen.extend(foreign.map(String::from));
    let format = [
        names::<Scenario>(),
        names::<NodeSpec>(),
        names::<Settings>(),
        names::<Capability>(),
        names::<Operation>(),
        names::<Fault>(),
        names::<PathSpec>(),
        names::<LspSpec>(),
        names::<LspStart>(),
        &[
            "draft", "down", "never", "global", "ignore", "refuse", "backup", "north", "db8",
        ],
        &[
            "Create at Pcc",
            "Create at Pce",
            "Restart at Pcc",
            "Restart at Pce",
        ],
    ];
    assert!(format.iter().all(|names| !names.is_empty()));
    let mut missed = format.concat();
    missed.retain(|name| !seen.contains(*name) && !questions.contains(name));
    assert!(missed.is_empty(), "src/swarm never draws {missed:?}");
}

#[test]
fn a_scenario_follows_from_its_seed_and_run_alone() {
    let network = |seed, run| {
        let scenario = Generator::new(seed).draw(run).unwrap().scenario;
        Scenario {
            name: String::new(),
            ..scenario
        }
        .to_toml()
    };
    let forwards: Vec<String> = (1..=30).map(|run| network(5, run)).collect();
    assert!(
        (1..=30)
            .rev()
            .map(|run| network(5, run))
            .eq(forwards.iter().rev().cloned())
    );
    let all: BTreeSet<String> = (1..=30)
        .map(|run| network(6, run))
        .chain(forwards)
        .collect();
    assert_eq!(all.len(), 60);
}

#[test]
fn a_written_scenario_loads_as_it_was() {
    let mut odd = Scenario::builtin("delegation").unwrap();
    odd.about = "\"Zürich\" \\ 'and' [more]".to_owned();
    let path = odd.paths[0].clone();
    odd.paths.insert("zürich.2".to_owned(), path);
    let generator = Generator::new(2);
    for scenario in drawn(&generator, 200)
        .chain(builtin::all().unwrap())
        .chain([odd])
    {
        let text = scenario.to_toml();
        assert_eq!(
            Scenario::parse("x.toml", &text).unwrap(),
            scenario,
            "{text}"
        );
        assert!(!text.contains("operations = []") && !text.contains("segment = false"));
    }
}

#[test]
fn a_variation_keeps_the_nodes_and_readings_of_its_base() {
    for mut base in builtin::all().unwrap() {
        base.choose(None, "crossing-report", "withdrawal");
        let generator = Generator::new(1).varying(base.clone());
        let mut operations = BTreeSet::new();
        for scenario in drawn(&generator, 30) {
            assert!(
                base.nodes
                    .keys()
                    .all(|name| scenario.nodes.contains_key(name))
            );
            assert_eq!(scenario.readings, base.readings);
            assert!(scenario.witnesses.is_empty());
            operations.insert(format!("{:?}", scenario.nodes[0].operations));
        }
        assert!(operations.len() > 1, "{}", base.name);
    }
}

#[test]
fn contradictions_are_told_apart() {
    let of = |keys: &str| {
        let text = format!("extends = 'segment-pce'\n{keys}");
        Contradiction::of(&Scenario::parse("x.toml", &text).unwrap())
    };
    assert_eq!(of(""), None);
    let apart =
        "nodes.pce.settings.capabilities = ['sr']\nnodes.egress.settings.capabilities = ['srv6']";
    assert_eq!(of(apart), Some(Contradiction::NoCommonSetupType));
    let cramped = of("nodes.pce.settings.max-lsps = 1");
    assert_eq!(cramped, Some(Contradiction::NoRoom));
    let full = "nodes.ingress.settings.max-initiated = 0
        lsps = [{ name = 'a', ingress = 'ingress', egress = 'egress', path = 'direct', start = 'initiated' }]";
    assert_eq!(of(full), Some(Contradiction::UnreachableStart));
    assert_eq!(
        of("bounds = { operations = 0, faults = 0 }"),
        Some(Contradiction::NothingHappens)
    );
}

#[test]
fn a_bug_is_shrunk_to_what_it_needs_whatever_the_threads() {
    let overrides = Overrides {
        readings: vec!["rollback-without-previous=keep".parse().unwrap()],
        properties: vec!["segment-no-leak".to_owned()],
        bounds: vec![("operations".to_owned(), 1), ("faults".to_owned(), 1)],
        ..Overrides::default()
    };
    let base = Scenario::builtin("segment-rollback").unwrap();
    let generator = Generator::new(1).varying(base).with(overrides).unwrap();
    let report = search(&generator, 20, 1);
    assert_eq!(report.json(None), search(&generator, 20, 3).json(None));
    assert!(
        report.failures.len() < report.failed as usize,
        "none were merged"
    );

    for failure in &report.failures {
        assert_eq!(failure.symptoms, [Symptom::Violated("segment-no-leak")]);
        let text = failure.scenario.to_toml();
        let mut small = Scenario::parse("x.toml", &text).unwrap();
        let sum = |count: fn(&NodeSpec) -> usize| small.nodes.values().map(count).sum::<usize>();
        assert!(
            sum(|it| it.operations.len()) <= 1 && sum(|it| it.faults.len()) == 1,
            "{text}"
        );
        assert_eq!(
            (small.nodes.len(), small.lsps.len(), small.paths.len()),
            (3, 1, 1),
            "{text}"
        );
        assert_eq!(Run::new(&small, &Options::default()).traces().count(), 1);
        small.readings.clear();
        assert_eq!(
            Run::new(&small, &Options::default()).traces().count(),
            0,
            "{text}"
        );
    }
}

#[test]
fn a_set_up_that_never_settles_is_a_failure_and_not_a_contradiction() {
    let base = "extends = 'segment-ingress'
        readings.p-flag-without-pcecc = 'rfc9604'
        lsps = [{ name = 'a', ingress = 'ingress', egress = 'egress', path = 'direct', start = 'delegated', segment = true }]";
    for (properties, symptom) in [
        ("['settles']", Symptom::Violated("settles")),
        ("['within-msd']", Symptom::SetUpNeverSettles),
    ] {
        let text = format!("properties = {properties}\n{base}");
        let scenario = Scenario::parse("x.toml", &text).unwrap();
        assert_eq!(Contradiction::of(&scenario), None);
        let overrides = Overrides {
            bounds: vec![("operations".to_owned(), 1), ("faults".to_owned(), 0)],
            ..Overrides::default()
        };
        let generator = Generator::new(1).varying(scenario).with(overrides).unwrap();
        let report = search(&generator, 3, 1);
        assert!(!report.failures.is_empty() && report.incomplete.is_empty());
        for failure in &report.failures {
            assert_eq!(failure.symptoms, [symptom]);
            assert_eq!(failure.scenario.nodes.len(), 3);
        }
    }
}

#[test]
fn a_search_can_end_at_its_first_violation() {
    let mut scenario = Scenario::builtin("segment-rollback").unwrap();
    scenario.choose(None, "rollback-without-previous", "keep");
    let options = Options {
        stop_at_violation: true,
        ..Options::default()
    };
    let run = Run::new(&scenario, &options);
    assert_eq!(run.stopped, Some(Stop::Violation));
    assert!(run.traces().next().is_some());
    assert!(run.properties.iter().all(|it| it.verdict.word() != "holds"));
}

//! The model check itself: every built-in scenario, searched to the end.

use std::sync::LazyLock;

use pcep_checker::load::{Overrides, builtin};
use pcep_checker::run::{Detail, Run, Standing, never_exercised};
use pcep_checker::scenario::Scenario;
use pcep_review::evidence;
use pcep_search::Options;

static SURVEY: LazyLock<Vec<Run>> = LazyLock::new(|| evidence::survey().unwrap());

fn holds(name: &str) {
    let run = Run::new(&Scenario::builtin(name).unwrap(), &Options::default());
    let text = run.styled_text(0, Detail::Counts);
    assert_eq!(run.standing(), Standing::Holds, "\n{text}");

    let mut missed = run.rules;
    missed.retain(|rule| !SURVEY.iter().any(|run| run.rules.contains(rule)));
    assert!(missed.is_empty(), "`list rules` stops short of {missed:?}");
}

macro_rules! scenarios {
    ($($test:ident),* $(,)?) => {
        const TESTS: &[&str] = &[$(stringify!($test)),*];

        $(
            #[test]
            fn $test() {
                holds(&stringify!($test).replace('_', "-"));
            }
        )*
    };
}

scenarios![
    delegation,
    initiated_lifecycle,
    contested_name,
    segment_ingress,
    segment_pce,
    segment_rollback,
    failover,
    setup_type,
    pcecc_pce,
    pcecc_ingress,
    pcecc_global,
    segment_srv6,
    segment_failover,
    segment_lost,
    segment_two_ingresses,
    segment_backup,
    pcecc_backup,
    unequal_backup,
    distant_backup,
    slow_data_plane,
    slow_signalling,
    local_policy,
    draft_dialect,
    everything,
];

#[test]
fn delegation_initiation_and_rollback_hold_in_histories_of_any_length() {
    let names = ["delegation", "initiated-lifecycle", "segment-rollback"];
    let mut scenarios = names.map(|name| Scenario::builtin(name).unwrap());
    let unbounded = Overrides {
        unbounded: true,
        ..Overrides::default()
    };
    unbounded.apply(&mut scenarios).unwrap();
    for scenario in scenarios {
        assert!(scenario.in_flight >= Some(3));
        let run = Run::new(&scenario, &Options::default());
        let text = run.styled_text(0, Detail::Counts);
        assert_eq!(run.standing(), Standing::Holds, "\n{text}");
    }
}

#[test]
fn every_property_is_exercised_by_some_scenario() {
    assert_eq!(never_exercised(&SURVEY), [""; 0]);
}

#[test]
fn every_file_is_built_in_under_its_own_name_and_has_a_test() {
    let mut names: Vec<String> = TESTS.iter().map(|test| test.replace('_', "-")).collect();
    assert_eq!(names, Vec::from_iter(builtin::names()));
    let scenarios = builtin::all().unwrap().into_iter();
    assert_eq!(names, Vec::from_iter(scenarios.map(|it| it.name)));

    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../checker/scenarios"));
    let stem = |file: std::fs::DirEntry| file.path().file_stem().unwrap().display().to_string();
    let mut stems: Vec<String> = files.unwrap().flatten().map(stem).collect();
    stems.sort();
    names.sort();
    assert_eq!(names, stems);
}

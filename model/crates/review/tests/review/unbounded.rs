//! The unbounded search misses nothing that a bounded one has found.

use pcep_checker::run::Run;
use pcep_checker::trace::{Replay, Script};
use pcep_io::Source;
use pcep_search::Options;

use crate::findings::FINDINGS;

#[test]
fn it_finds_every_counterexample_of_the_register() {
    let options = Options {
        stop_at_violation: true,
        max_states: Some(3_000_000),
        ..Options::default()
    };
    let (mut found, mut missed) = (0, Vec::new());
    for bounded in FINDINGS.iter().filter_map(|it| it.counterexample()) {
        let mut scenario = bounded.scenario.clone();
        scenario.properties = Some(vec![bounded.property.clone()]);
        scenario.in_flight = Some(3);
        let run = Run::new(&scenario, &options);
        let Some(trace) = run.verdict(&bounded.property).and_then(|it| it.trace()) else {
            missed.push((bounded.title(), run.states, run.stopped));
            continue;
        };
        let json = serde_json::to_string(trace).unwrap();
        let script = Script::read(&Source::new("trace.json", &json)).unwrap();
        assert!(Replay::new(&script).trace.violates, "{}", trace.title());
        found += 1;
    }
    assert!(missed.is_empty() && found >= 20, "{found} {missed:#?}");
}

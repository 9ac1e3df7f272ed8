//! What the register records of the second PCE, searched again.

#[path = "../../model/examples/second-pce/pce.rs"]
mod pce;

use pcep_checker::run::{Run, Standing};
use pcep_checker::scenario::Scenario;
use pcep_model::{Check, Report, Verdict};
use pcep_review::ambiguity::RegisterEntry;
use pcep_search::Options;

fn search(scenario: &Scenario) -> Report {
    let check = Check::parse(&scenario.to_toml()).unwrap();
    let report = check.pce("pce", pce::SecondPce::new).run().unwrap();
    println!("{report}");
    report
}

#[test]
fn each_recorded_result_of_the_second_pce_is_true() {
    let recorded = RegisterEntry::all().filter_map(|it| Some((it, it.second_pce.as_ref()?)));
    assert!(recorded.clone().count() >= 9);
    for (entry, result) in recorded {
        let (id, property) = (&entry.id, &result.violates);
        let choosing = |node: Option<&str>, choice: &str| {
            let mut scenarios = entry.scenarios.clone();
            scenarios
                .iter_mut()
                .for_each(|it| it.choose(node, id, choice));
            scenarios
        };
        let built_in = |scenario: &Scenario| Run::new(scenario, &Options::default());
        let violates = |scenario: &Scenario| search(scenario).trace(property).is_some();
        let Some(choice) = &result.under else {
            for scenario in &entry.scenarios {
                assert!(violates(scenario), "{id}");
                assert_eq!(built_in(scenario).standing(), Standing::Holds, "{id}");
            }
            continue;
        };
        let in_both = |it: &Scenario| {
            violates(it)
                && built_in(it)
                    .traces()
                    .any(|trace| trace.property == *property)
        };
        assert!(
            choosing(result.at.as_deref(), choice).iter().any(in_both),
            "{id}"
        );
        for scenario in result
            .mended
            .iter()
            .flat_map(|choice| choosing(None, choice))
        {
            assert_eq!(
                search(&scenario).verdict(property),
                Some(Verdict::Holds),
                "{id}"
            );
        }
    }
}

//! How the gate tells a change.

use std::num::NonZeroUsize;

use pcep_checker::load::Overrides;
use pcep_checker::run::{Run, Verdict};
use pcep_checker::scenario::Scenario;
use pcep_io::Source;
use pcep_review::gate::{Baseline, Gate, GateReport, Part};
use pcep_search::Options;

fn gate(
    scenario: &str,
    overrides: Overrides,
    threads: usize,
    old: Option<&Baseline>,
) -> GateReport {
    let options = || Options {
        threads: NonZeroUsize::new(threads).unwrap(),
        ..Options::default()
    };
    let gate = Gate {
        scenarios: vec![Scenario::builtin(scenario).unwrap()],
        overrides,
        parts: &[Part::Behaviour],
        fail_fast: false,
        search: &|scenario| Run::new(scenario, &options()),
        options: &options,
    };
    gate.run(old).unwrap()
}

fn record(scenario: &str) -> Baseline {
    gate(scenario, Overrides::default(), 1, None).recorded
}

#[test]
fn a_baseline_survives_its_file_and_is_the_same_on_any_thread_count() {
    let recorded = record("delegation");
    let read = Baseline::parse(Source::new("baseline", &recorded.text().unwrap())).unwrap();
    assert!(read == recorded);
    let again = gate("delegation", Overrides::default(), 3, Some(&read));
    assert!(again.passes() && again.recorded == recorded);
}

#[test]
fn a_change_of_procedure_is_told_by_role_input_messages_rule_and_trace() {
    let literal = Overrides {
        readings: vec!["delete-all-reply=silent".parse().unwrap()],
        ..Overrides::default()
    };
    let report = gate(
        "initiated-lifecycle",
        literal,
        1,
        Some(&record("initiated-lifecycle")),
    );
    assert!(report.is_sound() && !report.passes());
    let json = report.json(false);
    let mut changes = json["changes"].as_array().unwrap().iter();
    let change = changes
        .find(|it| it["before"].to_string().contains("19/3"))
        .unwrap();
    assert_eq!(change["trigger"], "PCC on PCInitiate");
    let has = |key: &str, words: &str| change[key].to_string().contains(words);
    assert!(has("input", "delete all"), "{change}");
    assert!(!has("after", "PCErr"), "{change}");
    assert_ne!(change["before"]["rules"], change["after"]["rules"]);
    assert!(has("trace", "delete all"), "{change}");
    assert!(report.junit(false).unwrap().contains("<failure"));
}

#[test]
fn a_change_of_encoding_alone_is_told_by_its_fields() {
    let moved = Overrides {
        codepoints: vec![("path-segment-tlv".to_owned(), 80)],
        ..Overrides::default()
    };
    let report = gate(
        "segment-ingress",
        moved,
        1,
        Some(&record("segment-ingress")),
    );
    let text = report.styled_text(1);
    assert!(text.contains("+ PATH-SEGMENT"), "{text}");
}

#[test]
fn a_lost_rule_answer_or_witness_fails() {
    let mut old = record("delegation");
    let record = old.scenarios.get_mut("delegation").unwrap();
    let mut answer = record.surveyed.first().unwrap().clone();
    answer.effect = "does wonders | under INIT-0-0".to_owned();
    record.surveyed.insert(answer);
    record.witnesses.insert("all-deleted".to_owned());
    let report = gate("delegation", Overrides::default(), 1, Some(&old));
    let text = report.styled_text(1);
    assert!(!report.passes());
    for words in [
        "does wonders",
        "INIT-0-0 is no longer applied",
        "witness all-deleted",
    ] {
        assert!(text.contains(words), "{text}");
    }
}

#[test]
fn a_property_that_was_not_exercised_is_named_in_the_summary_and_in_junit() {
    let text = "extends = 'segment-rollback'\nwitnesses = []\nbounds.operations = 1";
    let search = |scenario: &Scenario| {
        let mut run = Run::new(scenario, &Options::default());
        let judged = run.properties.iter_mut().find(|it| it.name == "within-msd");
        let judged = judged.unwrap();
        (judged.verdict, judged.exercised) = (Verdict::NotExercised, false);
        run
    };
    let gate = Gate {
        scenarios: vec![Scenario::parse("small.toml", text).unwrap()],
        overrides: Overrides::default(),
        parts: &[Part::Properties],
        fail_fast: false,
        search: &search,
        options: &Options::default,
    };
    let report = gate.run(None).unwrap();
    let (text, junit) = (report.styled_text(0), report.junit(false).unwrap());
    assert!(
        text.split_once("not exercised")
            .unwrap()
            .1
            .contains("within-msd")
    );
    assert!(
        junit.contains(r#"name="within-msd" value="not exercised""#),
        "{junit}"
    );
    assert!(junit.contains(r#"name="settles" value="holds""#), "{junit}");
}

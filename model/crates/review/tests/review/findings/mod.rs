//! The ambiguity register: every counterexample, `explain`, and the page that is made from them.

mod mail;
pub(crate) mod page;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use pcep_checker::run::Run;
use pcep_checker::scenario::Scenario;
use pcep_checker::trace::{Replay, Script, Trace};
use pcep_io::Source;
use pcep_proto::spec::reading::Ambiguity;
use pcep_review::ambiguity::{Class, Finding, RegisterEntry};
use pcep_search::Options;

/// Searched once for all tests.
pub static FINDINGS: LazyLock<Vec<Finding>> = LazyLock::new(|| {
    let findings = RegisterEntry::all().map(|entry| Finding::new(entry, &search));
    findings.collect()
});

fn search(scenario: &Scenario) -> Run {
    Run::new(scenario, &Options::default())
}

fn finding(id: &str) -> &'static Finding {
    FINDINGS.iter().find(|it| it.entry.id == id).unwrap()
}

fn switches() -> impl Iterator<Item = &'static Finding> {
    FINDINGS.iter().filter(|it| !it.trials.is_empty())
}

fn script(trace: &Trace) -> Script {
    let json = serde_json::to_string(trace).unwrap();
    Script::read(&Source::new("trace.json", &json)).unwrap()
}

#[test]
fn every_ambiguity_has_one_entry_and_every_switch_has_scenarios() {
    let mut entries = Vec::from_iter(RegisterEntry::all().map(|entry| entry.id.as_str()));
    let mut ambiguities = Vec::from_iter(Ambiguity::all().map(Ambiguity::id));
    entries.sort_unstable();
    ambiguities.sort_unstable();
    assert_eq!(entries, ambiguities);
    for entry in RegisterEntry::all() {
        let is_note = entry.ambiguity().choices().is_empty();
        assert_eq!(entry.deciders.is_empty(), is_note, "{}", entry.id);
        // It claims no fault, and has choices only because a release had them.
        let is_retired = entry.id == "pcecc-restart";
        assert!(
            is_note || is_retired || !entry.scenarios.is_empty(),
            "{}",
            entry.id
        );
    }
}

#[test]
fn every_pinned_reading_names_its_choice_and_has_a_reason() {
    for finding in FINDINGS.iter() {
        let (entry, needs) = (finding.entry, finding.needs());
        assert!(
            needs.iter().all(|it| it.choice != "literal"),
            "{}",
            entry.id
        );
        let pinned = BTreeSet::from_iter(needs.iter().map(|it| &it.id));
        assert_eq!(pinned, entry.pins.keys().collect(), "{}", entry.id);
    }
}

#[test]
fn every_search_finishes_and_the_recommended_choice_holds() {
    for finding in switches() {
        let id = finding.entry.id.as_str();
        assert!(finding.is_complete(), "{id}");
        let mut trials = finding.trials.iter();
        let outcome = &trials
            .find(|it| it.choice.is_recommended())
            .unwrap()
            .outcome;
        let stories = String::from_iter(outcome.traces().map(Trace::text));
        assert!(outcome.holds(), "{id} {outcome}\n{stories}");
    }
}

#[test]
fn every_counterexample_replays_and_the_recommended_choice_mends_it() {
    assert!(switches().count() >= 20);
    for finding in switches() {
        let id = finding.entry.id.as_str();
        for trace in finding.outcomes().flat_map(|outcome| outcome.traces()) {
            let mut script = script(trace);
            assert!(Replay::new(&script).trace.violates, "{}", trace.title());
            script.scenario.choose(None, id, "recommended");
            assert!(!Replay::new(&script).trace.violates, "{}", trace.title());
        }
    }
}

/// The first seven were found in a separate, abstract model.
#[test]
fn each_choice_breaks_what_it_is_known_to_and_its_standing_gives_the_class() {
    use Class::{Defect, InteropHazard, Pitfall};
    for (reading, property, class) in [
        (
            "rollback-without-previous=keep",
            "segment-no-leak",
            InteropHazard,
        ),
        (
            "delete-during-allocation=forget",
            "segment-no-leak",
            Pitfall,
        ),
        ("crossing-report=withdrawal", "segment-agreement", Pitfall),
        ("modify-frees-early=in-place", "segment-attribution", Defect),
        ("rollback-refused=stop", "segment-agreement", InteropHazard),
        (
            "egress-state-timeout=accept-loss",
            "segment-agreement",
            InteropHazard,
        ),
        (
            "egress-refusal-unreported=silent",
            "segment-request-answered",
            InteropHazard,
        ),
        ("modify-frees-early=in-place", "segment-bound", Defect),
        (
            "modify-frees-early=hold-old-value",
            "segment-no-leak",
            Defect,
        ),
        (
            "withdrawal-by-update=egress-first",
            "segment-bound",
            InteropHazard,
        ),
        (
            "egress-state-timeout=rebind-in-turn",
            "segment-attribution",
            InteropHazard,
        ),
        (
            "other-ingress-errors=delete-on-pcerr",
            "segment-bound",
            InteropHazard,
        ),
    ] {
        let (id, name) = reading.split_once('=').unwrap();
        let mut trials = finding(id).trials.iter();
        let trial = trials.find(|it| it.choice.name() == name).unwrap();
        assert!(trial.outcome.violated().contains(&property), "{reading}");
        assert_eq!(finding(id).class(), class, "{id}");
    }
}

#[test]
fn a_rollback_by_an_update_without_the_tlv_leaks_nothing() {
    let mut trials = finding("rollback-without-previous").trials.iter();
    let trial = trials.find(|it| it.choice.name() == "empty-update");
    assert!(trial.unwrap().outcome.holds());
}

/// Where both hold, the verdicts would not show a choice that the speakers ignore.
#[test]
fn a_choice_that_holds_still_changes_what_the_speakers_do() {
    for id in [
        "rollback-without-previous",
        "withdrawal-by-update",
        "refusal-looks-like-withdrawal",
    ] {
        let runs = finding(id).trials.iter().map(|it| &it.outcome.runs[0]);
        let searches = BTreeSet::from_iter(runs.map(|it| (it.states, it.transitions, &it.rules)));
        assert_eq!(searches.len(), finding(id).trials.len(), "{id}");
    }
}

#[test]
fn a_finding_is_editorial_only_after_a_search_and_a_contradiction_needs_none() {
    assert_eq!(
        finding("refusal-looks-like-withdrawal").class(),
        Class::Editorial
    );
    assert_eq!(finding("delete-error-order").class(), Class::NotSearched);
    assert_eq!(finding("first-request-message").class(), Class::Defect);
    // It has no choices, and the speakers fail as they are.
    assert_eq!(finding("shared-egress").class(), Class::InteropHazard);
    assert!(FINDINGS.iter().all(|it| it.class() != Class::Undecided));
}

#[test]
fn the_matrix_leaves_out_no_node_whose_choice_matters() {
    for finding in switches() {
        let id = finding.entry.id.as_str();
        for trial in finding
            .trials
            .iter()
            .filter(|it| !it.choice.is_recommended())
        {
            let mut violated = BTreeSet::new();
            for mut scenario in finding.scenarios.iter().cloned() {
                for node in &finding.entry.deciders {
                    assert!(scenario.nodes.contains_key(node), "{id} has no {node}");
                    scenario.choose(Some(node), id, trial.choice.name());
                }
                violated.extend(search(&scenario).traces().map(|it| it.property.clone()));
            }
            let shared = trial.outcome.violated().into_iter().map(String::from);
            assert_eq!(violated, shared.collect(), "{:?}", trial.choice);
        }
    }
}

#[test]
fn choices_that_hold_apart_and_fail_together_are_an_interop_hazard() {
    let finding = finding("name-on-delete");
    assert!(finding.trials.iter().all(|trial| trial.outcome.holds()));
    assert_eq!(finding.class(), Class::InteropHazard);
}

#[test]
fn the_class_follows_the_searches() {
    let entry = RegisterEntry::by_id("rollback-without-previous").unwrap();
    let mut scenarios = entry.scenarios.clone();
    scenarios[0].bounds.faults = 0;
    scenarios[0].witnesses.clear();
    let harmless = Finding::within(entry, scenarios, &search);
    assert_eq!(harmless.class(), Class::Editorial);
}

#[test]
fn every_finding_is_ascii_within_72_columns() {
    for finding in FINDINGS.iter() {
        for line in finding.text(None).lines() {
            let fits = line.is_ascii() && line.len() <= 72 && line == line.trim_end();
            assert!(fits, "{}: {line:?}", finding.entry.id);
        }
    }
}

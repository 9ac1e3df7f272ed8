//! Every rule of the catalogue has evidence, and the evidence exists.

use std::collections::BTreeSet;
use std::process::Command;

use pcep_model::evidence::tested::TESTED;

#[test]
fn every_rule_has_evidence_and_half_of_those_that_apply_are_checked() {
    let rules = crate::desk().run("list rules --json").json(0);
    let with = |status: &str| -> Vec<&str> {
        let rules = rules.as_array().unwrap().iter();
        rules
            .filter(|rule| rule["status"] == status)
            .map(|rule| rule["id"].as_str().unwrap())
            .collect()
    };
    assert_eq!(with("untested"), [""; 0], "these rules have no evidence");
    let (checked, tested) = (with("checked").len(), with("tested").len());
    assert!(
        checked >= tested,
        "only {checked} of {} rules are checked",
        checked + tested
    );
}

#[test]
fn every_test_that_is_given_as_evidence_exists_and_is_not_ignored() {
    let list = |extra: &[&str]| -> BTreeSet<String> {
        let suite = std::env::current_exe().unwrap();
        let output = Command::new(suite)
            .arg("--list")
            .args(extra)
            .output()
            .unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        text.lines()
            .filter_map(|line| line.strip_suffix(": test"))
            .map(str::to_owned)
            .collect()
    };
    let tests = &list(&[]) - &list(&["--ignored"]);
    let missing = Vec::from_iter(TESTED.iter().filter(|(test, _)| !tests.contains(*test)));
    assert!(missing.is_empty(), "{missing:#?}");
}

//! Every rule of the catalogue has evidence, and the evidence exists.

use pcep_review::evidence::tested::TESTED;

#[test]
fn every_rule_has_evidence_and_half_of_those_that_apply_are_checked() {
    let rules = crate::workdir().run("list rules --json").json(0);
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

/// The folders of the test binaries whose tests may be evidence.
const BINARIES: [&str; 3] = [
    "../impl/tests/proto",
    "../impl/crates/audit/tests/audit",
    "suite",
];

#[test]
fn every_test_that_is_given_as_evidence_exists_and_is_not_ignored() {
    let runs = |test: &str| {
        let (module, name) = test.rsplit_once("::").unwrap();
        let file = |binary| format!("{binary}/{}.rs", module.replace("::", "/"));
        let mut sources = (BINARIES.iter()).flat_map(|it| std::fs::read_to_string(file(it)));
        sources.any(|source| {
            let mut items = source.split("\n\n");
            let item = items.find(|item| item.contains(&format!("fn {name}(")));
            item.is_some_and(|item| item.contains("#[test]") && !item.contains("#[ignore"))
        })
    };
    let missing = Vec::from_iter(TESTED.iter().filter(|(test, _)| !runs(test)));
    assert!(missing.is_empty(), "{missing:#?}");
}

//! `pcep_model::check`, as another crate's test calls it.

#[test]
fn another_crates_test_gets_the_verdict_and_the_story() {
    let dir = crate::workdir();
    let check = |rest: &str| {
        let lab = format!("extends = 'segment-rollback'\nbounds.operations = 1\n{rest}");
        dir.write("lab.toml", lab);
        pcep_model::check(dir.path("lab.toml"))
    };
    assert!(check("witnesses = []").unwrap().holds());

    let report = check("readings.rollback-without-previous = 'literal'").unwrap();
    assert!(!report.holds() && report.violated().any(|it| it == "segment-no-leak"));
    assert!(report.to_string().contains("\nsegment-no-leak is violated"));

    let error = check("bounds.lsps = 0").unwrap_err().to_string();
    assert!(error.contains("lab.toml:3:"), "{error}");
}

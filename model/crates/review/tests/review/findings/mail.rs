//! What the author of a draft needs in order to follow `explain` with nothing else at hand.

use pcep_checker::property::PROPERTIES;

use super::{FINDINGS, finding};

/// The mail with its line breaks taken out.
fn flowed(id: &str) -> String {
    Vec::from_iter(finding(id).text(None).split_whitespace()).join(" ")
}

fn chart(id: &str) -> String {
    let text = finding(id).text(None);
    let mut blocks = text.split("\n\n");
    blocks.find(|it| it.contains("  |\n")).unwrap().to_owned()
}

#[test]
fn each_violated_property_is_defined_and_each_pinned_reading_has_its_reason() {
    for finding in FINDINGS.iter() {
        let (entry, text) = (finding.entry, flowed(&finding.entry.id));
        for name in finding.outcomes().flat_map(|outcome| outcome.violated()) {
            let property = PROPERTIES.iter().find(|it| it.name == name).unwrap();
            assert!(text.contains(property.about), "{}: {name}", entry.id);
        }
        for reading in finding.needs() {
            let reason = entry.pins[&reading.id].replace('§', "section ");
            assert!(text.contains(&reason), "{}: {reading}", entry.id);
        }
    }
}

#[test]
fn a_term_is_defined_only_where_it_is_used() {
    assert!(flowed("egress-state-timeout").contains("entry: What the egress keeps"));
    assert!(flowed("egress-state-timeout").contains("quiet: Every session"));
    assert!(!flowed("name-on-delete").contains("entry:"));
}

#[test]
fn arrows_show_the_field_at_issue_whether_it_is_there_or_not() {
    for (id, words) in [
        ("migration-refused", ["pst=SR", "pst=absent"]),
        ("crossing-report", ["segment=1000", "segment=absent"]),
        ("name-on-delete", ["name=absent", "10/8"]),
        ("egress-role", ["end-points=absent", "ero="]),
    ] {
        let chart = chart(id);
        assert!(words.iter().all(|it| chart.contains(it)), "{chart}");
    }
    // A PCReq cannot have an ERO, so it lacks none.
    assert!(!chart("pcreq-hides-segment").contains("ero=absent"));
}

#[test]
fn a_finding_about_a_capability_shows_the_opens_that_came_before_its_chart() {
    let text = flowed("initiate-without-update");
    assert!(text.contains("stateful I "), "{text}");
    assert!(!flowed("crossing-report").contains("Open "));
}

#[test]
fn a_chart_draws_an_idle_ingress_and_the_synchronisation_that_reveals_a_loss() {
    let chart = chart("egress-state-timeout");
    let nodes = Vec::from_iter(chart.lines().next().unwrap().split_whitespace());
    assert_eq!(nodes, ["ingress", "pce", "egress"]);
    for words in ["not up yet at egress", "PCRpt end of sync"] {
        assert!(chart.contains(words), "{chart}");
    }
    assert!(flowed("egress-state-timeout").contains("uses Path Segment 1000"));
}

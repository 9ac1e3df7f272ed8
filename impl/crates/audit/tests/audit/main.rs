//! The audit.

mod answers;
mod catalogue;
mod corpus;
mod cross_session;
mod delays;
mod extensions;
mod liveness;
mod long;
mod outcome;
mod parts;
mod paths;
mod reasons;
mod refusals;
mod requests;
mod segments;
mod sessions;

use pcep_audit::Severity::Note;
use pcep_audit::{Finding, Options, Role};
use pcep_proto::spec::rule::Document;
use pcep_testkit::packets::{self, Form, Packet};
use pcep_testkit::script::Script;

use self::outcome::*;

/// The conversation has exactly these errors and warnings, and at least these notes, however it is
/// delivered. No part of it accuses a side that the whole does not.
#[track_caller]
fn expect(expected: &[Verdict], write: impl FnOnce(&mut Script) -> &mut Script) -> Vec<Finding> {
    let packets = packets_of(write);
    let whole = audit(&packets);
    let mut expected = expected.to_vec();
    expected.sort();
    let wanted = |finding: &&Finding| {
        finding.severity != Note || expected.contains(&(Note, finding.sender, finding.rule))
    };
    let texts: Vec<_> = whole.findings.iter().map(|finding| &finding.text).collect();
    assert_eq!(
        verdicts(whole.findings.iter().filter(wanted)),
        expected,
        "{texts:#?}"
    );

    let accused = verdicts(whole.accusations());
    for (name, packets) in packets::deliveries(&packets) {
        // Paths name their egress by its IPv4 address.
        if name != "IPv6"
            || !accused
                .iter()
                .any(|(.., rule)| rule.document() == Document::Seg)
        {
            assert_eq!(verdicts(audit(&packets).accusations()), accused, "{name}");
        }
    }
    for (name, part) in packets::parts(&packets) {
        for finding in audit(&part).accusations() {
            let blamed = accused.iter().any(|(_, role, _)| *role == finding.sender);
            assert!(blamed, "{name}: {finding:#?}");
        }
    }
    whole.findings
}

/// Like `expect`, for a conversation that only its ports, or only the whole of it, can explain.
#[track_caller]
fn expect_as_written(expected: &[Verdict], write: impl FnOnce(&mut Script) -> &mut Script) {
    expect_of(expected, &packets_of(write));
}

/// The packets draw exactly these errors and warnings, and at least these notes.
#[track_caller]
fn expect_of(expected: &[Verdict], packets: &[Packet]) {
    let findings = audit(packets).findings;
    let mut found = verdicts(&findings);
    found.retain(|verdict| verdict.0 != Note || expected.contains(verdict));
    assert_eq!(found, expected, "{findings:#?}");
}

/// The packets of a conversation.
fn packets_of(write: impl FnOnce(&mut Script) -> &mut Script) -> Vec<Packet> {
    let mut script = Script::default();
    write(&mut script);
    packets::packets(&script.pcap())
}

/// The conversation draws not even a note.
#[track_caller]
fn expect_silence(write: impl FnOnce(&mut Script) -> &mut Script) {
    assert_eq!(expect(&[], write), []);
}

#[track_caller]
fn expect_nothing(write: impl FnOnce(&mut Script) -> &mut Script) {
    expect(&[], write);
}

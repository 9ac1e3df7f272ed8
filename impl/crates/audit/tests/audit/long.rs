//! A capture of many batches, whose messages either of the audit's two threads may read.

use std::time::Duration;

use pcep_audit::{Finding, Options, SessionSummary, Sink};
use pcep_proto::spec::rule::{self, Rule};
use pcep_testkit::script::*;

const MESSAGES: u32 = 12_000;

/// Stalls at the first finding, so that the reader gets ahead and takes over the decoding.
#[derive(Default)]
struct Slow(Vec<(u64, Rule)>);

impl Sink for Slow {
    fn finding(&mut self, finding: Finding) {
        if self.0.is_empty() {
            std::thread::sleep(Duration::from_millis(100));
        }
        self.0.push((finding.frame, finding.rule));
    }

    fn session(&mut self, _: SessionSummary) {}
}

#[test]
fn each_finding_of_a_long_capture_stays_with_its_message() {
    let (mut script, mut expected) = (Script::default(), Vec::new());
    script.synchronise();
    for number in 0..MESSAGES {
        let (flagged, reports, resynchronises) = (number % 5 == 0, 1 + number % 3, number % 7 == 0);
        let object = lsp(1, if resynchronises { S } else { 0 }, &[]);
        let object = if flagged { processed(object) } else { object };
        let report = [srp(0), object, ero(2)].concat();
        script.pcc(message(PCRPT, &vec![report; reports as usize]));
        expected.extend(flagged.then_some((number, rule::STATEFUL_HEADER_FLAGS)));
        expected.extend(
            (0..reports)
                .filter(|_| resynchronises)
                .map(|_| (number, rule::SYNC_FLAG)),
        );
    }
    let mut found = Slow::default();
    pcep_audit::audit(&script.pcap()[..], &Options::default(), &mut found).unwrap();
    let first = found.0[0].0;
    let numbered = found
        .0
        .iter()
        .map(|(frame, rule)| ((frame - first) as u32, *rule));
    assert_eq!(Vec::from_iter(numbered), expected);
}

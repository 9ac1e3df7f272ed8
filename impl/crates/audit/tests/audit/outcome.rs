//! What an audit reports, in a form that tests compare.

use pcep_audit::Severity::{self, Error, Note, Warning};
use pcep_audit::{Finding, Options, Role, SessionSummary, Sink};
use pcep_proto::spec::rule::Rule;
use pcep_testkit::packets::{Form, Packet};

/// All that an audit reports.
#[derive(Default)]
pub struct Outcome {
    pub findings: Vec<Finding>,
    pub sessions: Vec<SessionSummary>,
}

impl Sink for Outcome {
    fn finding(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    fn session(&mut self, session: SessionSummary) {
        self.sessions.push(session);
    }
}

impl Outcome {
    pub fn of(capture: &[u8], options: &Options) -> Self {
        let mut outcome = Self::default();
        pcep_audit::audit(capture, options, &mut outcome).expect("a capture");
        outcome
    }

    /// The errors and warnings.
    pub fn accusations(&self) -> impl Iterator<Item = &Finding> {
        (self.findings.iter()).filter(|finding| finding.severity != Note)
    }
}

pub type Verdict = (Severity, Role, Rule);

pub fn verdicts<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Vec<Verdict> {
    let mut verdicts: Vec<_> = (findings.into_iter())
        .map(|finding| (finding.severity, finding.sender, finding.rule))
        .collect();
    verdicts.sort();
    verdicts
}

pub fn audit(packets: &[Packet]) -> Outcome {
    Outcome::of(&Form::default().write(packets), &Options::default())
}

pub const fn pcc_error(rule: Rule) -> Verdict {
    (Error, Role::Pcc, rule)
}

pub const fn pce_error(rule: Rule) -> Verdict {
    (Error, Role::Pce, rule)
}

pub const fn pcc_warning(rule: Rule) -> Verdict {
    (Warning, Role::Pcc, rule)
}

pub const fn pce_warning(rule: Rule) -> Verdict {
    (Warning, Role::Pce, rule)
}

pub const fn pcc_note(rule: Rule) -> Verdict {
    (Note, Role::Pcc, rule)
}

pub const fn pce_note(rule: Rule) -> Verdict {
    (Note, Role::Pce, rule)
}

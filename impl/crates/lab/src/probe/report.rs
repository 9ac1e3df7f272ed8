//! The results: as text, as JSON and as JUnit XML.

use std::time::Duration;

use pcep_io::Error;
use pcep_io::output::{BAD, GOOD, STRONG, UNSURE};
use pcep_io::text::{clip, escape};
use pcep_proto::spec::rule::Rule;
use pcep_proto::wire::Dialect;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use serde::Serialize;

use super::case::{Case, Evidence, Step, Stop};

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Pass,
    Fail,
    Skipped,
}

#[derive(Serialize)]
pub struct Outcome {
    name: &'static str,
    rule: &'static str,
    document: String,
    section: &'static str,
    verdict: Verdict,
    /// What the probe does, and why it failed or was skipped.
    text: String,
    sent: Vec<String>,
    due: String,
    seen: Vec<String>,
    /// The pass shows only that the peer did not complain.
    silence: bool,
    /// The errors that the audit found in its exchange.
    findings: Vec<String>,
    #[serde(skip)]
    about: &'static str,
    #[serde(skip)]
    time: Duration,
}

#[derive(Serialize)]
pub struct RunReport {
    #[serde(skip)]
    pub role: &'static str,
    /// The rules under which the audit has failed many cases, and how many.
    #[serde(skip)]
    pub repeated: Vec<(Rule, usize)>,
    pub peer: Option<String>,
    pub complete: bool,
    /// Why the run ended early, if it did.
    pub ended: Option<String>,
    /// The last case that the peer was sent anything in, if it has not come back since.
    pub died_after: Option<&'static str>,
    pub changed_timers: Option<String>,
    pub left_behind: Vec<String>,
    pub cases: Vec<Outcome>,
}

impl Outcome {
    pub(super) fn new<T>(
        case: &Case<T>,
        dialect: Dialect,
        ran: Option<(Step, Evidence, Duration)>,
    ) -> Self {
        let (rule, about) = (case.rule, case.about);
        let (document, section) = rule.place_in(dialect);
        let silence = matches!(&ran, Some((Ok(()), evidence, _)) if evidence.is_silence);
        let (verdict, text) = match ran.as_ref().map(|(result, ..)| result) {
            None => (Verdict::Skipped, about.to_owned()),
            Some(Ok(())) if silence => (
                Verdict::Pass,
                format!("{about} Passed on silence: nothing shows that the peer took it in."),
            ),
            Some(Ok(())) => (Verdict::Pass, about.to_owned()),
            Some(Err(Stop::Fail(why))) => (Verdict::Fail, format!("{about} Failed: {why}.")),
            Some(Err(Stop::Skip(why) | Stop::Lost(why))) => {
                (Verdict::Skipped, format!("{about} Skipped: {why}."))
            }
        };
        let (
            Evidence {
                sent, due, seen, ..
            },
            time,
        ) = ran.map(|(_, all, time)| (all, time)).unwrap_or_default();
        Self {
            name: case.name,
            rule: rule.id(),
            document: document.to_string(),
            section,
            verdict,
            text,
            sent,
            due,
            seen,
            silence,
            findings: Vec::new(),
            about,
            time,
        }
    }

    /// Fails the case if the audit has found anything.
    pub(super) fn with_findings(mut self, findings: Vec<String>) -> Self {
        if let Some(first) = findings.first().filter(|_| self.verdict != Verdict::Fail) {
            self.text = format!("{} Failed: the audit finds in {first}.", self.about);
            (self.verdict, self.silence) = (Verdict::Fail, false);
        }
        Self { findings, ..self }
    }

    /// One line for a list of cases.
    pub fn listed(&self) -> String {
        format!("{:30} {:18} {}\n", self.name, self.rule, self.text)
    }

    pub fn render(&self) -> String {
        let (style, word) = match self.verdict {
            Verdict::Pass => (GOOD, "pass"),
            Verdict::Fail => (BAD, "FAIL"),
            Verdict::Skipped => (UNSURE, "skip"),
        };
        let Self {
            name,
            rule,
            document,
            section,
            ..
        } = self;
        let details = self.details();
        let details = String::from_iter(details.iter().map(|line| format!("      {line}\n")));
        format!(
            "{style}{word}{style:#}  {STRONG}{name}{STRONG:#}  {rule} ({document} §{section})\n{details}"
        )
    }

    fn details(&self) -> Vec<String> {
        let mut lines = vec![self.text.clone()];
        if !self.due.is_empty() {
            let seen = match self.seen.is_empty() {
                true => &["nothing".to_owned()][..],
                false => &self.seen,
            };
            lines.extend(self.sent.iter().map(|line| format!("sent  {line}")));
            lines.push(format!("due   {}", self.due));
            lines.extend(seen.iter().map(|line| format!("seen  {line}")));
        }
        let others = self
            .findings
            .iter()
            .filter(|line| !self.text.contains(*line));
        lines.extend(others.map(|line| format!("audit {line}")));
        (lines.iter().map(|line| escape(&clip(line, 400)).into())).collect()
    }
}

impl RunReport {
    pub fn count(&self, verdict: Verdict) -> usize {
        let cases = self.cases.iter();
        cases.filter(|case| case.verdict == verdict).count()
    }

    pub fn summary(&self) -> String {
        let mut text = "\n".to_owned();
        if let Some(why) = &self.ended {
            text += &format!("{UNSURE}The run ended early{UNSURE:#}: {why}.\n");
        }
        for (rule, cases) in &self.repeated {
            text += &format!(
                "{cases} cases show a breach of {rule}; `--ignore {rule}` sets it aside.\n"
            );
        }
        if let Some(case) = self.died_after {
            text += &format!("{BAD}The {} died{BAD:#} after case {case}.\n", self.role);
        }
        if let Some(timers) = &self.changed_timers {
            text += &format!("{BAD}Timers not restored{BAD:#}: {timers}.\n");
        }
        for name in &self.left_behind {
            text += &format!("{BAD}Left behind{BAD:#}: the probe could not delete \"{name}\".\n");
        }
        let [passed, failed, skipped] =
            [Verdict::Pass, Verdict::Fail, Verdict::Skipped].map(|verdict| self.count(verdict));
        let silent = match self.cases.iter().filter(|case| case.silence).count() {
            0 => String::new(),
            count => format!(" ({count} on silence)"),
        };
        text + &format!("{passed} passed{silent}, {failed} failed, {skipped} skipped\n")
    }

    pub fn junit(&self) -> Result<String, Error> {
        let name = format!("probe {}", self.role.to_lowercase());
        let mut suite = TestSuite::new(&name);
        for outcome in &self.cases {
            let mut status = match outcome.verdict {
                Verdict::Pass => TestCaseStatus::success(),
                Verdict::Fail => TestCaseStatus::non_success(NonSuccessKind::Failure),
                Verdict::Skipped => TestCaseStatus::skipped(),
            };
            status.set_message(&outcome.text).set_type(outcome.rule);
            let mut case = TestCase::new(outcome.name, status);
            case.set_classname(&name).set_time(outcome.time);
            case.set_system_out(outcome.details().join("\n"));
            suite.add_test_case(case);
        }
        let mut report = quick_junit::Report::new("pcepcheck");
        report.add_test_suite(suite);
        report.to_string().map_err(Error::new)
    }
}

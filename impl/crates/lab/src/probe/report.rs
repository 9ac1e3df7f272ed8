//! The results: as text, as JSON and as JUnit XML.

use std::time::Duration;

use pcep_io::Error;
use pcep_io::output::{BAD, GOOD, STRONG, UNSURE};
use pcep_io::text::{clip, escape};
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
    #[serde(skip)]
    time: Duration,
}

#[derive(Serialize)]
pub struct RunReport {
    #[serde(skip)]
    pub role: &'static str,
    pub peer: Option<String>,
    pub complete: bool,
    /// Why the run ended early, if it did.
    pub ended: Option<String>,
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
        let (verdict, text) = match ran.as_ref().map(|(result, ..)| result) {
            None => (Verdict::Skipped, about.to_owned()),
            Some(Ok(())) => (Verdict::Pass, about.to_owned()),
            Some(Err(Stop::Fail(why))) => (Verdict::Fail, format!("{about} Failed: {why}.")),
            Some(Err(Stop::Skip(why) | Stop::Lost(why))) => {
                (Verdict::Skipped, format!("{about} Skipped: {why}."))
            }
        };
        let (Evidence { sent, due, seen }, time) =
            ran.map(|(_, all, time)| (all, time)).unwrap_or_default();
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
            time,
        }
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
        for name in &self.left_behind {
            text += &format!("{BAD}Left behind{BAD:#}: the probe could not delete \"{name}\".\n");
        }
        let [passed, failed, skipped] =
            [Verdict::Pass, Verdict::Fail, Verdict::Skipped].map(|verdict| self.count(verdict));
        text + &format!("{passed} passed, {failed} failed, {skipped} skipped\n")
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

//! What the gate found, and its forms for machines.

use pcep_checker::run::{Detail, Run, Standing};
use pcep_io::Error;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use serde_json::{Value, json};

use super::{Baseline, Change};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Part {
    /// What the speakers send, and the rules that they apply
    Behaviour,
    /// The known counterexamples of the findings
    Counterexamples,
    /// The properties and witnesses of every built-in scenario
    Properties,
}

impl Part {
    pub const ALL: [Self; 3] = [Self::Behaviour, Self::Counterexamples, Self::Properties];

    pub fn name(self) -> &'static str {
        match self {
            Self::Behaviour => "behaviour",
            Self::Counterexamples => "counterexamples",
            Self::Properties => "properties",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct GateReport {
    /// The parts that were run.
    pub parts: Vec<Part>,
    /// What would be the new baseline, if all of them were.
    pub recorded: Baseline,
    pub changes: Vec<Change>,
    /// The other differences from the baseline, in words.
    pub drift: Vec<(Part, String)>,
    /// The searches that did not finish, but for those in `runs`.
    pub incomplete: Vec<(Part, String)>,
    pub runs: Vec<Run>,
}

impl GateReport {
    /// Nothing is violated, unreached or unfinished, whatever has changed.
    pub fn is_sound(&self) -> bool {
        self.incomplete.is_empty() && self.failed_runs().next().is_none()
    }

    pub fn passes(&self) -> bool {
        self.is_sound() && self.changes.is_empty() && self.drift.is_empty()
    }

    pub(super) fn failed_runs(&self) -> impl Iterator<Item = &Run> {
        self.runs
            .iter()
            .filter(|it| it.standing() != Standing::Holds)
    }

    pub(super) fn is_amiss(&self, part: Part) -> bool {
        let mut notes = self.drift.iter().chain(&self.incomplete);
        notes.any(|(of, _)| *of == part)
            || match part {
                Part::Behaviour => !self.changes.is_empty(),
                Part::Counterexamples => false,
                Part::Properties => self.failed_runs().next().is_some(),
            }
    }

    /// Scripts rely on these fields.
    pub fn json(&self, blessed: bool) -> Value {
        let notes = |notes: &[(Part, String)]| {
            Vec::from_iter(
                notes
                    .iter()
                    .map(|(part, text)| json!({"part": part.name(), "text": text})),
            )
        };
        json!({
            "passed": blessed || self.passes(),
            "blessed": blessed,
            "parts": Vec::from_iter(self.parts.iter().map(|part| part.name())),
            "changes": self.changes,
            "differences": notes(&self.drift),
            "incomplete": notes(&self.incomplete),
            "counterexamples": self.recorded.counterexamples,
            "runs": self.runs,
        })
    }

    /// One case for each of the first two parts, and one for each scenario searched, with its verdicts.
    pub fn junit(&self, blessed: bool) -> Result<String, Error> {
        let case = |name: &str, failure: Option<String>| {
            let mut status = TestCaseStatus::success();
            if let Some(styled) = failure {
                let text = anstream::adapter::strip_str(&styled).to_string();
                status = TestCaseStatus::non_success(NonSuccessKind::Failure);
                status.set_message(text.lines().next().unwrap_or_default());
                status.set_description(text);
            }
            let mut case = TestCase::new(name, status);
            case.set_classname("gate");
            case
        };
        let mut suite = TestSuite::new("gate");
        for &part in self.parts.iter().filter(|it| **it != Part::Properties) {
            let fails = !blessed && self.is_amiss(part);
            let text = || self.headline(part) + &self.particulars(part, usize::MAX);
            suite.add_test_case(case(part.name(), fails.then(text)));
        }
        for run in &self.runs {
            let fails = run.standing() != Standing::Holds;
            let text = || run.styled_text(0, Detail::Counts);
            let mut case = case(&run.scenario.name, fails.then(text));
            case.add_properties(run.properties.iter().map(|it| (it.name, it.verdict.word())));
            suite.add_test_case(case);
        }
        let mut report = quick_junit::Report::new("pcepcheck");
        report.add_test_suite(suite);
        report.to_string().map_err(Error::new)
    }
}

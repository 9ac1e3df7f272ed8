//! What shows that each rule is implemented.

pub mod tested;

use std::num::NonZeroUsize;

use pcep_checker::load::builtin;
use pcep_checker::run::Run;
use pcep_checker::scenario::Bounds;
use pcep_io::Error;
use pcep_proto::spec::rule::Rule;
use pcep_search::Options;

use self::tested::TESTED;

/// How far [`survey`] goes. A test shows that it finds every rule that the full searches do.
const SURVEY_BOUNDS: Bounds = Bounds {
    lsps: 2,
    segments: 2,
    operations: 3,
    faults: 1,
};
const SURVEY_STATES: u64 = 150_000;

/// The best that can be said for a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// A speaker applied it during a search.
    Checked,
    Tested,
    NotApplicable,
    Untested,
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Checked => "checked",
            Self::Tested => "tested",
            Self::NotApplicable => "not-applicable",
            Self::Untested => "untested",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Coverage {
    pub rule: Rule,
    pub status: Status,
    /// The scenarios that apply it, or the tests of it, or the reason why it does not apply.
    pub evidence: Vec<String>,
}

/// Searches the start of every built-in scenario, only to see which rules it applies.
pub fn survey() -> Result<Vec<Run>, Error> {
    let options = Options {
        // On one thread, a search that is cut short visits the same states every time.
        threads: NonZeroUsize::MIN,
        max_states: Some(SURVEY_STATES),
        ..Options::default()
    };
    let mut scenarios = builtin::all()?;
    for scenario in &mut scenarios {
        scenario.bounds = scenario.bounds.within(SURVEY_BOUNDS);
    }
    Ok(scenarios.iter().map(|it| Run::new(it, &options)).collect())
}

/// Every rule, by what these runs and the table of tests show of it.
pub fn coverage(runs: &[Run]) -> Vec<Coverage> {
    Rule::all().map(|rule| cover(rule, runs)).collect()
}

fn cover(rule: Rule, runs: &[Run]) -> Coverage {
    let scenarios = runs.iter().filter(|run| run.rules.contains(&rule));
    let scenarios = scenarios.map(|run| run.scenario.name.as_str());
    let tests = TESTED.iter().filter(|(_, shown)| shown.contains(&rule));
    let candidates: [(Status, Vec<&str>); 3] = [
        (Status::Checked, scenarios.collect()),
        (Status::Tested, tests.map(|(test, _)| *test).collect()),
        (Status::NotApplicable, Vec::from_iter(rule.not_applicable())),
    ];
    let best = candidates.into_iter().find(|(_, it)| !it.is_empty());
    let (status, evidence) = best.unwrap_or((Status::Untested, Vec::new()));
    Coverage {
        rule,
        status,
        evidence: evidence.into_iter().map(str::to_owned).collect(),
    }
}

//! Model checking from another crate's tests.

use std::fmt;
use std::path::Path;

use pcep_checker::run::{self, Detail, Run, Standing};
use pcep_checker::scenario::Scenario;
use pcep_search::Options;

/// Searches a built-in scenario or a scenario file, as `pcepcheck check` does with no flags.
///
/// ```no_run
/// let report = pcep_model::check("tests/my-lab.toml")?;
/// assert!(report.holds(), "{report}");
/// # Ok::<(), pcep_model::ScenarioError>(())
/// ```
pub fn check(scenario: impl AsRef<Path>) -> Result<Report, ScenarioError> {
    let scenario = Scenario::load(scenario.as_ref()).map_err(ScenarioError)?;
    Ok(Report(Run::new(&scenario, &Options::default())))
}

/// What [`check`] found. It displays as the verdicts and the counterexamples.
#[derive(Clone, Debug)]
pub struct Report(Run);

impl Report {
    /// Whether `pcepcheck check` would exit 0: the search began where the scenario says and was
    /// complete, no property is violated, every witness was reached, and every property that the
    /// scenario names was exercised.
    pub fn holds(&self) -> bool {
        self.0.standing() == Standing::Holds
    }

    /// The names of the properties that are violated.
    pub fn violated(&self) -> impl Iterator<Item = &str> {
        self.0.traces().map(|trace| trace.property.as_str())
    }

    /// The names of the properties to which no state or step gave anything to judge.
    pub fn not_exercised(&self) -> impl Iterator<Item = &str> {
        self.0.unexercised().map(|name| -> &str { name })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summary = run::summary(std::slice::from_ref(&self.0));
        let text = format!("{}\n{summary}", self.0.styled_text(0, Detail::Names));
        anstream::adapter::strip_str(&text).fmt(f)
    }
}

/// A scenario cannot be read, or is not valid. It displays as the cause and the line.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct ScenarioError(pcep_io::Error);

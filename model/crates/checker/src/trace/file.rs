//! Reading a trace file.

use pcep_io::{Error, Invalid, Source};
use serde::Deserialize;

use super::{FORMAT, Trace};
use crate::property::PROPERTIES;
use crate::scenario::Scenario;

const MOST_STEPS: usize = 10_000;

/// The part of a trace that says what to do. The rest is told afresh by a replay.
#[derive(Clone, Debug, Deserialize)]
pub struct Script {
    pub property: String,
    pub scenario: Scenario,
    #[serde(default)]
    pub(super) boot: bool,
    pub(super) steps: Vec<Line>,
}

#[derive(Clone, Debug, Deserialize)]
pub(super) struct Line {
    pub action: String,
}

impl Script {
    /// The largest trace file, in MiB.
    pub const MOST_MIB: u64 = 16;

    pub fn read(source: &Source) -> Result<Self, Error> {
        Self::read_with(source, &[])
    }

    /// Reads a trace that may also be of one of a user's `own` properties.
    pub fn read_with(source: &Source, own: &[&str]) -> Result<Self, Error> {
        // A newer format may have another shape, so its number is read first.
        let wrong = match source.json::<serde_json::Value>()?["format"].as_i64() {
            Some(FORMAT) => None,
            Some(other) => Some(Error::format(other, FORMAT)),
            None => Some(
                Error::new("this is not a trace: it has no `format` number")
                    .help("`pcepcheck check --traces DIR` writes trace files"),
            ),
        };
        if let Some(error) = wrong {
            return Err(source.locate_json(error.under("format")));
        }
        let mut script: Self = source.json()?;
        script.scenario.migrate_literal();
        script
            .validate(own)
            .map_err(|bad| source.locate_json(bad))?;
        Ok(script)
    }

    fn validate(&self, own: &[&str]) -> Result<(), Invalid> {
        let names = PROPERTIES.iter().map(|property| property.name);
        let names = names.chain(own.iter().copied());
        if !names.clone().any(|name| name == self.property) {
            return Err(Error::unknown("property", &self.property, names).under("property"));
        }
        if self.steps.len() > MOST_STEPS {
            let message = format!("a trace has at most {MOST_STEPS} steps");
            return Err(Error::new(message).under("steps"));
        }
        let scenario = self.scenario.validate();
        scenario.map_err(|bad| bad.under("scenario"))
    }
}

impl Trace {
    pub fn script(&self) -> Script {
        let actions = self.steps.iter().map(|step| step.action.clone());
        Script {
            property: self.property.clone(),
            scenario: self.scenario.clone(),
            boot: self.boot,
            steps: actions.map(|action| Line { action }).collect(),
        }
    }
}

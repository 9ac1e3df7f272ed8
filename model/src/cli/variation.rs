//! The flags that change a scenario.

use clap::Args;
use pcep_checker::load::{Overrides, Reading};
use pcep_checker::scenario::Scenario;
use pcep_io::Error;

use super::Globals;
use super::globals::assignment;

/// Which reading each node takes of each doubtful sentence.
#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None)]
pub struct ReadingFlags {
    /// Make a choice, for all nodes or for one; `literal` and `recommended` are always choices
    #[arg(long = "reading", value_name = "[NODE:]ID=CHOICE")]
    readings: Vec<Reading>,
    /// Make the literal choice wherever the text prescribes one
    #[arg(long)]
    literal: bool,
}

impl ReadingFlags {
    pub fn overrides(&self, globals: &Globals) -> Overrides {
        Overrides {
            literal: self.literal,
            readings: self.readings.clone(),
            dialect: globals.dialect,
            codepoints: globals.codepoints.clone(),
            ..Overrides::default()
        }
    }
}

/// Whether a file may start programs.
#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None)]
pub struct CommandFlag {
    /// Start the programs that the file gives nodes to, with your privileges
    #[arg(long)]
    allow_commands: bool,
}

impl CommandFlag {
    /// Every command that takes steps of a scenario from a file passes it through here.
    pub fn admit(&self, scenarios: &mut [Scenario]) -> Result<(), Error> {
        let admit =
            |it: &mut Scenario| it.admit_commands(self.allow_commands, "add --allow-commands");
        scenarios.iter_mut().try_for_each(admit)
    }
}

/// The readings, the bounds and the properties.
#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None)]
pub struct ScenarioFlags {
    #[command(flatten)]
    readings: ReadingFlags,
    /// Change a bound: lsps, segments, operations or faults, or in-flight with --unbounded
    #[arg(long = "bound", value_name = "NAME=N", value_parser = assignment)]
    bounds: Vec<(String, u32)>,
    /// Use each scenario's deeper bounds, which take far longer
    #[arg(long)]
    deep: bool,
    /// Check only these properties
    #[arg(long = "property", value_name = "NAME", value_delimiter = ',')]
    properties: Vec<String>,
    #[command(flatten)]
    pub commands: CommandFlag,
}

impl ScenarioFlags {
    /// Changes the scenarios as the flags say, and admits their programs.
    pub fn apply(&self, globals: &Globals, scenarios: &mut [Scenario]) -> Result<(), Error> {
        self.overrides(globals).apply(scenarios)?;
        self.commands.admit(scenarios)
    }

    pub fn overrides(&self, globals: &Globals) -> Overrides {
        Overrides {
            deep: self.deep,
            bounds: self.bounds.clone(),
            properties: self.properties.clone(),
            ..self.readings.overrides(globals)
        }
    }
}

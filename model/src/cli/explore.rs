//! `pcepcheck explore`: walk through a scenario's states in a browser.

use std::path::PathBuf;

use clap::Args;
use pcep_checker::scenario::Scenario;
use pcep_checker::system::World;
use pcep_io::text::escape;
use pcep_io::{Error, output};
use pcep_search::network::System;

use super::variation::ScenarioFlags;
use super::{Globals, Status};

#[derive(Args)]
pub struct Explore {
    /// A built-in scenario or a scenario file
    #[arg(value_name = "SCENARIO | FILE.toml")]
    scenario: PathBuf,
    /// The port on 127.0.0.1; 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 3000)]
    port: u16,
    #[command(flatten)]
    variation: ScenarioFlags,
}

impl Explore {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let mut scenarios = [Scenario::load(&self.scenario)?];
        self.variation.overrides(globals).apply(&mut scenarios)?;
        let [scenario] = scenarios;
        let system = System::new(World::new(&scenario));
        let Err(error) = pcep_search::explore(&system, self.port, |address| {
            let name = escape(&scenario.name);
            let line = format!("Exploring {name} at http://{address}/ until Ctrl-C\n");
            // The page is of use whether or not anybody reads this.
            output::print(&line).ok();
        });
        let error = Error::io("listen on", format!("127.0.0.1:{}", self.port), &error);
        Err(error.help("choose another port with --port N, or any free one with --port 0"))
    }
}

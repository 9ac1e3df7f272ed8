//! `pcepcheck explore`: walk through a scenario's states in a browser.

use std::panic::resume_unwind;
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use clap::Args;
use pcep_checker::run::SpeakerFailure;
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
        self.variation.apply(globals, &mut scenarios)?;
        let [scenario] = scenarios;
        let system = System::new(World::new(&scenario));
        let (served, port, name) = (system.clone(), self.port, scenario.name.clone());
        let server = thread::spawn(move || {
            let Err(error) = pcep_search::explore(&served, port, |address| {
                let name = escape(&name);
                let line = format!("Exploring {name} at http://{address}/ until Ctrl-C\n");
                // The page is of use whether or not anybody reads this.
                output::print(&line).ok();
            });
            error
        });
        // A foreign speaker may fail at any click, and the page would then lack steps.
        while !server.is_finished() {
            SpeakerFailure::rule_out(&scenario, system.actors())?;
            thread::sleep(Duration::from_millis(100));
        }
        let error = server.join().unwrap_or_else(|panic| resume_unwind(panic));
        let error = Error::io("listen on", format!("127.0.0.1:{port}"), &error);
        Err(error.help("choose another port with --port N, or any free one with --port 0"))
    }
}

//! `pcepcheck swarm`: search scenarios drawn at random, and shrink those that fail.

use std::num::NonZeroU64;
use std::path::PathBuf;

use clap::Args;
use pcep_checker::scenario::Scenario;
use pcep_checker::swarm::{self, Generator, SwarmReport};
use pcep_io::text::grouped;
use pcep_io::{Error, output};

use super::searcher::{SearchFlags, Searcher, status_line};
use super::shard::Shard;
use super::variation::ScenarioFlags;
use super::{Globals, Status};

#[derive(Args)]
pub struct Swarm {
    /// A built-in scenario or a file to vary [default: draw over all of the format]
    #[arg(value_name = "SCENARIO | FILE.toml")]
    scenario: Option<PathBuf>,
    /// The same seed gives the same scenarios
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many scenarios to draw, in all shards together
    #[arg(long, value_name = "N", default_value = "200")]
    runs: NonZeroU64,
    /// Write each shrunk failure to DIR/PROPERTY-SEED-RUN.toml, instead of printing it
    #[arg(long, value_name = "DIR")]
    failures: Option<PathBuf>,
    /// Print the scenario of this run as it was drawn, and search nothing
    #[arg(long, value_name = "RUN", conflicts_with_all = ["runs", "failures", "shard", "json"])]
    show: Option<NonZeroU64>,
    #[command(flatten)]
    variation: ScenarioFlags,
    /// Take the Kth of every N runs, so that N machines share them all
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    search: SearchFlags,
}

impl Swarm {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let mut generator = Generator::new(self.seed);
        if let Some(name) = &self.scenario {
            let mut base = [Scenario::load(name)?];
            self.variation.commands.admit(&mut base)?;
            let [base] = base;
            generator = generator.varying(base);
        }
        let generator = generator.with(self.variation.overrides(globals))?;
        if let Some(run) = self.show {
            output::print(&generator.draw(run.get())?.scenario.to_toml())?;
            return Ok(Status::Success);
        }
        let directory = self.failures.as_deref();
        directory.map(output::create_dir).transpose()?;

        let runs = self.shard.unwrap_or(Shard::WHOLE).of(1..=self.runs.get());
        let line = status_line();
        let progress = |so_far: &SwarmReport| {
            let (runs, failed) = (grouped(so_far.runs), grouped(so_far.failed));
            line.set_message(format!("swarm: {runs} searched, {failed} failed"));
        };
        let report = swarm::run(
            &generator,
            runs,
            &Searcher::new(&self.search)?.options(),
            progress,
        );
        line.finish_and_clear();
        let report = report?;

        // The files come first, since a reader may close the pipe. If they cannot be written, the text has them.
        let written = directory.map(|it| report.write_failures(it)).transpose();
        let directory = directory.filter(|_| written.is_ok());
        output::despite_closed_pipe(if self.json {
            output::print_json(&report.json(directory))
        } else {
            output::print(&report.styled_text(directory))
        })?;
        written?;
        Ok(Some(report.standing()).into())
    }
}

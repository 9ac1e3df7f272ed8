//! `pcepcheck report`: a static site of the verdicts, the register, the state machines and the rules.

use std::path::PathBuf;

use clap::Args;
use pcep_checker::load::Overrides;
use pcep_checker::run::{Run, Standing};
use pcep_checker::scenario::Scenario;
use pcep_io::text::escape;
use pcep_io::{Error, output};
use pcep_review::ambiguity::{Finding, RegisterEntry};
use pcep_review::machine::{Machine, PROCEDURES};
use pcep_review::{evidence, report};

use super::searcher::{SearchFlags, Searcher};
use super::variation::ScenarioFlags;
use super::{Globals, Status};

#[derive(Args)]
pub struct Site {
    /// Where to write the site. Other files there are left alone
    #[arg(value_name = "DIR")]
    directory: PathBuf,
    /// The scenarios whose verdicts it shows [default: all built-in ones]
    #[arg(value_name = "SCENARIO | FILE.toml")]
    scenarios: Vec<PathBuf>,
    /// Show only this finding; repeatable
    #[arg(long = "ambiguity", value_name = "ID")]
    ambiguities: Vec<String>,
    #[command(flatten)]
    variation: ScenarioFlags,
    #[command(flatten)]
    search: SearchFlags,
}

impl Site {
    /// The exit code is that of `check` on the same scenarios. The register's counterexamples are no failure.
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let mut scenarios = Scenario::load_all(&self.scenarios)?;
        self.variation.apply(globals, &mut scenarios)?;
        self.ambiguities
            .iter()
            .try_for_each(|id| RegisterEntry::by_id(id).map(drop))?;
        output::create_dir(&self.directory)?;

        let rules = evidence::coverage(&evidence::survey()?);
        let searcher = Searcher::new(&self.search)?;
        let search = |scenario: &Scenario| searcher.run(scenario);
        let entries = RegisterEntry::all()
            .filter(|entry| self.ambiguities.is_empty() || self.ambiguities.contains(&entry.id));
        let findings: Vec<_> = entries.map(|entry| Finding::new(entry, &search)).collect();
        let derive = |it| Machine::new(it, &Overrides::default(), &|| searcher.options());
        let machines = (PROCEDURES.iter().map(derive)).collect::<Result<Vec<_>, _>>()?;
        let runs: Vec<Run> = scenarios.iter().map(search).collect();
        runs.iter().try_for_each(Run::speakers_worked)?;
        for (name, html) in report::pages(&runs, &findings, &machines, &rules)? {
            output::write_file(&self.directory.join(name), html.as_bytes())?;
        }
        let index = self.directory.join("index.html");
        output::despite_closed_pipe(output::print(&format!(
            "Wrote {}\n",
            escape(&index.to_string_lossy())
        )))?;

        let finished =
            findings.iter().all(Finding::is_complete) && machines.iter().all(Machine::is_complete);
        let unfinished = (!finished).then_some(Standing::Incomplete);
        Ok(runs
            .iter()
            .map(Run::standing)
            .chain(unfinished)
            .max()
            .into())
    }
}

//! `pcepcheck check`: search scenarios, and say what holds.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use clap::Args;
use pcep_checker::load::Overrides;
use pcep_checker::run::{self, Detail, Run, Standing};
use pcep_checker::scenario::Scenario;
use pcep_io::{Error, output};

use super::searcher::{SearchFlags, Searcher};
use super::shard::Shard;
use super::variation::ScenarioFlags;
use super::{Globals, Status};

#[derive(Args)]
pub struct Check {
    /// Built-in scenarios or scenario files [default: all that are built in]
    #[arg(value_name = "SCENARIO | FILE.toml")]
    scenarios: Vec<PathBuf>,
    #[command(flatten)]
    variation: ScenarioFlags,
    /// Count no operations or faults, so that a verdict covers histories of any length
    #[arg(long)]
    unbounded: bool,
    /// Write each counterexample to DIR/SCENARIO.PROPERTY.json
    #[arg(long, value_name = "DIR")]
    traces: Option<PathBuf>,
    /// Take the Kth of every N runs, so that N machines share them all
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// End each search at its first violation, and search no scenario after one that fails
    #[arg(long)]
    fail_fast: bool,
    /// Name every property and witness, as for a single scenario
    #[arg(long, short)]
    verbose: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    search: SearchFlags,
}

/// The exit code for the worst of some runs.
impl From<Option<Standing>> for Status {
    fn from(worst: Option<Standing>) -> Self {
        match worst {
            None | Some(Standing::Holds) => Self::Success,
            Some(Standing::Incomplete) => Self::Incomplete,
            Some(Standing::Fails) => Self::Failure,
        }
    }
}

impl Check {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let scenarios = self.scenarios(globals)?;
        if let Some(directory) = &self.traces {
            output::create_dir(directory)?;
        }
        let names = scenarios.iter().map(|(it, _)| it.name.chars().count());
        let name_width = names.max().unwrap_or(0);
        let detail = if self.verbose || self.scenarios.len() == 1 {
            Detail::Names
        } else {
            Detail::Counts
        };

        let searcher = Searcher::new(&self.search)?.failing_fast(self.fail_fast);
        let mut runs: Vec<Run> = Vec::new();
        for (scenario, stem) in &scenarios {
            let run = searcher.run(scenario);
            if let Err(error) = run.speakers_worked() {
                if let Some(directory) = &self.traces {
                    write_traces(directory, stem, &run)?;
                }
                return Err(error);
            }
            let after_a_trace = runs
                .last()
                .is_some_and(|it| it.traces().chain(&it.explanation).next().is_some());
            let gap = if after_a_trace { "\n" } else { "" };
            let printed = if self.json {
                Ok(())
            } else {
                output::print(&format!("{gap}{}", run.styled_text(name_width, detail)))
            };
            if let Some(directory) = &self.traces {
                write_traces(directory, stem, &run)?;
            }
            let is_last = self.fail_fast && run.standing() == Standing::Fails;
            runs.push(run);
            let unread = printed.as_ref().is_err_and(Error::is_closed_pipe);
            if unread && self.traces.is_none() {
                break;
            }
            output::despite_closed_pipe(printed)?;
            if is_last {
                break;
            }
        }
        output::despite_closed_pipe(if self.json {
            output::print_json(&serde_json::json!({ "runs": runs }))
        } else {
            output::print(&format!("\n{}", run::summary(&runs)))
        })?;

        let skipped = (runs.len() < scenarios.len()).then_some(Standing::Incomplete);
        Ok(runs.iter().map(Run::standing).chain(skipped).max().into())
    }

    /// This shard's scenarios, each with the stem of its trace files.
    fn scenarios(&self, globals: &Globals) -> Result<Vec<(Scenario, String)>, Error> {
        let mut scenarios = Scenario::load_all(&self.scenarios)?;
        let overrides = Overrides {
            unbounded: self.unbounded,
            ..self.variation.overrides(globals)
        };
        if self.unbounded && self.scenarios.is_empty() {
            leave_out_the_largest(&mut scenarios, overrides.deep);
        }
        overrides.apply(&mut scenarios)?;
        self.variation.commands.admit(&mut scenarios)?;
        // Stems are given out before sharding, so that shards can write to one directory.
        let stems = stems(&scenarios);
        let all = scenarios.into_iter().zip(stems);
        Ok(self.shard.unwrap_or(Shard::WHOLE).of(all).collect())
    }
}

/// Keeps the built-in scenarios whose unbounded search is known to end, and names the others.
fn leave_out_the_largest(scenarios: &mut Vec<Scenario>, deep: bool) {
    let is_too_large = |scenario: &mut Scenario| {
        let table = scenario.unbounded.as_ref();
        (table.and_then(|it| if deep { it.deep_lsps } else { it.lsps })).is_none()
    };
    let names = Vec::from_iter(scenarios.extract_if(.., is_too_large).map(|it| it.name));
    output::warn(&format!(
        "these are too large to be searched unless you name them: {}",
        names.join(", ")
    ));
}

/// For each scenario a file name of its own, which cannot lead out of a directory.
fn stems(scenarios: &[Scenario]) -> Vec<String> {
    const MOST_BYTES: usize = 150;
    let mut taken = BTreeSet::new();
    let stem = |scenario: &Scenario| {
        let name = scenario.name.trim_start_matches('.');
        let safe = name.replace(|c: char| !c.is_alphanumeric() && !"-_.".contains(c), "_");
        let fitting = safe.char_indices().take_while(|(at, _)| *at < MOST_BYTES);
        let base: String = fitting.map(|(_, c)| c).collect();
        let mut stem = base.clone();
        for number in 2.. {
            if !stem.is_empty() && taken.insert(stem.to_lowercase()) {
                break;
            }
            stem = format!("{base}-{number}");
        }
        stem
    };
    scenarios.iter().map(stem).collect()
}

fn write_traces(directory: &Path, stem: &str, run: &Run) -> Result<(), Error> {
    let named = run.traces().map(|trace| (trace.property.as_str(), trace));
    let explanation = run.explanation.iter().map(|trace| ("explanation", trace));
    named.chain(explanation).try_for_each(|(name, trace)| {
        let path = directory.join(format!("{stem}.{name}.json"));
        output::write_file(&path, output::json(trace)?.as_bytes())
    })
}

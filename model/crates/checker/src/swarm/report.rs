//! What a swarm found, as text and as JSON.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use pcep_io::Error;
use pcep_io::output::{self, BAD, FAINT, GOOD, STRONG, UNSURE};
use pcep_io::text::{counted, escape, fill, grouped};
use pcep_search::Stop;
use serde_json::{Value, json};

use super::failure::Searched;
use super::{Contradiction, Drawn, Failure, Symptom};
use crate::run::Standing;

/// The text names this many runs in one line. The JSON has them all.
const MOST_NAMED: usize = 10;

#[derive(Clone, Debug, Default)]
pub struct SwarmReport {
    pub seed: u64,
    /// How many scenarios were searched.
    pub runs: u64,
    /// How many of those searches visited every state.
    pub complete: u64,
    /// How many of those scenarios failed.
    pub failed: u64,
    pub states: u64,
    /// The runs that a limit ended, and which limit.
    pub incomplete: BTreeMap<u64, Stop>,
    /// The time limit or an interrupt came before the last run had started.
    pub cut_short: bool,
    pub redrawn: BTreeMap<Contradiction, u64>,
    /// For each property, the runs that violate it in a network which goes against its assumption.
    pub outside_assumptions: BTreeMap<&'static str, BTreeSet<u64>>,
    /// No two have the same file.
    pub failures: Vec<Failure>,
}

impl SwarmReport {
    pub(super) fn new(seed: u64) -> Self {
        Self {
            seed,
            ..Self::default()
        }
    }

    pub(super) fn add(
        &mut self,
        run: u64,
        drawn: &Drawn,
        searched: &Searched,
        failures: Vec<Failure>,
    ) {
        self.runs += 1;
        self.complete += u64::from(searched.is_complete());
        self.failed += u64::from(!failures.is_empty());
        self.states += searched.states;
        if let Some(stop) = searched
            .stopped
            .filter(|stop| !matches!(stop, Stop::Cap(_) | Stop::Endless))
        {
            self.incomplete.insert(run, stop);
        }
        for property in &searched.outside {
            self.outside_assumptions
                .entry(property)
                .or_default()
                .insert(run);
        }
        for contradiction in &drawn.redrawn {
            *self.redrawn.entry(*contradiction).or_default() += 1;
        }
        let runs = vec![run];
        (self.failures).extend(failures.into_iter().map(|it| Failure {
            runs: runs.clone(),
            ..it
        }));
    }

    /// Merges and names the failures, in an order that does not depend on the threads.
    pub(super) fn finish(mut self, cut_short: bool) -> Self {
        self.failures.sort_by_key(|failure| failure.runs[0]);
        let mut merged: BTreeMap<String, Failure> = BTreeMap::new();
        for mut failure in self.failures {
            let run = failure.runs[0];
            failure.scenario.name = format!("{}-{}-{run}", failure.symptoms[0].word(), self.seed);
            let same = merged.entry(failure.identity());
            same.and_modify(|first| first.runs.push(run))
                .or_insert(failure);
        }
        let mut failures: Vec<Failure> = merged.into_values().collect();
        failures.sort_by_key(|failure| (failure.symptoms[0], failure.runs[0]));
        Self {
            failures,
            cut_short,
            ..self
        }
    }

    pub fn standing(&self) -> Standing {
        if !self.failures.is_empty() {
            Standing::Fails
        } else if self.cut_short || self.complete < self.runs {
            Standing::Incomplete
        } else {
            Standing::Holds
        }
    }

    pub fn write_failures(&self, directory: &Path) -> Result<(), Error> {
        self.failures.iter().try_for_each(|failure| {
            output::write_file(
                &file(directory, failure),
                failure.scenario.to_toml().as_bytes(),
            )
        })
    }

    /// The document of `swarm --json`, with the files in `directory` if they were written.
    pub fn json(&self, directory: Option<&Path>) -> Value {
        let failures = self.failures.iter().map(|failure| {
            let cap = failure.symptoms.iter().find_map(|symptom| match symptom {
                Symptom::Cap(name) => Some(name),
                _ => None,
            });
            json!({
                "file": directory.map(|directory| file(directory, failure).display().to_string()),
                "violated": Vec::from_iter(failure.violated()),
                "cap": cap,
                "set_up_never_settles": failure.symptoms.contains(&Symptom::SetUpNeverSettles),
                "panics": failure.symptoms.contains(&Symptom::Panic),
                "runs": failure.runs,
                "toml": failure.scenario.to_toml(),
            })
        });
        let incomplete = (self.incomplete.iter())
            .map(|(run, stop)| json!({"run": run, "stopped": stop.to_string()}));
        json!({
            "seed": self.seed,
            "runs": self.runs,
            "complete": self.complete,
            "failed": self.failed,
            "states": self.states,
            "incomplete": Vec::from_iter(incomplete),
            "cut_short": self.cut_short,
            "redrawn": self.redrawn,
            "outside_assumptions": self.outside_assumptions,
            "failures": Vec::from_iter(failures),
        })
    }

    /// Each failure, with its whole file unless that is in `directory`, and then the counts.
    pub fn styled_text(&self, directory: Option<&Path>) -> String {
        let mut text = String::new();
        for failure in &self.failures {
            text += &failure_text(failure, directory);
        }
        for (contradiction, count) in &self.redrawn {
            let draws = counted(*count, "draw", "draws");
            text += &format!(
                "{FAINT}{draws} had {}, and made way for another.{FAINT:#}\n",
                contradiction.in_words()
            );
        }
        for (property, runs) in &self.outside_assumptions {
            let runs = named(&Vec::from_iter(runs.iter().copied()));
            text += &format!(
                "{UNSURE}Outside its assumption{UNSURE:#}, {property} is violated: {runs}.\n"
            );
        }
        let mut by_limit: BTreeMap<String, Vec<u64>> = BTreeMap::new();
        for (run, stop) in &self.incomplete {
            by_limit.entry(stop.to_string()).or_default().push(*run);
        }
        for (limit, runs) in by_limit {
            text += &format!(
                "{UNSURE}Incomplete{UNSURE:#}, as {limit}: {}.\n",
                named(&runs)
            );
        }
        if self.cut_short {
            text += &format!("{UNSURE}The swarm ended before its last run.{UNSURE:#}\n");
        }
        let extent = format!(
            "seed {}, {}, {} complete, {}",
            self.seed,
            counted(self.runs, "scenario", "scenarios"),
            grouped(self.complete),
            counted(self.states, "state", "states"),
        );
        text + &match self.standing() {
            Standing::Holds if self.runs == 0 => "There is nothing to check.\n".to_owned(),
            Standing::Holds => format!("{GOOD}No scenario fails{GOOD:#} ({extent}).\n"),
            Standing::Incomplete => format!(
                "{UNSURE}No failure so far, but not all was searched{UNSURE:#} ({extent}).\n"
            ),
            Standing::Fails => format!(
                "{BAD}{}, shrunk to {}{BAD:#} ({extent}).\n",
                counted(self.failed, "failing scenario", "failing scenarios"),
                counted(self.failures.len() as u64, "file", "files"),
            ),
        }
    }
}

fn file(directory: &Path, failure: &Failure) -> PathBuf {
    directory.join(format!("{}.toml", failure.scenario.name))
}

fn failure_text(failure: &Failure, directory: Option<&Path>) -> String {
    let scenario = &failure.scenario;
    let title = directory.map_or(scenario.name.clone(), |it| {
        file(it, failure).display().to_string()
    });
    let symptoms: Vec<String> = failure.symptoms.iter().map(Symptom::to_string).collect();
    let mut text = format!(
        "{STRONG}{}{STRONG:#}  {BAD}FAILS{BAD:#}  {FAINT}{}{FAINT:#}\n",
        escape(&title),
        scenario.bounds
    );
    text += &fill(
        &format!("In {}, {}.", named(&failure.runs), symptoms.join(", and ")),
        "  ",
    );
    if directory.is_some() {
        text += &fill(&scenario.about, "  ");
    } else {
        text += "\n";
        for line in scenario.to_toml().lines() {
            text += format!("    {}", escape(line)).trim_end();
            text += "\n";
        }
    }
    text + "\n"
}

/// `run 3`, or `runs 3, 17 and 40 more`.
fn named(runs: &[u64]) -> String {
    let first: Vec<String> = runs.iter().take(MOST_NAMED).map(u64::to_string).collect();
    match runs.len() {
        1 => format!("run {}", runs[0]),
        ..=MOST_NAMED => format!("runs {}", first.join(", ")),
        all => format!("runs {} and {} more", first.join(", "), all - MOST_NAMED),
    }
}

//! Runs in words. They hold no time or other figure that differs between two complete searches.

use indexmap::{IndexMap, IndexSet};
use pcep_io::output::{BAD, FAINT, GOOD, STRONG, UNSURE};
use pcep_io::text::{counted, escape, fill};

use super::{Run, Standing, Verdict};

/// How much to say of what went well.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Counts,
    Names,
}

impl Run {
    /// A line with the verdict, then all that is amiss, then the traces. It is styled for
    /// [`print`](pcep_io::output::print), with the name padded to `name_width`.
    pub fn styled_text(&self, name_width: usize, detail: Detail) -> String {
        let (style, word) = match self.standing() {
            Standing::Holds if self.properties.is_empty() => (UNSURE, "reached"),
            Standing::Holds => (GOOD, "holds"),
            Standing::Incomplete => (UNSURE, "unknown"),
            Standing::Fails => (BAD, "FAILS"),
        };
        let mut text = format!(
            "{STRONG}{:name_width$}{STRONG:#}  {style}{word:7}{style:#} {:>18}  {FAINT}{}{FAINT:#}\n",
            escape(&self.scenario.name),
            counted(self.states, "state", "states"),
            self.scenario.limits_in_words(),
        );
        let mut row = |label: &str, words: String| {
            if !words.is_empty() {
                text += &fill(&words, &format!("  {label:15}"));
            }
        };
        let with = |word: &str| {
            let judged = self.properties.iter();
            joined(judged.filter_map(|it| (it.verdict.word() == word).then_some(it.name)))
        };
        row(
            "with",
            self.scenario.readings_in_words().unwrap_or_default(),
        );
        if let Some(flaw) = &self.flaw {
            row("proves nothing", flaw.to_string());
        }
        if self.properties.is_empty() {
            row(
                "unchecked",
                "every property, since the scenario names none".to_owned(),
            );
        }
        if let Some(stop) = self.stopped {
            row("incomplete", stop.to_string());
        }
        row("violated", with("violated"));
        for property in self.properties.iter().filter(|it| it.assumption_broken) {
            if property.verdict.trace().is_some() {
                let (name, assumption) = (property.name, property.assumes.join(" "));
                row(
                    "assumption",
                    format!("{name} assumes what this scenario does not keep to: {assumption}"),
                );
            }
        }
        if self.is_complete() {
            row("unreached", joined(self.unreached()));
        }
        row("not exercised", joined(self.named_in_vain()));
        let mut unserved: IndexMap<&str, Vec<&str>> = IndexMap::new();
        for property in &self.properties {
            if let Some(reason) = &property.unserved {
                unserved.entry(reason).or_default().push(property.name);
            }
        }
        for (reason, names) in unserved {
            row("cannot judge", format!("{}, since {reason}", joined(names)));
        }
        if detail == Detail::Names {
            row("holds", with("holds"));
            if self.scenario.properties.is_none() {
                row("not exercised", with("not exercised"));
            }
            if self.flaw.is_none() {
                row("unknown", with("unknown"));
            }
            let reached = self.witnesses.iter().filter(|(_, reached)| *reached);
            row("reached", joined(reached.map(|(name, _)| *name)));
            if self.stopped.is_some() {
                row("not yet", joined(self.unreached()));
            }
        }
        for trace in self.traces().chain(&self.explanation) {
            text += "\n";
            text += &trace.styled_text();
        }
        text
    }
}

fn joined<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    Vec::from_iter(names).join(", ")
}

/// The assumptions behind all that holds, and a last line for the runs together.
pub fn summary(runs: &[Run]) -> String {
    let mut assumptions: IndexMap<&str, IndexSet<&str>> = IndexMap::new();
    let judged = || runs.iter().flat_map(|run| &run.properties);
    for property in judged().filter(|it| it.verdict == Verdict::Holds) {
        for assumption in &property.assumes {
            let properties = assumptions.entry(assumption).or_default();
            properties.insert(property.name);
        }
    }
    let mut text = String::new();
    if !assumptions.is_empty() {
        text += "What holds rests on these assumptions:\n";
        for (assumption, properties) in assumptions {
            text += &fill(&format!("{}: {assumption}", joined(properties)), "  - ");
        }
        text += "\n";
    }

    let count = |number: usize, one, many| counted(number as u64, one, many);
    let violations = runs.iter().flat_map(Run::traces).count();
    let complete = || runs.iter().filter(|run| run.is_complete());
    let unreached = complete().flat_map(Run::unreached).count();
    let in_vain = runs.iter().flat_map(Run::named_in_vain).count();
    let flawed = runs.iter().filter(|run| run.flaw.is_some()).count();
    let incomplete = runs.iter().filter(|run| run.stopped.is_some()).count();
    let mut amiss = vec![
        count(violations, "violation", "violations"),
        count(unreached, "unreached witness", "unreached witnesses"),
        count(
            in_vain,
            "named property not exercised",
            "named properties not exercised",
        ),
        count(flawed, "run that proves nothing", "runs that prove nothing"),
        count(incomplete, "incomplete search", "incomplete searches"),
    ];
    amiss.retain(|words| !words.starts_with("0 "));
    let extent = format!(
        "{}, {}",
        count(runs.len(), "scenario", "scenarios"),
        counted(runs.iter().map(|run| run.states).sum(), "state", "states"),
    );
    let amiss = amiss.join(", ");
    text + &match runs.iter().map(Run::standing).max() {
        None => "There is nothing to check.\n".to_owned(),
        Some(Standing::Holds) => success(runs, &extent),
        Some(Standing::Incomplete) => {
            format!("{UNSURE}No violation so far, but {amiss}{UNSURE:#} ({extent}).\n")
        }
        Some(Standing::Fails) => format!("{BAD}{amiss}{BAD:#} ({extent}).\n"),
    }
}

/// The properties that some of the runs ask for, and that none exercises.
pub fn never_exercised(runs: &[Run]) -> Vec<&'static str> {
    let judged = || runs.iter().flat_map(|run| &run.properties);
    let mut names: IndexSet<_> = judged().map(|it| it.name).collect();
    names.retain(|name| !judged().any(|it| it.exercised && it.name == *name));
    Vec::from_iter(names)
}

/// The last lines when every run passes. A property counts only where it was exercised.
fn success(runs: &[Run], extent: &str) -> String {
    let judged = || runs.iter().flat_map(|run| &run.properties);
    let never = never_exercised(runs);
    let properties = if judged().next().is_none() {
        "no property was checked,"
    } else if judged().all(|it| it.exercised) {
        "every property holds"
    } else {
        "every exercised property holds"
    };
    let mut text = String::new();
    if runs.len() > 1 && !never.is_empty() {
        text += &fill(&joined(never), "Not exercised by any scenario: ");
        text += "\n";
    }
    let scope = match runs.iter().all(|run| run.scenario.in_flight.is_some()) {
        true => "In histories of any length",
        false => "Within the bounds",
    };
    text + &format!(
        "{GOOD}{scope}, {properties} and every witness is reached{GOOD:#} ({extent}).\n"
    )
}

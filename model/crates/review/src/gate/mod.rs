//! The regression gate: is a change to the speakers or the codec safe, and what did it change?
//!
//! Behaviour is what a speaker sends, times and tells in fixed histories of each scenario, wrong
//! messages included, and in every order of events within small bounds. The [`Baseline`] holds that,
//! and the counterexamples of the ambiguity register. The properties need no baseline.

mod answer;
mod change;
mod file;
mod history;
mod odd_commands;
mod record;
mod report;
mod stable_rng;
mod tamper;
mod text;

use std::collections::BTreeSet;

use pcep_checker::load::Overrides;
use pcep_checker::run::Run;
use pcep_checker::scenario::Scenario;
use pcep_io::Error;
use pcep_search::{Options, Stop};

pub use self::change::Change;
use self::change::Changes;
pub use self::record::Baseline;
use self::record::Record;
pub use self::report::{GateReport, Part};
use crate::ambiguity::RegisterEntry;

/// What to put through the gate.
pub struct Gate<'a> {
    pub scenarios: Vec<Scenario>,
    /// Changes to preview. They apply to the register's scenarios too.
    pub overrides: Overrides,
    pub parts: &'a [Part],
    /// Stop at the first scenario that shows something amiss.
    pub fail_fast: bool,
    pub search: &'a dyn Fn(&Scenario) -> Run,
    /// The limits on a survey that starts now.
    pub options: &'a dyn Fn() -> Options,
}

impl Gate<'_> {
    /// Records today's behaviour and compares it with `old`, if there is one. The quick parts go first.
    pub fn run(&self, old: Option<&Baseline>) -> Result<GateReport, Error> {
        let mut scenarios = self.scenarios.clone();
        self.overrides.apply(&mut scenarios)?;
        let mut report = GateReport::default();
        for part in Part::ALL.into_iter().filter(|it| self.parts.contains(it)) {
            if self.fail_fast && !report.passes() {
                break;
            }
            report.parts.push(part);
            match part {
                Part::Behaviour => self.behaviour(&scenarios, old, &mut report),
                Part::Counterexamples => self.counterexamples(old, &mut report)?,
                Part::Properties => {
                    for scenario in &scenarios {
                        if !self.fail_fast || report.passes() {
                            report.runs.push((self.search)(scenario));
                        }
                    }
                }
            }
        }
        Ok(report)
    }

    fn behaviour(&self, scenarios: &[Scenario], old: Option<&Baseline>, report: &mut GateReport) {
        let (mut changes, mut forms) = (Changes::default(), BTreeSet::new());
        let gives_up = |changes: &Changes| self.fail_fast && !changes.is_empty();
        let comparable = |name: &str, new: &Record| {
            old?.scenarios
                .get(name)
                .filter(|old| old.fingerprint == new.fingerprint)
        };
        for (scenario, as_written) in scenarios.iter().zip(&self.scenarios) {
            if gives_up(&changes) {
                break;
            }
            let new = Record {
                fingerprint: record::fingerprint(as_written),
                witnesses: scenario.witnesses.iter().cloned().collect(),
                histories: record::histories(scenario, &mut forms),
                surveyed: BTreeSet::new(),
            };
            if let Some(old) = comparable(&scenario.name, &new) {
                changes.compare_histories(scenario, old, &new);
            }
            report.recorded.scenarios.insert(scenario.name.clone(), new);
        }
        for (scenario, new) in scenarios.iter().zip(report.recorded.scenarios.values_mut()) {
            if gives_up(&changes) {
                break;
            }
            let (ways, stopped) = record::survey(scenario, (self.options)());
            if let Some(stop) = stopped {
                let words = format!("the survey of {}: {stop}", scenario.name);
                report.incomplete.push((Part::Behaviour, words));
            } else if let Some(old) = comparable(&scenario.name, new) {
                changes.compare_surveys(scenario, &old.surveyed, &ways);
            }
            new.surveyed = ways.into_keys().collect();
        }
        if let Some(old) = old.filter(|_| !gives_up(&changes) && report.incomplete.is_empty()) {
            report.drift.extend(drift(old, &report.recorded));
        }
        report.changes = changes.into_sorted();
    }

    /// Searches the register's scenarios under each choice that is not the recommended one.
    fn counterexamples(
        &self,
        old: Option<&Baseline>,
        report: &mut GateReport,
    ) -> Result<(), Error> {
        let (mut choices, mut scenarios) = (Vec::new(), Vec::new());
        for entry in RegisterEntry::all() {
            let others = entry.ambiguity().choices().iter();
            for choice in others.filter(|it| !it.is_recommended()) {
                for scenario in &entry.scenarios {
                    choices.push(choice);
                    scenarios.push(scenario.clone());
                }
            }
        }
        // A reading for one node needs that node in some scenario of the list.
        scenarios.extend(self.scenarios.iter().cloned());
        self.overrides.apply(&mut scenarios)?;

        let found = &mut report.recorded.counterexamples;
        let mut finished = true;
        for (choice, mut scenario) in choices.into_iter().zip(scenarios) {
            scenario.choose(None, choice.ambiguity(), choice.name());
            let run = (self.search)(&scenario);
            let (reading, name) = (
                format!("{}={}", choice.ambiguity(), choice.name()),
                &scenario.name,
            );
            found.extend(
                run.traces()
                    .map(|it| format!("{reading} violates {} in {name}", it.property)),
            );
            // A faulty reading may well go on for ever, and no longer search would end then.
            if let Some(stop) = run
                .stopped
                .filter(|stop| !matches!(stop, Stop::Cap(_) | Stop::Endless))
            {
                let words = format!("the search of {name} with {reading}: {stop}");
                report.incomplete.push((Part::Counterexamples, words));
                finished = false;
            }
        }
        if let Some(old) = old.filter(|_| finished) {
            let lost = old.counterexamples.difference(found);
            let lost = lost.map(|it| format!("no longer reproduces: {it}"));
            let new = found
                .difference(&old.counterexamples)
                .map(|it| format!("new: {it}"));
            report
                .drift
                .extend(lost.chain(new).map(|words| (Part::Counterexamples, words)));
        }
        Ok(())
    }
}

/// How the scenarios, their witnesses and the rules applied differ.
fn drift(old: &Baseline, new: &Baseline) -> impl Iterator<Item = (Part, String)> + use<> {
    let mut found = Vec::new();
    for (name, old) in &old.scenarios {
        let Some(new) = new.scenarios.get(name) else {
            found.push(format!("the scenario {name} is gone"));
            continue;
        };
        if old.fingerprint != new.fingerprint {
            found.push(format!(
                "the scenario {name} has changed, so its behaviour cannot be compared"
            ));
        }
        let dropped = old.witnesses.difference(&new.witnesses);
        found.extend(
            dropped.map(|it| format!("the scenario {name} no longer asks for the witness {it}")),
        );
    }
    let added = new
        .scenarios
        .keys()
        .filter(|it| !old.scenarios.contains_key(*it));
    found.extend(added.map(|name| format!("the scenario {name} is not in the baseline")));
    let (before, now) = (old.rules(), new.rules());
    found.extend(
        before
            .difference(&now)
            .map(|it| format!("the rule {it} is no longer applied")),
    );
    found.into_iter().map(|words| (Part::Behaviour, words))
}

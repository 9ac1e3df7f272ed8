//! How a scenario fails, and the smallest scenario that fails in the same way.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pcep_io::Error;
use pcep_search::{Options, Stop};

use super::contradiction::Contradiction;
use super::shrink::shrink;
use crate::property::PROPERTIES;
use crate::run::{Flaw, Run};
use crate::scenario::Scenario;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symptom {
    Violated(&'static str),
    /// The queue or counter of this name passed its safety cap.
    Cap(&'static str),
    /// The nodes never become quiet before the search, and no counterexample to `settles` says so.
    SetUpNeverSettles,
    Panic,
}

impl Symptom {
    /// A word for a file's name.
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Violated(property) => property,
            Self::Cap(_) => "safety-cap",
            Self::SetUpNeverSettles => "set-up",
            Self::Panic => "panic",
        }
    }
}

impl fmt::Display for Symptom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Violated(property) => write!(f, "{property} is violated"),
            Self::Cap(name) => Stop::Cap(name).fmt(f),
            Self::SetUpNeverSettles => f.write_str("the set-up never settles"),
            Self::Panic => f.write_str("the search panics"),
        }
    }
}

/// What the swarm keeps of one search.
#[derive(Default)]
pub(super) struct Searched {
    pub symptoms: Vec<Symptom>,
    /// The violated properties whose assumption the scenario goes against.
    pub outside: Vec<&'static str>,
    pub stopped: Option<Stop>,
    pub states: u64,
    /// What is wrong at the end of each counterexample, with the property's name.
    pub conclusions: Vec<(String, String)>,
    /// How a foreign speaker failed.
    pub failure: Option<Error>,
}

impl Searched {
    pub fn new(scenario: &Scenario, options: &Options) -> Self {
        // One scenario that makes a speaker panic must not lose the others, or its own file.
        let Ok(run) = catch_unwind(AssertUnwindSafe(|| Run::new(scenario, options))) else {
            return Self {
                symptoms: vec![Symptom::Panic],
                ..Self::default()
            };
        };
        let violated = run
            .properties
            .iter()
            .filter(|it| it.verdict.trace().is_some());
        let (outside, violated): (Vec<_>, Vec<_>) = violated.partition(|it| it.assumption_broken);
        let mut symptoms: Vec<_> = violated
            .iter()
            .map(|it| Symptom::Violated(it.name))
            .collect();
        // These have an explanation unless an endless exchange accounts for them.
        match (&run.explanation, &run.flaw, run.stopped) {
            (Some(_), Some(Flaw::SetUpNeverSettles(_)), _) => {
                symptoms.push(Symptom::SetUpNeverSettles)
            }
            (Some(_), _, Some(Stop::Cap(name))) => symptoms.push(Symptom::Cap(name)),
            _ => {}
        }
        let conclusions = run
            .traces()
            .map(|trace| (trace.property.clone(), trace.conclusion.clone()));
        Self {
            symptoms,
            outside: outside.iter().map(|it| it.name).collect(),
            stopped: run.stopped,
            states: run.states,
            conclusions: conclusions.collect(),
            failure: run.speakers_worked().err(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.stopped.is_none() && self.states > 0
    }
}

/// A small scenario that fails.
#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    /// Its name is that of the first symptom, with the seed and the first run.
    pub scenario: Scenario,
    /// All that is wrong with it. The first is what it was shrunk for.
    pub symptoms: Vec<Symptom>,
    /// The runs that shrank to it, in order.
    pub runs: Vec<u64>,
}

impl Failure {
    /// Shrinks a scenario that has the symptom. `options` gives those of a search that starts now.
    pub(super) fn shrunk(
        scenario: &Scenario,
        symptom: Symptom,
        rename: bool,
        options: &impl Fn() -> Options,
    ) -> Self {
        let mut scenario = shrink(scenario.clone(), rename, |it| shows(it, symptom, options()));
        let searched = Searched::new(&scenario, &options());
        let mut conclusions = searched.conclusions.into_iter();
        scenario.about = match conclusions.find(|(property, _)| property == symptom.word()) {
            Some((_, conclusion)) if !conclusion.is_empty() => conclusion,
            _ => format!("In this scenario {symptom}."),
        };
        let others = searched
            .symptoms
            .into_iter()
            .filter(|other| *other != symptom);
        Self {
            scenario,
            symptoms: [symptom].into_iter().chain(others).collect(),
            runs: Vec::new(),
        }
    }

    /// The violated properties, in the order of the list of all.
    pub fn violated(&self) -> impl Iterator<Item = &'static str> {
        let names = PROPERTIES.iter().map(|property| property.name);
        names.filter(|name| self.symptoms.contains(&Symptom::Violated(name)))
    }

    /// The same for two failures that differ only in what they are called.
    pub(super) fn identity(&self) -> String {
        let (name, about) = Default::default();
        Scenario {
            name,
            about,
            ..self.scenario.clone()
        }
        .to_tree()
        .to_string()
    }
}

fn shows(scenario: &Scenario, symptom: Symptom, mut options: Options) -> bool {
    if super::must_end(&options) || Contradiction::of(scenario).is_some() {
        return false;
    }
    let mut scenario = scenario.clone();
    if let Symptom::Violated(property) = symptom {
        scenario.properties = Some(vec![property.to_owned()]);
        options.stop_at_violation = true;
    }
    Searched::new(&scenario, &options)
        .symptoms
        .contains(&symptom)
}

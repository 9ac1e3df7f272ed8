//! Searching an entry's scenarios under each choice and each mix of choices.

use std::fmt;

use indexmap::IndexSet;
use pcep_checker::load::Reading;
use pcep_checker::run::{Run, Standing};
use pcep_checker::scenario::Scenario;
use pcep_checker::trace::Trace;
use pcep_proto::spec::reading::Choice;

use super::RegisterEntry;

/// An entry with what the searches showed.
#[derive(Clone, Debug)]
pub struct Finding {
    pub entry: &'static RegisterEntry,
    /// The entry's scenarios, before any choice is made.
    pub scenarios: Vec<Scenario>,
    /// Each choice, shared by all nodes. A note has none.
    pub trials: Vec<Trial>,
    /// Every way to give each of the entry's deciders a choice, the unmixed ways included.
    pub matrix: Vec<Mix>,
    /// For an entry with scenarios and no choices: what comes of the speakers as they are.
    pub unvaried: Option<Outcome>,
}

/// One choice, shared by all nodes.
#[derive(Clone, Debug)]
pub struct Trial {
    pub choice: Choice,
    pub outcome: Outcome,
}

/// One row of the matrix.
#[derive(Clone, Debug)]
pub struct Mix {
    /// Each decider with its choice.
    pub choices: Vec<(&'static str, Choice)>,
    pub outcome: Outcome,
}

/// One run for each of the entry's scenarios.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub runs: Vec<Run>,
}

/// What kind of finding it is, from the gravest. [`Class::about`] says what each means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Defect,
    InteropHazard,
    Pitfall,
    Editorial,
    NotSearched,
    Undecided,
}

impl Finding {
    /// Has `search` run each scenario of the entry, with one ambiguity varied and no other.
    pub fn new(entry: &'static RegisterEntry, search: &dyn Fn(&Scenario) -> Run) -> Self {
        Self::within(entry, entry.scenarios.clone(), search)
    }

    /// The same, with the entry's scenarios as the caller has changed them.
    pub fn within(
        entry: &'static RegisterEntry,
        scenarios: Vec<Scenario>,
        search: &dyn Fn(&Scenario) -> Run,
    ) -> Self {
        let outcome = |choices: &[(Option<&str>, Choice)]| {
            let runs = scenarios.iter().map(|scenario| {
                let mut scenario = scenario.clone();
                for (node, choice) in choices {
                    scenario.choose(*node, &entry.id, choice.name());
                }
                search(&scenario)
            });
            Outcome {
                runs: runs.collect(),
            }
        };
        // With no scenario, every choice would hold for nothing.
        let choices = match scenarios.is_empty() {
            true => &[],
            false => entry.ambiguity().choices(),
        };
        let trials = choices.iter().map(|&choice| Trial {
            choice,
            outcome: outcome(&[(None, choice)]),
        });
        let trials: Vec<Trial> = trials.collect();
        let matrix = assignments(&entry.deciders, choices).map(|choices| {
            let is_shared = |trial: &&Trial| choices.iter().all(|(_, it)| *it == trial.choice);
            let own = choices.iter().map(|(node, choice)| (Some(*node), *choice));
            Mix {
                outcome: match trials.iter().find(is_shared) {
                    Some(trial) => trial.outcome.clone(),
                    None => outcome(&Vec::from_iter(own)),
                },
                choices,
            }
        });
        Self {
            entry,
            matrix: matrix.collect(),
            unvaried: (choices.is_empty() && !scenarios.is_empty()).then(|| outcome(&[])),
            scenarios,
            trials,
        }
    }

    pub fn class(&self) -> Class {
        if self.entry.contradiction.is_some() {
            return Class::Defect;
        }
        // The gravest outcome that does not hold decides, and if it is unknown then so is the class.
        let open = self.graded().filter(|(_, outcome)| !outcome.holds());
        match open.min_by_key(|(class, outcome)| (*class, outcome.shortest().is_none())) {
            Some((class, outcome)) if outcome.shortest().is_some() => class,
            Some(_) => Class::Undecided,
            None if self.only_second_pce_fails() => Class::InteropHazard,
            None if self.is_searched() => Class::Editorial,
            None => Class::NotSearched,
        }
    }

    fn only_second_pce_fails(&self) -> bool {
        (self.entry.second_pce.as_ref()).is_some_and(|it| it.under.is_none())
    }

    /// Each outcome, with the class that a violation in it gives the finding.
    fn graded(&self) -> impl Iterator<Item = (Class, &Outcome)> {
        let allowed_or_not = |is_mistake| match is_mistake {
            true => Class::Pitfall,
            false => Class::InteropHazard,
        };
        let shared = self.trials.iter().map(move |it| match it.choice {
            choice if choice.is_literal() => (Class::Defect, &it.outcome),
            choice => (allowed_or_not(choice.is_mistake()), &it.outcome),
        });
        let mixes = self.matrix.iter().filter(|mix| mix.is_mixed());
        let mixes = mixes.map(move |mix| {
            let is_mistake = mix.choices.iter().any(|(_, choice)| choice.is_mistake());
            (allowed_or_not(is_mistake), &mix.outcome)
        });
        let unvaried = self.unvaried.iter().map(|it| (Class::InteropHazard, it));
        shared.chain(mixes).chain(unvaried)
    }

    /// Whether the finding rests on searches, and not on reading alone.
    pub fn is_searched(&self) -> bool {
        !self.scenarios.is_empty()
    }

    /// A trace of the gravest outcome: the shortest, in the first scenario that has one.
    pub fn counterexample(&self) -> Option<&Trace> {
        let traces = self.graded().flat_map(|(class, outcome)| {
            let runs = outcome.runs.iter().enumerate();
            runs.flat_map(move |(place, run)| run.traces().map(move |it| (class, place, it)))
        });
        let first = traces.min_by_key(|(class, place, trace)| (*class, *place, trace.steps.len()));
        first.map(|(.., trace)| trace)
    }

    /// The other readings that its scenarios set, for the reasons in the entry's `pins`.
    pub fn needs(&self) -> Vec<Reading> {
        let mut needs: Vec<Reading> = Vec::new();
        for reading in self.scenarios.iter().flat_map(Scenario::departures) {
            if !needs.contains(&reading) {
                needs.push(reading);
            }
        }
        needs
    }

    /// Whether every search ran to its end.
    pub fn is_complete(&self) -> bool {
        let mut runs = self.outcomes().flat_map(|outcome| &outcome.runs);
        runs.all(|run| run.stopped.is_none())
    }

    /// Those of the shared choices, and then those of the true mixes.
    pub fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        self.graded().map(|(_, outcome)| outcome)
    }
}

/// Every way to give each node one of the choices.
fn assignments(
    nodes: &'static [String],
    choices: &[Choice],
) -> impl Iterator<Item = Vec<(&'static str, Choice)>> {
    let mut rows = vec![Vec::new()];
    for node in nodes.iter().map(String::as_str) {
        let longer = rows.iter().flat_map(|row: &Vec<_>| {
            let choices = choices.iter();
            choices.map(move |&choice| [row.as_slice(), &[(node, choice)]].concat())
        });
        rows = longer.collect();
    }
    rows.into_iter().filter(|row| !row.is_empty())
}

impl Mix {
    /// Whether two of the nodes differ.
    pub fn is_mixed(&self) -> bool {
        self.choices.windows(2).any(|pair| pair[0].1 != pair[1].1)
    }
}

impl Outcome {
    /// Whether every search is complete, violates nothing and reaches its witnesses.
    pub fn holds(&self) -> bool {
        let mut runs = self.runs.iter();
        runs.all(|run| run.standing() == Standing::Holds)
    }

    /// The counterexample of each violated property in each scenario.
    pub fn traces(&self) -> impl Iterator<Item = &Trace> {
        self.runs.iter().flat_map(Run::traces)
    }

    /// The shortest counterexample in the first scenario that has any.
    pub fn shortest(&self) -> Option<&Trace> {
        let mut runs = self.runs.iter();
        runs.find_map(|run| run.traces().min_by_key(|trace| trace.steps.len()))
    }

    /// The names of the violated properties.
    pub fn violated(&self) -> Vec<&str> {
        let names = self.traces().map(|trace| trace.property.as_str());
        Vec::from_iter(names.collect::<IndexSet<_>>())
    }

    /// `holds`, `violated` or `unknown`.
    pub fn word(&self) -> &'static str {
        match self.shortest() {
            Some(_) => "violated",
            None if self.holds() => "holds",
            None => "unknown",
        }
    }
}

/// The verdict, such as `violates segment-no-leak`.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unreached = Vec::from_iter(
            self.runs
                .iter()
                .flat_map(|run| run.unreached().chain(run.named_in_vain())),
        );
        if self.shortest().is_some() {
            write!(f, "violates {}", self.violated().join(", "))
        } else if self.holds() {
            f.write_str("holds")
        } else if let Some(flaw) = self.runs.iter().find_map(|run| run.flaw.as_ref()) {
            write!(f, "unknown, since {flaw}")
        } else if self.runs.iter().all(Run::is_complete) {
            write!(
                f,
                "violates nothing, but never reaches {}",
                unreached.join(", ")
            )
        } else {
            f.write_str("unknown, since the search did not finish")
        }
    }
}

impl Class {
    /// The classes of findings whose searches finish.
    pub const DECIDED: &[Self] = &[
        Self::Defect,
        Self::InteropHazard,
        Self::Pitfall,
        Self::Editorial,
        Self::NotSearched,
    ];

    /// What the class means.
    pub fn about(self) -> &'static str {
        match self {
            Self::Defect => {
                "The text contradicts itself or a document that it cites, or speakers that do as it says violate a property."
            }
            Self::InteropHazard => {
                "Two readings that the text allows fail together, or the text leaves the choice open and a natural one fails."
            }
            Self::Pitfall => {
                "The text rules out every choice that fails, but the mistake is easy to make."
            }
            Self::Editorial => "The choices were searched, and no property tells them apart.",
            Self::NotSearched => "The point rests on reading alone.",
            Self::Undecided => "A search that could decide the class did not finish.",
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Defect => "defect",
            Self::InteropHazard => "interop hazard",
            Self::Pitfall => "pitfall",
            Self::Editorial => "editorial",
            Self::NotSearched => "not searched",
            Self::Undecided => "undecided",
        })
    }
}

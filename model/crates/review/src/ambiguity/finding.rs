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

/// What kind of finding it is, from the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// The literal choice violates a property.
    Defect,
    /// The literal choice holds, and another choice or a mix does not.
    InteropHazard,
    /// No property tells the choices apart.
    Editorial,
    /// A search that could decide the class did not finish.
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
        let choices = entry.ambiguity().choices();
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
            scenarios,
            trials,
        }
    }

    pub fn class(&self) -> Class {
        let Some(literal) = self.trials.iter().find(|it| it.choice.is_literal()) else {
            return Class::Editorial;
        };
        if literal.outcome.shortest().is_some() {
            Class::Defect
        } else if !literal.outcome.holds() {
            Class::Undecided
        } else if self.outcomes().any(|it| it.shortest().is_some()) {
            Class::InteropHazard
        } else if self.outcomes().all(Outcome::holds) {
            Class::Editorial
        } else {
            Class::Undecided
        }
    }

    /// The shortest trace of the literal choice, or else of another choice, or else of a mix.
    pub fn counterexample(&self) -> Option<&Trace> {
        let literal = self.trials.iter().filter(|it| it.choice.is_literal());
        let literal = literal.map(|trial| &trial.outcome);
        literal.chain(self.outcomes()).find_map(Outcome::shortest)
    }

    /// The other readings that its scenarios set, where a repair would hide this finding or go on for ever.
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
        let mixes = self.matrix.iter().filter(|mix| mix.is_mixed());
        let shared = self.trials.iter().map(|trial| &trial.outcome);
        shared.chain(mixes.map(|mix| &mix.outcome))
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

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Defect => "defect",
            Self::InteropHazard => "interop hazard",
            Self::Editorial => "editorial",
            Self::Undecided => "undecided",
        })
    }
}

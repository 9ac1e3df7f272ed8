//! What today's speakers do in one scenario, in the form that a baseline keeps.

use std::collections::{BTreeMap, BTreeSet};

use bytes::Bytes;
use indexmap::IndexMap;
use pcep_checker::scenario::{Bounds, Scenario};
use pcep_checker::system::World;
use pcep_search::network::{ActionOf, System};
use pcep_search::{Options, Stop};

use super::answer::{Answer, Reaction, mask, summaries};
use super::history::{self, History};
use super::stable_rng::StableRng;

/// The gate's own, so that a scenario's bounds can change without a new baseline.
const SURVEY_BOUNDS: [Bounds; 2] = [
    Bounds {
        lsps: 2,
        segments: 2,
        operations: 1,
        faults: 1,
    },
    Bounds {
        lsps: 2,
        segments: 2,
        operations: 2,
        faults: 0,
    },
];

/// Far more than a survey of speakers that settle comes to.
const MOST_SURVEYED: u64 = 2_000_000;

/// All that the gate compares with.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Baseline {
    /// Each as `AMBIGUITY=CHOICE violates PROPERTY in SCENARIO`.
    pub counterexamples: BTreeSet<String>,
    pub scenarios: IndexMap<String, Record>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    /// Tells whether the histories are those of the same scenario.
    pub fingerprint: String,
    pub witnesses: BTreeSet<String>,
    pub histories: IndexMap<String, Vec<RecordedStep>>,
    /// Every answer that any order of events draws, within the bounds of the surveys.
    pub surveyed: BTreeSet<Answer>,
}

/// One step of a history.
#[derive(Clone, Debug, PartialEq)]
pub struct RecordedStep {
    pub answer: Answer,
    pub check: char,
    /// All that it sent, if one of the messages is the first of its form. Otherwise empty.
    pub sample: Vec<Bytes>,
}

/// The shortest way to each answer that a survey met, in the scenario with the survey's bounds.
pub type ShortestPaths = BTreeMap<Answer, (Bounds, Vec<ActionOf<World>>)>;

impl Baseline {
    pub fn answers(&self) -> BTreeSet<&Answer> {
        let each = self.scenarios.values().flat_map(|record| {
            let marks = record.histories.values().flatten();
            marks.map(|mark| &mark.answer).chain(&record.surveyed)
        });
        each.collect()
    }

    pub fn rules(&self) -> BTreeSet<&str> {
        self.answers().into_iter().flat_map(Answer::rules).collect()
    }

    pub fn steps(&self) -> usize {
        let histories = self.scenarios.values().flat_map(|it| it.histories.values());
        histories.map(Vec::len).sum()
    }
}

/// A checksum of all in a scenario that its histories follow from.
pub fn fingerprint(scenario: &Scenario) -> String {
    let Scenario {
        dialect,
        start,
        readings,
        codepoints,
        nodes,
        paths,
        lsps,
        ..
    } = scenario;
    let parts = serde_json::json!([dialect, start, readings, codepoints, nodes, paths, lsps]);
    StableRng::new(parts.to_string()).word(8)
}

/// Lives through each history. `forms` holds the forms of message that have a sample already.
pub fn histories(
    scenario: &Scenario,
    forms: &mut BTreeSet<String>,
) -> IndexMap<String, Vec<RecordedStep>> {
    let mut marks = |history: History| {
        let codec = history.system.actors().codec();
        let each = history.steps.into_iter().map(|step| {
            let Reaction {
                answer,
                check,
                sent,
                ..
            } = step.reaction;
            let form =
                |bytes: &Bytes| format!("{} {}", bytes.len(), mask(&summaries(codec, bytes).0));
            let new_forms = sent.iter().filter(|it| forms.insert(form(it))).count();
            let sample = if new_forms > 0 { sent } else { Vec::new() };
            RecordedStep {
                answer,
                check,
                sample,
            }
        });
        each.collect()
    };
    let each = history::names().map(|name| (marks(History::new(scenario, &name)), name));
    each.map(|(marks, name)| (name, marks)).collect()
}

/// Takes every step that is possible within small bounds.
pub fn survey(scenario: &Scenario, limits: Options) -> (ShortestPaths, Option<Stop>) {
    let options = Options {
        reduce: true,
        max_states: Some(MOST_SURVEYED),
        ..limits
    };
    let (mut ways, mut stopped) = (ShortestPaths::new(), None);
    for bounds in SURVEY_BOUNDS {
        // The properties are for the full search to judge.
        let (properties, witnesses) = (Some(Vec::new()), Vec::new());
        let small = Scenario {
            bounds,
            properties,
            witnesses,
            ..scenario.clone()
        };
        let system = System::new(World::new(&small));
        let outcome = pcep_search::survey(&system, &options, |step| {
            if let Some(reaction) = Reaction::new(system.actors(), step.id, step.node, step.event) {
                ways.entry(reaction.answer)
                    .or_insert_with(|| (bounds, step.path()));
            }
        });
        stopped = stopped.or(outcome.stopped);
    }
    (ways, stopped)
}

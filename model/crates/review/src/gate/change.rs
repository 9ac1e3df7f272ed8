//! Finding where behaviour departs from the baseline, and saying so in the protocol's terms.

use std::collections::BTreeSet;

use bytes::Bytes;
use indexmap::IndexMap;
use pcep_checker::scenario::Scenario;
use pcep_proto::wire::Codec;
use pcep_search::network::{Actors, Event};
use serde::Serialize;

use super::answer::{Answer, summaries};
use super::history::{History, HistoryStep, START};
use super::record::{Record, RecordedStep, ShortestPaths};

/// One way in which a role now behaves otherwise.
#[derive(Clone, Debug, Serialize)]
pub struct Change {
    pub role: String,
    /// The role and the kind of input, as the baseline heads its answers.
    pub trigger: String,
    /// The input itself. `None` if nothing draws the old answer any more.
    pub input: Option<String>,
    /// `None` if it is known only that no such input drew the new answer.
    pub before: Option<Behaviour>,
    pub after: Option<Behaviour>,
    /// Where the two read alike, the fields that differ.
    pub details: Vec<String>,
    /// The scenario of the trace.
    pub scenario: String,
    /// How many histories or surveys show it.
    pub occurrences: usize,
    pub start: String,
    pub trace: Vec<Step>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Behaviour {
    pub does: Vec<String>,
    pub rules: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Step {
    pub node: String,
    pub event: String,
    pub sent: Vec<String>,
    /// It only helps to bring a session up.
    #[serde(skip)]
    pub setup: bool,
}

/// The changes found so far, each with its best example.
#[derive(Default)]
pub struct Changes {
    /// By the old answer and the new one.
    found: IndexMap<(Option<Answer>, Option<Answer>), Change>,
}

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// The clearest first.
    pub fn into_sorted(self) -> Vec<Change> {
        let mut changes = Vec::from_iter(self.found.into_values());
        changes.sort_by_key(Change::obscurity);
        changes
    }

    /// Explains the first step at which each history differs. What follows it cannot be compared.
    pub fn compare_histories(&mut self, scenario: &Scenario, old: &Record, new: &Record) {
        for (name, marks) in &new.histories {
            let recorded = old.histories.get(name).map_or(&[][..], Vec::as_slice);
            let differs = |&place: &usize| match (recorded.get(place), marks.get(place)) {
                (Some(old), Some(new)) => (&old.answer, old.check) != (&new.answer, new.check),
                _ => true,
            };
            let Some(place) = (0..recorded.len().max(marks.len())).find(differs) else {
                continue;
            };
            self.explain(
                scenario,
                &History::new(scenario, name),
                place,
                recorded.get(place),
            );
            // Most of the others begin where this one ends.
            if name == START {
                break;
            }
        }
    }

    /// Adds the answers that a survey has gained or lost, unless a history has shown them.
    pub fn compare_surveys(
        &mut self,
        scenario: &Scenario,
        old: &BTreeSet<Answer>,
        ways: &ShortestPaths,
    ) {
        let explained = self
            .found
            .keys()
            .filter_map(|(old, new)| old.clone().zip(new.clone()));
        let (lost, gained): (BTreeSet<Answer>, BTreeSet<Answer>) = explained.unzip();
        for (answer, (bounds, actions)) in ways {
            if !old.contains(answer) && !gained.contains(answer) {
                let small = Scenario {
                    bounds: *bounds,
                    ..scenario.clone()
                };
                self.explain(
                    scenario,
                    &History::of(&small, actions),
                    actions.len() - 1,
                    None,
                );
            }
        }
        for answer in old
            .iter()
            .filter(|it| !ways.contains_key(it) && !lost.contains(it))
        {
            self.add(Some(answer), None, Change::loss(scenario, answer));
        }
    }

    fn explain(
        &mut self,
        scenario: &Scenario,
        history: &History,
        place: usize,
        old: Option<&RecordedStep>,
    ) {
        let trace = Vec::from_iter(history.way_to(place).map(|step| tell(history, step)));
        let start = history.circumstances.join("; ") + ".";
        let Some(step) = history.steps.get(place) else {
            if let Some(RecordedStep { answer, .. }) = old {
                self.add(
                    Some(answer),
                    None,
                    Change {
                        trace,
                        start,
                        ..Change::loss(scenario, answer)
                    },
                );
            }
            return;
        };
        let (new, codec) = (&step.reaction, history.system.actors().codec());
        let details = match old {
            Some(old) if old.answer.trigger != new.answer.trigger => {
                vec![format!(
                    "The next step here used to be: {}.",
                    old.answer.trigger
                )]
            }
            Some(old) if old.answer == new.answer && old.sample.is_empty() => {
                vec![ONLY_VALUES.to_owned()]
            }
            Some(old) if old.sample.len() == new.sent.len() => {
                let pairs = old.sample.iter().zip(&new.sent);
                pairs
                    .flat_map(|(old, new)| differences(codec, old, new))
                    .collect()
            }
            _ => Vec::new(),
        };
        let old = old.filter(|old| old.answer.trigger == new.answer.trigger);
        // A routine timer that the old side leaves out would look like a change.
        let mut does = new.effects.clone();
        if old.is_none_or(|old| old.answer != new.answer) {
            let routine = [
                "starts Dead",
                "stops Dead",
                "starts Keepalive",
                "stops Keepalive",
            ];
            let unsaid = routine
                .into_iter()
                .filter(|it| !new.answer.effect.contains(it));
            unsaid.for_each(|timer| does.retain(|deed| !deed.starts_with(timer)));
        }
        if does.is_empty() {
            does = new.answer.effects();
        }
        let change = Change {
            role: new.answer.role().to_owned(),
            trigger: new.answer.trigger.clone(),
            input: trace
                .last()
                .map(|step| format!("{} {}", step.node, step.event)),
            before: old.map(|old| Behaviour::recorded(codec, old)),
            after: Some(Behaviour {
                does,
                ..Behaviour::of(&new.answer)
            }),
            details,
            scenario: scenario.name.clone(),
            occurrences: 1,
            start,
            trace,
        };
        self.add(old.map(|old| &old.answer), Some(&new.answer), change);
    }

    fn add(&mut self, old: Option<&Answer>, new: Option<&Answer>, mut change: Change) {
        let key = (old.cloned(), new.cloned());
        if let Some(known) = self.found.get_mut(&key) {
            known.occurrences += 1;
            if known.obscurity() <= change.obscurity() {
                return;
            }
            change.occurrences = known.occurrences;
        }
        self.found.insert(key, change);
    }
}

impl Change {
    fn loss(scenario: &Scenario, answer: &Answer) -> Self {
        Self {
            role: answer.role().to_owned(),
            trigger: answer.trigger.clone(),
            input: None,
            before: Some(Behaviour::of(answer)),
            after: None,
            details: Vec::new(),
            scenario: scenario.name.clone(),
            occurrences: 1,
            start: String::new(),
            trace: Vec::new(),
        }
    }

    /// Less for a change that shows both sides, in full, after few steps.
    fn obscurity(&self) -> (bool, bool, bool, usize) {
        let vague = self.details.iter().any(|it| it == ONLY_VALUES);
        (
            self.after.is_none(),
            self.before.is_none(),
            vague,
            self.trace.len(),
        )
    }
}

const ONLY_VALUES: &str = "Only identifiers, values, paths, timers or bytes differ.";

impl Behaviour {
    fn of(answer: &Answer) -> Self {
        let rules = answer.rules().map(str::to_owned).collect();
        Self {
            does: answer.effects(),
            rules,
        }
    }

    /// With the messages in full, if the baseline has them.
    fn recorded(codec: Codec, mark: &RecordedStep) -> Self {
        let mut behaviour = Self::of(&mark.answer);
        if !mark.sample.is_empty() {
            behaviour
                .does
                .retain(|it| !it.starts_with("sends ") && !it.starts_with("replies "));
            let sent = mark
                .sample
                .iter()
                .map(|it| format!("sends {}", summaries(codec, it).1));
            behaviour.does.splice(..0, sent);
        }
        behaviour
    }
}

/// The objects, TLVs and subobjects that one message has and the other has not.
fn differences(codec: Codec, old: &Bytes, new: &Bytes) -> Vec<String> {
    let lines = |bytes: &Bytes| match codec.decode(bytes) {
        Ok(message) => codec
            .tree(&message)
            .to_string()
            .lines()
            .map(|it| it.trim().to_owned())
            .collect(),
        Err(_) => vec![hex::encode(bytes)],
    };
    let only = |sign: char, these: &[String], those: &[String]| {
        let own = these.iter().filter(|line| !those.contains(line));
        Vec::from_iter(own.map(|line| format!("{sign} {line}")))
    };
    let (before, after): (Vec<String>, Vec<String>) = (lines(old), lines(new));
    let found = [only('-', &before, &after), only('+', &after, &before)].concat();
    if found.is_empty() && old != new {
        return vec![
            format!("- {}", hex::encode(old)),
            format!("+ {}", hex::encode(new)),
        ];
    }
    found
}

fn tell(history: &History, step: &HistoryStep) -> Step {
    let world = history.system.actors();
    let story = world.narrate(step.id, &step.before, &step.event);
    let remark = match &step.event {
        Event::Received {
            refusal: Some(refusal),
            ..
        } => Some(format!("with the fault {refusal}")),
        _ => step.tampering.clone(),
    };
    let sent = story
        .sent
        .iter()
        .map(|(to, _, text)| format!("-> {}  {text}", world.name(*to)));
    Step {
        node: world.name(step.id).to_owned(),
        sent: sent.collect(),
        setup: story.setup && remark.is_none(),
        event: match remark {
            Some(remark) => format!("{} ({remark})", story.event),
            None => story.event,
        },
    }
}

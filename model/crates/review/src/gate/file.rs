//! The baseline as a file: first what a reviewer reads, then where in the histories each answer stands.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use bytes::Bytes;
use indexmap::IndexMap;
use pcep_io::{Error, Invalid, Layers, Source};
use serde::{Deserialize, Serialize};

use super::answer::Answer;
use super::record::{Baseline, Record, RecordedStep};
use super::stable_rng::StableRng;

pub const FORMAT: i64 = 1;

const MOST_MIB: u64 = 32;
const ID_LENGTH: usize = 3;

const HEADING: &str = "\
# What the speakers do, as `pcepcheck gate --bless` recorded it. Do not edit it.
# Review a change in `counterexamples`, `rules` and `answers`. The rest says where each answer is given.
";

#[derive(Deserialize)]
struct Version {
    format: i64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: i64,
    counterexamples: BTreeSet<String>,
    /// For the reviewer: it follows from the answers.
    rules: BTreeSet<String>,
    /// By trigger, and then by ID.
    answers: BTreeMap<String, IndexMap<String, String>>,
    scenarios: IndexMap<String, Section>,
    /// It comes last, so that a file that was cut short is known for one.
    end: End,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Section {
    fingerprint: String,
    witnesses: BTreeSet<String>,
    /// IDs, one after another.
    surveyed: String,
    /// For each step, an ID and a check character.
    histories: IndexMap<String, String>,
    /// Messages in hex, under `HISTORY-STEP`.
    samples: IndexMap<String, String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct End {
    steps: usize,
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::parse(Source::read(path, MOST_MIB)?)
    }

    pub fn parse(source: Source) -> Result<Self, Error> {
        // Another format may have another shape, so its number is read first.
        let Version { format } = source.toml()?;
        if format != FORMAT {
            let which = if format > FORMAT {
                "a newer"
            } else {
                "an older"
            };
            let message = format!("this baseline is in format {format}, from {which} pcepcheck");
            return Err(Error::new(message).within(source.name()));
        }
        let file: File = source.toml()?;
        file.resolve()
            .map_err(|bad| Layers::new(vec![source]).locate(bad))
    }

    pub fn text(&self) -> Result<String, Error> {
        // An ID follows from its answer's words, so that one change leaves the other lines alone.
        let (mut ids, mut taken) = (BTreeMap::new(), BTreeSet::new());
        let mut answers: BTreeMap<String, IndexMap<String, String>> = BTreeMap::new();
        for answer in self.answers() {
            let mut rng = StableRng::new(format!("{} {}", answer.trigger, answer.effect));
            let id = loop {
                let id = rng.word(ID_LENGTH);
                if taken.insert(id.clone()) {
                    break id;
                }
            };
            let group = answers.entry(answer.trigger.clone()).or_default();
            group.insert(id.clone(), answer.effect.clone());
            ids.insert(answer, id);
        }
        let scenarios = self.scenarios.iter();
        let file = File {
            format: FORMAT,
            counterexamples: self.counterexamples.clone(),
            rules: self.rules().into_iter().map(str::to_owned).collect(),
            answers,
            scenarios: scenarios
                .map(|(name, it)| (name.clone(), Section::new(it, &ids)))
                .collect(),
            end: End {
                steps: self.steps(),
            },
        };
        Ok(HEADING.to_owned() + &toml::to_string_pretty(&file).map_err(Error::new)?)
    }
}

impl File {
    fn resolve(self) -> Result<Baseline, Invalid> {
        let mut answers = BTreeMap::new();
        for (trigger, group) in self.answers {
            for (id, effect) in group {
                let trigger = trigger.clone();
                answers.insert(id.into_bytes(), Answer { trigger, effect });
            }
        }
        let scenarios = self.scenarios.into_iter().map(|(name, section)| {
            let record = section.resolve(&answers);
            let record = record.map_err(|bad| bad.under(name.as_str()).under("scenarios"))?;
            Ok((name, record))
        });
        let baseline = Baseline {
            counterexamples: self.counterexamples,
            scenarios: scenarios.collect::<Result<_, Invalid>>()?,
        };
        if baseline.steps() != self.end.steps {
            let message = format!(
                "the histories have {} steps, not this many",
                baseline.steps()
            );
            return Err(Error::new(message).under("steps").under("end"));
        }
        Ok(baseline)
    }
}

impl Section {
    fn new(record: &Record, ids: &BTreeMap<&Answer, String>) -> Self {
        let (mut histories, mut samples) = (IndexMap::new(), IndexMap::new());
        for (name, marks) in &record.histories {
            let mut text = String::new();
            for (number, mark) in (1..).zip(marks) {
                text += &ids[&mark.answer];
                text.push(mark.check);
                if !mark.sample.is_empty() {
                    let messages = Vec::from_iter(mark.sample.iter().map(hex::encode));
                    samples.insert(format!("{name}-{number}"), messages.join(" "));
                }
            }
            histories.insert(name.clone(), text);
        }
        Self {
            fingerprint: record.fingerprint.clone(),
            witnesses: record.witnesses.clone(),
            surveyed: record.surveyed.iter().map(|it| ids[it].as_str()).collect(),
            histories,
            samples,
        }
    }

    fn resolve(self, answers: &BTreeMap<Vec<u8>, Answer>) -> Result<Record, Invalid> {
        let answer = |id: &[u8]| {
            let unknown = || Error::new(format!("no answer has the ID `{}`", id.escape_ascii()));
            answers.get(id).cloned().ok_or_else(unknown)
        };
        let mut histories = IndexMap::new();
        for (name, text) in self.histories {
            let mut marks = Vec::new();
            for (number, step) in (1..).zip(text.as_bytes().chunks(ID_LENGTH + 1)) {
                let (id, check) = step.split_at(step.len() - 1);
                let key = format!("{name}-{number}");
                let sample = self
                    .samples
                    .get(&key)
                    .into_iter()
                    .flat_map(|it| it.split(' '));
                let sample = sample.map(|digits| hex::decode(digits).map(Bytes::from));
                let not_hex = |_| {
                    Error::new("this is not hex")
                        .under(key.as_str())
                        .under("samples")
                };
                marks.push(RecordedStep {
                    answer: answer(id).map_err(|it| it.under(name.as_str()).under("histories"))?,
                    check: check[0].into(),
                    sample: sample.collect::<Result<_, _>>().map_err(not_hex)?,
                });
            }
            histories.insert(name, marks);
        }
        let surveyed = self.surveyed.as_bytes().chunks(ID_LENGTH).map(answer);
        Ok(Record {
            fingerprint: self.fingerprint,
            witnesses: self.witnesses,
            histories,
            surveyed: surveyed
                .collect::<Result<_, _>>()
                .map_err(|it| it.under("surveyed"))?,
        })
    }
}

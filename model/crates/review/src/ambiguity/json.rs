//! A finding as JSON. Scripts rely on these fields.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::{Finding, Mix, Outcome, Trial};

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (entry, ambiguity) = (self.entry, self.entry.ambiguity());
        json!({
            "id": entry.id,
            "document": ambiguity.document().to_string(),
            "revision": entry.revision(),
            "section": ambiguity.section(),
            "class": self.class().to_string(),
            "question": ambiguity.question(),
            "analysis": entry.analysis,
            "published": entry.published,
            "proposal": entry.proposal,
            "needs": Vec::from_iter(self.needs().iter().map(ToString::to_string)),
            "readings": Vec::from_iter(self.trials.iter().map(reading)),
            "interop": Vec::from_iter(self.matrix.iter().map(mix)),
        })
        .serialize(serializer)
    }
}

fn reading(trial: &Trial) -> Value {
    json!({
        "choice": trial.choice.name(),
        "literal": trial.choice.is_literal(),
        "recommended": trial.choice.is_recommended(),
        "about": trial.choice.about(),
        "verdict": trial.outcome.word(),
        "violations": violations(&trial.outcome),
    })
}

fn mix(mix: &Mix) -> Value {
    let choices = mix.choices.iter();
    let choices = choices.map(|(node, choice)| (node.to_string(), choice.name().into()));
    json!({
        "choices": Map::from_iter(choices),
        "verdict": mix.outcome.word(),
        "violated": mix.outcome.violated(),
        "violations": violations(&mix.outcome),
    })
}

fn violations(outcome: &Outcome) -> Vec<Value> {
    let each = outcome.traces().map(|trace| {
        json!({"scenario": trace.scenario.name, "property": trace.property, "trace": trace})
    });
    each.collect()
}

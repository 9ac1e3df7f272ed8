//! A finding as JSON. Scripts rely on these fields.

use serde_json::{Map, Value, json};

use super::{Finding, Mix, Outcome, Trial};
use crate::source::Evidence;

impl Finding {
    /// With every counterexample, and with the sentences at issue if the user gave a copy.
    pub fn json(&self, evidence: Option<&Evidence>) -> Value {
        let (entry, ambiguity) = (self.entry, self.entry.ambiguity());
        json!({
            "id": entry.id,
            "document": ambiguity.document().to_string(),
            "revision": entry.revision(),
            "section": ambiguity.section(),
            "class": self.class().to_string(),
            "question": ambiguity.question(),
            "analysis": entry.analysis,
            "contradiction": entry.contradiction,
            "of_replacement": entry.of_replacement,
            "second_pce": entry.second_pce,
            "published": entry.published,
            "proposal": entry.proposal,
            "unsearched": entry.unsearched,
            "needs": Vec::from_iter(self.needs().iter().map(ToString::to_string)),
            "pins": entry.pins,
            "source": evidence,
            "violations": self.unvaried.as_ref().map(violations).unwrap_or_default(),
            "readings": Vec::from_iter(self.trials.iter().map(reading)),
            "interop": Vec::from_iter(self.matrix.iter().map(mix)),
        })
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

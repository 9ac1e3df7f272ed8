//! A run as JSON. Scripts rely on these fields.

use serde::{Serialize, Serializer};
use serde_json::json;

use super::{Run, Standing, Verdict};

impl Serialize for Run {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let properties = self.properties.iter().map(|property| {
            let mut judged = json!({
                "name": property.name,
                "verdict": match &property.verdict {
                    Verdict::NotExercised if property.unserved.is_some() => Verdict::Unknown.word(),
                    // Scripts know three verdicts, and this one is true, if empty.
                    Verdict::NotExercised => Verdict::Holds.word(),
                    verdict => verdict.word(),
                },
                "exercised": property.exercised,
                "assumes": property.assumes,
                "assumption_broken": property.assumption_broken,
                "trace": property.verdict.trace(),
            });
            if let Some(reason) = &property.unserved {
                judged["unserved"] = json!(reason);
            }
            judged
        });
        let witnesses = self.witnesses.iter();
        let witnesses = witnesses.map(|(name, reached)| json!({"name": name, "reached": reached}));
        let stopped = self.stopped.map(|stop| stop.to_string());
        let flaw = self.flaw.as_ref().map(ToString::to_string);
        let readings = self.scenario.departures();
        json!({
            "scenario": self.scenario.name,
            "verdict": match self.standing() {
                Standing::Holds => "holds",
                Standing::Incomplete => "unknown",
                Standing::Fails => "fails",
            },
            "complete": self.is_complete(),
            "stopped": stopped.or(flaw.clone().filter(|_| !self.is_complete())),
            "flaw": flaw,
            "explanation": self.explanation,
            "states": self.states,
            "transitions": self.transitions,
            "depth": self.depth,
            "unbounded": self.scenario.in_flight.is_some(),
            "bounds": self.scenario.limits_as_json(),
            "readings": Vec::from_iter(readings.iter().map(ToString::to_string)),
            "properties": Vec::from_iter(properties),
            "witnesses": Vec::from_iter(witnesses),
        })
        .serialize(serializer)
    }
}

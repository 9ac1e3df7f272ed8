//! A run as JSON. Scripts rely on these fields.

use serde::{Serialize, Serializer};
use serde_json::json;

use super::Run;

impl Serialize for Run {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let properties = self.properties.iter().map(|property| {
            json!({
                "name": property.name,
                "verdict": property.verdict.word(),
                "assumes": property.assumes,
                "trace": property.verdict.trace(),
            })
        });
        let witnesses = self.witnesses.iter();
        let witnesses = witnesses.map(|(name, reached)| json!({"name": name, "reached": reached}));
        let readings = self.scenario.departures();
        json!({
            "scenario": self.scenario.name,
            "complete": self.is_complete(),
            "stopped": self.stopped.map(|stop| stop.to_string()),
            "states": self.states,
            "transitions": self.transitions,
            "depth": self.depth,
            "bounds": self.scenario.bounds,
            "readings": Vec::from_iter(readings.iter().map(ToString::to_string)),
            "properties": Vec::from_iter(properties),
            "witnesses": Vec::from_iter(witnesses),
        })
        .serialize(serializer)
    }
}

//! The bounds by name, and how far each may go.

use std::fmt;
use std::ops::RangeInclusive;

use pcep_io::Error;
use serde_json::json;

use super::{Bounds, Scenario, Unbounded};

pub const BOUND_NAMES: [&str; 4] = ["lsps", "segments", "operations", "faults"];

/// Far more than any search can finish, in the order of [`BOUND_NAMES`].
const RANGES: [RangeInclusive<u8>; 4] = [1..=16, 1..=16, 0..=32, 0..=16];

/// The one limit that only an unbounded search has.
pub const IN_FLIGHT: &str = "in-flight";
const DEFAULT_IN_FLIGHT: u8 = 3;

impl Bounds {
    /// Each bound with its name.
    pub fn named(self) -> impl Iterator<Item = (&'static str, u8)> {
        let values = [self.lsps, self.segments, self.operations, self.faults];
        BOUND_NAMES.into_iter().zip(values)
    }

    /// These bounds, with none above that of `most`.
    pub fn within(self, most: Self) -> Self {
        Self {
            lsps: self.lsps.min(most.lsps),
            segments: self.segments.min(most.segments),
            operations: self.operations.min(most.operations),
            faults: self.faults.min(most.faults),
        }
    }

    pub(crate) fn set(&mut self, name: &str, value: i64) -> Result<(), Error> {
        let (index, value) = checked(name, value)?;
        let fields = [
            &mut self.lsps,
            &mut self.segments,
            &mut self.operations,
            &mut self.faults,
        ];
        *fields[index] = value;
        Ok(())
    }
}

/// The bound's place in [`BOUND_NAMES`], and its value if that is in range.
pub(crate) fn checked(name: &str, value: i64) -> Result<(usize, u8), Error> {
    let index = BOUND_NAMES.iter().position(|known| *known == name);
    let index = index.ok_or_else(|| Error::unknown("bound", name, BOUND_NAMES))?;
    Ok((index, within(name, value, &RANGES[index])?))
}

/// The value of one of [`Unbounded::LIMITS`], if it is in range.
pub(crate) fn checked_limit(name: &str, value: i64) -> Result<u8, Error> {
    within(name, value, &RANGES[0])
}

fn within(name: &str, value: i64, range: &RangeInclusive<u8>) -> Result<u8, Error> {
    let value_in_range = u8::try_from(value).ok().filter(|it| range.contains(it));
    value_in_range.ok_or_else(|| {
        let (least, most) = (range.start(), range.end());
        Error::new(format!(
            "the bound `{name}` must be from {least} to {most}, not {value}"
        ))
    })
}

impl Unbounded {
    pub(crate) const LIMITS: [&str; 5] =
        ["lsps", "segments", IN_FLIGHT, "deep-lsps", "deep-segments"];

    pub(crate) fn named(&self) -> impl Iterator<Item = (&'static str, u8)> {
        let values = [
            self.lsps,
            self.segments,
            self.in_flight,
            self.deep_lsps,
            self.deep_segments,
        ];
        (Self::LIMITS.into_iter().zip(values)).filter_map(|(name, value)| Some((name, value?)))
    }
}

impl Scenario {
    /// Takes the limits of `[unbounded]` in place of `[bounds]`.
    pub fn unbind(&mut self, deep: bool) {
        let table = self.unbounded.clone().unwrap_or_default();
        let lsps = table.lsps.unwrap_or(self.bounds.lsps);
        let deeper = table.deep_lsps.unwrap_or((lsps + 1).min(*RANGES[0].end()));
        self.bounds.lsps = if deep { deeper } else { lsps };
        let segments = table.deep_segments.filter(|_| deep).or(table.segments);
        self.bounds.segments = segments.unwrap_or(self.bounds.segments);
        self.in_flight = table.in_flight.or(Some(DEFAULT_IN_FLIGHT));
    }

    /// What limits the search, as `--bound` takes it.
    pub fn limits_in_words(&self) -> String {
        let Bounds { lsps, segments, .. } = self.bounds;
        match self.in_flight {
            Some(most) => format!("unbounded, lsps={lsps} segments={segments} {IN_FLIGHT}={most}"),
            None => self.bounds.to_string(),
        }
    }

    pub fn limits_as_json(&self) -> serde_json::Value {
        let mut limits = json!(self.bounds);
        if let Some(most) = self.in_flight {
            (limits["operations"], limits["faults"]) = Default::default();
            limits[IN_FLIGHT] = most.into();
        }
        limits
    }
}

/// `lsps=2 segments=2 operations=3 faults=1`, as `--bound` takes them.
impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each = self.named().map(|(name, value)| format!("{name}={value}"));
        f.pad(&each.collect::<Vec<_>>().join(" "))
    }
}

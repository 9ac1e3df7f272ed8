//! The bounds by name, and how far each may go.

use std::fmt;
use std::ops::RangeInclusive;

use pcep_io::Error;

use super::Bounds;

pub const BOUND_NAMES: [&str; 4] = ["lsps", "segments", "operations", "faults"];

/// Far more than any search can finish, in the order of [`BOUND_NAMES`].
const RANGES: [RangeInclusive<u8>; 4] = [1..=16, 1..=16, 0..=32, 0..=16];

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
    let range = &RANGES[index];
    match u8::try_from(value) {
        Ok(value) if range.contains(&value) => Ok((index, value)),
        _ => Err(Error::new(format!(
            "the bound `{name}` must be from {} to {}, not {value}",
            range.start(),
            range.end()
        ))),
    }
}

/// `lsps=2 segments=2 operations=3 faults=1`, as `--bound` takes them.
impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each = self.named().map(|(name, value)| format!("{name}={value}"));
        f.pad(&each.collect::<Vec<_>>().join(" "))
    }
}

//! Which Path Segment values are taken.

use std::net::Ipv6Addr;

use rangemap::RangeInclusiveSet;

use super::SegmentRange;
use crate::wire::{Label, SegmentValue};

fn number(value: SegmentValue) -> u128 {
    match value {
        SegmentValue::Mpls(label) => label.get().into(),
        SegmentValue::Srv6(address) => address.into(),
    }
}

impl SegmentRange {
    /// The value at this place in the range.
    pub fn nth(self, place: u32) -> Option<SegmentValue> {
        let number = number(self.first).checked_add(place.into())?;
        let value = match self.first {
            SegmentValue::Mpls(_) => SegmentValue::Mpls(Label::new(number.try_into().ok()?)?),
            SegmentValue::Srv6(_) => SegmentValue::Srv6(Ipv6Addr::from(number)),
        };
        (place < self.size).then_some(value)
    }

    /// Whether the value is one of these.
    pub fn contains(self, value: SegmentValue) -> bool {
        self.place(value).is_some()
    }

    fn place(self, value: SegmentValue) -> Option<u32> {
        let place = number(value)
            .checked_sub(number(self.first))?
            .try_into()
            .ok()?;
        (self.nth(place) == Some(value)).then_some(place)
    }
}

/// A range and the places taken in it, held as runs so that the first free one is found at once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pool {
    range: SegmentRange,
    taken: RangeInclusiveSet<u32>,
}

impl Pool {
    pub fn new(range: SegmentRange) -> Self {
        Self {
            range,
            taken: RangeInclusiveSet::new(),
        }
    }

    /// Whether this pool could ever grant the request.
    pub fn serves(&self, wanted: SegmentValue) -> bool {
        wanted.setup_type() == self.range.first.setup_type()
            && (wanted.is_any() || self.range.contains(wanted))
    }

    /// The value that would meet the request now: the lowest free one, if any will do.
    pub fn find(&self, wanted: SegmentValue) -> Option<SegmentValue> {
        self.find_beside(wanted, None)
    }

    /// The same, for a value that must also be free in another pool of this range.
    pub fn find_beside(&self, wanted: SegmentValue, other: Option<&Self>) -> Option<SegmentValue> {
        let run_at = |place| {
            other
                .into_iter()
                .chain([self])
                .find_map(|pool| pool.taken.get(&place))
        };
        if !wanted.is_any() {
            return run_at(self.range.place(wanted)?)
                .is_none()
                .then_some(wanted);
        }
        let mut place = 0;
        while let Some(run) = run_at(place) {
            place = run.end().checked_add(1)?;
        }
        self.range.nth(place)
    }

    pub fn has(&self, value: SegmentValue) -> bool {
        (self.range.place(value)).is_some_and(|place| self.taken.contains(&place))
    }

    /// Takes all that is taken in another pool of this range.
    pub fn take_all(&mut self, other: &Self) {
        self.taken.extend(other.taken.iter().cloned());
    }

    pub fn is_empty(&self) -> bool {
        self.taken.is_empty()
    }

    pub fn take(&mut self, value: SegmentValue) {
        if let Some(place) = self.range.place(value) {
            self.taken.insert(place..=place);
        }
    }

    /// Takes whatever part of `other` lies in this pool.
    pub fn take_range(&mut self, other: SegmentRange) {
        let (base, first) = (number(self.range.first), number(other.first));
        let Some(last) = other
            .size
            .checked_sub(1)
            .map(|more| first.saturating_add(more.into()))
        else {
            return;
        };
        if other.first.setup_type() == self.range.first.setup_type() && last >= base {
            let place = |number: u128| number.saturating_sub(base).try_into().unwrap_or(u32::MAX);
            self.taken.insert(place(first)..=place(last));
        }
    }

    pub fn free(&mut self, value: SegmentValue) {
        if let Some(place) = self.range.place(value) {
            self.taken.remove(place..=place);
        }
    }
}

/// Whether `value` is what a request for `wanted` asks for.
pub(crate) fn meets(value: SegmentValue, wanted: SegmentValue) -> bool {
    value == wanted || (wanted.is_any() && value.setup_type() == wanted.setup_type())
}

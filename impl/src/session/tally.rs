//! The limits on unknown messages and unknown requests (RFC 5440 §6.9, §7.4.2).

/// MAX-UNKNOWN-MESSAGES and MAX-UNKNOWN-REQUESTS, as recommended.
const LIMIT: u8 = 5;

/// The offences of the last minute. A speaker has no clock, so each takes a slot with a timer of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Tally([bool; LIMIT as usize - 1]);

impl Tally {
    /// Counts one more and gives its slot, or none if it reaches the limit.
    pub fn count(&mut self) -> Option<u8> {
        let (slot, taken) = (0..).zip(&mut self.0).find(|(_, taken)| !**taken)?;
        *taken = true;
        Some(slot)
    }

    pub fn forget(&mut self, slot: u8) {
        if let Some(taken) = self.0.get_mut(usize::from(slot)) {
            *taken = false;
        }
    }

    pub fn slots(self) -> impl Iterator<Item = u8> {
        (0..)
            .zip(self.0)
            .filter_map(|(slot, taken)| taken.then_some(slot))
    }
}

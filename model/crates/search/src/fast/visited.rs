//! The set of states seen, at eight bytes for each.

use super::tables::fingerprint;

/// The first byte of a fingerprint picks one of these, so it need not be stored.
pub const PARTS: usize = 256;

/// A state as the set knows it.
#[derive(Clone, Copy)]
pub struct Key {
    pub fingerprint: u64,
    /// Up to 15 operations and 15 faults of the budget, if the fingerprint leaves them out.
    spare: u8,
}

impl Key {
    /// With `subsume`, a state counts as seen if it has been seen with at least its budget.
    ///
    /// That is sound because a budget only enables actions and no property reads it: whatever can
    /// follow the poorer state can follow the richer one, which is no farther from the start.
    #[inline]
    pub fn new(state: &[u32], subsume: bool) -> Key {
        let (&budget, rest) = state.split_last().expect("a state has a budget");
        let spare = if subsume { budget & 0x0f0f } else { 0 };
        Key {
            fingerprint: fingerprint((rest, budget ^ spare)),
            spare: (spare >> 4 | spare) as u8,
        }
    }

    /// Differs for any two states, even if they differ only in their budgets.
    #[inline]
    pub fn exact(self) -> u64 {
        self.fingerprint ^ u64::from(self.spare)
    }

    #[inline]
    pub fn part(self) -> usize {
        (self.fingerprint >> 56) as usize
    }

    /// Never 0, which is an empty slot.
    #[inline]
    fn entry(self) -> u64 {
        (self.fingerprint << 8).max(1 << 8) | u64::from(self.spare)
    }
}

/// An open-addressed table. Each part grows on its own, so growing needs little extra memory.
pub struct Part {
    slots: Vec<u64>,
    len: usize,
}

impl Part {
    pub fn all() -> Vec<Part> {
        // Unequal sizes keep the parts from all growing, and all being half empty, at once.
        let part = |n| Part {
            slots: vec![0; 32 + n / 8],
            len: 0,
        };
        (0..PARTS).map(part).collect()
    }

    #[inline]
    fn home(&self, entry: u64) -> usize {
        ((u128::from(entry >> 8 << 8) * self.slots.len() as u128) >> 64) as usize
    }

    /// Reads the key's slot. Doing so for many keys in a row lets their cache misses overlap.
    #[inline]
    pub fn touch(&self, key: Key) -> u64 {
        self.slots[self.home(key.entry())]
    }

    /// Whether the state is new.
    #[inline]
    pub fn insert(&mut self, key: Key) -> bool {
        let entry = key.entry();
        let covers = |old: u64| {
            (old ^ entry) >> 8 == 0 && old & 0xf0 >= entry & 0xf0 && old & 0x0f >= entry & 0x0f
        };
        let place = self.probe(entry, covers);
        if self.slots[place] != 0 {
            return false;
        }
        self.slots[place] = entry;
        self.len += 1;
        if self.len * 5 > self.slots.len() * 4 {
            self.grow();
        }
        true
    }

    /// The first slot from the entry's home that is empty or wanted.
    #[inline]
    fn probe(&self, entry: u64, wanted: impl Fn(u64) -> bool) -> usize {
        let mut place = self.home(entry);
        while self.slots[place] != 0 && !wanted(self.slots[place]) {
            place = if place + 1 == self.slots.len() {
                0
            } else {
                place + 1
            };
        }
        place
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![0; self.slots.len() * 2];
        for entry in std::mem::replace(&mut self.slots, larger) {
            if entry != 0 {
                let place = self.probe(entry, |_| false);
                self.slots[place] = entry;
            }
        }
    }
}

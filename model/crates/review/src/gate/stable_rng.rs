//! Checksums and choices that are the same on every machine and in every version, as a baseline needs.

const DIGITS: &[u8; 62] = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// A sequence of choices that follows from a seed.
#[derive(Clone, Debug)]
pub struct StableRng(u64);

impl StableRng {
    pub fn new(seed: impl AsRef<[u8]>) -> Self {
        // FNV-1a
        let mix = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
        Self(seed.as_ref().iter().fold(0xcbf2_9ce4_8422_2325, mix))
    }

    pub fn below(&mut self, count: usize) -> usize {
        // SplitMix64
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % count.max(1) as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    /// A letter or a digit.
    pub fn character(&mut self) -> char {
        DIGITS[self.below(DIGITS.len())].into()
    }

    pub fn word(&mut self, length: usize) -> String {
        (0..length).map(|_| self.character()).collect()
    }
}

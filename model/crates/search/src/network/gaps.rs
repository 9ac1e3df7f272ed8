//! Numbering IDs by their rank, so that states which differ only in how many came before are one.
//!
//! A client counts IDs out in *series*. They spread to its servers and its links, and in the end nobody
//! holds them any more. An ID that has been given out, and that no node or message holds, is a *gap*.
//! Closing the gaps moves every higher ID down, everywhere at once.
//!
//! That is sound for nodes which only copy IDs, compare them and count on. Closing gaps keeps the order of
//! all IDs that are held or are yet to come, so it changes no comparison, now or later. In particular, an
//! ID that only a stale message still holds is no gap, and stays apart from every live one.

use std::ops::BitAnd;

/// For each series, a set of IDs from 1 to 14. Higher ones come within reach as the gaps below them close.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Gaps([u16; Gaps::SERIES]);

/// Gives the new number of an ID of some series.
pub type NewIds<'a> = &'a dyn Fn(usize, u32) -> u32;

/// It stands for itself and all above it, and is never a gap.
const TOP: u32 = 15;

impl Gaps {
    pub const SERIES: usize = 16;
    pub const NONE: Gaps = Gaps([0; Self::SERIES]);
    /// What is left by something that holds no ID. 0 is none, and stays.
    pub const ALL: Gaps = Gaps([!1; Self::SERIES]);

    pub fn hold(&mut self, series: usize, id: u32) {
        self.0[series] &= !(1 << id.min(TOP));
    }

    /// The owner of a series holds all that it has yet to give out.
    pub fn hold_after(&mut self, series: usize, last: u32) {
        self.0[series] &= (1 << last.saturating_add(1).min(TOP)) - 1;
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    /// Whether some ID is free here and held in `other`.
    pub fn exceeds(self, other: Gaps) -> bool {
        self & other != self
    }

    /// Those that lie below an ID which `holder` does not leave free. The others mean nothing to it.
    #[inline]
    pub fn felt_by(self, holder: Gaps) -> Gaps {
        let below_highest = |free: u16| u16::MAX >> (!free | 1).leading_zeros();
        self & Gaps(holder.0.map(below_highest))
    }

    /// The number that an ID has once these are closed.
    pub fn close(self, series: usize, id: u32) -> u32 {
        id - (self.0[series] & ((1 << id.min(TOP)) - 1)).count_ones()
    }
}

impl BitAnd for Gaps {
    type Output = Gaps;

    #[inline]
    fn bitand(self, other: Gaps) -> Gaps {
        Gaps(std::array::from_fn(|series| {
            self.0[series] & other.0[series]
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_nobody_holds_is_closed() {
        let (mut owner, mut message) = (Gaps::ALL, Gaps::ALL);
        (0..Gaps::SERIES).for_each(|series| owner.hold_after(series, 5 * u32::from(series == 3)));
        owner.hold(3, 5);
        message.hold(3, 2);
        let gaps = owner & message;
        assert_eq!(
            [0, 2, 5, 6, 40].map(|id| gaps.close(3, id)),
            [0, 1, 2, 3, 37]
        );
        assert_eq!(gaps.close(2, 5), 5);
        assert_eq!([2, 5].map(|id| gaps.felt_by(message).close(3, id)), [1, 4]);
        assert!(gaps.felt_by(Gaps::ALL).is_empty());
    }

    #[test]
    fn an_id_beyond_the_window_moves_down() {
        let (mut owner, mut holder) = (Gaps::ALL, Gaps::ALL);
        owner.hold_after(0, 100);
        holder.hold(0, 90);
        assert_eq!((owner & holder).felt_by(holder).close(0, 90), 76);
    }
}

//! The SRP-IDs or Request-IDs that a session has used.

use std::collections::VecDeque;

/// The most runs of consecutive IDs that are told apart.
const MAX_RUNS: usize = 64;

/// Past its limit, the IDs between the oldest runs count as used too.
#[derive(Default)]
pub(crate) struct UsedIds {
    /// The lowest and the highest of each run, the oldest first.
    runs: VecDeque<(u32, u32)>,
}

impl UsedIds {
    pub fn insert(&mut self, id: u32) {
        if let Some((_, high)) = self.runs.back_mut()
            && high.checked_add(1) == Some(id)
        {
            *high = id;
            return;
        }
        if self.runs.len() == MAX_RUNS
            && let Some((low, high)) = self.runs.pop_front()
            && let Some(next) = self.runs.front_mut()
        {
            *next = (low.min(next.0), high.max(next.1));
        }
        self.runs.push_back((id, id));
    }

    pub fn contains(&self, id: u32) -> bool {
        (self.runs.iter()).any(|(low, high)| (*low..=*high).contains(&id))
    }
}

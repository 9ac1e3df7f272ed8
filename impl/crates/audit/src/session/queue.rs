//! When a request's turn came, at a PCC that works through its requests in order.

use std::time::Duration;

use crate::timing::Mark;

#[derive(Default)]
pub(crate) struct Queue {
    /// The latest message with an answer, and the earliest SRP-ID that it answers.
    latest: Option<(u32, Mark)>,
    /// The time of the latest answer to a request from before all the open ones.
    advanced: Duration,
}

fn precedes(one: u32, other: u32) -> bool {
    one.wrapping_sub(other).cast_signed() < 0
}

impl Queue {
    pub fn answered(&mut self, srp_id: u32, now: &Mark) {
        if (self.latest).is_none_or(|(id, mark)| mark.offset != now.offset || precedes(srp_id, id))
        {
            self.latest = Some((srp_id, *now));
        }
    }

    /// Since when the PCC has had no earlier request to answer. `srp_id` is the oldest open one.
    pub fn turn_of(&mut self, srp_id: u32) -> Duration {
        if let Some((_, mark)) = self.latest.filter(|(id, _)| precedes(*id, srp_id)) {
            self.advanced = mark.at.time;
        }
        self.advanced
    }
}

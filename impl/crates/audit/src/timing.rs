//! What a speaker could have known when it sent a message.
//!
//! A TCP acknowledgment shows that bytes reached a host, but not that the speaker has read them.
//! So its absence proves that two messages crossed, and its presence proves nothing until some
//! time has passed.

use std::time::Duration;

use pcep_capture::Stamp;

/// How long a message that has arrived may lie unread.
pub(crate) const READ_TIME: Duration = Duration::from_secs(2);
/// How long a speaker must outlast a message before its silence counts against it.
pub(crate) const REACTION_TIME: Duration = Duration::from_secs(5);
/// How long an answer is waited for while the session goes on.
pub(crate) const ANSWER_TIME: Duration = Duration::from_secs(60);
/// How long a synchronisation may stall, as on a router that is still starting.
pub(crate) const SYNC_TIME: Duration = Duration::from_secs(300);
/// How long a silence outlasts any DeadTimer, which is at most 255 s.
pub(crate) const DEAD_TIME: Duration = Duration::from_secs(600);

/// Two of a speaker's recent messages, at least [`REACTION_TIME`] apart. They show what it had sent
/// and received a while ago, at a fixed cost.
#[derive(Default)]
pub(crate) struct RecentMarks([Mark; 2]);

impl RecentMarks {
    pub fn extend(&mut self, now: &Mark) {
        // The clock may have been set back.
        if now.at.time.abs_diff(self.0[1].at.time) >= REACTION_TIME {
            self.0 = [self.0[1], *now];
        }
    }

    /// Those from at least `time` before `now`.
    pub fn before(&self, now: &Mark, time: Duration) -> impl Iterator<Item = &Mark> {
        self.0.iter().filter(move |mark| now.since(mark) >= time)
    }
}

/// A message's place in the capture and in both streams.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    pub at: Stamp,
    /// Where it ends in its sender's stream.
    pub offset: u64,
    /// How much of the other stream had reached its sender.
    pub acknowledged: Option<u64>,
}

impl Mark {
    /// Whether this was sent before the peer's message `other` arrived.
    pub fn crossed(&self, other: &Self) -> bool {
        (self.acknowledged).is_some_and(|offset| offset < other.offset)
    }

    /// Whether this was sent at least `time` after the peer's message `other`, which had arrived.
    pub fn follows(&self, other: &Self, time: Duration) -> bool {
        !self.crossed(other) && self.since(other) >= time
    }

    pub fn since(&self, other: &Self) -> Duration {
        self.at.time.saturating_sub(other.at.time)
    }
}

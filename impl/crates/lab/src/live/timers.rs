//! The clock behind a speaker's named timers.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use pcep_proto::speaker::Timer;
use tokio::time::{Instant, sleep_until};

#[derive(Default)]
pub struct Timers {
    ends: HashMap<Timer, Instant>,
    in_order: BTreeSet<(Instant, Timer)>,
}

impl Timers {
    pub fn start(&mut self, timer: Timer, after: Duration) {
        self.stop(timer);
        let end = Instant::now() + after;
        self.ends.insert(timer, end);
        self.in_order.insert((end, timer));
    }

    pub fn stop(&mut self, timer: Timer) {
        if let Some(end) = self.ends.remove(&timer) {
            self.in_order.remove(&(end, timer));
        }
    }

    /// Waits for the first timer to run out. Dropping the wait loses nothing.
    pub async fn next(&mut self) -> Timer {
        let Some(&(end, timer)) = self.in_order.first() else {
            return std::future::pending().await;
        };
        sleep_until(end).await;
        self.stop(timer);
        timer
    }
}

//! The log. A thread writes it, so that a slow reader cannot hold up the sessions.

use std::fmt::{Display, Write as _};
use std::io::Write as _;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use pcep_io::Error;
use pcep_io::output::stdout_error;
use pcep_io::text::counted;
use tokio::sync::oneshot;

use super::record::now;

/// Past this many unwritten bytes, lines are counted and left out.
const MOST_WAITING: usize = 64 << 20;

pub struct Log {
    batch: String,
    batches: mpsc::Sender<String>,
    waiting: Arc<AtomicUsize>,
    left_out: u64,
}

/// Tells how the writing ended.
pub type Written = oneshot::Receiver<Result<(), Error>>;

impl Log {
    pub fn start() -> (Self, Written) {
        let (batches, queue) = mpsc::channel::<String>();
        let (done, written) = oneshot::channel();
        let waiting = Arc::new(AtomicUsize::new(0));
        let log = Self {
            batch: String::new(),
            batches,
            waiting: waiting.clone(),
            left_out: 0,
        };
        std::thread::spawn(move || {
            let result = queue.iter().try_for_each(|batch| {
                waiting.fetch_sub(batch.len(), Relaxed);
                std::io::stdout().write_all(batch.as_bytes())
            });
            done.send(result.map_err(stdout_error)).ok();
        });
        (log, written)
    }

    /// One line, behind the time of day in UTC.
    pub fn line(&mut self, text: impl Display) {
        if self.waiting.load(Relaxed) > MOST_WAITING {
            self.left_out += 1;
            return;
        }
        if self.left_out > 0 {
            let lines = counted(std::mem::take(&mut self.left_out), "line", "lines");
            self.line(format_args!("left out {lines} that nobody was reading"));
        }
        let _ = writeln!(self.batch, "{} {text}", time_of_day(now()));
    }

    /// Whole lines that answer the operator.
    pub fn answer(&mut self, text: &str) {
        if self.waiting.load(Relaxed) > MOST_WAITING {
            self.left_out += text.lines().count() as u64;
        } else {
            self.batch.push_str(text);
        }
    }

    pub fn flush(&mut self) {
        if !self.batch.is_empty() {
            self.waiting.fetch_add(self.batch.len(), Relaxed);
            self.batches.send(std::mem::take(&mut self.batch)).ok();
        }
    }
}

fn time_of_day(time: Duration) -> String {
    let seconds = time.as_secs();
    let (hour, minute, second) = (seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    let millis = time.subsec_millis();
    format!("{hour:02}:{minute:02}:{second:02}.{millis:03}")
}

//! Ending a search early, and telling how far it has come.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use crate::options::{Options, Progress};
use crate::outcome::Stop;

/// Reading the process's memory takes system calls, so it is done only this often.
const MEMORY_EVERY_MS: u64 = 25;
/// A search that holds less does not ask what the machine has left, which is the dearer question.
const LITTLE_MEMORY: u64 = 512 << 20;
const PROGRESS_EVERY_MS: u64 = 100;

/// The limit on a system that does not say how much memory it has.
const FALLBACK_MEMORY: u64 = 4 << 30;

pub struct Limits {
    options: Options,
    max_memory: u64,
    started: Instant,
    next_memory: AtomicU64,
    next_progress: AtomicU64,
    stopped: OnceLock<Stop>,
}

impl Limits {
    pub fn new(options: &Options) -> Arc<Self> {
        Arc::new(Limits {
            options: options.clone(),
            max_memory: options.max_memory.unwrap_or_else(default_max_memory),
            started: Instant::now(),
            next_memory: AtomicU64::new(0),
            next_progress: AtomicU64::new(PROGRESS_EVERY_MS),
            stopped: OnceLock::new(),
        })
    }

    /// Whether the search must end, with more still to do. Once it must, it always must.
    pub fn check(&self, states: u64, depth: u32) -> Option<Stop> {
        if let Some(stop) = self.passed(states, depth) {
            self.stop(stop);
        }
        self.stopped()
    }

    pub fn max_states(&self) -> u64 {
        self.options.max_states.unwrap_or(u64::MAX)
    }

    pub fn note_violation(&self) {
        if self.options.stop_at_violation {
            self.stop(Stop::Violation);
        }
    }

    pub fn stop(&self, stop: Stop) {
        self.stopped.get_or_init(|| stop);
    }

    pub fn stopped(&self) -> Option<Stop> {
        self.stopped.get().copied()
    }

    fn passed(&self, states: u64, depth: u32) -> Option<Stop> {
        let (options, elapsed) = (&self.options, self.started.elapsed());
        if (options.interrupt.as_ref()).is_some_and(|flag| flag.load(Relaxed)) {
            return Some(Stop::Interrupt);
        }
        if states > self.max_states() {
            return Some(Stop::States);
        }
        if options.timeout.is_some_and(|max| elapsed >= max) {
            return Some(Stop::Timeout);
        }
        let now = elapsed.as_millis() as u64;
        let due = |next: &AtomicU64, every: u64| {
            let update = |at| (at <= now).then_some(now + every);
            next.fetch_update(Relaxed, Relaxed, update).is_ok()
        };
        if !due(&self.next_memory, MEMORY_EVERY_MS) {
            return None;
        }
        let memory = resident_memory();
        if let Some(progress) = &options.progress
            && due(&self.next_progress, PROGRESS_EVERY_MS)
        {
            progress(&Progress {
                states,
                depth,
                memory,
                elapsed,
            });
        }
        // Other processes may take what was free when the search began.
        let squeezed = || {
            options.max_memory.is_none()
                && memory > LITTLE_MEMORY
                && spare_memory().is_some_and(|spare| spare < memory / 8)
        };
        (memory > self.max_memory || squeezed()).then_some(Stop::Memory)
    }
}

fn resident_memory() -> u64 {
    // memory-stats reads /proc/self/smaps on Linux, which takes longer as memory grows.
    kibibytes("/proc/self/status", "VmRSS:")
        .or_else(|| Some(memory_stats::memory_stats()?.physical_mem as u64))
        .unwrap_or(0)
}

/// Three quarters of the memory that this process could have, in bytes.
pub fn default_max_memory() -> u64 {
    spare_memory().map_or(FALLBACK_MEMORY, |spare| (spare + resident_memory()) / 4 * 3)
}

/// What the machine and every control group above this process still allow.
fn spare_memory() -> Option<u64> {
    let mut spare = kibibytes("/proc/meminfo", "MemAvailable:")?;
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    for line in groups.lines() {
        let (root, limit, used, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", "anon ", group),
            [_, "memory", group] => (
                "/sys/fs/cgroup/memory",
                "memory.limit_in_bytes",
                "total_rss ",
                group,
            ),
            _ => continue,
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let group = Path::new(root).join(group);
            if let Some(limit) = number(group.join(limit), "") {
                let used = number(group.join("memory.stat"), used).unwrap_or(0);
                spare = spare.min(limit.saturating_sub(used));
            }
        }
    }
    Some(spare)
}

fn kibibytes(file: &str, key: &str) -> Option<u64> {
    number(file, key).map(|n| n * 1024)
}

/// The number after `key` at the start of a line.
fn number(file: impl AsRef<Path>, key: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}

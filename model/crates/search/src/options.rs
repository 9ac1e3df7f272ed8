//! How to search, and for how long.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    #[default]
    Fast,
    /// stateright's own checker over whole states: the baseline. It never reduces.
    Plain,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub states: u64,
    pub depth: u32,
    /// The resident memory of the process, in bytes.
    pub memory: u64,
    pub elapsed: Duration,
}

pub type ProgressFn = Arc<dyn Fn(&Progress) + Send + Sync>;

/// The default is the fast engine with reductions, on every core, limited only by the machine's memory.
#[derive(Clone)]
pub struct Options {
    pub engine: Engine,
    pub reduce: bool,
    pub threads: NonZeroUsize,
    pub max_states: Option<u64>,
    /// A limit on the resident memory of the process, in bytes. `None` follows the machine.
    pub max_memory: Option<u64>,
    pub timeout: Option<Duration>,
    /// The fast engine ends at the first violation that it meets, whose trace may not be the shortest.
    pub stop_at_violation: bool,
    /// The search ends soon after this is set.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Called about ten times a second, from any thread.
    pub progress: Option<ProgressFn>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            engine: Engine::Fast,
            reduce: true,
            threads: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            max_states: None,
            max_memory: None,
            timeout: None,
            stop_at_violation: false,
            interrupt: None,
            progress: None,
        }
    }
}

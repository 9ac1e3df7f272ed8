//! Many small scenarios drawn at random, each searched in full, and those that fail made smaller.

mod bounds;
mod contradiction;
mod draw;
mod failure;
mod generator;
mod report;
mod rng;
mod settings;
mod shrink;

use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use pcep_io::Error;
use pcep_search::Options;

pub use self::contradiction::Contradiction;
use self::failure::Searched;
pub use self::failure::{Failure, Symptom};
pub use self::generator::{Drawn, Generator};
pub use self::report::SwarmReport;

/// The limit on the states of one search, unless the options have their own.
pub const DEFAULT_MAX_STATES: u64 = 2_000_000;

/// Searches the scenarios of these runs, each on one of the options' threads. The time limit is for
/// all together. `progress` sees the report after each run.
pub fn run(
    generator: &Generator,
    mut runs: impl Iterator<Item = u64> + Send,
    options: &Options,
    progress: impl Fn(&SwarmReport) + Sync,
) -> Result<SwarmReport, Error> {
    let started = Instant::now();
    let now = || Options {
        threads: NonZeroUsize::MIN,
        max_states: options.max_states.or(Some(DEFAULT_MAX_STATES)),
        timeout: (options.timeout).map(|all| all.saturating_sub(started.elapsed())),
        ..options.clone()
    };
    let shared = Mutex::new((&mut runs, SwarmReport::new(generator.seed)));
    let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    let has_failed = AtomicBool::new(false);
    let work = || -> Result<(), Error> {
        while !must_end(&now()) && !has_failed.load(Relaxed) {
            let Some(run) = lock().0.next() else { break };
            let drawn = generator.draw(run)?;
            let searched = Searched::new(&drawn.scenario, &now());
            if let Some(error) = searched.failure {
                has_failed.store(true, Relaxed);
                return Err(error.within(format!("run {run} (`--show {run}` prints it)")));
            }
            let mut failures: Vec<Failure> = Vec::new();
            for &symptom in &searched.symptoms {
                if !failures.iter().any(|it| it.symptoms.contains(&symptom)) {
                    let rename = generator.base.is_none();
                    failures.push(Failure::shrunk(&drawn.scenario, symptom, rename, &now));
                }
            }
            let report = &mut lock().1;
            report.add(run, &drawn, &searched, failures);
            progress(report);
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..options.threads.get())
            .map(|_| scope.spawn(work))
            .collect();
        (threads.into_iter())
            .try_for_each(|it| it.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })?;
    let (left, report) = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    Ok(report.finish(left.next().is_some()))
}

/// Whether the time is up, or the user has interrupted.
fn must_end(options: &Options) -> bool {
    options.timeout.is_some_and(|left| left.is_zero())
        || (options.interrupt.as_ref()).is_some_and(|flag| flag.load(Relaxed))
}

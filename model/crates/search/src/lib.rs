//! Running a search, and finding the shortest counterexample.

mod endless;
mod explorer;
mod fast;
mod lasso;
mod limits;
pub mod network;
mod options;
mod outcome;
mod plain;
mod raw_outcome;

pub use endless::find as find_endless;
pub use explorer::explore;
pub use fast::{FirstStep, survey};
pub use limits::default_max_memory;
pub use options::{Engine, Options, Progress, ProgressFn};
pub use outcome::{Counterexample, Outcome, OutcomeOf, Stop, Verdict};

use self::network::{Actors, System};

/// Visits every state of the system, or as many as the limits allow.
pub fn run<A: Actors>(system: &System<A>, options: &Options) -> OutcomeOf<A> {
    let limits = limits::Limits::new(options);
    let raw = match options.engine {
        Engine::Fast => fast::run(system, options, &limits),
        Engine::Plain => plain::run(system, options.threads.get(), &limits),
    };
    raw.into_outcome(system)
}

//! Checking that every way to search gives the same answer.

use std::num::NonZeroUsize;

use pcep_search::network::{Actors, System};
use pcep_search::{Engine, Options, OutcomeOf};

pub fn way(engine: Engine, reduce: bool, threads: usize) -> Options {
    Options {
        engine,
        reduce,
        threads: NonZeroUsize::new(threads).unwrap(),
        ..Options::default()
    }
}

/// Asserts that a search has the verdicts, the very traces, the witnesses and the rules of the baseline,
/// and without reductions its counts too.
pub fn assert_agrees<A: Actors>(
    system: &System<A>,
    options: &Options,
    baseline: &OutcomeOf<A>,
    what: &str,
) {
    let mut outcome = pcep_search::run(system, options);
    if options.reduce {
        if system.is_unbounded() {
            // It counts the states of the impatient pass, and the rules of as much of the exact one as it took.
            assert!(outcome.rules.is_subset(&baseline.rules), "{what}");
            outcome.rules.clone_from(&baseline.rules);
        } else {
            assert!(outcome.states <= baseline.states, "{what}");
        }
        (outcome.states, outcome.transitions) = (baseline.states, baseline.transitions);
    }
    if options.reduce || (options.engine == Engine::Plain && options.threads.get() > 1) {
        outcome.depth = baseline.depth;
    }
    let way = (options.engine, options.reduce, options.threads);
    assert_eq!(outcome, *baseline, "{what} {way:?}");
}

//! Ending a search when a foreign speaker fails, and finding the steps that led there.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pcep_io::Error;
use pcep_search::network::{SETTLES, System};
use pcep_search::{Engine, Options, Progress};

use super::Run;
use crate::node::foreign::Host;
use crate::scenario::Scenario;
use crate::system::World;
use crate::trace::Trace;

/// A foreign speaker has died, hung, panicked or given an answer that cannot be used.
#[derive(Clone, Debug)]
pub struct SpeakerFailure {
    /// It names the node, and shows the steps.
    pub(super) error: Error,
    pub(super) trace: Option<Trace>,
}

impl SpeakerFailure {
    /// The error with which to end, if a speaker of this world has failed outside a search.
    pub fn rule_out(scenario: &Scenario, world: &World) -> Result<(), Error> {
        Self::find(scenario, world, &Options::default()).map_or(Ok(()), |it| Err(it.error))
    }

    pub(super) fn find(scenario: &Scenario, world: &World, options: &Options) -> Option<Self> {
        world.hosts().for_each(|host| host.confirm());
        let error = world.hosts().find_map(|host| host.failure())?;
        // A speaker that has failed is asked nothing more, so this search takes only steps that are known.
        let options = Options {
            engine: Engine::Fast,
            reduce: false,
            stop_at_violation: true,
            max_states: None,
            ..options.clone()
        };
        let mut scenario = scenario.clone();
        let properties = scenario.properties.take();
        let system = System::new(world.seeking_failure());
        let run = Run::of_system(&scenario, &system, &options);
        let trace = run.traces().next().cloned().map(|mut trace| {
            (trace.property, trace.explains) = (SETTLES.to_owned(), Some("A speaker fails"));
            trace.scenario.properties = properties;
            trace
        });
        let error = match &trace {
            Some(trace) => error.followed_by(trace.text()),
            None => error,
        };
        Some(Self { error, trace })
    }
}

/// The options of a search that also ends when one of the world's speakers fails.
pub(super) fn ending_at_failure(world: &World, options: &Options) -> Options {
    let hosts: Vec<Arc<Host>> = world.hosts().cloned().collect();
    if hosts.is_empty() {
        return options.clone();
    }
    let outer = options.clone();
    let must_end = move || {
        hosts.iter().any(|host| host.failure().is_some())
            || outer.interrupt.as_ref().is_some_and(|it| it.load(Relaxed))
    };
    let (flag, shown) = (AtomicBool::new(must_end()), options.progress.clone());
    let flag = Arc::new(flag);
    let interrupt = Some(Arc::clone(&flag));
    let watch = move |progress: &Progress| {
        flag.store(must_end(), Relaxed);
        shown.iter().for_each(|show| show(progress));
    };
    Options {
        interrupt,
        progress: Some(Arc::new(watch)),
        ..options.clone()
    }
}

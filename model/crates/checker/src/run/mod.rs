//! One run: a scenario goes in, and verdicts with their traces come out.

mod failure;
mod json;
mod set_up;
mod text;

use std::collections::BTreeSet;
use std::fmt;

use pcep_io::Error;
use pcep_proto::spec::rule::Rule;
use pcep_search::network::{Actors, SETTLES, System};
use pcep_search::{Options, Stop};

pub use self::failure::SpeakerFailure;
use self::set_up::SetUp;
pub use self::text::{Detail, never_exercised, summary};
use crate::property::{Judge, PROPERTIES};
use crate::scenario::{Scenario, Start};
use crate::system::World;
use crate::trace::Trace;

/// What a search of one scenario showed. It serialises as an item of `check --json`'s `runs`.
#[derive(Clone, Debug)]
pub struct Run {
    pub scenario: Scenario,
    /// What ended the search early, if anything did.
    pub stopped: Option<Stop>,
    /// Why the run proves nothing, however far the search went.
    pub flaw: Option<Flaw>,
    /// The steps of a set-up that failed, or the way to a safety cap, unless a counterexample has them.
    pub explanation: Option<Trace>,
    pub states: u64,
    pub transitions: u64,
    /// The number of steps to the farthest state.
    pub depth: u32,
    pub properties: Vec<Judged>,
    /// Each witness, and whether it was reached.
    pub witnesses: Vec<(&'static str, bool)>,
    /// The rules that some step applied.
    pub rules: BTreeSet<Rule>,
    /// How a foreign speaker failed. There are then no verdicts, and `explanation` has the steps.
    failure: Option<Error>,
}

/// A property with its verdict.
#[derive(Clone, Debug)]
pub struct Judged {
    pub name: &'static str,
    pub verdict: Verdict,
    /// Some state or step gave it something to judge.
    pub exercised: bool,
    /// What the property takes for granted in this scenario.
    pub assumes: Vec<String>,
    /// The scenario's own network goes against that, so a violation need not be a speaker's fault.
    pub assumption_broken: bool,
    /// Why it cannot be judged with the scenario's speakers.
    pub unserved: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Holds,
    /// The search is complete, and nothing in it gave the property anything to judge.
    NotExercised,
    Violated(Box<Trace>),
    /// No violation was found, but the search is incomplete or the run has a [`Flaw`].
    Unknown,
}

/// Why a run fails without a violation, and proves nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// With the last error or failure in it.
    SetUpNeverSettles(Option<String>),
    /// With the way in which an LSP differs from its description, and the last error or failure.
    StartNotReached(String, Option<String>),
    NothingHappens,
    NothingExercised,
    SpeakerFailed,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut unreached = |how: &str, cause: &Option<String>| {
            write!(f, "the starting state cannot be reached: {how}")?;
            cause.iter().try_for_each(|cause| write!(f, " ({cause})"))
        };
        match self {
            Self::SetUpNeverSettles(cause) => unreached("the set-up never settles", cause),
            Self::StartNotReached(mismatch, cause) => unreached(mismatch, cause),
            Self::NothingHappens => {
                f.write_str("nothing can happen: the starting state allows no operation or fault")
            }
            Self::SpeakerFailed => f.write_str("a speaker has failed"),
            Self::NothingExercised => f.write_str("no property had anything to judge"),
        }
    }
}

impl Verdict {
    /// `holds`, `not exercised`, `violated` or `unknown`.
    pub fn word(&self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::NotExercised => "not exercised",
            Self::Violated(_) => "violated",
            Self::Unknown => "unknown",
        }
    }

    pub fn trace(&self) -> Option<&Trace> {
        match self {
            Self::Violated(trace) => Some(trace),
            Self::Holds | Self::NotExercised | Self::Unknown => None,
        }
    }
}

/// A run as a whole, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// The search is complete, nothing is violated, and all that the scenario names was met.
    Holds,
    Incomplete,
    /// A property is violated, the run has a [`Flaw`], or a complete search did not reach a witness or
    /// did not exercise a property that was named.
    Fails,
}

/// Whether a user has added the property, which is as good as naming it.
fn is_own(property: &str) -> bool {
    PROPERTIES.iter().all(|it| it.name != property)
}

impl Run {
    /// Searches a validated scenario.
    pub fn new(scenario: &Scenario, options: &Options) -> Self {
        Self::in_world(scenario, World::new(scenario), options)
    }

    /// The same, with the scenario's nodes as the caller has changed them.
    pub fn in_world(scenario: &Scenario, world: World, options: &Options) -> Self {
        let ending = failure::ending_at_failure(&world, options);
        let system = System::new(world);
        let mut run = Self::of_system(scenario, &system, &ending);
        if let Some(failure) = SpeakerFailure::find(scenario, system.actors(), options) {
            (run.properties.iter_mut()).for_each(|it| it.verdict = Verdict::Unknown);
            (run.flaw, run.explanation) = (Some(Flaw::SpeakerFailed), failure.trace);
            run.failure = Some(failure.error);
        }
        run
    }

    /// The error with which to end, if a foreign speaker has failed.
    pub fn speakers_worked(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn of_system(scenario: &Scenario, system: &System<World>, options: &Options) -> Self {
        let world = system.actors();
        let unjudged = |&name: &&'static str| Judged {
            name,
            verdict: Verdict::Unknown,
            exercised: false,
            unserved: Judge::unserved(name, scenario),
            assumption_broken: world.breaks_assumption(name),
            assumes: (world.assumptions(name).iter().map(ToString::to_string)).collect(),
        };
        let set_up = SetUp::new(scenario, system);
        let (flaw, explanation) = set_up.failure.unzip();
        let mut run = Self {
            scenario: scenario.clone(),
            stopped: None,
            flaw,
            explanation,
            states: 0,
            transitions: 0,
            depth: 0,
            properties: world.properties().iter().map(unjudged).collect(),
            witnesses: world.witnesses().iter().map(|&it| (it, false)).collect(),
            rules: BTreeSet::new(),
            failure: None,
        };
        // A search from boot starts where it should, even if it can never get much further.
        if run.flaw.is_none() || scenario.start == Start::Down {
            run.search(system, options);
        }
        for trace in set_up.violations {
            if let Some(judged) = (run.properties.iter_mut()).find(|it| it.name == trace.property) {
                (judged.verdict, judged.exercised) = (Verdict::Violated(Box::new(trace)), true);
            }
        }
        if matches!(run.flaw, Some(Flaw::SetUpNeverSettles(_)))
            && run.verdict(SETTLES).is_some_and(|it| it.trace().is_some())
        {
            run.explanation = None;
        }
        // `settles` may have been judged only for the sake of the others.
        if let Some(names) = &scenario.properties {
            let is_named =
                |it: &Judged| is_own(it.name) || names.iter().any(|name| name == it.name);
            (run.properties).retain(|it| is_named(it) || it.verdict.trace().is_some());
        }
        run
    }

    fn search(&mut self, system: &System<World>, options: &Options) {
        let outcome = pcep_search::run(system, options);
        if outcome.is_complete() && self.flaw.is_none() {
            if outcome.transitions == 0 {
                self.flaw = Some(Flaw::NothingHappens);
            } else if outcome.exercised.is_empty() && !self.properties.is_empty() {
                self.flaw = Some(Flaw::NothingExercised);
            }
        }
        for (judged, (name, verdict)) in self.properties.iter_mut().zip(&outcome.properties) {
            judged.exercised = outcome.exercised.contains(name);
            judged.verdict = match verdict {
                pcep_search::Verdict::Violated(found) => {
                    Verdict::Violated(Box::new(Trace::new(&self.scenario, system, name, found)))
                }
                pcep_search::Verdict::Holds if self.flaw.is_some() => Verdict::Unknown,
                pcep_search::Verdict::Holds if judged.exercised => Verdict::Holds,
                pcep_search::Verdict::Holds => Verdict::NotExercised,
                pcep_search::Verdict::Unknown => Verdict::Unknown,
            };
        }
        if let Some(actions) = outcome.past_cap.as_ref().filter(|_| self.flaw.is_none()) {
            let conclusion = "The search goes no further from here.";
            let subject = "A safety cap is passed";
            self.explanation = Some(Trace::explaining(
                &self.scenario,
                system,
                subject,
                actions,
                conclusion.to_owned(),
            ));
        }
        let applied = (0..).zip(Rule::all());
        let applied = applied.filter(|(place, _)| outcome.rules.contains(place));
        self.rules = applied.map(|(_, rule)| rule).collect();
        (self.stopped, self.witnesses) = (outcome.stopped, outcome.witnesses);
        (self.states, self.transitions, self.depth) =
            (outcome.states, outcome.transitions, outcome.depth);
    }

    /// Whether there was a search, and it visited every state.
    pub fn is_complete(&self) -> bool {
        self.stopped.is_none() && self.states > 0
    }

    /// The verdict on a property, if it was asked for.
    pub fn verdict(&self, property: &str) -> Option<&Verdict> {
        let judged = self.properties.iter().find(|it| it.name == property);
        judged.map(|it| &it.verdict)
    }

    /// The counterexample of each violated property.
    pub fn traces(&self) -> impl Iterator<Item = &Trace> {
        self.properties.iter().filter_map(|it| it.verdict.trace())
    }

    /// The witnesses that the search did not reach.
    pub fn unreached(&self) -> impl Iterator<Item = &'static str> {
        let unreached = self.witnesses.iter().filter(|(_, reached)| !reached);
        unreached.map(|(name, _)| *name)
    }

    /// The properties that had nothing to judge, as far as the search went.
    pub fn unexercised(&self) -> impl Iterator<Item = &'static str> {
        let unexercised = self.properties.iter().filter(|it| !it.exercised);
        unexercised.map(|it| it.name)
    }

    /// The properties that were asked for by name, and that no further search would exercise.
    pub fn named_in_vain(&self) -> impl Iterator<Item = &'static str> {
        let is_named = |name: &&str| self.scenario.properties.is_some() || is_own(name);
        (self.unexercised()).filter(move |name| self.stopped.is_none() && is_named(name))
    }

    pub fn standing(&self) -> Standing {
        if self.traces().next().is_some() || self.flaw.is_some() {
            Standing::Fails
        } else if !self.is_complete() {
            Standing::Incomplete
        } else if self
            .unreached()
            .chain(self.named_in_vain())
            .next()
            .is_some()
        {
            Standing::Fails
        } else {
            Standing::Holds
        }
    }
}

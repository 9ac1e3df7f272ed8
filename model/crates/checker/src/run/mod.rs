//! One run: a scenario goes in, and verdicts with their traces come out.

mod json;
mod text;

use std::collections::BTreeSet;

use pcep_proto::spec::rule::Rule;
use pcep_search::network::System;
use pcep_search::{Options, Stop};

pub use self::text::{Detail, summary};
use crate::scenario::Scenario;
use crate::system::World;
use crate::trace::Trace;

/// What a search of one scenario showed. It serialises as an item of `check --json`'s `runs`.
#[derive(Clone, Debug)]
pub struct Run {
    pub scenario: Scenario,
    /// `None` if the search is complete.
    pub stopped: Option<Stop>,
    pub states: u64,
    pub transitions: u64,
    /// The number of steps to the farthest state.
    pub depth: u32,
    pub properties: Vec<Judged>,
    /// Each witness, and whether it was reached.
    pub witnesses: Vec<(&'static str, bool)>,
    /// The rules that some step applied.
    pub rules: BTreeSet<Rule>,
}

/// A property with its verdict.
#[derive(Clone, Debug)]
pub struct Judged {
    pub name: &'static str,
    pub verdict: Verdict,
    /// What the property takes for granted in this scenario.
    pub assumes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Holds,
    Violated(Box<Trace>),
    /// The search is incomplete, and found no violation.
    Unknown,
}

impl Verdict {
    /// `holds`, `violated` or `unknown`.
    pub fn word(&self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Violated(_) => "violated",
            Self::Unknown => "unknown",
        }
    }

    pub fn trace(&self) -> Option<&Trace> {
        match self {
            Self::Violated(trace) => Some(trace),
            Self::Holds | Self::Unknown => None,
        }
    }
}

/// A run as a whole, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// The search is complete, every property holds and every witness is reached.
    Holds,
    Incomplete,
    /// A property is violated, or a complete search did not reach a witness.
    Fails,
}

impl Run {
    /// Searches a validated scenario.
    pub fn new(scenario: &Scenario, options: &Options) -> Self {
        let system = System::new(World::new(scenario));
        let outcome = pcep_search::run(&system, options);
        let judged = outcome.properties.iter().map(|(name, verdict)| Judged {
            name,
            verdict: match verdict {
                pcep_search::Verdict::Holds => Verdict::Holds,
                pcep_search::Verdict::Unknown => Verdict::Unknown,
                pcep_search::Verdict::Violated(found) => {
                    Verdict::Violated(Box::new(Trace::new(scenario, &system, name, found)))
                }
            },
            assumes: (system.actors().assumptions(name).iter())
                .map(ToString::to_string)
                .collect(),
        });
        let applied = (0..).zip(Rule::all());
        let applied = applied.filter(|(place, _)| outcome.rules.contains(place));
        Self {
            scenario: scenario.clone(),
            stopped: outcome.stopped,
            states: outcome.states,
            transitions: outcome.transitions,
            depth: outcome.depth,
            properties: judged.collect(),
            rules: applied.map(|(_, rule)| rule).collect(),
            witnesses: outcome.witnesses,
        }
    }

    pub fn is_complete(&self) -> bool {
        self.stopped.is_none()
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

    pub fn standing(&self) -> Standing {
        if self.traces().next().is_some() {
            Standing::Fails
        } else if !self.is_complete() {
            Standing::Incomplete
        } else if self.unreached().next().is_some() {
            Standing::Fails
        } else {
            Standing::Holds
        }
    }
}

//! What a search found.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use crate::network::ActionOf;

/// Why a search is incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    States,
    Memory,
    Timeout,
    Interrupt,
    /// It was asked to end at the first violation.
    Violation,
    /// The queue or counter of this name passed its safety cap. The rest of the space was visited.
    Cap(&'static str),
    /// An endless exchange makes new states for ever. It is the counterexample to `settles`.
    Endless,
}

impl Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Stop::States => f.write_str("the limit on states was reached"),
            Stop::Memory => f.write_str("the limit on memory was reached"),
            Stop::Timeout => f.write_str("the time ran out"),
            Stop::Interrupt => f.write_str("the search was interrupted"),
            Stop::Violation => f.write_str("it was told to end at the first violation"),
            Stop::Cap(name) => write!(f, "the safety cap on {name} was passed"),
            Stop::Endless => f.write_str("an endless exchange makes new states for ever"),
        }
    }
}

/// A way to break a property. It is a shortest one, but for an endless exchange.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample<T> {
    /// From the system's start to the state that violates the property, or to the start of `cycle`.
    pub actions: Vec<T>,
    /// For an endless exchange, the due actions that can be repeated for ever. They lead back to the
    /// same state, but perhaps for its IDs and for queues that grow. Otherwise empty.
    pub cycle: Vec<T>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict<T> {
    Holds,
    Violated(Counterexample<T>),
    /// The search is incomplete, and found no violation.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome<T> {
    /// `None` if the search is complete.
    pub stopped: Option<Stop>,
    /// A shortest way past a safety cap, unless a counterexample to `settles` explains the cap.
    pub past_cap: Option<Vec<T>>,
    pub states: u64,
    pub transitions: u64,
    /// The number of actions on the way to the farthest state. The plain engine overstates it on
    /// several threads.
    pub depth: u32,
    /// In the order of `Actors::properties`.
    pub properties: Vec<(&'static str, Verdict<T>)>,
    /// The properties to which a state or step of the search gave something to judge.
    pub exercised: BTreeSet<&'static str>,
    /// In the order of `Actors::witnesses`, with whether each was reached.
    pub witnesses: Vec<(&'static str, bool)>,
    /// The rules applied in the prelude or the search, as in `Step::rules`.
    pub rules: BTreeSet<u16>,
}

pub type OutcomeOf<A> = Outcome<ActionOf<A>>;

impl<T> Outcome<T> {
    pub fn is_complete(&self) -> bool {
        self.stopped.is_none()
    }

    pub fn verdict(&self, property: &str) -> Option<&Verdict<T>> {
        let mut properties = self.properties.iter();
        properties.find_map(|(name, verdict)| (*name == property).then_some(verdict))
    }
}

//! What a search found, as data and as text.

use std::fmt;

use pcep_checker::run::{self, Detail, Run, Standing};
use pcep_checker::trace;

/// What a search found. It displays as the verdicts and the counterexamples, as `pcepcheck check` prints them.
#[derive(Clone, Debug)]
pub struct Report(pub(super) Run);

/// What a search showed of one property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The search is complete, and the property had something to judge and was true each time.
    Holds,
    /// The search is complete, and the property had nothing to judge, or a speaker cannot serve it.
    NotExercised,
    /// [`Report::trace`] shows how.
    Violated,
    /// No violation was found, but the search is incomplete or proves nothing.
    Unknown,
}

impl Report {
    /// Whether `pcepcheck check` would exit 0: the search began where the scenario says and was
    /// complete, no property is violated, every witness was reached, and every property that the
    /// scenario names, or that you added, was exercised.
    pub fn holds(&self) -> bool {
        self.0.standing() == Standing::Holds
    }

    /// Whether the search visited every state.
    pub fn is_complete(&self) -> bool {
        self.0.is_complete()
    }

    /// How many states it visited.
    pub fn states(&self) -> u64 {
        self.0.states
    }

    /// The verdict on a property, if it was checked.
    pub fn verdict(&self, property: &str) -> Option<Verdict> {
        Some(match self.0.verdict(property)? {
            run::Verdict::Holds => Verdict::Holds,
            run::Verdict::NotExercised => Verdict::NotExercised,
            run::Verdict::Violated(_) => Verdict::Violated,
            run::Verdict::Unknown => Verdict::Unknown,
        })
    }

    /// The counterexample to a property, if it is violated.
    pub fn trace(&self, property: &str) -> Option<Trace> {
        self.0.verdict(property)?.trace().cloned().map(Trace)
    }

    /// The names of the properties that are violated.
    pub fn violated(&self) -> impl Iterator<Item = &str> {
        self.0.traces().map(|trace| trace.property.as_str())
    }

    /// The names of the properties to which no state or step gave anything to judge.
    pub fn not_exercised(&self) -> impl Iterator<Item = &str> {
        self.0.unexercised().map(|name| -> &str { name })
    }

    /// The names of the witnesses that the search did not reach.
    pub fn unreached(&self) -> impl Iterator<Item = &str> {
        self.0.unreached().map(|name| -> &str { name })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summary = run::summary(std::slice::from_ref(&self.0));
        let text = format!("{}\n{summary}", self.0.styled_text(0, Detail::Names));
        anstream::adapter::strip_str(&text).fmt(f)
    }
}

/// Steps from the start of a scenario. It displays as the story that `pcepcheck check` prints.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace(pub(super) trace::Trace);

/// One step of a [`Trace`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TraceStep<'a> {
    /// The node that takes it.
    pub node: &'a str,
    /// The words by which a replay finds it, which later releases keep.
    pub action: &'a str,
    /// What happens to the node, for people.
    pub event: &'a str,
    /// The bytes of each message that it sends, with the receiver's name.
    pub sent: Vec<(&'a str, Vec<u8>)>,
}

impl Trace {
    /// Whether the steps violate the property. Those of a replay may no longer do so.
    pub fn violates(&self) -> bool {
        self.0.violates
    }

    /// What is wrong at the end.
    pub fn conclusion(&self) -> &str {
        &self.0.conclusion
    }

    /// The steps, in order.
    pub fn steps(&self) -> impl Iterator<Item = TraceStep<'_>> {
        self.0.steps.iter().map(|step| TraceStep {
            node: &step.node,
            action: &step.action,
            event: &step.event,
            sent: (step.sent.iter())
                .map(|it| (it.to.as_str(), hex::decode(&it.hex).unwrap_or_default()))
                .collect(),
        })
    }

    /// The trace file that `check --traces` would write, for [`Check::replay`](crate::Check::replay).
    pub fn to_json(&self) -> String {
        pcep_io::output::json(&self.0).expect("a trace holds nothing that JSON lacks")
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text())
    }
}

//! A counterexample as data, text and diagram.

mod alias;
mod citation;
mod file;
mod mermaid;
mod narrate;
mod replay;
mod text;

use serde::Serialize;

pub use self::file::Script;
pub(crate) use self::narrate::walk;
pub use self::replay::Replay;
use crate::scenario::Scenario;

/// The version of the JSON. Fields may be added to it, but none changes its meaning.
const FORMAT: i64 = 1;

/// Steps from the start of a scenario, told in words. It serialises as a trace file.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Trace {
    format: i64,
    pub property: String,
    /// With the bounds, readings and code points that were in force.
    pub scenario: Scenario,
    /// How things stand before the first step.
    pub start: String,
    /// The steps are those of the set-up, which comes before the start of the search.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub boot: bool,
    pub steps: Vec<Step>,
    /// For an endless exchange, the number of the step that follows the last one. The first is 1.
    #[serde(rename = "loop", skip_serializing_if = "Option::is_none")]
    pub loop_start: Option<usize>,
    /// What is wrong at the end.
    pub conclusion: String,
    /// One that does not comes from a replay, or `explains` something else.
    #[serde(skip)]
    pub violates: bool,
    /// What the steps show, if not the property: `The set-up fails`.
    #[serde(skip)]
    pub explains: Option<&'static str>,
}

/// One step of one node.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Step {
    pub node: String,
    /// The stable words by which a replay finds the step. All else is for people.
    pub action: String,
    pub event: String,
    pub rules: Vec<String>,
    pub changes: Vec<String>,
    pub sent: Vec<Sent>,
    /// It only helps to bring a session up.
    #[serde(skip)]
    pub setup: bool,
}

/// One message.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Sent {
    pub to: String,
    pub hex: String,
    pub text: String,
    /// The number of the step that receives it. `None` if it is lost, or still on its way.
    pub arrives: Option<usize>,
}

/// A piece of a trace as people are shown it.
#[derive(Clone, Debug)]
pub enum Scene<'a> {
    /// The steps with these numbers only set sessions up.
    Setup(std::ops::RangeInclusive<usize>),
    Step {
        number: usize,
        step: &'a Step,
        /// The event, unless it goes without saying after the step before.
        event: Option<String>,
    },
}

impl Trace {
    /// `segment-no-leak is violated in segment-rollback, reading x = keep`.
    pub fn title(&self) -> String {
        let verdict = if self.violates {
            "is violated"
        } else {
            "is no longer violated by this trace"
        };
        let name = &self.scenario.name;
        let title = match self.explains {
            Some(subject) => format!("{subject} in {name}"),
            None if self.boot => format!("{} {verdict} in the set-up of {name}", self.property),
            None => format!("{} {verdict} in {name}", self.property),
        };
        match self.scenario.readings_in_words() {
            Some(readings) => format!("{title}, {readings}"),
            None => title,
        }
    }

    /// The steps, with session set-up folded.
    pub fn scenes(&self) -> Vec<Scene<'_>> {
        // The last step and those of a loop are the point of the trace, whatever they do.
        let point = self.loop_start.unwrap_or(self.steps.len());
        let mut scenes = Vec::new();
        for (number, step) in (1..).zip(&self.steps) {
            let folds = step.setup && (number < point || !self.violates);
            match scenes.last_mut() {
                Some(Scene::Setup(numbers)) if folds => *numbers = *numbers.start()..=number,
                _ if folds => scenes.push(Scene::Setup(number..=number)),
                before => {
                    let follows = matches!(before, Some(Scene::Step { .. }));
                    let event = self.event(number, step, follows);
                    scenes.push(Scene::Step {
                        number,
                        step,
                        event,
                    });
                }
            }
        }
        scenes
    }

    fn event(&self, number: usize, step: &Step, follows_a_step: bool) -> Option<String> {
        let mut earlier = self.steps[..number - 1].iter();
        let sender = earlier.rposition(|it| it.sent.iter().any(|it| it.arrives == Some(number)));
        match sender.map(|index| index + 1) {
            Some(sender) if sender + 1 < number => {
                Some(format!("{} (sent in step {sender})", step.event))
            }
            Some(sender) if follows_a_step => {
                let sent = self.steps[sender - 1].sent.iter();
                let alone = sent.filter(|sent| sent.to == step.node).count() == 1;
                let idle = step.changes.is_empty() && step.sent.is_empty();
                (idle || !alone).then(|| step.event.clone())
            }
            _ => Some(step.event.clone()),
        }
    }
}

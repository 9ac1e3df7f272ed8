//! State machines that are derived from searches: each step of one node, projected onto the phase of one LSP.

mod format;
mod label;
mod procedure;
mod rules;

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use pcep_checker::load::Overrides;
use pcep_checker::node::Node;
use pcep_checker::scenario::Scenario;
use pcep_checker::system::World;
use pcep_io::Error;
use pcep_proto::speaker::Input;
use pcep_proto::spec::rule::Rule;
use pcep_search::network::{Actors, Event, System};
use pcep_search::{Options, Stop};

use self::label::Labels;
pub use self::procedure::{PROCEDURES, Procedure};

/// What the speakers did in a procedure's scenarios.
#[derive(Debug)]
pub struct Machine {
    pub procedure: &'static Procedure,
    pub scenarios: Vec<Scenario>,
    /// `None` if every search is complete.
    stopped: Option<Stop>,
    /// The initial one is first, and the others follow by their distance from it.
    pub states: IndexSet<&'static str>,
    /// In the order of their states, with those that a reading has removed.
    pub transitions: Vec<Transition>,
}

/// All the steps that look alike once IDs, names and values are left out.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arrow {
    pub from: &'static str,
    pub input: String,
    pub outputs: Vec<String>,
    pub to: &'static str,
}

#[derive(Debug)]
pub struct Transition {
    pub arrow: Arrow,
    pub rules: BTreeSet<Rule>,
    pub change: Option<Change>,
}

/// How an arrow differs from the machine of the recommended readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Added,
    Removed,
}

/// The outcome of searching some scenarios.
#[derive(Default)]
struct Projection {
    initial: Option<&'static str>,
    arrows: BTreeMap<Arrow, BTreeSet<Rule>>,
    stopped: Option<Stop>,
}

impl Machine {
    /// Searches the procedure's scenarios, and again with the recommended readings if `overrides` has others.
    pub fn new(
        procedure: &'static Procedure,
        overrides: &Overrides,
        options: &dyn Fn() -> Options,
    ) -> Result<Self, Error> {
        let mut scenarios = procedure.scenarios()?;
        overrides.apply(&mut scenarios)?;
        let found = Projection::new(procedure, &scenarios, options);
        let mut usual = None;
        if !scenarios[0].departures().is_empty() {
            let mut scenarios = scenarios.clone();
            for scenario in &mut scenarios {
                scenario.readings.clear();
                (scenario.nodes.values_mut()).for_each(|node| node.readings.clear());
            }
            usual = Some(Projection::new(procedure, &scenarios, options));
        }
        let stopped = found.stopped.or(usual.as_ref().and_then(|it| it.stopped));
        // An arrow that an unfinished search lacks may only be out of its reach.
        let usual = usual.as_ref().filter(|_| stopped.is_none());
        let mut transitions = found.compared_with(usual.unwrap_or(&found));

        let states = by_distance(found.initial, &transitions);
        let place = |state| states.get_index_of(state);
        transitions.sort_by_key(|it| (place(it.arrow.from), place(it.arrow.to)));
        Ok(Self {
            procedure,
            scenarios,
            stopped,
            states,
            transitions,
        })
    }

    pub fn is_complete(&self) -> bool {
        self.stopped.is_none()
    }

    /// The transitions in groups that join the same two states. A diagram draws one line for each group.
    pub fn edges(&self) -> impl Iterator<Item = &[Transition]> {
        let ends = |it: &Transition| (it.arrow.from, it.arrow.to);
        (self.transitions).chunk_by(move |one, next| ends(one) == ends(next))
    }
}

impl Projection {
    fn new(procedure: &Procedure, scenarios: &[Scenario], options: &dyn Fn() -> Options) -> Self {
        let mut projection = Self::default();
        for scenario in scenarios {
            projection.search(procedure, scenario, &options());
        }
        projection
    }

    fn search(&mut self, procedure: &Procedure, scenario: &Scenario, options: &Options) {
        let system = System::new(World::new(scenario).with_orders_only_when(is_free));
        let (world, layout) = (system.actors(), system.actors().layout());
        let labels = Labels { procedure, layout };
        let watched = layout.ids().find(|id| world.name(*id) == procedure.node);
        let start = watched.map(|id| procedure.phase(layout, &system.start().nodes[id.index()]));
        self.initial = self.initial.or(start);
        let outcome = pcep_search::survey(&system, options, |first| {
            if Some(first.id) != watched {
                return;
            }
            let Some(step) = world.execute(first.id, first.node, first.event) else {
                return;
            };
            let mut running = first.node.timers.clone();
            if let Event::Local(deed) = first.event {
                running.retain(|timer| *deed.input() != Input::Timer(*timer));
            }
            let arrow = Arrow {
                from: procedure.phase(layout, first.node),
                input: labels.input(first.event, &step),
                outputs: labels.outputs(&step, &running),
                to: procedure.phase(layout, &step.node),
            };
            let is_silent = arrow.outputs.is_empty() && step.outputs.choices.is_empty();
            if arrow.from != arrow.to || !is_silent {
                let rules = rules::of_step(&system, &first, &step.outputs.rules);
                self.arrows.entry(arrow).or_default().extend(rules);
            }
        });
        self.stopped = self.stopped.or(outcome.stopped);
    }

    fn compared_with(&self, usual: &Self) -> Vec<Transition> {
        let mut all = usual.arrows.clone();
        all.extend(self.arrows.clone());
        let transitions = all.into_iter().map(|(arrow, rules)| Transition {
            change: match [usual, self].map(|it| it.arrows.contains_key(&arrow)) {
                [false, _] => Some(Change::Added),
                [_, false] => Some(Change::Removed),
                _ => None,
            },
            arrow,
            rules,
        });
        transitions.collect()
    }
}

/// A busy PCE only records an order, and sends its request in the step that takes in the next answer.
/// That would join nearly every two states with an arrow, and so its operator waits instead.
fn is_free(node: &Node) -> bool {
    node.pce().and_then(|it| it.built_in()).is_none_or(|pce| {
        let is_ready = |pcc: &_| pce.is_synchronised(*pcc);
        node.history.outstanding.is_empty() && pce.config().pccs.iter().all(is_ready)
    })
}

/// The order depends on the arrows alone, and not on how an engine came by them.
fn by_distance(initial: Option<&'static str>, all: &[Transition]) -> IndexSet<&'static str> {
    let arrows = all.iter().map(|it| &it.arrow);
    let (mut states, mut place) = (IndexSet::from_iter(initial), 0);
    while let Some(&state) = states.get_index(place) {
        let leaving = arrows.clone().filter(|it| it.from == state);
        states.extend(leaving.map(|it| it.to));
        place += 1;
    }
    states.extend(arrows.flat_map(|it| [it.from, it.to]));
    states
}

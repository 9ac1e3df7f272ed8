//! Applies the properties and witnesses that one run asks for.

use pcep_search::network::{Marks, NodeId, SETTLES};

use super::own::Own;
use super::segment::keeps_segments;
use super::witness::Test;
use super::{
    Check, Judgement, Needs, Observation, PROPERTIES, Property, View, WITNESSES, Witness, property,
};
use crate::node::Node;
use crate::node::layout::Layout;
use crate::scenario::Scenario;

/// The name under which a foreign speaker's failure is sought, as if it were a violation.
pub const SPEAKER_FAILS: &str = "speaker-fails";

static FAILURE: Property = property(SPEAKER_FAILS, "", &[Check::Step(|_, _| {})]);
/// Stands in for a property that some speaker cannot serve, so that nothing exercises it.
static UNSERVED: Property = property("", "", &[]);

#[derive(Clone, Default)]
pub struct Judge {
    properties: Vec<&'static Property>,
    witnesses: Vec<&'static Witness>,
    property_names: Vec<&'static str>,
    witness_names: Vec<&'static str>,
    /// Users' properties and witnesses, each with its place among the names.
    own_properties: Vec<(usize, Own)>,
    own_witnesses: Vec<(usize, Own)>,
}

/// Why the scenario's speakers cannot serve the property, if they cannot.
fn unserved(property: &Property, scenario: &Scenario) -> Option<String> {
    let mut speakers = scenario.admitted.iter();
    speakers.find_map(|(node, supports)| match property.needs {
        Needs::Failures if !supports.tells_failures => {
            Some(format!("{node} does not tell its operator of failures"))
        }
        Needs::Notices => Some(format!("{node} is not a built-in speaker")),
        _ => None,
    })
}

fn bits<T>(items: &[T], is_set: impl Fn(&T) -> bool) -> u64 {
    items
        .iter()
        .enumerate()
        .filter(|(_, item)| is_set(item))
        .map(|(bit, _)| 1 << bit)
        .sum()
}

impl Judge {
    pub fn new(scenario: &Scenario) -> Self {
        let asked = |property: &&Property| {
            scenario
                .properties
                .as_ref()
                .is_none_or(|names| names.iter().any(|name| name == property.name))
        };
        // What is judged when all is quiet means nothing unless all becomes quiet.
        let mut checks = PROPERTIES.iter().filter(asked).flat_map(|it| it.checks);
        let needs_quiet = checks.any(|it| matches!(it, Check::Quiet(_)));
        let judged = |it: &&Property| asked(it) || (needs_quiet && it.name == SETTLES);
        let properties: Vec<_> = PROPERTIES.iter().filter(judged).collect();
        let witnesses: Vec<_> = WITNESSES
            .iter()
            .filter(|witness| scenario.witnesses.iter().any(|name| name == witness.name))
            .collect();
        Self {
            property_names: properties.iter().map(|property| property.name).collect(),
            witness_names: witnesses.iter().map(|witness| witness.name).collect(),
            properties: (properties.iter())
                .map(|&it| unserved(it, scenario).map_or(it, |_| &UNSERVED))
                .collect(),
            witnesses,
            ..Self::default()
        }
    }

    /// Judges only [`SPEAKER_FAILS`].
    pub fn of_failure() -> Self {
        Self {
            properties: vec![&FAILURE],
            property_names: vec![SPEAKER_FAILS],
            ..Self::default()
        }
    }

    /// Why the built-in property of this name cannot be judged with the scenario's speakers, if it cannot.
    pub fn unserved(name: &str, scenario: &Scenario) -> Option<String> {
        unserved(PROPERTIES.iter().find(|it| it.name == name)?, scenario)
    }

    /// The caller sees to it that there are at most 64 properties, and that each has a name of its own.
    pub fn add_property(&mut self, name: &'static str, own: Own) {
        self.own_properties.push((self.property_names.len(), own));
        self.property_names.push(name);
    }

    /// The same goes for witnesses.
    pub fn add_witness(&mut self, name: &'static str, own: Own) {
        self.own_witnesses.push((self.witness_names.len(), own));
        self.witness_names.push(name);
    }

    /// Whether it runs users' code, which may read an ID for more than a comparison.
    pub fn has_own(&self) -> bool {
        !(self.own_properties.is_empty() && self.own_witnesses.is_empty())
    }

    /// Whether what is judged among routers finds with `after` all that it finds with `before`.
    pub fn keeps_marks(&self, before: &Node, after: &Node) -> bool {
        let mut own = self.own_properties.iter();
        let sees_all = own.any(|it| matches!(it.1, Own::Routers(_))) && before.pcc().is_some();
        keeps_segments(before, after)
            && (!sees_all || before.speaker.view() == after.speaker.view())
    }

    pub fn properties(&self) -> &[&'static str] {
        &self.property_names
    }

    pub fn witnesses(&self) -> &[&'static str] {
        &self.witness_names
    }

    /// Passes on each property that this step violates, and gives those that it exercises.
    pub(super) fn step(
        &self,
        seen: &Observation,
        mut breach: impl FnMut(&'static str, String),
    ) -> u64 {
        let mut exercised = 0;
        for (bit, property) in self.properties.iter().enumerate() {
            let judgement = property.judge(|check, judgement| {
                if let Check::Step(check) = check {
                    check(seen, judgement)
                }
            });
            exercised |= u64::from(judgement.exercised) << bit;
            if let Some(sentence) = judgement.violation {
                breach(property.name, sentence);
            }
        }
        for (bit, own) in &self.own_properties {
            let judgement = own.of_step(seen);
            exercised |= u64::from(judgement.exercised) << bit;
            if let Some(sentence) = judgement.violation {
                breach(self.property_names[*bit], sentence);
            }
        }
        exercised
    }

    pub fn witnessed_by(&self, seen: &Observation) -> u64 {
        bits(&self.witnesses, |witness| witness.test.is_met_by(seen))
            | self.own_witnessed(|own| own.of_step(seen))
    }

    fn own_witnessed(&self, judge: impl Fn(&Own) -> Judgement) -> u64 {
        let reached = self
            .own_witnesses
            .iter()
            .filter(|it| judge(&it.1).exercised);
        reached.map(|(bit, _)| 1 << bit).sum()
    }

    pub fn node(&self, layout: &Layout, id: NodeId, node: &Node) -> Marks {
        self.marks(
            |property| property.at_node(layout, id, node),
            |name, _| breached(name, node),
        )
    }

    pub fn routers(&self, layout: &Layout, nodes: &[&Node]) -> Marks {
        self.marks(
            |property| property.among_routers(&View { layout, nodes }),
            |_, own| own.among_routers(layout, nodes),
        )
    }

    pub fn quiet(&self, layout: &Layout, nodes: &[&Node]) -> Marks {
        let view = View { layout, nodes };
        Marks {
            witnessed: bits(
                &self.witnesses,
                |it| matches!(it.test, Test::Quiet(test) if test(&view)),
            ) | self.own_witnessed(|own| own.when_quiet(layout, nodes)),
            ..self.marks(
                |property| property.when_quiet(&view),
                |_, own| own.when_quiet(layout, nodes),
            )
        }
    }

    fn marks(
        &self,
        judge: impl Fn(&Property) -> Judgement,
        judge_own: impl Fn(&str, &Own) -> Judgement,
    ) -> Marks {
        let mut marks = Marks::default();
        let mut mark = |bit: usize, judgement: Judgement| {
            marks.violated |= u64::from(judgement.violation.is_some()) << bit;
            marks.exercised |= u64::from(judgement.exercised) << bit;
        };
        for (bit, property) in self.properties.iter().enumerate() {
            mark(bit, judge(property));
        }
        for (bit, own) in &self.own_properties {
            mark(*bit, judge_own(self.property_names[*bit], own));
        }
        marks
    }

    pub fn accuse(&self, layout: &Layout, name: &str, nodes: &[&Node]) -> String {
        let view = View { layout, nodes };
        let mut own = self.own_properties.iter();
        let own = own.find(|it| self.property_names[it.0] == name);
        let (mut now, quiet): (Vec<_>, &dyn Fn() -> Judgement) = match (own, self.named(name)) {
            (Some((_, own)), _) => (
                (nodes.iter().map(|node| breached(name, node)))
                    .chain([own.among_routers(layout, nodes)])
                    .collect(),
                &|| own.when_quiet(layout, nodes),
            ),
            (None, Some(property)) => (
                (layout
                    .ids()
                    .map(|id| property.at_node(layout, id, view.node(id))))
                .chain([property.among_routers(&view)])
                .collect(),
                &move || property.when_quiet(&view),
            ),
            (None, None) => return String::new(),
        };
        match now.iter_mut().find_map(|it| it.violation.take()) {
            Some(sentence) => format!("Now {sentence}."),
            None => (quiet().violation).map_or_else(String::new, |sentence| {
                format!("All is quiet, and {sentence}.")
            }),
        }
    }

    pub fn assumptions(&self, layout: &Layout, name: &str) -> Vec<&'static str> {
        let assumption = self.named(name).and_then(|property| property.assumes);
        let in_play = assumption.filter(|it| (it.applies)(layout) || (it.is_broken)(layout));
        Vec::from_iter(in_play.map(|it| it.text))
    }

    pub fn breaks_assumption(&self, layout: &Layout, name: &str) -> bool {
        let assumption = self.named(name).and_then(|property| property.assumes);
        assumption.is_some_and(|it| (it.is_broken)(layout))
    }

    fn named(&self, name: &str) -> Option<&Property> {
        self.properties
            .iter()
            .copied()
            .find(|property| property.name == name)
    }
}

/// What some earlier step of the node did to a user's property.
fn breached(name: &str, node: &Node) -> Judgement {
    let mut judgement = Judgement::default();
    for (_, sentence) in node.history.breaches.iter().filter(|it| it.0 == name) {
        judgement.violate(sentence.to_string());
    }
    judgement
}

impl Property {
    fn judge(&self, mut apply: impl FnMut(&Check, &mut Judgement)) -> Judgement {
        let mut judgement = Judgement::default();
        self.checks.iter().for_each(|it| apply(it, &mut judgement));
        judgement
    }

    fn at_node(&self, layout: &Layout, id: NodeId, node: &Node) -> Judgement {
        let breach = node.history.breaches.iter().find(|it| it.0 == self.name);
        self.judge(|check, judgement| match (check, breach) {
            (Check::Node(check), _) => check(layout, id, node, judgement),
            (Check::Step(_), Some((_, sentence))) => judgement.violate(sentence.to_string()),
            _ => {}
        })
    }

    fn among_routers(&self, view: &View) -> Judgement {
        self.judge(|check, judgement| {
            if let Check::Routers(check) = check {
                check(view, judgement)
            }
        })
    }

    fn when_quiet(&self, view: &View) -> Judgement {
        self.judge(|check, judgement| {
            if let Check::Quiet(check) = check {
                check(view, judgement)
            }
        })
    }
}

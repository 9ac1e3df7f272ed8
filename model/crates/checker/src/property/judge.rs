//! Applies the properties and witnesses that one run asks for.

use pcep_search::network::{Marks, NodeId, SETTLES};

use super::witness::Test;
use super::{Check, Judgement, Observation, PROPERTIES, Property, View, WITNESSES, Witness};
use crate::node::Node;
use crate::node::layout::Layout;
use crate::scenario::Scenario;

pub struct Judge {
    properties: Vec<&'static Property>,
    witnesses: Vec<&'static Witness>,
    property_names: Vec<&'static str>,
    witness_names: Vec<&'static str>,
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
            properties,
            witnesses,
        }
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
        exercised
    }

    pub fn witnessed_by(&self, seen: &Observation) -> u64 {
        bits(&self.witnesses, |witness| witness.test.is_met_by(seen))
    }

    pub fn node(&self, layout: &Layout, id: NodeId, node: &Node) -> Marks {
        self.marks(|property| property.at_node(layout, id, node))
    }

    pub fn routers(&self, layout: &Layout, nodes: &[&Node]) -> Marks {
        self.marks(|property| property.among_routers(&View { layout, nodes }))
    }

    pub fn quiet(&self, layout: &Layout, nodes: &[&Node]) -> Marks {
        let view = View { layout, nodes };
        Marks {
            witnessed: bits(
                &self.witnesses,
                |it| matches!(it.test, Test::Quiet(test) if test(&view)),
            ),
            ..self.marks(|property| property.when_quiet(&view))
        }
    }

    fn marks(&self, judge: impl Fn(&Property) -> Judgement) -> Marks {
        let mut marks = Marks::default();
        for (bit, property) in self.properties.iter().enumerate() {
            let judgement = judge(property);
            marks.violated |= u64::from(judgement.violation.is_some()) << bit;
            marks.exercised |= u64::from(judgement.exercised) << bit;
        }
        marks
    }

    pub fn accuse(&self, layout: &Layout, name: &str, nodes: &[&Node]) -> String {
        let view = View { layout, nodes };
        let sentence = self.named(name).and_then(|property| {
            let at_nodes = layout
                .ids()
                .map(|id| property.at_node(layout, id, view.node(id)));
            match at_nodes
                .chain([property.among_routers(&view)])
                .find_map(|it| it.violation)
            {
                Some(sentence) => Some(format!("Now {sentence}.")),
                None => Some(format!(
                    "All is quiet, and {}.",
                    property.when_quiet(&view).violation?
                )),
            }
        });
        sentence.unwrap_or_default()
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

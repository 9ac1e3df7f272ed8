//! Applies the properties and witnesses that one run asks for.

use pcep_io::settings::Role;
use pcep_search::network::{Marks, NodeId};

use super::witness::Test;
use super::{Check, Observation, PROPERTIES, Property, View, WITNESSES, Witness};
use crate::node::Node;
use crate::node::layout::Layout;
use crate::scenario::{Fault, Operation, Scenario};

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
        let properties: Vec<_> = PROPERTIES.iter().filter(asked).collect();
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

    /// The properties that this step violates.
    pub(super) fn breaches(
        &self,
        seen: &Observation,
    ) -> impl Iterator<Item = (&'static str, String)> {
        self.properties.iter().filter_map(|property| {
            let sentence = property.checks.iter().find_map(|check| {
                if let Check::Step(check) = check {
                    check(seen)
                } else {
                    None
                }
            });
            Some((property.name, sentence?))
        })
    }

    pub fn witnessed_by(&self, seen: &Observation) -> u64 {
        bits(&self.witnesses, |witness| match witness.test {
            Test::Rules(rules) => rules.iter().any(|rule| seen.outputs.rules.contains(rule)),
            Test::Step(test) => test(seen),
            Test::Quiet(_) => false,
        })
    }

    pub fn exercised_by(&self, _seen: &Observation) -> u64 {
        u64::MAX
    }

    pub fn node(&self, layout: &Layout, id: NodeId, node: &Node) -> Marks {
        Marks {
            violated: bits(&self.properties, |property| {
                property.at_node(layout, id, node).is_some()
            }),
            witnessed: 0,
            exercised: u64::MAX,
        }
    }

    pub fn routers(&self, layout: &Layout, nodes: &[&Node]) -> Marks {
        let view = View { layout, nodes };
        Marks {
            violated: bits(&self.properties, |property| {
                property.among_routers(&view).is_some()
            }),
            witnessed: 0,
            exercised: u64::MAX,
        }
    }

    pub fn quiet(&self, layout: &Layout, nodes: &[&Node]) -> Marks {
        let view = View { layout, nodes };
        Marks {
            violated: bits(&self.properties, |property| {
                property.when_quiet(&view).is_some()
            }),
            witnessed: bits(
                &self.witnesses,
                |witness| matches!(witness.test, Test::Quiet(test) if test(&view)),
            ),
            exercised: u64::MAX,
        }
    }

    pub fn accuse(&self, layout: &Layout, name: &str, nodes: &[&Node]) -> String {
        let view = View { layout, nodes };
        let sentence = self.named(name).and_then(|property| {
            let at_once = layout
                .ids()
                .find_map(|id| property.at_node(layout, id, view.node(id)));
            let at_once = at_once
                .or_else(|| property.among_routers(&view))
                .map(|sentence| format!("Now {sentence}."));
            at_once.or_else(|| {
                Some(format!(
                    "All is quiet, and {}.",
                    property.when_quiet(&view)?
                ))
            })
        });
        sentence.unwrap_or_default()
    }

    pub fn assumptions(&self, layout: &Layout, name: &str) -> Vec<&'static str> {
        self.named(name)
            .filter(|property| (property.relies)(layout))
            .and_then(|property| property.assumes)
            .into_iter()
            .collect()
    }

    fn named(&self, name: &str) -> Option<&Property> {
        self.properties
            .iter()
            .copied()
            .find(|property| property.name == name)
    }
}

impl Property {
    fn at_node(&self, layout: &Layout, id: NodeId, node: &Node) -> Option<String> {
        self.checks.iter().find_map(|check| match check {
            Check::Node(check) => check(layout, id, node),
            Check::Step(_) => node
                .history
                .breaches
                .iter()
                .find(|(name, _)| *name == self.name)
                .map(|(_, sentence)| sentence.to_string()),
            _ => None,
        })
    }

    fn among_routers(&self, view: &View) -> Option<String> {
        self.checks.iter().find_map(|check| {
            if let Check::Routers(check) = check {
                check(view)
            } else {
                None
            }
        })
    }

    fn when_quiet(&self, view: &View) -> Option<String> {
        self.checks.iter().find_map(|check| {
            if let Check::Quiet(check) = check {
                check(view)
            } else {
                None
            }
        })
    }
}

pub(super) fn pce_restarts(layout: &Layout) -> bool {
    layout
        .sites
        .iter()
        .any(|site| site.spec.role == Role::Pce && site.spec.faults.contains(&Fault::Restart))
}

pub(super) fn has_global_scope(layout: &Layout) -> bool {
    layout
        .sites
        .iter()
        .filter_map(|site| site.pcc())
        .any(|config| !config.local_scope)
}

/// Whether there are Path Segments, and a session whose loss could take them from an egress.
pub(super) fn egress_may_forget(layout: &Layout) -> bool {
    use Operation::{Close, CreateWithSegment, Segment, SegmentValue};
    let specs = || layout.sites.iter().map(|site| &site.spec);
    let may = |wanted: &[Operation]| {
        specs().any(|spec| {
            spec.operations
                .iter()
                .any(|operation| wanted.contains(operation))
        })
    };
    let fails = specs()
        .flat_map(|spec| &spec.faults)
        .any(|fault| matches!(fault, Fault::Session | Fault::Restart | Fault::Timeout));
    (fails || may(&[Close]))
        && (may(&[CreateWithSegment, Segment, SegmentValue])
            || layout.paths.iter().any(|path| path.segment))
}

//! What flags change in a scenario. They rewrite the value itself, so that a trace carries them.

use std::fmt;
use std::str::FromStr;

use indexmap::IndexSet;
use pcep_io::Error;
use pcep_io::settings::{self, DialectName};
use pcep_proto::spec::reading::Ambiguity;

use super::validate::known;
use crate::property::PROPERTIES;
use crate::scenario::Scenario;
use crate::scenario::bounds::{IN_FLIGHT, checked_limit};

/// `[NODE:]ID=CHOICE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// Every node when absent.
    pub node: Option<String>,
    pub id: String,
    /// A choice's name, or `literal` or `recommended`.
    pub choice: String,
}

impl FromStr for Reading {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (subject, choice) = text
            .split_once('=')
            .ok_or("expected [NODE:]ID=CHOICE, such as modify-frees-early=literal")?;
        let (node, id) = match subject.split_once(':') {
            Some((node, id)) => (Some(node.trim().to_owned()), id),
            None => (None, subject),
        };
        Ok(Self {
            node,
            id: id.trim().to_owned(),
            choice: choice.trim().to_owned(),
        })
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(node) = &self.node {
            write!(f, "{node}:")?;
        }
        write!(f, "{}={}", self.id, self.choice)
    }
}

/// Changes to make to scenarios. The more specific wins: `bounds` over `deep`, a node's reading over
/// one for all, and that over `literal`.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub literal: bool,
    pub readings: Vec<Reading>,
    pub deep: bool,
    pub unbounded: bool,
    pub bounds: Vec<(String, u32)>,
    /// The scenario's own when empty.
    pub properties: Vec<String>,
    pub dialect: Option<DialectName>,
    pub codepoints: Vec<(String, u32)>,
}

impl Overrides {
    /// Rewrites valid scenarios, which stay valid. A reading for a node needs that node in one of them.
    pub fn apply(&self, scenarios: &mut [Scenario]) -> Result<(), Error> {
        let nodes = scenarios.iter().flat_map(|scenario| scenario.nodes.keys());
        let nodes = Vec::from_iter(nodes.map(String::as_str).collect::<IndexSet<_>>());
        for reading in &self.readings {
            if let Some(node) = &reading.node {
                known("node", node, &nodes).map_err(|error| error.within("--reading"))?;
            }
            settings::choice(&reading.id, &reading.choice)
                .map_err(|bad| bad.error.within("--reading"))?;
        }
        let properties: Vec<&str> = PROPERTIES.iter().map(|property| property.name).collect();
        for name in &self.properties {
            known("property", name, &properties).map_err(|error| error.within("--property"))?;
        }
        for scenario in scenarios {
            let was_valid = scenario.validate().is_ok();
            self.rewrite(scenario)?;
            // A dialect may lack a kind of path that the scenario uses.
            if was_valid && let Err(bad) = scenario.validate() {
                return Err(bad.error.within("--dialect"));
            }
        }
        Ok(())
    }

    fn set_bounds(&self, scenario: &mut Scenario) -> Result<(), Error> {
        if self.unbounded {
            scenario.unbind(self.deep);
        } else if self.deep {
            // A scenario may raise its bounds past the `[deep]` that it inherits.
            match scenario
                .deep
                .filter(|deep| deep.within(scenario.bounds) != *deep)
            {
                Some(deep) => scenario.bounds = deep,
                // One that is at the top of its range is deep enough.
                None => {
                    let more = i64::from(scenario.bounds.operations) + 1;
                    scenario.bounds.set("operations", more).ok();
                }
            }
        }
        for (name, value) in &self.bounds {
            let set = match (name.as_str(), self.unbounded) {
                (IN_FLIGHT, true) => {
                    checked_limit(name, (*value).into()).map(|most| scenario.in_flight = Some(most))
                }
                (IN_FLIGHT, false) => {
                    Err(Error::new("`in-flight` limits only `check --unbounded`"))
                }
                ("operations" | "faults", true) => Err(Error::new(format!(
                    "an unbounded search does not count {name}"
                ))
                .help("its bounds are lsps, segments and in-flight")),
                _ => scenario.bounds.set(name, (*value).into()),
            };
            set.map_err(|error| error.within("--bound"))?;
        }
        let table = scenario.unbounded.as_ref().filter(|_| self.unbounded);
        if let Some(table) =
            table.filter(|it| it.lsps.or(it.deep_lsps) >= Some(scenario.bounds.lsps))
        {
            (scenario.witnesses).retain(|name| !table.need_more_lsps.contains(name));
        }
        Ok(())
    }

    pub(crate) fn rewrite(&self, scenario: &mut Scenario) -> Result<(), Error> {
        self.set_bounds(scenario)?;
        if let Some((name, _)) = scenario
            .nodes
            .iter()
            .find(|it| self.unbounded && it.1.is_foreign())
        {
            let error = Error::new(format!(
                "the search cannot renumber the IDs that the program of `{name}` holds, so it would never end"
            ));
            return Err(error
                .help("raise the bounds on operations and faults instead")
                .within("--unbounded"));
        }
        if !self.properties.is_empty() {
            let distinct: IndexSet<String> = self.properties.iter().cloned().collect();
            scenario.properties = Some(distinct.into_iter().collect());
        }

        if self.literal {
            for ambiguity in Ambiguity::all().filter(|it| !it.choices().is_empty()) {
                scenario.choose(None, ambiguity.id(), "literal");
            }
        }
        let mut readings: Vec<&Reading> = self.readings.iter().collect();
        readings.sort_by_key(|reading| reading.node.is_some());
        for reading in readings {
            scenario.choose(reading.node.as_deref(), &reading.id, &reading.choice);
        }

        scenario.dialect = self.dialect.unwrap_or(scenario.dialect);
        scenario.codepoints.extend(self.codepoints.iter().cloned());
        settings::codec(scenario.dialect, &scenario.codepoints)
            .map_err(|bad| bad.error.within("--codepoint"))?;
        Ok(())
    }
}

impl Scenario {
    /// Gives a choice to one node if the scenario has it, or to all of them.
    pub fn choose(&mut self, node: Option<&str>, id: &str, choice: &str) {
        let readings = match node.map(|node| self.nodes.get_mut(node)) {
            Some(Some(node)) => &mut node.readings,
            Some(None) => return,
            None => {
                for node in self.nodes.values_mut() {
                    node.readings.remove(id);
                }
                &mut self.readings
            }
        };
        readings.insert(id.to_owned(), choice.to_owned());
    }

    /// The readings that set it apart from the default, those for all nodes first.
    pub fn departures(&self) -> Vec<Reading> {
        let is_default = |id: &str, name: &str| {
            settings::choice(id, name).is_ok_and(|choice| choice.is_recommended())
        };
        let shared = self.readings.iter().map(|reading| (None, reading));
        let own = self.nodes.iter().flat_map(|(name, node)| {
            let readings = node.readings.iter();
            readings.map(move |reading| (Some(name), reading))
        });
        shared
            .chain(own)
            .filter(|(_, (id, choice))| {
                let shared = self.readings.get(*id);
                !is_default(id, choice) || shared.is_some_and(|shared| !is_default(id, shared))
            })
            .map(|(node, (id, choice))| Reading {
                node: node.cloned(),
                id: id.clone(),
                choice: choice.clone(),
            })
            .collect()
    }

    /// `reading crossing-report = withdrawal`, or `None` if every node has the recommended choices.
    pub fn readings_in_words(&self) -> Option<String> {
        let mut departures = self.departures();
        let names_literal = |id: &str, name: &str| {
            settings::choice(id, name).is_ok_and(|choice| choice.is_literal())
        };
        let is_literal = |it: &Reading| it.node.is_none() && names_literal(&it.id, &it.choice);
        let all_literal = Ambiguity::all()
            .filter(|it| it.choice("literal") != it.choice("recommended"))
            .all(|it| {
                self.readings
                    .get(it.id())
                    .is_some_and(|name| names_literal(it.id(), name))
            });
        let lead = if all_literal && departures.iter().filter(|it| is_literal(it)).count() > 1 {
            departures.retain(|reading| !is_literal(reading));
            if departures.is_empty() {
                return Some("literal readings".to_owned());
            }
            "literal readings but for"
        } else if departures.len() == 1 {
            "reading"
        } else {
            "readings"
        };
        let each = departures
            .iter()
            .map(|it| it.to_string().replace('=', " = "));
        let each: Vec<String> = each.collect();
        (!each.is_empty()).then(|| format!("{lead} {}", each.join(", ")))
    }
}

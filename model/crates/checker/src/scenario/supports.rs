//! What a foreign speaker says that it can do, and whether a scenario keeps to that.

use pcep_io::settings::{DataPlane, DialectName, Role, Settings};
use pcep_io::{Error, Invalid};
use serde::Deserialize;
use serde_json::{Value, json};

use super::keys::{names, spelt, values};
use super::{Fault, LspStart, NodeSpec, Operation, Scenario};

/// What a scenario may ask of a speaker, in the words of a scenario file. The default is nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Supports {
    capabilities: Vec<String>,
    operations: Vec<String>,
    faults: Vec<String>,
    settings: Vec<String>,
    pub(crate) tells_failures: bool,
}

impl Supports {
    /// What its Open announces, such as `stateful` and `sr`.
    #[must_use]
    pub fn capabilities(mut self, words: &[&str]) -> Self {
        self.capabilities.extend(owned(words));
        self
    }

    /// The operations that its operator may be given, such as `delegate`.
    #[must_use]
    pub fn operations(mut self, words: &[&str]) -> Self {
        self.operations.extend(owned(words));
        self
    }

    /// The faults that it may be given, such as `session`.
    #[must_use]
    pub fn faults(mut self, words: &[&str]) -> Self {
        self.faults.extend(owned(words));
        self
    }

    /// The settings that it obeys, such as `msd`. With `capabilities` among them, a scenario may give it
    /// others. With `dialect` and `codepoints`, a scenario may change those.
    #[must_use]
    pub fn settings(mut self, words: &[&str]) -> Self {
        self.settings.extend(owned(words));
        self
    }

    /// It tells its operator of each order that fails. The properties of orders need that.
    #[must_use]
    pub fn telling_failures(mut self) -> Self {
        self.tells_failures = true;
        self
    }

    /// What a built-in speaker of this role supports.
    pub(crate) fn all(role: Role) -> Self {
        let operations = values::<Operation>()
            .into_iter()
            .filter(|it| it.suits(role));
        let faults = values::<Fault>().into_iter().filter(|it| it.suits(role));
        let rest = ["stateful", "update", "initiate", "rsvp-te", "sr", "srv6"];
        Self {
            operations: operations.map(|it| spelt(&it)).collect(),
            faults: faults.map(|it| spelt(&it)).collect(),
            ..Self::default()
        }
        .capabilities(&rest)
        .capabilities(&["path-segment"])
        .settings(names::<Settings>())
        .settings(&["dialect", "codepoints"])
        .telling_failures()
    }

    /// The settings of a node that has only these capabilities.
    fn announced(&self) -> Result<Settings, Error> {
        let settings = serde_json::from_value(json!({"capabilities": self.capabilities}));
        settings.map_err(|cause| Error::new(cause).within("the capabilities that it supports"))
    }

    fn check(&self, node: &NodeSpec) -> Result<(), Invalid> {
        for (at, operation) in node.operations.iter().enumerate() {
            require("operation", &spelt(operation), &self.operations)
                .map_err(|error| error.under(at).under("operations"))?;
        }
        for (at, fault) in node.faults.iter().enumerate() {
            require("fault", &spelt(fault), &self.faults)
                .map_err(|error| error.under(at).under("faults"))?;
        }
        if node.settings.data_plane == Some(DataPlane::Slow) {
            let error = Error::new("only the built-in PCC can have a slow data plane");
            return Err(error.under("data-plane").under("settings"));
        }
        let announces = |it: Settings| it.features() == node.settings.features();
        let keys = json!(node.settings);
        for key in keys.as_object().into_iter().flat_map(|it| it.keys()) {
            if key != "capabilities" || !self.announced().is_ok_and(announces) {
                require("setting", key, &self.settings)
                    .map_err(|error| error.in_key(key).under("settings"))?;
            }
        }
        Ok(())
    }

    /// Takes from a scenario that was drawn at random all that the node's speaker does not support.
    pub(crate) fn restrict(&self, scenario: &mut Scenario, node: &str) {
        if require("setting", "dialect", &self.settings).is_err() {
            scenario.dialect = DialectName::Rfc;
        }
        if require("setting", "codepoints", &self.settings).is_err() {
            scenario.codepoints.clear();
        }
        let node = &mut scenario.nodes[node];
        (node.operations).retain(|it| self.operations.contains(&spelt(it)));
        node.faults.retain(|it| self.faults.contains(&spelt(it)));
        node.settings.data_plane = None;
        let mut settings = json!(node.settings);
        if let Value::Object(keys) = &mut settings {
            keys.retain(|key, _| self.settings.contains(key));
            (keys.entry("capabilities")).or_insert_with(|| json!(self.capabilities));
        }
        node.settings = serde_json::from_value(settings).unwrap_or_default();
    }
}

fn owned(words: &[&str]) -> impl Iterator<Item = String> {
    words.iter().map(|word| (*word).to_owned())
}

fn require(kind: &str, word: &str, supported: &[String]) -> Result<(), Error> {
    if supported.iter().any(|it| it == word) {
        return Ok(());
    }
    let error = Error::new(format!("its speaker does not support the {kind} `{word}`"));
    let own = match supported {
        [] => format!("no {kind}"),
        _ => supported.join(", "),
    };
    Err(error.help(format!(
        "it supports {own}; a scenario that `extends` this one can ask for less"
    )))
}

impl Scenario {
    /// Lets a foreign speaker play the node, unless the scenario needs more of it.
    pub fn admit(&mut self, name: &str, supports: Supports) -> Result<(), Error> {
        let within = |error: Error| error.within(format!("node `{name}`"));
        let announced = supports.announced().map_err(within)?.capabilities;
        if let Some(node) = self.nodes.get_mut(name) {
            let capabilities = &mut node.settings.capabilities;
            *capabilities = capabilities.take().or(announced);
        }
        self.admitted.insert(name.to_owned(), supports);
        self.validate().map_err(|bad| within(bad.error))
    }

    /// Whether the node's speaker, if it has been admitted, supports all that the scenario and its set-up ask.
    pub(crate) fn check_support(&self, name: &str, node: &NodeSpec) -> Result<(), Invalid> {
        let Some(supports) = self.admitted.get(name) else {
            return Ok(());
        };
        supports.check(node)?;
        for (key, is_changed) in [
            ("dialect", self.dialect != DialectName::Rfc),
            ("codepoints", !self.codepoints.is_empty()),
        ] {
            if is_changed {
                require("setting", key, &supports.settings).map_err(|it| it.under("settings"))?;
            }
        }
        if node.settings.capabilities.is_none() {
            return Err(Error::new("its capabilities are not known").under("settings"));
        }
        for lsp in self.lsps.iter().take(self.bounds.lsps.into()) {
            let is_creator = self.pces_of(&lsp.ingress).first() == Some(&name);
            let needed: &[&str] = match (lsp.start, lsp.segment) {
                (LspStart::Initiated, false) if is_creator => &["create"],
                (LspStart::Initiated, true) if is_creator => &["create-with-segment"],
                _ if lsp.ingress != name => &[],
                (LspStart::Local, _) => &["create"],
                (LspStart::Delegated, false) => &["create", "delegate"],
                (LspStart::Delegated, true) => &["create", "delegate", "segment"],
                (LspStart::Absent | LspStart::Initiated, _) => &[],
            };
            for operation in needed {
                require("operation", operation, &supports.operations).map_err(|error| {
                    let error = error.within(format!("the set-up of \"{}\"", lsp.name));
                    error.under("operations")
                })?;
            }
        }
        Ok(())
    }
}

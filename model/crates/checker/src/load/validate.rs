//! What a scenario must satisfy beyond the shape of its keys.

use std::collections::BTreeMap;

use pcep_io::settings::{self, Role};
use pcep_io::text::is_control;
use pcep_io::{Error, Invalid};
use pcep_proto::wire::Dialect;
use serde::Serialize;

use crate::property::{PROPERTIES, WITNESSES};
use crate::scenario::keys::spelt;
use crate::scenario::{Bounds, LspSpec, LspStart, NodeSpec, Scenario, bounds};

const MOST_NODES: usize = 8;
const MOST_PATHS: usize = 16;
const MOST_LSPS: usize = 16;
const LONGEST_NAME: usize = 100;
/// The search keeps one bit for each.
const MOST_WITNESSES: usize = 64;

impl Scenario {
    /// Checks every name, reference, role and range. Only a scenario that passes may be run.
    pub fn validate(&self) -> Result<(), Invalid> {
        name(&self.name).map_err(|error| error.under("name"))?;
        in_range(self.bounds).map_err(|bad| bad.under("bounds"))?;
        if let Some(deep) = self.deep {
            in_range(deep).map_err(|bad| bad.under("deep"))?;
        }
        for (name, value) in self.unbounded.iter().flat_map(|it| it.named()) {
            bounds::checked_limit(name, value.into())
                .map_err(|bad| bad.under(name).under("unbounded"))?;
        }
        self.check_questions()?;
        readings(&self.readings)?;
        let codec = settings::codec(self.dialect, &self.codepoints)
            .map_err(|bad| bad.under("codepoints"))?;
        self.check_nodes(codec.dialect)?;

        at_most(self.paths.len(), MOST_PATHS, "paths")?;
        for (key, path) in &self.paths {
            word(key).map_err(|error| error.in_key(key).under("paths"))?;
            path.route(codec.dialect)
                .map_err(|message| Error::new(message).under(key).under("paths"))?;
        }

        if self.lsps.is_empty() {
            return Err(Error::new("a scenario needs at least one LSP").under("lsps"));
        }
        at_most(self.lsps.len(), MOST_LSPS, "lsps")?;
        for (index, lsp) in self.lsps.iter().enumerate() {
            self.check_lsp(lsp, &self.lsps[..index])
                .map_err(|bad| bad.under(index).under("lsps"))?;
        }
        Ok(())
    }

    fn check_questions(&self) -> Result<(), Invalid> {
        if let Some(properties) = &self.properties {
            let valid: Vec<&str> = PROPERTIES.iter().map(|property| property.name).collect();
            among("property", properties, &valid).map_err(|bad| bad.under("properties"))?;
            if properties.is_empty() && self.witnesses.is_empty() {
                let error =
                    Error::new("with no property and no witness, there is nothing to check");
                let error = error.help("leave `properties` out to check them all");
                return Err(error.under("properties"));
            }
        }
        let valid: Vec<&str> = WITNESSES.iter().map(|witness| witness.name).collect();
        among("witness", &self.witnesses, &valid).map_err(|bad| bad.under("witnesses"))?;
        if let Some(table) = &self.unbounded {
            among("witness", &table.need_more_lsps, &valid)
                .map_err(|bad| bad.under("need-more-lsps").under("unbounded"))?;
        }
        at_most(self.witnesses.len(), MOST_WITNESSES, "witnesses")
    }

    fn check_nodes(&self, dialect: Dialect) -> Result<(), Invalid> {
        at_most(self.nodes.len(), MOST_NODES, "nodes")?;
        for role in [Role::Pce, Role::Pcc] {
            if self.nodes_of(role).is_empty() {
                let message = format!("a scenario needs a node with the role `{}`", spelt(&role));
                return Err(Error::new(message).under("nodes"));
            }
        }
        for (index, (key, node)) in self.nodes.iter().enumerate() {
            word(key).map_err(|error| error.in_key(key).under("nodes"))?;
            self.check_node(index, key, node, dialect)
                .map_err(|bad| bad.under(key).under("nodes"))?;
        }
        Ok(())
    }

    fn check_node(
        &self,
        index: usize,
        key: &str,
        node: &NodeSpec,
        dialect: Dialect,
    ) -> Result<(), Invalid> {
        for (other, earlier) in self.nodes.iter().take(index) {
            let message = if earlier.address == node.address {
                format!("`{other}` has this address too")
            } else if earlier.address.is_ipv4() != node.address.is_ipv4() {
                format!("this address and that of `{other}` must both be IPv4, or both IPv6")
            } else {
                continue;
            };
            return Err(Error::new(message).under("address"));
        }
        match &node.pces {
            Some(_) if node.role == Role::Pce => {
                return Err(Error::new("only a PCC has `pces`").in_key("pces"));
            }
            Some(pces) => {
                among("PCE", pces, &self.nodes_of(Role::Pce)).map_err(|bad| bad.under("pces"))?;
            }
            None => {}
        }
        for (key, given) in [
            ("pccs", node.pccs.is_some()),
            ("identity", node.identity.is_some()),
        ] {
            if given && node.role == Role::Pcc {
                return Err(Error::new(format!("only a PCE has `{key}`")).in_key(key));
            }
        }
        if let Some(pccs) = &node.pccs {
            let own = self.nodes_of(Role::Pcc).into_iter();
            let own: Vec<&str> = own.filter(|pcc| self.pces_of(pcc).contains(&key)).collect();
            among("PCC of this PCE", pccs, &own).map_err(|bad| bad.under("pccs"))?;
        }
        if let Some(identity) = &node.identity {
            name(identity).map_err(|error| error.under("identity"))?;
            if node.settings.anonymous == Some(true) {
                return Err(Error::new("an `anonymous` PCE has no identity").in_key("identity"));
            }
        }
        suited(&node.operations, node.role, |it| it.suits(node.role))
            .map_err(|bad| bad.under("operations"))?;
        suited(&node.faults, node.role, |it| it.suits(node.role))
            .map_err(|bad| bad.under("faults"))?;
        readings(&node.readings)?;
        command(node)?;
        self.check_support(key, node)?;
        node.settings
            .check(node.role, dialect)
            .map_err(|(key, message)| Error::new(message).under(key).under("settings"))
    }

    fn check_lsp(&self, lsp: &LspSpec, earlier: &[LspSpec]) -> Result<(), Invalid> {
        name(&lsp.name).map_err(|error| error.under("name"))?;
        let routers = self.nodes_of(Role::Pcc);
        for (key, end) in [("ingress", &lsp.ingress), ("egress", &lsp.egress)] {
            known("PCC", end, &routers).map_err(|error| error.under(key))?;
        }
        if lsp.ingress == lsp.egress {
            return Err(Error::new("an LSP cannot end where it starts").under("egress"));
        }
        let same = |other: &LspSpec| other.name == lsp.name && other.ingress == lsp.ingress;
        if earlier.iter().any(same) {
            let message = format!("`{}` already has an LSP of this name", lsp.ingress);
            return Err(Error::new(message).under("name"));
        }
        let paths: Vec<&str> = self.paths.keys().map(String::as_str).collect();
        known("path", &lsp.path, &paths).map_err(|error| error.under("path"))?;
        if lsp.segment && !matches!(lsp.start, LspStart::Delegated | LspStart::Initiated) {
            let message = "only an LSP that starts `delegated` or `initiated` can have a segment";
            return Err(Error::new(message).under("segment"));
        }
        Ok(())
    }

    /// The PCEs of a PCC, the preferred one first.
    pub(crate) fn pces_of(&self, pcc: &str) -> Vec<&str> {
        match self.nodes.get(pcc).and_then(|node| node.pces.as_ref()) {
            Some(pces) => pces.iter().map(String::as_str).collect(),
            None => self.nodes_of(Role::Pce),
        }
    }

    pub(crate) fn nodes_of(&self, role: Role) -> Vec<&str> {
        let nodes = self.nodes.iter().filter(|(_, node)| node.role == role);
        nodes.map(|(name, _)| name.as_str()).collect()
    }
}

fn command(node: &NodeSpec) -> Result<(), Invalid> {
    let Some(words) = &node.command else {
        let stray = (node.directory.as_ref().map(|_| "directory"))
            .or(node.command_timeout.map(|_| "command-timeout"));
        let error = |key| Error::new(format!("`{key}` needs a `command`")).in_key(key);
        return stray.map(error).map_or(Ok(()), Err);
    };
    if words.first().is_none_or(String::is_empty) {
        let message = "a command is a program and its arguments, such as [\"python3\", \"pcc.py\"]";
        return Err(Error::new(message).under("command"));
    }
    if node.speaker.is_some() {
        return Err(Error::new("a node with a `command` has no `speaker`").in_key("speaker"));
    }
    if node.command_timeout == Some(0) {
        return Err(Error::new("a program needs at least 1 second").under("command-timeout"));
    }
    Ok(())
}

fn in_range(bounds: Bounds) -> Result<(), Invalid> {
    for (name, value) in bounds.named() {
        bounds::checked(name, value.into()).map_err(|error| error.under(name))?;
    }
    Ok(())
}

fn readings(readings: &BTreeMap<String, String>) -> Result<(), Invalid> {
    for (id, choice) in readings {
        settings::choice(id, choice).map_err(|bad| bad.under("readings"))?;
    }
    Ok(())
}

fn at_most(count: usize, most: usize, key: &str) -> Result<(), Invalid> {
    if count > most {
        let message = format!("a scenario has at most {most} `{key}`, and this has {count}");
        return Err(Error::new(message).under(key));
    }
    Ok(())
}

/// Any text that can stand in a line of a trace.
fn name(name: &str) -> Result<(), Error> {
    if name.trim().is_empty() || name.chars().count() > LONGEST_NAME {
        return Err(Error::new(format!(
            "a name has from 1 to {LONGEST_NAME} characters"
        )));
    }
    if name.contains(is_control) {
        return Err(Error::new("a name cannot hold a control character"));
    }
    Ok(())
}

/// A name that flags and the steps of a trace refer to.
fn word(word: &str) -> Result<(), Error> {
    name(word)?;
    if word.contains(|c: char| !c.is_alphanumeric() && !"-_.".contains(c)) {
        let message = "the name of a node or a path has only letters, digits, `-`, `_` and `.`";
        return Err(Error::new(message));
    }
    Ok(())
}

pub(super) fn known(kind: &str, name: &str, valid: &[&str]) -> Result<(), Error> {
    if valid.contains(&name) {
        Ok(())
    } else {
        Err(Error::unknown(kind, name, valid.iter().copied()))
    }
}

fn among(kind: &str, names: &[String], valid: &[&str]) -> Result<(), Invalid> {
    for (index, name) in names.iter().enumerate() {
        known(kind, name, valid).map_err(|error| error.under(index))?;
    }
    distinct(names)
}

fn suited<T: PartialEq + Serialize>(
    items: &[T],
    role: Role,
    suits: impl Fn(&T) -> bool,
) -> Result<(), Invalid> {
    if let Some(index) = items.iter().position(|item| !suits(item)) {
        let (item, role) = (spelt(&items[index]), spelt(&role).to_uppercase());
        return Err(Error::new(format!("`{item}` is not for a {role}")).under(index));
    }
    distinct(items)
}

fn distinct<T: PartialEq + Serialize>(items: &[T]) -> Result<(), Invalid> {
    match (0..items.len()).find(|&index| items[..index].contains(&items[index])) {
        Some(index) => {
            Err(Error::new(format!("`{}` is listed twice", spelt(&items[index]))).under(index))
        }
        None => Ok(()),
    }
}

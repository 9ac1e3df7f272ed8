//! The configuration file of `pce` and `pcc`.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::path::Path;
use std::time::Duration;

use pcep_io::settings;
use pcep_io::settings::{PathSpec, Role, Settings};
use pcep_io::text::clip;
use pcep_io::{Error, Invalid, Layers, Source};
use pcep_proto::speaker::{Input, LspEvent, MAX_NAME, Notice, Output, Route};
use pcep_proto::spec::reading::Readings;
use pcep_proto::wire::{Dialect, Label, SegmentValue, SymbolicName};
use serde::Deserialize;

use super::node::Application;

const MOST_MIB: u64 = 32;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct File {
    /// PCC: its own address.
    pub source: Option<IpAddr>,
    /// PCE: its SPEAKER-ENTITY-ID.
    pub identity: Option<String>,
    /// PCE: the PCCs that must synchronise before it allocates a Path Segment.
    pub pccs: Vec<IpAddr>,
    /// PCE: its answers to PCReqs.
    pub routes: Vec<RouteSpec>,
    max_sessions: Option<u32>,
    stall_timeout: Option<u32>,
    pub settings: Settings,
    readings: BTreeMap<String, String>,
    lsps: Vec<LspSpec>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RouteSpec {
    pub source: Option<IpAddr>,
    pub destination: Option<IpAddr>,
    pub path: PathSpec,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LspSpec {
    name: String,
    /// PCE: the ingress.
    pub pcc: Option<IpAddr>,
    pub destination: IpAddr,
    path: Option<PathSpec>,
    /// PCC: offer it to a PCE.
    pub delegate: Option<bool>,
    segment: Option<toml::Value>,
}

/// The parts of an [`LspSpec`] that needed checking.
pub struct CheckedLsp {
    pub name: SymbolicName,
    /// An SR path without hops, if none is given.
    pub route: Route,
    pub segment: Option<SegmentValue>,
}

#[derive(Clone, Copy)]
pub struct Limits {
    pub sessions: usize,
    pub patience: Duration,
}

pub struct Config {
    pub file: File,
    pub readings: Readings,
    layers: Layers,
}

impl Config {
    pub fn load(path: Option<&Path>, role: Role, dialect: Dialect) -> Result<Self, Error> {
        let source = path.map(|path| Source::read(path, MOST_MIB)).transpose()?;
        let layers = Layers::new(source.into_iter().collect());
        let file: File = layers.read(&[])?;
        let readings = file
            .check(role, dialect)
            .map_err(|bad| layers.locate(bad))?;
        Ok(Self {
            file,
            readings,
            layers,
        })
    }

    pub fn limits(&self) -> Limits {
        Limits {
            sessions: self.file.max_sessions.unwrap_or(1000) as usize,
            patience: Duration::from_secs(self.file.stall_timeout.unwrap_or(30).into()),
        }
    }

    pub fn locate(&self, invalid: Invalid) -> Error {
        self.layers.locate(invalid)
    }

    /// Gives the LSPs to a speaker that has no session yet. Whatever it refuses is an error in the file.
    pub fn install<A: Application>(
        &self,
        application: &mut A,
        dialect: Dialect,
        commands: impl Fn(&LspSpec, CheckedLsp) -> Result<Vec<A::Command>, Invalid>,
    ) -> Result<(), Error> {
        for (at, lsp) in self.file.lsps.iter().enumerate() {
            let commands = lsp.parts(dialect).and_then(|parts| commands(lsp, parts));
            for command in commands.map_err(|bad| self.locate(bad.under(at).under("lsps")))? {
                for output in application.handle(Input::Command(command)).items {
                    if let Output::Notice(Notice::Lsp { event, .. }) = output
                        && let LspEvent::Failed(_, reason) = event
                    {
                        let error = Error::new(format!("this LSP cannot be set up: {reason}"));
                        return Err(self.locate(error.under(at).under("lsps")));
                    }
                }
            }
        }
        Ok(())
    }
}

impl File {
    fn check(&self, role: Role, dialect: Dialect) -> Result<Readings, Invalid> {
        let owned = [
            ("source", Role::Pcc, self.source.is_some()),
            ("identity", Role::Pce, self.identity.is_some()),
            ("pccs", Role::Pce, !self.pccs.is_empty()),
            ("routes", Role::Pce, !self.routes.is_empty()),
            ("max-sessions", Role::Pce, self.max_sessions.is_some()),
        ];
        only_for(role, &owned)?;
        for (at, lsp) in self.lsps.iter().enumerate() {
            let owned = [
                ("pcc", Role::Pce, lsp.pcc.is_some()),
                ("delegate", Role::Pcc, lsp.delegate.is_some()),
            ];
            only_for(role, &owned).map_err(|bad| bad.under(at).under("lsps"))?;
        }
        for (key, value) in [
            ("max-sessions", self.max_sessions),
            ("stall-timeout", self.stall_timeout),
        ] {
            if value == Some(0) {
                return Err(Error::new(format!("`{key}` is at least 1")).under(key));
            }
        }
        if let Some(identity) = &self.identity {
            name(identity).map_err(|error| error.under("identity"))?;
            if self.settings.anonymous == Some(true) {
                return Err(Error::new("an `anonymous` PCE has no identity").in_key("identity"));
            }
        }
        (self.settings.check(role, dialect))
            .map_err(|(key, message)| Error::new(message).under(key).under("settings"))?;
        let mut readings = Readings::default();
        for (id, choice) in &self.readings {
            readings.set(settings::choice(id, choice).map_err(|bad| bad.under("readings"))?);
        }
        Ok(readings)
    }
}

/// Refuses a key that is given and belongs to the other role.
fn only_for(role: Role, keys: &[(&str, Role, bool)]) -> Result<(), Invalid> {
    let other = if role == Role::Pce { "PCC" } else { "PCE" };
    match keys
        .iter()
        .find(|(_, owner, given)| *given && *owner != role)
    {
        Some((key, ..)) => Err(Error::new(format!("`{key}` is a key of a {other}")).in_key(*key)),
        None => Ok(()),
    }
}

impl LspSpec {
    fn parts(&self, dialect: Dialect) -> Result<CheckedLsp, Invalid> {
        let path = self.path.clone().unwrap_or(PathSpec::Sr(Vec::new()));
        let segment = self.segment.as_ref().map(|value| match value.as_str() {
            Some(text) => segment(text),
            None => segment(&value.to_string()),
        });
        Ok(CheckedLsp {
            name: name(&self.name).map_err(|error| error.under("name"))?,
            route: (path.route(dialect)).map_err(|message| Error::new(message).under("path"))?,
            segment: (segment.transpose()).map_err(|error| error.under("segment"))?,
        })
    }
}

pub fn name(text: &str) -> Result<SymbolicName, Error> {
    if !(1..=MAX_NAME).contains(&text.len()) {
        return Err(Error::new(format!("a name has 1 to {MAX_NAME} bytes")));
    }
    Ok(text.into())
}

pub fn segment(text: &str) -> Result<SegmentValue, Error> {
    let value = match text {
        "any" => Some(SegmentValue::ANY_MPLS),
        "any-srv6" => Some(SegmentValue::ANY_SRV6),
        _ => (text.parse().ok().and_then(Label::new))
            .map(SegmentValue::Mpls)
            .or(text.parse().ok().map(SegmentValue::Srv6)),
    };
    value.ok_or_else(|| {
        let text = clip(text, 80);
        Error::new(format!(
            "`{text}` is not a label, an SRv6 SID, `any` or `any-srv6`"
        ))
    })
}

/// An LSP runs between two addresses of one family.
pub fn same_family(ingress: IpAddr, destination: IpAddr) -> Result<IpAddr, Error> {
    if ingress.is_ipv4() != destination.is_ipv4() {
        return Err(Error::new(format!(
            "{destination} is not of the same address family as the ingress, {ingress}"
        )));
    }
    Ok(destination)
}

//! The scenarios that are part of the program.

use pcep_io::Error;

use crate::scenario::Scenario;

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../scenarios/", $name, ".toml")))),*]
    };
}

/// Each name with its file, from the narrowest scenario to the widest.
const FILES: &[(&str, &str)] = embed![
    "delegation",
    "initiated-lifecycle",
    "contested-name",
    "segment-ingress",
    "segment-pce",
    "segment-rollback",
    "failover",
    "setup-type",
    "pcecc-pce",
    "pcecc-ingress",
    "pcecc-global",
    "segment-srv6",
    "segment-failover",
    "segment-lost",
    "segment-two-ingresses",
    "segment-backup",
    "pcecc-backup",
    "unequal-backup",
    "distant-backup",
    "slow-data-plane",
    "slow-signalling",
    "local-policy",
    "draft-dialect",
    "everything",
];

pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|(name, _)| *name)
}

/// The file of a built-in scenario.
pub fn text(name: &str) -> Result<&'static str, Error> {
    let found = FILES.iter().find(|(known, _)| *known == name);
    found
        .map(|(_, text)| *text)
        .ok_or_else(|| Error::unknown("scenario", name, names()))
}

/// Every built-in scenario.
pub fn all() -> Result<Vec<Scenario>, Error> {
    names().map(Scenario::builtin).collect()
}

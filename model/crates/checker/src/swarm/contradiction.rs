//! The scenarios that are not worth a search, because they contradict themselves.

use pcep_io::settings::Role;
use pcep_proto::pcc::Control;
use pcep_proto::speaker::Features;
use pcep_search::network::System;

use crate::scenario::{LspStart, Scenario, Start};
use crate::system::World;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Contradiction {
    /// `check` would refuse its file.
    Invalid,
    /// The two ends of a session have no path setup type in common, so it never comes up.
    NoCommonSetupType,
    UnreachableStart,
    /// Its starting state allows none of its operations and faults.
    NothingHappens,
}

impl Contradiction {
    pub fn of(scenario: &Scenario) -> Option<Self> {
        if scenario.validate().is_err() {
            return Some(Self::Invalid);
        }
        let features = |name: &str| scenario.nodes[name].settings.features();
        for pcc in scenario.nodes_of(Role::Pcc) {
            let own = features(pcc) & (Features::RSVP_TE | Features::SR | Features::SRV6);
            if (scenario.pces_of(pcc).iter()).any(|pce| !features(pce).intersects(own)) {
                return Some(Self::NoCommonSetupType);
            }
        }
        // Even a search from boot must be able to get there.
        let system = System::new(World::new(&Scenario {
            start: Start::Synchronised,
            ..scenario.clone()
        }));
        if !starts(&system) {
            return Some(Self::UnreachableStart);
        }
        (scenario.start == Start::Synchronised && system.enabled(system.start()).is_empty())
            .then_some(Self::NothingHappens)
    }

    pub(super) fn in_words(self) -> &'static str {
        match self {
            Self::Invalid => "keys that exclude each other",
            Self::NoCommonSetupType => "a session with no setup type in common",
            Self::UnreachableStart => "a starting state that cannot be reached",
            Self::NothingHappens => "a starting state in which nothing can happen",
        }
    }
}

/// Whether the set-up leaves each LSP as the scenario says, if nothing goes wrong.
fn starts(system: &System<World>) -> bool {
    let state = system.start();
    system.is_quiet(state)
        && system.actors().layout().paths.iter().all(|path| {
            let pcc = state.nodes[path.ingress.index()].pcc();
            match pcc.and_then(|pcc| pcc.lsp(&path.name)) {
                None => path.start == LspStart::Absent,
                Some((_, lsp)) => {
                    lsp.segment.is_some() == path.segment
                        && (path.start == LspStart::Local
                            || matches!(lsp.control, Control::Delegated(_)))
                }
            }
        })
}

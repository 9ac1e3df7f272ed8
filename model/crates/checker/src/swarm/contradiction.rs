//! The scenarios that are not worth a search, because they contradict themselves.

use pcep_io::settings::Role;
use pcep_proto::speaker::Features;
use pcep_search::network::System;

use crate::node::layout::Layout;
use crate::property::lacks_room;
use crate::scenario::{Scenario, Start};
use crate::system::World;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Contradiction {
    /// `check` would refuse its file.
    Invalid,
    /// The two ends of a session have no path setup type in common, so it never comes up.
    NoCommonSetupType,
    /// A PCE has room for fewer LSPs than a router may report, so it would end every session.
    NoRoom,
    /// The set-up becomes quiet without the LSPs as described. One that never does is a failure.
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
        if lacks_room(&Layout::new(scenario)) {
            return Some(Self::NoRoom);
        }
        // Even a search from boot must be able to get there.
        let system = System::new(World::new(&Scenario {
            start: Start::Synchronised,
            ..scenario.clone()
        }));
        // The search will meet a speaker's failure again, and report it.
        if !system.is_set_up() || system.actors().hosts().any(|it| it.failure().is_some()) {
            return None;
        }
        if (system.actors().start_mismatch(&system.start().nodes)).is_some() {
            return Some(Self::UnreachableStart);
        }
        (scenario.start == Start::Synchronised && system.enabled(system.start()).is_empty())
            .then_some(Self::NothingHappens)
    }

    pub(super) fn in_words(self) -> &'static str {
        match self {
            Self::Invalid => "keys that exclude each other",
            Self::NoCommonSetupType => "a session with no setup type in common",
            Self::NoRoom => "a PCE with too little room for a router's LSPs",
            Self::UnreachableStart => "a starting state that cannot be reached",
            Self::NothingHappens => "a starting state in which nothing can happen",
        }
    }
}

//! What a PCE wants for one LSP, and how far it has got.

use std::net::IpAddr;
use std::sync::Arc;

use super::Pce;
use crate::speaker::{LspEvent, Outputs, PeerId, Reason, Route, Task};
use crate::wire::{PathSegment, PlspId, SegmentValue, SymbolicName};

/// An LSP's identity across sessions and restarts (RFC 8231 §7.3.2).
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Key {
    pub ingress: PeerId,
    pub name: SymbolicName,
}

impl Key {
    pub fn tell(&self, event: LspEvent, out: &mut Outputs) {
        out.tell_of(self.ingress, &self.name, event);
    }

    pub fn fail(&self, task: Task, reason: Reason, out: &mut Outputs) {
        self.tell(LspEvent::Failed(task, reason), out);
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Track {
    pub orders: Orders,
    pub ingress: Activity,
    pub segment: Segment,
}

/// What the operator has asked for. It is configuration, so it outlives a restart.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Orders {
    pub existence: Option<Existence>,
    pub route: Option<Route>,
    pub handover: Option<Handover>,
    pub segment: Option<Wish>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Existence {
    /// It stands for as long as the PCE holds the LSP, so that a lost one is made again (INIT §7).
    Present(Plan),
    Absent,
}

/// All that it takes to create the LSP.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Plan {
    pub destination: IpAddr,
    pub route: Route,
    pub segment: Option<SegmentValue>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Handover {
    Return,
    Claim,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Wish {
    Value(SegmentValue),
    Withdraw,
}

impl Wish {
    pub fn value(self) -> Option<SegmentValue> {
        match self {
            Self::Value(value) => Some(value),
            Self::Withdraw => None,
        }
    }
}

/// What the PCE awaits from the ingress.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Activity {
    #[default]
    Idle,
    Answer,
    /// A deletion was accepted, and the report with R is still to come.
    Removal,
}

/// The Path Segment of one LSP.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Segment {
    /// What the ingress has asked for. It is served before the operator's wish.
    pub asked: Option<Wish>,
    /// The value that the ingress last said it used. It outlives the session, since the use does.
    pub in_use: Option<PathSegment>,
    /// The value in a request that the ingress may or may not have carried out.
    pub offered: Option<PathSegment>,
    /// The egress that those two are values of.
    pub egress: Option<PeerId>,
    pub entries: Vec<Entry>,
    /// A request to an egress is unanswered.
    pub busy: bool,
    pub upkeep: Upkeep,
}

/// Whether this PCE binds a value in use again when the egress lacks it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Upkeep {
    /// It does, unless it is a standby.
    #[default]
    Unsettled,
    /// It holds the LSP, or did when it last heard.
    Ours,
    /// Another PCE has an entry for the LSP.
    Theirs,
    /// It has given up on the value that is in use.
    Abandoned,
}

/// A place at an egress that holds a value for the LSP.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Entry {
    pub egress: PeerId,
    /// Tells the LSP's entries apart by name.
    pub slot: u8,
    pub handle: Handle,
    pub value: Option<PathSegment>,
    pub hold: Hold,
    pub lease: Lease,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Handle {
    Lsp(PlspId),
    Instruction(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Hold {
    Ours,
    /// It came undelegated in a synchronisation, so it may be an orphan.
    Unclaimed,
    Theirs,
}

/// When an entry that is not in use gets deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Lease {
    AtOnce,
    WithLsp,
    Never,
}

impl Segment {
    /// The values that the ingress may be using now.
    pub fn protected(&self) -> impl Iterator<Item = PathSegment> + use<> {
        self.in_use.into_iter().chain(self.offered)
    }

    pub fn is_protected(&self, entry: &Entry) -> bool {
        self.protected().any(|segment| self.holds(entry, segment))
    }

    pub fn holds(&self, entry: &Entry, segment: PathSegment) -> bool {
        Some(entry.egress) == self.egress
            && entry.value.is_some_and(|held| held.value == segment.value)
    }

    pub fn entry_mut(&mut self, egress: PeerId, handle: Handle) -> Option<&mut Entry> {
        self.entries
            .iter_mut()
            .find(|entry| (entry.egress, entry.handle) == (egress, handle))
    }
}

impl Track {
    pub fn plan(&self) -> Option<&Plan> {
        match &self.orders.existence {
            Some(Existence::Present(plan)) => Some(plan),
            _ => None,
        }
    }

    pub fn plan_mut(&mut self) -> Option<&mut Plan> {
        match &mut self.orders.existence {
            Some(Existence::Present(plan)) => Some(plan),
            _ => None,
        }
    }

    /// The operator's copy of this path, so that a report of it need not take room for another.
    pub fn ordered_route(&self, route: &Route) -> Option<Route> {
        let ordered = self.orders.route.as_ref();
        let ordered = ordered.or(self.plan().map(|plan| &plan.route));
        ordered.filter(|ordered| *ordered == route).cloned()
    }

    /// Ends the operator's order for a segment if it is met. An LSP made again will have the same.
    pub fn order_met(&mut self, is_met: impl Fn(Wish) -> bool) {
        let met = self.orders.segment.take_if(|wish| is_met(*wish));
        if let Some((wish, plan)) = met.zip(self.plan_mut()) {
            plan.segment = wish.value();
        }
    }

    /// Drops what no longer means anything, so that a finished track is the default one.
    fn tidy(&mut self) {
        let segment = &mut self.segment;
        if segment.protected().next().is_none() {
            segment.egress = None;
            if segment.entries.is_empty() && !segment.busy {
                segment.upkeep = Upkeep::default();
            }
        }
        segment.entries.sort_unstable();
    }
}

impl Pce {
    /// Lends out an LSP's track. A track with nothing in it takes no room.
    pub(super) fn with_track<T>(
        &mut self,
        key: &Key,
        act: impl FnOnce(&mut Self, &mut Track) -> T,
    ) -> T {
        let held = self.tracks.get(key);
        let mut track = held.map_or_else(Track::default, |held| Track::clone(held));
        let result = act(self, &mut track);
        track.tidy();
        match self.tracks.get_mut(key) {
            _ if track == Track::default() => drop(self.tracks.remove(key)),
            // Copies of the PCE go on sharing a track that has not changed.
            Some(held) if **held == track => {}
            Some(held) => *Arc::make_mut(held) = track,
            None => drop(self.tracks.insert(key.clone(), Arc::new(track))),
        }
        result
    }

    /// Records something about an LSP, and has the PCE look at it before the step ends.
    pub(super) fn touch(&mut self, key: &Key, act: impl FnOnce(&mut Self, &mut Track)) {
        self.with_track(key, act);
        if self.tracks.contains_key(key) || self.exposed.contains_key(key) {
            self.touched.insert(key.clone());
        }
    }

    pub(super) fn keys(&self, wanted: impl Fn(&Key, &Track) -> bool) -> Vec<Key> {
        let tracks = self.tracks.iter().filter(|(key, track)| wanted(key, track));
        let mut keys: Vec<Key> = tracks.map(|(key, _)| key.clone()).collect();
        keys.sort_unstable();
        keys
    }
}

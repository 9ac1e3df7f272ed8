//! The Path Segments that each PCE has had its egresses bind, across its sessions.

use std::net::IpAddr;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use pcep_capture::Stamp;
use pcep_proto::spec::rule::Rule;
use pcep_proto::wire::SegmentValue;

use super::lsps::Name;
use crate::finding::Severity;

/// The most unfounded values that are remembered for one egress, and the most aliases in all.
const MAX_DOUBTS: usize = 1024;
const MAX_ALIASES: usize = 100_000;
/// The most values that are remembered as freed under their ingress.
const MAX_WITHDRAWALS: usize = 4096;

/// A PCE and one of its PCCs.
pub(crate) type Pair = (IpAddr, IpAddr);
/// A value at an egress.
pub(crate) type Key = (Pair, SegmentValue);

/// A finding against the PCE that stands unless something happens on the egress's session.
pub(crate) struct PendingFinding {
    pub rule: Rule,
    pub severity: Severity,
    pub at: Stamp,
    /// The message of that frame is known to have reached the PCE, or to be its own.
    pub is_known: bool,
    pub text: String,
}

pub(crate) struct Binding {
    pub session: u64,
    pub plsp_id: u32,
    /// The frame that reported it.
    pub frame: u64,
    /// It is known to be an egress's entry, and the PCE has not asked to change or delete it.
    pub is_settled: bool,
    /// The ingress and the LSP that the PCE has given the value to.
    pub user: Option<(IpAddr, Name)>,
    /// That ingress has confirmed it, and nobody has spoken of giving it up.
    pub is_in_use: bool,
    /// Why the PCE should have it freed.
    pub release: Option<Box<PendingFinding>>,
}

/// A request for which an egress freed a value that its ingress was using.
#[derive(Clone, Copy)]
pub(crate) struct Withdrawal {
    pub at: Stamp,
    /// The egress bound another value in its place.
    pub is_change: bool,
}

/// A session whose every binding is known.
struct WatchedEgress {
    session: u64,
    /// The frame since which it has freed no value.
    steady_since: u64,
    /// The values that were given out although it had not bound them for that.
    doubts: Vec<(SegmentValue, PendingFinding)>,
}

/// A gap holds back one connection and not the others, so sessions may be judged out of step.
/// Hence each pending finding compares frames, and waits for the egress's session to end.
#[derive(Default)]
pub(crate) struct Bindings {
    pub bound: HashMap<Key, Binding>,
    withdrawals: HashMap<Key, Withdrawal>,
    watched: HashMap<Pair, WatchedEgress>,
    /// The PCC that a PCE asks for the Path Segments of paths to an address.
    aliases: HashMap<Pair, IpAddr>,
}

impl Bindings {
    /// Where the Path Segment of a path to `destination` would be bound.
    pub fn key(&self, pce: IpAddr, destination: IpAddr, value: SegmentValue) -> Key {
        let egress = self.aliases.get(&(pce, destination));
        ((pce, egress.copied().unwrap_or(destination)), value)
    }

    pub fn alias(&mut self, (pce, egress): Pair, destination: IpAddr) {
        if destination != egress && self.aliases.len() < MAX_ALIASES {
            self.aliases.insert((pce, destination), egress);
        }
    }

    pub fn watch(&mut self, pair: Pair, session: u64, frame: u64) {
        let watch = WatchedEgress {
            session,
            steady_since: frame,
            doubts: Vec::new(),
        };
        self.watched.insert(pair, watch);
    }

    /// Stops watching a session, and returns the findings that it has not answered.
    pub fn unwatch(&mut self, pair: Pair, session: u64) -> Vec<PendingFinding> {
        match self.watched.entry(pair) {
            Entry::Occupied(watch) if watch.get().session == session => watch
                .remove()
                .doubts
                .into_iter()
                .map(|(_, pending)| pending)
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Records that a value was given out which its egress has not been seen to bind for that path.
    pub fn doubt(&mut self, (pair, value): Key, pending: PendingFinding) {
        if let Some(watch) = self.watched.get_mut(&pair)
            && watch.steady_since < pending.at.frame
            && watch.doubts.len() < MAX_DOUBTS
        {
            watch.doubts.push((value, pending));
        }
    }

    pub fn bind(&mut self, key: Key, binding: Binding) {
        if let Some(watch) = self.watched.get_mut(&key.0) {
            watch.doubts.retain(|(value, _)| *value != key.1);
        }
        self.withdrawals.remove(&key);
        self.bound.insert(key, binding);
    }

    /// Records that the egress is about to free a value, if its ingress still uses that.
    pub fn withdraw(&mut self, key: Key, withdrawal: Withdrawal) {
        if self
            .bound
            .get(&key)
            .is_some_and(|binding| binding.is_in_use)
            && self.withdrawals.len() < MAX_WITHDRAWALS
        {
            self.withdrawals.insert(key, withdrawal);
        }
    }

    /// The ingress stops using a value, or has been told to. Returns what had withdrawn it before.
    pub fn stop_using(&mut self, key: &Key) -> Option<Withdrawal> {
        if let Some(binding) = self.bound.get_mut(key) {
            binding.is_in_use = false;
        }
        self.withdrawals.remove(key)
    }

    /// An egress may bind a value again where the capture does not show: the one `asked` for, or any.
    pub fn forget_withdrawals(&mut self, egress: Pair, asked: Option<SegmentValue>) {
        match asked.filter(|value| !value.is_any()) {
            _ if self.withdrawals.is_empty() => {}
            Some(value) => {
                self.withdrawals.remove(&(egress, value));
            }
            None => self.withdrawals.retain(|(pair, _), _| *pair != egress),
        }
    }

    pub fn unbind(&mut self, key: &Key, frame: u64) {
        if let Some(watch) = self.watched.get_mut(&key.0) {
            watch.steady_since = frame;
        }
        self.bound.remove(key);
    }

    /// The binding of a value, if it is that of this LSP of this session.
    pub fn own(&mut self, key: &Key, session: u64, plsp_id: u32) -> Option<&mut Binding> {
        (self.bound.get_mut(key))
            .filter(|binding| (binding.session, binding.plsp_id) == (session, plsp_id))
    }
}

//! What the sessions of one capture know of each other.

use std::net::IpAddr;

use hashbrown::{HashMap, HashSet};
use pcep_proto::judge::Extensions;

use super::bindings::{Bindings, Pair};
use super::cross_session::CrossSession;
use super::delegations::Delegations;

/// The most speakers whose earlier sessions are remembered.
const MAX_REMEMBERED: usize = 100_000;

/// What is left of a session that has come up.
#[derive(Clone, Copy)]
pub(crate) struct EarlierSession {
    pub session_id: u8,
    /// The frame of the Open with that ID.
    pub frame: u64,
    /// How many Opens the capture had shown by then.
    pub opens: u64,
    /// It ended with a Close, so the speaker did not crash out of it.
    pub closed: bool,
}

#[derive(Default)]
pub(crate) struct Network {
    pub segments: Bindings,
    pub delegations: Delegations,
    pub cross_session: CrossSession,
    pub opens: u64,
    /// By speaker and peer.
    earlier: HashMap<(IpAddr, IpAddr), EarlierSession>,
    pces: HashSet<IpAddr>,
    /// How many of its latest sessions with a PCC a PCE has left at a report.
    cut_short: HashMap<Pair, u32>,
    /// The extensions that have been used on any session of a PCC, by the role that brought them in.
    used: HashMap<IpAddr, [Extensions; 2]>,
}

impl Network {
    pub fn is_pce(&self, address: IpAddr) -> bool {
        self.pces.contains(&address)
    }

    /// Records how a session ended, and returns how many in a row were cut short.
    pub fn count_cut_short(&mut self, pair: Pair, was_cut_short: bool) -> u32 {
        let before = self.cut_short.remove(&pair).unwrap_or(0);
        if !was_cut_short || self.cut_short.len() >= MAX_REMEMBERED {
            return 0;
        }
        *self.cut_short.entry(pair).or_insert(before + 1)
    }

    pub fn used(&mut self, pcc: IpAddr) -> &mut [Extensions; 2] {
        if self.used.len() >= MAX_REMEMBERED {
            self.used.clear();
        }
        self.used.entry(pcc).or_default()
    }

    pub fn earlier(&self, speaker: IpAddr, peer: IpAddr) -> Option<EarlierSession> {
        self.earlier.get(&(speaker, peer)).copied()
    }

    pub fn remember(
        &mut self,
        speaker: IpAddr,
        peer: IpAddr,
        is_pce: bool,
        session: EarlierSession,
    ) {
        if self.earlier.len() >= MAX_REMEMBERED {
            self.earlier.clear();
            self.pces.clear();
        }
        // A half-open session may end after the one that replaced it.
        let latest = self.earlier.entry((speaker, peer)).or_insert(session);
        if latest.opens <= session.opens {
            *latest = session;
        }
        if is_pce {
            self.pces.insert(speaker);
        }
    }
}

//! Which session each LSP of a PCC is delegated on, and the grants that contest it.

use std::collections::VecDeque;
use std::net::IpAddr;

use hashbrown::HashMap;

use super::lsps::Name;
use crate::timing::Mark;

/// The most doubts about one session's delegations that wait to be settled.
const MAX_RIVALS: usize = 1024;

/// The session that an LSP was last delegated on.
pub(crate) struct Holder {
    pub session: u64,
    pub pce: IpAddr,
    pub name: Name,
}

/// What a PCC has done for another PCE, as if the LSP were free.
pub(crate) enum Grant {
    Delegation,
    /// It accepted the takeover of this frame.
    Takeover(u64),
    /// It accepted the creation of this frame, under the LSP's name.
    Creation(u64),
}

/// A grant to another PCE that concerns an LSP which a session still seems to hold.
pub(crate) struct RivalGrant {
    pub grant: Grant,
    pub plsp_id: u32,
    /// The session that the LSP is delegated on, by the latest report.
    pub session: u64,
    pub pce: IpAddr,
    pub since: Mark,
}

#[derive(Default)]
pub(crate) struct Delegations {
    /// By PCC and PLSP-ID, which is the same on all of a PCC's sessions.
    pub holders: HashMap<(IpAddr, u32), Holder>,
    /// By the session that is contested.
    pub rivals: HashMap<u64, VecDeque<RivalGrant>>,
}

impl Delegations {
    pub fn forget(&mut self, session: u64) {
        self.rivals.remove(&session);
    }

    pub fn contest(&mut self, session: u64, rival: RivalGrant) {
        let rivals = self.rivals.entry(session).or_default();
        if rivals.len() < MAX_RIVALS {
            rivals.push_back(rival);
        }
    }
}

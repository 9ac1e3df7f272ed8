//! A PCC's LSPs, as far as its reports on one session reveal them.

use std::collections::VecDeque;
use std::net::IpAddr;
use std::rc::Rc;
use std::time::Duration;

use hashbrown::{HashMap, HashSet};
use pcep_capture::Stamp;
use pcep_proto::wire::{SegmentValue, SetupType, SymbolicName};

use super::cross_session::EndedLsp;
use super::pending::Request;
use crate::decode::item::CandidatePath;
use crate::timing::{Mark, READ_TIME};

/// How many recent removals are remembered, to tell a request that crossed one from a wrong request.
const MAX_REMOVALS: usize = 1024;

pub(crate) type Name = SymbolicName;

/// How far state synchronisation has come.
#[derive(Clone, Copy, Default)]
pub(crate) enum Sync {
    /// The capture does not show, so the PCC may have LSPs that it has not been seen to report.
    #[default]
    Unknown,
    Running,
    /// It ended with this marker, and every report since has been seen.
    Done(Mark),
}

/// Who made an LSP.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Origin {
    #[default]
    Local,
    /// A PCE, by the word of the C flag.
    Claimed,
    /// This session's PCE, by the request with this frame and serial.
    Created { frame: u64, serial: u64 },
}

/// A report that changed what the PCE may ask for.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    pub mark: Mark,
    /// It answered a request, so the PCE saw it coming.
    pub requested: bool,
    /// The serial of that request, if the report has its SRP-ID.
    pub answers: Option<u64>,
}

impl Change {
    pub fn unprompted(mark: Mark) -> Self {
        Self {
            mark,
            requested: false,
            answers: None,
        }
    }
}

#[derive(Default)]
pub(crate) struct Lsp {
    pub name: Option<Name>,
    pub origin: Origin,
    /// The D flag of its latest report.
    pub delegated: bool,
    /// Where in the PCC's stream it was last delegated.
    pub delegated_since: u64,
    /// The C flag of its latest report.
    pub flagged_created: bool,
    pub first_report: Mark,
    /// Where its latest report ends in the PCC's stream.
    pub last_report: u64,
    /// The report that last took the delegation away.
    pub revocation: Option<Box<Change>>,
    /// The PCE has returned the delegation, and no report has confirmed that yet.
    pub returned: Option<Box<Mark>>,
    /// The SRP-ID of the PCE's latest unanswered request.
    pub asked: Option<u32>,
    /// The SRP-ID of the PCE's latest takeover.
    pub takeover: Option<u32>,
    /// The latest request answered: its SRP-ID, and whether it was a PCUpd.
    pub answered: Option<(u32, bool)>,
    /// The highest serial of its requests that a report or a PCErr has answered.
    pub acknowledged: u64,
    pub setup_type: Option<SetupType>,
    /// The O field of its latest report.
    pub operational: u8,
    /// The request that it has answered with GOING-UP, and whose outcome is yet to come.
    pub awaited: Option<Box<Request>>,
    pub candidate_path: Option<CandidatePath>,
    /// A digest of its path.
    pub route: u64,
    /// The RSVP LSP ID in its latest report.
    pub instance: u16,
    /// An earlier RSVP instance has not been reported as removed.
    pub has_older_instance: bool,

    pub destination: Option<IpAddr>,
    /// The Path Segment in its latest report.
    pub segment: Option<SegmentValue>,
    /// If that report asks for any value instead, the first in a row that did.
    pub asks_for_segment: Option<Box<Mark>>,
    /// Where in the PCC's stream either of those last changed.
    pub segment_changed: u64,
    /// The Path Segment that it has taken as an ingress.
    pub held: Option<SegmentValue>,
    /// It only holds a Path Segment for a path that ends at this PCC.
    pub egress: bool,
}

#[derive(Default)]
pub(crate) struct Lsps {
    pub sync: Sync,
    /// The latest report of a running synchronisation.
    pub last_synced: Stamp,
    /// The time of the latest report of any kind.
    pub last_reported: Duration,
    /// The LSPs of the session that this one follows, once it has looked for them.
    pub previous_lsps: Option<Rc<[EndedLsp]>>,
    pub table: HashMap<u32, Box<Lsp>>,
    pub names: HashMap<Name, u32>,
    pub candidate_paths: HashMap<CandidatePath, u32>,
    /// LSPs that may live on: their latest RSVP instance was removed, but not an earlier one.
    pub doubtful: HashSet<u32>,
    /// No PLSP-ID above this one has been given up, and so used twice.
    pub highest_removed: u32,
    /// A deletion of all LSPs that the PCC has begun to carry out.
    pub delete_all: Option<Box<DeleteAll>>,
    removals: VecDeque<(u32, Change)>,
    /// The latest removal that `removals` no longer has.
    forgotten: Option<Mark>,
}

impl Lsps {
    pub fn is_complete(&self) -> bool {
        matches!(self.sync, Sync::Done(_))
    }

    pub fn get(&self, plsp_id: u32) -> Option<&Lsp> {
        self.table.get(&plsp_id).map(Box::as_ref)
    }

    pub fn named(&self, name: &[u8]) -> Option<(u32, &Lsp)> {
        let plsp_id = *self.names.get(name)?;
        Some((plsp_id, self.get(plsp_id)?))
    }

    pub fn release_name(&mut self, plsp_id: u32, lsp: &Lsp) {
        if let Some(name) = &lsp.name
            && self.names.get(name) == Some(&plsp_id)
        {
            self.names.remove(name);
        }
    }

    pub fn record_removal(&mut self, plsp_id: u32, change: Change) {
        while self.removals.len() == MAX_REMOVALS
            || (self.removals.front())
                .is_some_and(|(_, old)| change.mark.since(&old.mark) > READ_TIME)
        {
            self.forgotten = self.removals.pop_front().map(|(_, change)| change.mark);
        }
        self.highest_removed = self.highest_removed.max(plsp_id);
        self.removals.push_back((plsp_id, change));
    }

    /// The latest report that may have removed an LSP with this PLSP-ID.
    pub fn removal(&self, plsp_id: u32) -> Option<Change> {
        let known = self.removals.iter().rev().find(|(id, _)| *id == plsp_id);
        (known.map(|(_, change)| *change)).or(self.forgotten.map(Change::unprompted))
    }
}

/// A deletion of all LSPs that the PCC has accepted. A session follows one at a time.
pub(crate) struct DeleteAll {
    pub sent: Mark,
    /// How much of the PCC's stream had passed the capture point by then.
    pub reported: u64,
    /// The latest report of a removal.
    pub progress: Mark,
}

impl DeleteAll {
    /// Whether the PCC may be about to remove this LSP.
    pub fn may_reach(&self, lsp: &Lsp) -> bool {
        lsp.first_report.offset < self.progress.offset
    }
}

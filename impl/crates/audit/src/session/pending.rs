//! Requests that wait for their answer.
//!
//! An answer is missing after [`ANSWER_TIME`] in which the PCC goes on, counted from the request or from the PCC's
//! last answer to an earlier one, and at least [`REACTION_TIME`] after a message that acknowledges the request. A
//! report or PCErr for a later request on the same LSP answers an update too.

use std::collections::BTreeMap;
use std::fmt;
use std::net::IpAddr;
use std::time::Duration;

use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::{SegmentValue, SetupType};

use super::Session;
use super::deferred_refusals::DeferredRefusals;
use super::ids::UsedIds;
use super::lsps::Name;
use super::owed::Due;
use super::queue::Queue;
use crate::decode::grounds::Grounds;
use crate::decode::route::Sids;
use crate::finding::Severity;
use crate::timing::{ANSWER_TIME, Mark, REACTION_TIME, RecentMarks};

/// The most unanswered requests of each kind that are followed on one session.
pub(crate) const MAX_PENDING: usize = 20_000;
/// How many open requests are searched for the one that an answer without its SRP-ID is about.
pub(crate) const MAX_SEARCHED: usize = 128;

/// What a PCE asks for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operation {
    Update,
    /// A PCUpd that gives the delegation back.
    Return,
    /// A PCUpd that asks for the delegation (RFC 8741).
    Control,
    /// A PCUpd that asks for one LSP, or all, to be reported again (RFC 8232).
    Resync,
    Create,
    Delete,
    DeleteAll,
    Takeover,
    /// A central controller's instruction (RFC 9050).
    Instruction,
}

impl Operation {
    pub fn is_update(self) -> bool {
        matches!(
            self,
            Self::Update | Self::Return | Self::Control | Self::Resync
        )
    }

    /// The rule that has the PCC carry it out and report.
    pub fn answer_rule(self) -> Rule {
        match self {
            Self::Update | Self::Return | Self::Control | Self::Resync => rule::UPDATE_REPORTED,
            Self::Create => rule::CREATE_REPORTED,
            Self::Delete | Self::DeleteAll => rule::DELETE_REPORTED,
            Self::Takeover => rule::TAKEOVER_GRANTED,
            Self::Instruction => rule::INITIATE_ECHO_SRP_ID,
        }
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Update => "update",
            Self::Return => "return of the delegation",
            Self::Control => "request for control",
            Self::Resync => "request to resynchronise",
            Self::Create => "creation",
            Self::Delete | Self::DeleteAll => "deletion",
            Self::Takeover => "takeover",
            Self::Instruction => "instruction",
        })
    }
}

/// What the PCC's state made of a request when it passed the capture point.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Validity {
    Valid,
    Invalid,
    Unknown,
}

/// A PCUpd or PCInitiate for one LSP.
pub(crate) struct Request {
    pub operation: Operation,
    /// Its place among the session's requests, from 1. SRP-IDs may wrap or fall.
    pub serial: u64,
    pub sent: Mark,
    /// How much of the PCC's stream had passed the capture point by then.
    pub reported: u64,
    pub plsp_id: u32,
    pub name: Option<Name>,
    pub setup_type: Option<SetupType>,
    /// The SIDs, addresses and algorithms of its path, if it has just one.
    pub sids: Sids,
    pub addresses: Option<u64>,
    pub algorithms: Option<u64>,
    /// The R flag of its SRP object.
    pub removes: bool,
    /// What its message gives the PCC to complain of.
    pub grounds: Grounds,
    pub destination: Option<IpAddr>,
    pub segment: Option<SegmentValue>,
    /// It asks this PCC, as an egress, for a Path Segment.
    pub to_egress: bool,
    /// What its own faults have earned, whatever the PCC's state.
    pub due: Due,
    pub validity: Validity,
    /// An answer with a wrong SRP-ID may have been about this one.
    pub excused: bool,
    /// The frame of a report that did what it asks, under SRP-ID 0.
    pub done_silently: Option<u64>,
    /// The SRP-IDs wrapped after it, so no later answer stands for its own.
    pub precedes_wrap: bool,
}

impl Request {
    /// Whether the PCC, whose `turn` it has been to answer, has had its time by its message `last`.
    fn is_overdue(&self, turn: Duration, last: &Mark, pcc: &RecentMarks) -> bool {
        last.follows(&self.sent, ANSWER_TIME)
            && last.at.time.saturating_sub(turn) >= ANSWER_TIME
            // After an outage, or a step of the clock, the request may only just have arrived.
            && (pcc.before(last, REACTION_TIME))
                .any(|mark| mark.at.time >= self.sent.at.time && !mark.crossed(&self.sent))
    }
}

/// One request of a PCReq.
pub(crate) struct Computation {
    pub setup_type: SetupType,
    pub sid_depth_bound: Option<u8>,
    pub wants_objective: bool,
    pub sent: Mark,
}

#[derive(Default)]
pub(crate) struct Pending {
    /// By SRP-ID.
    pub requests: BTreeMap<u32, Box<Request>>,
    /// By Request-ID.
    pub computations: BTreeMap<u32, Computation>,
    pub request_ids: UsedIds,
    /// The path requests that no delegation has followed.
    pub undelegated_requests: u32,
    /// The most paths that the PCC has allowed for any one LSP.
    pub max_paths: Option<u16>,
    pub srp_ids: UsedIds,
    pub last_srp_id: Option<u32>,
    pub last_serial: u64,
    /// An answer about an LSP that the capture does not name may stand for any update up to this serial.
    pub acknowledged: u64,
    /// Recent requests about all LSPs, whose SRP-IDs many reports may carry.
    pub wildcards: BTreeMap<u32, Operation>,
    /// A request may be open that `requests` lacks.
    pub has_gaps: bool,
    /// The PCC has said that it is at a limit, after which it may drop PCInitiates.
    pub at_limit: bool,
    /// Where in the PCC's stream it last answered a creation, a deletion or a return.
    pub last_reshaped: u64,
    /// How far into the PCC's stream the PCE has provably read.
    pub read: u64,
    pub queue: Queue,
    pub deferred_refusals: DeferredRefusals,
    /// Where in the PCE's stream the latest request ends.
    last_sent: u64,
    /// A PCErr that named no request may have been about any up to here in the PCE's stream.
    excused: u64,
    /// No request with a lower SRP-ID is without that excuse.
    first_unexcused: Option<u32>,
}

impl Pending {
    /// Excuses the requests that had arrived, or all if that does not show.
    pub fn excuse(&mut self, arrived: Option<u64>) {
        self.excused = (self.excused).max(arrived.unwrap_or(u64::MAX).min(self.last_sent));
        if self.excused == self.last_sent {
            self.first_unexcused = None;
        }
    }

    fn is_excused(&self, request: &Request) -> bool {
        request.excused || request.sent.offset <= self.excused
    }

    /// The first few requests that have no excuse.
    pub fn unexcused(&self) -> impl Iterator<Item = (&u32, &Box<Request>)> {
        (self.first_unexcused.into_iter())
            .flat_map(|first| self.requests.range(first..).take(MAX_SEARCHED))
            .filter(|(_, request)| !self.is_excused(request))
    }

    pub fn insert(&mut self, srp_id: u32, request: Box<Request>) {
        if self.requests.len() >= MAX_PENDING {
            self.requests.pop_first();
            self.has_gaps = true;
        }
        if request.plsp_id == 0
            && matches!(
                request.operation,
                Operation::DeleteAll | Operation::Control | Operation::Resync
            )
        {
            if self.wildcards.len() >= 64 {
                self.wildcards.pop_first();
            }
            self.wildcards.insert(srp_id, request.operation);
        }
        self.last_sent = request.sent.offset;
        self.first_unexcused = Some(self.first_unexcused.map_or(srp_id, |id| id.min(srp_id)));
        self.requests.insert(srp_id, request);
    }
}

impl Session<'_> {
    /// Whether a later answer, or the LSP's end, has made an answer to this update needless.
    pub fn is_superseded(&self, request: &Request) -> bool {
        let was_alive = request.validity != Validity::Invalid;
        let is_moot = match self.lsps.get(request.plsp_id) {
            Some(lsp) => {
                let is_another = lsp.first_report.offset > request.reported
                    && request.plsp_id <= self.lsps.highest_removed;
                lsp.acknowledged > request.serial || (is_another && was_alive)
            }
            // A fault of its own must be refused, whatever the LSP may have been.
            None => request.validity == Validity::Valid || (was_alive && request.due.0.is_empty()),
        };
        request.operation.is_update() && (is_moot || self.pending.acknowledged >= request.serial)
    }

    /// A PCErr acknowledges the LSP's earlier updates too, as a report does (RFC 8231 §7.2).
    pub fn acknowledge_up_to(&mut self, request: &Request) {
        let is_complete = self.lsps.is_complete();
        let acknowledged = match self.lsps.table.get_mut(&request.plsp_id) {
            Some(lsp) => &mut lsp.acknowledged,
            None if is_complete || request.plsp_id == 0 => return,
            None => &mut self.pending.acknowledged,
        };
        *acknowledged = request.serial.max(*acknowledged);
    }

    /// An answer has the SRP-ID of a request that the capture lacks, which may be for any LSP.
    pub fn acknowledge_below(&mut self, srp_id: u32) {
        if let Some((_, request)) = self.pending.requests.range(..srp_id).next_back() {
            self.pending.acknowledged = self.pending.acknowledged.max(request.serial);
        }
    }

    pub fn expire_requests(&mut self) {
        while let Some(first) = self.pending.requests.first_entry()
            && let turn = self.pending.queue.turn_of(*first.key())
            && first
                .get()
                .is_overdue(turn, &self.now, &self.peers[self.sender].recent)
        {
            let (srp_id, request) = first.remove_entry();
            self.pending.has_gaps |= !self.is_superseded(&request);
            self.unanswered(srp_id, request);
        }
    }

    /// Judges the requests whose answer the capture will not show.
    pub fn settle_requests(&mut self) {
        for (srp_id, request) in std::mem::take(&mut self.pending.requests) {
            self.pending.has_gaps = true;
            self.unanswered(srp_id, request);
        }
    }

    fn unanswered(&mut self, srp_id: u32, mut request: Box<Request>) {
        let (pcc, operation, sent) = (self.pcc_end(), request.operation, request.sent);
        let dropped = self.pending.at_limit && !operation.is_update();
        let Some(last) = self.peers[pcc].last else {
            return;
        };
        if self.pending.is_excused(&request) || dropped {
            return;
        }
        let mut rule = operation.answer_rule();
        let frame = sent.at.frame;
        if let Some(report) = request.done_silently {
            let text = format!(
                "the report shows the {operation} of frame {frame} as done, but SRP-ID {srp_id} was due in it and never came"
            );
            self.blame(rule, text).by(pcc).at(report);
            return;
        }
        if self.is_superseded(&request) {
            let lsp = self.lsps.get(request.plsp_id);
            if !request.precedes_wrap || lsp.is_none_or(|lsp| lsp.acknowledged < request.serial) {
                return;
            }
            rule = rule::SRP_ID_WRAP;
        }
        let due = self.take_due(&mut request);
        if !due.0.is_empty() {
            return self.never_refused(pcc, &sent, &due);
        }
        if !last.follows(&sent, REACTION_TIME) || operation == Operation::Control {
            return;
        }
        // A PCC may drop the updates of an LSP that it has taken back (RFC 8231 §5.7.2.1).
        let revoked = self
            .lsps
            .get(request.plsp_id)
            .is_some_and(|lsp| lsp.revocation.is_some());
        let open_question = operation == Operation::DeleteAll || (operation.is_update() && revoked);
        let turn = self.pending.queue.turn_of(srp_id);
        let severity =
            match request.is_overdue(turn, &last, &self.peers[pcc].recent) && !open_question {
                true => Severity::Error,
                false => Severity::Note,
            };
        let waited = last.since(&sent).as_secs();
        let text = format!(
            "the {operation} had no answer in {waited} s; a report or a PCErr with SRP-ID {srp_id} was due"
        );
        self.blame(rule, text).by(pcc).at(frame).severity(severity);
    }
}

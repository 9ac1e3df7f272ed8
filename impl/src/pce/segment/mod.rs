//! The Path Segment of an LSP (SEG §5).
//!
//! The PCE talks to two routers, and each has a state machine: [`LspPhase`](super::intent::LspPhase) for
//! the ingress, and [`Exchange`] for the egress. One rule orders it all: a value that the ingress may be
//! using stays bound at the egress.
//!
//! The steps are numbered as in Figures 3 and 4 of SEG §5.1. A router's functions are in `pcc/`.
//!
//! | Step | Who | Function |
//! | --- | --- | --- |
//! | 1. Asks for a value or another one, with D and P | Ingress | `ingress_segment::ask_for_segment` |
//! | Takes that request | PCE | `ingress::read_request` |
//! | Or takes its operator's order (§5.1.2) | PCE | `ingress::serve_segment_requests`, and for a new LSP `lsp::create::create` |
//! | 2. Asks the egress for a value, or for another one | PCE | `egress::request_allocation` |
//! | Makes an entry, and sets up no LSP | Egress | `egress_segment::new_entry` |
//! | Picks the value, or refuses | Egress | `egress_segment::allocate` |
//! | Records the value | PCE | `entry::entry_reported` |
//! | Or takes the refusal | PCE | `egress::allocation_answered` |
//! | 3. Gives the value to the ingress | PCE | `ingress::give_to_ingress`, and for a new LSP `lsp::create::send_creation` |
//! | 4. Uses the value | Ingress | `ingress_segment::use_segment`, and for a new LSP `initiation::create` |
//! | Or refuses an invalid value | Ingress | `ingress_segment::offered_segment` |
//! | Or passes on its data plane's refusal | Ingress | `ingress_segment::refuse_segment`, and for a new LSP `initiation::set_up` |
//! | Takes that answer | PCE | `ingress::segment_update_answered`, and for a new LSP `lsp::create::creation_answered` |
//! | Withdraws, by a report without the TLV | Ingress | `ingress_segment::withdraw_segment` |
//! | Takes that report | PCE | `ingress::read_withdrawal` |
//! | Withdraws, by a PCUpd without the TLV (§5.1.2) | PCE | `ingress::withdraw_from_ingress` |
//! | Takes that PCUpd | Ingress | `ingress_segment::segment_after` |
//! | Rolls the egress back after the ingress's refusal | PCE | `release::release_unused`, after `ingress::value_refused` |
//! | Tells the egress of a withdrawal, a removed LSP or a failed set-up | PCE | `release::release_unused` |
//! | Frees the old value after a change | PCE | `release::release_unused` |
//! | Deletes the entry, and frees its value | Egress | `initiation::delete` |
//! | Changes or withdraws an entry's value for a PCUpd | Egress | `egress_segment::change_entry` |
//! | Allocates in the egress's place (§5.2) | PCE | `pcecc::allocate_label`, and at the egress `instruction::instruct` |
//!
//! SEG has the PCE send the egress a PCUpd to change, withdraw or roll back. That frees a value which the
//! ingress may still use (`modify-frees-early`), so this PCE gives each value an entry of its own. A refusal, a
//! withdrawal or a removal then only leaves an entry unused, and one function deletes it. Only under
//! other readings does a PCUpd change, restore or withdraw a value: `readings::change_in_place`, `roll_back_in_place`.
//!
//! SEG has no step for an egress that has lost an entry, which is the job of `rebind`, and none for a
//! second PCE, which is the job of `backup`.

mod backup;
mod egress;
mod entry;
mod ingress;
mod labels;
mod pcecc;
mod readings;
mod rebind;
mod release;

pub(super) use entry::{EntryId, entry_owner};
pub(super) use ingress::ReportCause;
pub(super) use labels::Labels;

use super::intent::{LspContext, SegmentRequest};
use super::request::{Answer, Body, Pending};
use crate::speaker::{NewIds, PeerId, Route};
use crate::wire::{PathSegment, PlspId, SegmentValue};
use backup::HoldDown;
use entry::Entry;

/// What the PCE awaits from the LSP's egress. Each request leaves `Idle`, and its answer leads back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Exchange {
    #[default]
    Idle,
    /// SEG §5.1, step 2: the egress is to bind a value that meets `wanted`. A central controller has
    /// `chosen` it already (§5.2.2).
    Allocating {
        wanted: SegmentValue,
        chosen: Option<SegmentValue>,
    },
    /// SEG §5.1.1: the ingress has moved, refused or gone, and the unused value is being freed.
    Releasing(EntryId),
    /// INIT §6: the entry may be an orphan, and has been claimed.
    Claiming(EntryId),
    /// RFC 8231 §5.7.3: the entry was handed over by the egress, and is being returned.
    Returning(EntryId),
    /// The egress is to bind again a value that is in use.
    Rebinding(SegmentValue),
    /// Only under some readings: a PCUpd is putting the entry back to the value in use, or to none.
    RollingBack(EntryId),
    /// Only under `delete-during-allocation`: the allocation is for an LSP that has gone.
    Forgotten,
}

impl Exchange {
    fn entry_mut(&mut self) -> Option<&mut EntryId> {
        use Exchange::{Claiming, Releasing, Returning, RollingBack};
        match self {
            Releasing(id) | Claiming(id) | Returning(id) | RollingBack(id) => Some(id),
            Self::Idle | Self::Allocating { .. } | Self::Rebinding(_) | Self::Forgotten => None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Segment {
    pub exchange: Exchange,
    /// What the ingress has asked for. It is served before the operator's order.
    pub asked: Option<SegmentRequest>,
    /// The value in a request that the ingress may or may not have carried out.
    pub offered: Option<PathSegment>,
    /// The ingress is GOING-UP for a request that the PCE does not know, or has stopped following.
    /// It may come to use any value, so the PCE frees none and gives out none at that egress.
    pub untracked: bool,
    /// The value that the ingress last said it used. It outlives the session, since the use does.
    in_use: Option<PathSegment>,
    /// The egress that those two are values of.
    egress: Option<PeerId>,
    entries: Vec<Entry>,
    duty: RebindDuty,
    hold_down: HoldDown,
}

/// Whether this PCE is the first to bind a value in use again when the egress lacks it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum RebindDuty {
    /// It is, unless it is a standby.
    #[default]
    Unsettled,
    /// It holds the LSP, or did when it last heard.
    Ours,
    /// Another PCE has an entry for the LSP.
    Theirs,
    /// The egress cannot bind the value that is in use, which is to be withdrawn.
    Lost,
    /// It has given up on that value.
    Abandoned,
}

impl RebindDuty {
    fn is_over(self) -> bool {
        matches!(self, Self::Lost | Self::Abandoned)
    }
}

/// A value that an LSP is to have.
#[derive(Clone, Copy)]
pub(super) struct Need<'a> {
    pub egress: PeerId,
    pub route: &'a Route,
    pub wanted: SegmentValue,
}

impl Segment {
    /// The values that the ingress may be using now.
    fn protected(&self) -> impl Iterator<Item = PathSegment> + use<> {
        self.in_use.into_iter().chain(self.offered)
    }

    fn is_protected(&self, entry: &Entry) -> bool {
        self.protected().any(|segment| self.binds(entry, segment))
    }

    fn binds(&self, entry: &Entry, segment: PathSegment) -> bool {
        Some(entry.egress) == self.egress
            && entry.value.is_some_and(|held| held.value == segment.value)
    }

    fn entries_at(&self, egress: PeerId) -> impl Iterator<Item = &Entry> {
        (self.entries.iter()).filter(move |entry| entry.egress == egress)
    }

    fn entry_mut(&mut self, egress: PeerId, id: EntryId) -> Option<&mut Entry> {
        (self.entries.iter_mut()).find(|entry| (entry.egress, entry.id) == (egress, id))
    }

    /// Decides whose duty it is, unless that is known.
    fn settle_duty(&mut self, duty: RebindDuty) {
        if self.duty == RebindDuty::Unsettled {
            self.duty = duty;
        }
    }

    /// A request has told the ingress to use this value, or none.
    pub fn offer(&mut self, egress: Option<PeerId>, segment: Option<PathSegment>) {
        (self.egress, self.offered) = (egress, segment);
        if !self.duty.is_over() {
            self.duty = RebindDuty::Ours;
        }
    }

    /// What the ingress has asked for, or else the withdrawal of a value that is lost.
    fn next_request(&mut self) -> Option<SegmentRequest> {
        if self.asked.is_none() && self.duty == RebindDuty::Lost {
            (self.asked, self.duty) = (Some(SegmentRequest::Withdraw), RebindDuty::Abandoned);
        }
        self.asked
    }

    /// The PCE no longer awaits the outcome of its request. `has_segments` says that a value may come of it.
    pub fn lose_track(&mut self, has_segments: bool) {
        (self.offered, self.untracked) = (None, has_segments);
    }

    /// The ingress's later requests may have been lost, so only what it says on its next session counts.
    pub fn ingress_lost(&mut self) {
        self.asked = None;
    }

    /// Drops what no longer means anything, so that an LSP without a segment has the default state.
    pub fn normalise(&mut self) {
        if self.protected().next().is_none() && !self.untracked {
            self.egress = None;
            if self.entries.is_empty() && self.exchange == Exchange::Idle {
                self.duty = RebindDuty::default();
            }
        }
        self.entries.sort_unstable();
    }

    /// The PLSP-ID in the open request to the egress. The entry itself may have gone.
    pub fn awaited_entry(&self) -> Option<PlspId> {
        match *{ self.exchange }.entry_mut()? {
            EntryId::Lsp(id) => Some(id),
            EntryId::Instruction(_) => None,
        }
    }

    /// Replaces the PLSP-IDs of one egress. `is_asked` says that the open request went to it.
    pub fn renumber(&mut self, egress: PeerId, is_asked: bool, new: NewIds) {
        let entries = self.entries.iter_mut().filter(|it| it.egress == egress);
        let awaited = self.exchange.entry_mut().filter(|_| is_asked);
        for entry in entries.map(|it| &mut it.id).chain(awaited) {
            if let EntryId::Lsp(id) = entry {
                *id = id.renumbered(new);
            }
        }
    }
}

impl LspContext<'_> {
    /// Sends an egress the next request that keeps its entries in line with what the ingress uses.
    pub(super) fn advance_egress(&mut self) {
        self.with_hold_down(|lsp| {
            let segment = &lsp.intent.segment;
            let has_none = segment.entries.is_empty() && segment.egress.is_none();
            let is_busy = has_none || segment.exchange != Exchange::Idle;
            if !(is_busy || lsp.claim_entry() || lsp.rebind() || lsp.return_entry()) {
                lsp.release_unused();
            }
        });
    }

    /// Acts on the answer to the open request. A report has been put into the database by now.
    pub(super) fn egress_answered(&mut self, egress: PeerId, answer: Answer) {
        match std::mem::take(&mut self.intent.segment.exchange) {
            Exchange::Allocating { wanted, chosen } => {
                self.allocation_answered(egress, wanted, chosen, answer)
            }
            Exchange::Releasing(id) | Exchange::Returning(id) => self.release_answered(egress, id),
            Exchange::Claiming(id) => self.claim_answered(egress, id),
            Exchange::Rebinding(value) => self.rebinding_answered(egress, value, answer),
            Exchange::RollingBack(id) => self.rollback_in_place_answered(egress, id),
            Exchange::Forgotten => self.forgotten_exchange_answered(),
            Exchange::Idle => {}
        }
    }

    /// The caller has seen to it that it is this LSP's turn.
    fn ask_egress(&mut self, egress: PeerId, exchange: Exchange, body: Body) {
        self.intent.segment.exchange = exchange;
        let pending = Pending::Egress(self.key.clone());
        self.pce.send_request(egress, body, pending, self.out);
    }

    /// The entries at egresses that a request may go to now.
    fn reachable_entries(&self) -> impl Iterator<Item = Entry> {
        let entries = self.intent.segment.entries.iter().copied();
        entries.filter(|entry| match (entry.id, entry.value) {
            // Every request about an instruction has its PATH-SEGMENT TLV.
            (EntryId::Instruction(_), Some(it)) => {
                self.pce.serves_as_egress(entry.egress, it.value)
            }
            _ => self.pce.may_initiate(entry.egress),
        })
    }
}

//! What the PCE does about Path Segments under each reading that is not recommended.
//!
//! Under the recommended readings every function here does nothing, or says no.

use super::entry::{DeleteWhen, Entry, EntryId};
use super::{Exchange, Need, Segment};
use crate::pce::intent::{LspContext, LspPhase, SegmentRequest};
use crate::pce::request::Body;
use crate::pce::{Lsp, Pce};
use crate::speaker::{LspEvent, PeerId, Reason};
use crate::spec::reading::choice;
use crate::wire::{self, PathSegment, SegmentValue};

impl LspContext<'_> {
    /// `crossing-report`: a report without the TLV withdraws a value that is on its way.
    pub(super) fn crossing_report_withdraws(&mut self) -> bool {
        self.intent.segment.offered.is_some() && self.follows(choice::ABSENCE_WITHDRAWS)
    }

    /// `revoked-with-segment`: the segment ends with the delegation.
    pub(super) fn release_with_delegation(&mut self, lsp: &Lsp) {
        if !lsp.delegated && lsp.segment.is_some() && self.follows(choice::RELEASE_WITH_DELEGATION)
        {
            self.intent.segment.in_use = None;
        }
    }

    /// `request-hides-value`: an ingress that asks for a new value no longer uses the old one.
    pub(super) fn request_replaces_value(&mut self, lsp: &Lsp) {
        if lsp.request.and(lsp.segment).is_some() && self.follows(choice::REQUEST_REPLACES_VALUE) {
            self.intent.segment.in_use = None;
        }
    }

    /// `other-ingress-errors`: a failed reroute gives up the value that it repeated.
    pub(in crate::pce) fn any_error_deletes(
        &mut self,
        offered: Option<PathSegment>,
        reason: Reason,
    ) {
        if offered.is_some()
            && (self.follows(choice::ANY_ERROR_DELETES)
                || (matches!(reason, Reason::Refused(_)) && self.follows(choice::PCERR_DELETES)))
        {
            self.intent.segment.in_use = None;
        }
    }

    /// `rollback-without-previous`: with no earlier value, the egress keeps the refused one, or its entry.
    pub(super) fn keep_first_value(&mut self, refused: Option<PathSegment>) {
        if self.intent.segment.in_use.is_some() {
            return;
        }
        if self.follows(choice::KEEP_FIRST_VALUE) {
            self.defer_deletion(refused, DeleteWhen::LspRemoved);
        } else if self.follows(choice::EMPTY_FIRST_ENTRY) {
            self.defer_deletion(refused, DeleteWhen::Emptied);
        }
    }

    /// `withdrawal-by-update`: the entry outlives the value that this report no longer has.
    pub(super) fn withdraw_by_update(&mut self, lsp: &Lsp) {
        let withdrawn = (self.intent.segment.in_use).filter(|_| lsp.segment.is_none());
        let empties = self.pce.chose(choice::WITHDRAW_AT_EGRESS_FIRST);
        if withdrawn.is_some() && (empties || self.follows(choice::WITHDRAW_BY_UPDATE)) {
            self.defer_deletion(withdrawn, DeleteWhen::Emptied);
        }
    }

    /// `withdrawal-by-update`: the egress loses the value before the ingress does. Says whether it has yet to.
    pub(super) fn withdraws_at_egress_first(&mut self) -> bool {
        if !self.pce.chose(choice::WITHDRAW_AT_EGRESS_FIRST) {
            return false;
        }
        let segment = &self.intent.segment;
        if segment.exchange != Exchange::Idle {
            return true;
        }
        let is_due = |it: &Entry| {
            it.is_usable() && it.delete_when == DeleteWhen::Unused && segment.is_protected(it)
        };
        let entry = self.reachable_entries().find(is_due);
        let Some((entry, body)) =
            entry.and_then(|it| Some((it, self.pce.update_entry(&it, None)?)))
        else {
            return false;
        };
        if self.has_turn(entry.egress) {
            self.out.cite_choice(choice::WITHDRAW_AT_EGRESS_FIRST);
            self.defer_deletion(entry.value, DeleteWhen::Emptied);
            self.ask_egress(entry.egress, Exchange::RollingBack(entry.id), body);
        }
        true
    }

    fn defer_deletion(&mut self, value: Option<PathSegment>, until: DeleteWhen) {
        let entries = self.intent.segment.entries.iter_mut();
        for entry in entries.filter(|entry| entry.value == value) {
            entry.delete_when = until;
        }
    }

    /// `egress-refusal-unreported`: the ingress is not told of the egress's PCErr.
    pub(super) fn keeps_refusal(&mut self, reason: Reason) -> bool {
        matches!(reason, Reason::Refused(_)) && self.follows(choice::KEEP_REFUSAL)
    }

    /// `delete-during-allocation`: the exchange goes with the LSP.
    pub(super) fn forget_exchange(&mut self) {
        let exchange = &mut self.intent.segment.exchange;
        if matches!(exchange, Exchange::Allocating { chosen: None, .. })
            && self.pce.chose(choice::FORGET_EXCHANGE)
        {
            *exchange = Exchange::Forgotten;
        }
    }

    /// `delete-during-allocation`: the late answer belongs to no LSP, so nothing deletes its entry.
    pub(super) fn forgotten_exchange_answered(&mut self) {
        self.out.cite_choice(choice::FORGET_EXCHANGE);
        for entry in &mut self.intent.segment.entries {
            entry.delete_when = DeleteWhen::Never;
        }
    }

    /// `modify-frees-early`: a PCUpd replaces the value in the LSP's entry (SEG §5.1.2).
    /// An entry that was emptied gets its next value in the same way.
    pub(super) fn change_in_place(&mut self, egress: PeerId, segment: PathSegment) -> Option<Body> {
        let in_place = self.pce.changes_in_place();
        let was_emptied =
            |it: &Entry| it.value.is_none() && it.delete_when == DeleteWhen::LspRemoved;
        let is_next = |it: &&Entry| it.is_usable() && (in_place || was_emptied(it));
        let entry = *self.intent.segment.entries_at(egress).find(is_next)?;
        let body = self.pce.update_entry(&entry, Some(segment))?;
        if entry.value.is_some() && !self.follows(choice::HOLD_OLD_VALUE) {
            self.out.cite_choice(choice::MODIFY_IN_PLACE);
        }
        Some(body)
    }

    /// A PCUpd puts the entry back to the earlier value, or to none (SEG §5.1.1). Says whether that is due.
    pub(super) fn roll_back_in_place(&mut self, entry: &Entry) -> bool {
        let earlier = self.value_to_restore(entry);
        let empties = entry.delete_when == DeleteWhen::Emptied && self.reported().is_some();
        let is_due = earlier.is_some() || empties;
        let Some(body) = is_due
            .then(|| self.pce.update_entry(entry, earlier))
            .flatten()
        else {
            return false;
        };
        if self.has_turn(entry.egress) {
            self.ask_egress(entry.egress, Exchange::RollingBack(entry.id), body);
        }
        true
    }

    /// `modify-frees-early`: the value in use, if a change has taken it from this entry.
    fn value_to_restore(&self, entry: &Entry) -> Option<PathSegment> {
        let segment = &self.intent.segment;
        let is_bound = |value| self.reachable_entries().any(|it| segment.binds(&it, value));
        let may_restore =
            self.pce.changes_in_place() && self.holds_lsp() && segment.egress == Some(entry.egress);
        (segment.in_use).filter(|earlier| may_restore && !is_bound(*earlier))
    }

    /// `modify-frees-early`: if the egress will not have the earlier value back, the ingress must lose it too.
    pub(super) fn rollback_in_place_answered(&mut self, egress: PeerId, id: EntryId) {
        if let Some(entry) = self.intent.segment.entry_mut(egress, id)
            && (entry.value.is_none() || entry.delete_when == DeleteWhen::Emptied)
        {
            entry.delete_when = DeleteWhen::LspRemoved;
            return;
        }
        let segment = &self.intent.segment;
        let is_bound =
            |in_use: PathSegment| segment.entries_at(egress).any(|it| it.has(in_use.value));
        if !segment.in_use.is_none_or(is_bound) && !self.stops_after_refused_rollback(egress, id) {
            self.key.tell(LspEvent::SegmentLost, self.out);
            self.intent.segment.asked = Some(SegmentRequest::Withdraw);
        }
    }

    /// `rollback-refused`: the entry stays as it is.
    fn stops_after_refused_rollback(&mut self, egress: PeerId, id: EntryId) -> bool {
        let stops = self.follows(choice::STOP_AFTER_ROLLBACK);
        if let Some(entry) = self.intent.segment.entry_mut(egress, id).filter(|_| stops) {
            entry.delete_when = DeleteWhen::LspRemoved;
        }
        stops
    }

    /// `pcecc-order` and `rollback-refused`: nothing follows the egress's refusal of a value in use.
    pub(super) fn stops_after_refused_rebinding(
        &mut self,
        egress: PeerId,
        value: SegmentValue,
    ) -> bool {
        (self.pce.is_central(egress, value) && self.follows(choice::INGRESS_FIRST))
            || self.follows(choice::STOP_AFTER_ROLLBACK)
    }

    /// `pcecc-order`: the ingress has a central controller's label before the egress does (SEG §5.2.2).
    pub(super) fn tells_ingress_first(&mut self, egress: PeerId) -> bool {
        if !self.pce.is_ready(egress) {
            self.out.cite_choice(choice::ALLOCATE_AT_ONCE);
        }
        self.follows(choice::INGRESS_FIRST)
    }

    /// `pcecc-order`: the egress hears of that label once the ingress has confirmed it.
    pub(super) fn awaits_ingress_first(&self, egress: PeerId, label: PathSegment) -> bool {
        self.pce.chose(choice::INGRESS_FIRST)
            && self.pce.is_central(egress, label.value)
            && self.intent.segment.in_use != Some(label)
    }

    /// `pcecc-restart`: a controller that tells the ingress first does not wait for anybody's synchronisation.
    pub(super) fn allocates_before_sync(&self, need: Need) -> bool {
        self.pce.chose(choice::ALLOCATE_AT_ONCE)
            && self.pce.chose(choice::INGRESS_FIRST)
            && self.pce.is_central(need.egress, need.wanted)
    }

    /// `pcecc-withdrawal`: an instruction stays for as long as its LSP does.
    pub(super) fn cleans_up_with_lsp(&self, entry: &Entry) -> bool {
        matches!(entry.id, EntryId::Instruction(_)) && self.pce.chose(choice::CLEAN_UP_WITH_LSP)
    }

    /// `reconcile-segments`: the PCE allocates and releases without having heard every ingress.
    pub(super) fn reconciles_each_pcc(&self) -> bool {
        self.pce.chose(choice::RECONCILE_EACH_PCC)
    }

    pub(super) fn cite_early_release(&mut self) {
        self.out.cite_choice(choice::RECONCILE_EACH_PCC);
    }

    /// `update-without-tlv`: a reroute leaves the TLV out.
    pub(super) fn reroute_omits_segment(&self, phase: &LspPhase) -> bool {
        matches!(phase, LspPhase::Rerouting(_)) && self.pce.chose(choice::REROUTE_KEEPS_SEGMENT)
    }

    pub(super) fn cite_omission(&mut self, omitted: bool) {
        if omitted {
            self.out.cite_choice(choice::REROUTE_KEEPS_SEGMENT);
        }
    }

    /// `egress-role`: the request to the egress has no END-POINTS.
    pub(super) fn omit_end_points(&mut self, body: &mut Body) {
        if let Body::Initiate(request) = body
            && self.follows(choice::OMIT_END_POINTS)
        {
            request.end_points = None;
        }
    }

    /// `egress-name-clash`: an entry has the bare name of its LSP.
    pub(super) fn names_entry_as_lsp(&self) -> bool {
        self.pce.chose(choice::NAME_OF_LSP)
    }

    /// `p-flag-to-ingress`: P is set beside a value that the egress allocated too.
    pub(super) fn always_sets_p_flag(&self) -> bool {
        self.pce.chose(choice::P_SET_TO_INGRESS)
    }

    /// `segment-and-msd`: a segment is added to a path without a look at the MSD.
    pub(super) fn counts_msd_only_when_computing(&self) -> bool {
        self.pce.chose(choice::MSD_WHEN_COMPUTING)
    }
}

impl Pce {
    /// `modify-frees-early`: an LSP has one entry, whose value changes.
    pub(super) fn changes_in_place(&self) -> bool {
        self.chose(choice::MODIFY_IN_PLACE) || self.chose(choice::HOLD_OLD_VALUE)
    }

    fn update_entry(&self, entry: &Entry, segment: Option<PathSegment>) -> Option<Body> {
        let EntryId::Lsp(id) = entry.id else {
            return None;
        };
        let record = self.client(entry.egress)?.get(id)?;
        Some(Body::update(record, &record.route, segment, false))
    }

    /// `egress-state-timeout`: nothing brings a lost entry back. A value that was changed in place is not lost.
    pub(super) fn accepts_loss(&self, segment: &Segment) -> bool {
        let in_place = self.changes_in_place() || self.chose(choice::WITHDRAW_AT_EGRESS_FIRST);
        self.chose(choice::ACCEPT_LOSS) || (in_place && !segment.entries.is_empty())
    }

    /// `egress-state-timeout`: a new value may be asked for ahead of one that is lost.
    pub(super) fn rebinds_in_turn(&self) -> bool {
        self.chose(choice::REBIND_IN_TURN)
    }

    /// `request-without-tlv`: P alone asks for any value.
    pub(in crate::pce) fn request_by_flag(&self, lsp: &wire::Lsp) -> Option<PathSegment> {
        (lsp.pce_allocation && self.chose(choice::REQUEST_BY_FLAG)).then_some(PathSegment {
            value: SegmentValue::ANY_MPLS,
            local: true,
        })
    }

    /// `p-flag-without-pcecc`: only a session with PCECC may set P (RFC 9604 §8).
    pub(in crate::pce) fn p_flag_needs_pcecc(&self) -> bool {
        self.chose(choice::P_FLAG_NEEDS_PCECC)
    }
}

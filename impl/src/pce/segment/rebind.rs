//! Keeping a value in use bound through a lost session or a restart.
//!
//! The value is *at risk* while its entry is missing or may be an orphan. The PCE claims the entry or binds
//! the value again, and until then it asks that egress for no other value, which could be the same one.

use super::entry::{Entry, EntryId, Holder, entry_owner};
use super::{Exchange, RebindDuty, Segment};
use crate::pce::Pce;
use crate::pce::client::Client;
use crate::pce::intent::{LspContext, LspKey};
use crate::pce::request::{Answer, Pending};
use crate::speaker::{LspEvent, Outputs, PeerId, Reason, Timer};
use crate::spec::rule;
use crate::wire::{PathSegment, SegmentValue};

impl LspContext<'_> {
    /// INIT §6, RFC 9050 §5.5.5: claims an entry that may be an orphan. Says whether there is one.
    pub(super) fn claim_entry(&mut self) -> bool {
        let (pce, segment) = (&*self.pce, &self.intent.segment);
        let lsp_is_gone = pce.is_ready(self.key.ingress) && self.reported().is_none();
        let is_wanted = self.intent.orders.creation().is_some();
        let may_claim = |entry: &Entry| match entry.id {
            EntryId::Instruction(_) if lsp_is_gone => pce.has_duty(segment) || is_wanted,
            _ => pce.may_claim(segment, entry),
        };
        let unclaimed = || {
            self.reachable_entries()
                .filter(|it| it.holder == Holder::Unclaimed)
        };
        // One that is not in use and that nobody claims would stay for ever, were there no State Timeout.
        let is_left_over = |entry: &Entry| {
            pce.is_ready(self.key.ingress)
                && self.sees_use_of(entry)
                && !segment.is_protected(entry)
        };
        let found = (unclaimed().find(may_claim), unclaimed().find(is_left_over));
        let entry = match found {
            (Some(entry), _) => entry,
            (None, Some(entry)) if self.has_waited(entry.egress) => entry,
            _ => return false,
        };
        if self.has_turn(entry.egress) {
            if matches!(entry.id, EntryId::Instruction(_)) {
                self.out.cite_rule(rule::CCI_TAKEOVER);
            }
            let body = self.claim_or_delete(&entry, false);
            self.ask_egress(entry.egress, Exchange::Claiming(entry.id), body);
        }
        true
    }

    pub(super) fn claim_answered(&mut self, egress: PeerId, id: EntryId) {
        let segment = &mut self.intent.segment;
        if let Some(entry) = segment.entry_mut(egress, id)
            && entry.holder != Holder::ThisPce
        {
            entry.holder = Holder::OtherPce;
            segment.settle_duty(RebindDuty::Theirs);
        }
    }

    /// Asks the egress for a value in use that it lacks. Says whether that is due.
    pub(super) fn rebind(&mut self) -> bool {
        let Some((egress, lost)) = self.pce.lost_value(&self.intent.segment) else {
            return false;
        };
        let paused = self.pce.client(egress).is_none_or(|it| it.rebind_paused);
        let is_first = self.pce.has_duty(&self.intent.segment);
        if paused
            || self.awaits_ingress_first(egress, lost)
            || !(is_first || self.has_waited(egress))
        {
            return false;
        }
        if self.has_turn(egress) {
            self.out.cite_rule(rule::LOST_VALUE_REBOUND);
            // The egress sets up no path, so an empty ERO serves while the ingress is out of reach.
            let ero = self.reported().map(|lsp| lsp.route.ero().clone());
            match self.new_entry(egress, &ero.unwrap_or_default(), lost) {
                Some(body) => self.ask_egress(egress, Exchange::Rebinding(lost.value), body),
                None => self.intent.segment.duty = RebindDuty::Abandoned,
            }
        }
        true
    }

    pub(super) fn rebinding_answered(
        &mut self,
        egress: PeerId,
        value: SegmentValue,
        answer: Answer,
    ) {
        if self
            .intent
            .segment
            .entries_at(egress)
            .any(|it| it.has(value))
        {
            return;
        }
        self.pce.release_label(egress, value);
        if self.intent.segment.protected().all(|it| it.value != value) {
            return;
        }
        if self.stops_after_refused_rebinding(egress, value) {
            self.intent.segment.duty = RebindDuty::Abandoned;
            return;
        }
        self.out.cite_rule(rule::REBINDING_REFUSED);
        if self.is_final(answer) || self.pce.is_bound_at(egress, value) {
            // Asking again is no use, and waiting keeps the value from no other path.
            self.key.tell(LspEvent::SegmentLost, self.out);
            // Of a value that is still on its way to the ingress, the PCE asks again once it is in use.
            let segment = &mut self.intent.segment;
            let is_in_use = segment.in_use.is_some_and(|it| it.value == value);
            segment.duty = if is_in_use {
                RebindDuty::Lost
            } else {
                RebindDuty::Abandoned
            };
        } else {
            self.pce.pause_rebinding(egress, self.out);
        }
    }

    /// Whether the egress has said that the value is not one of its own, or that it has no room.
    fn is_final(&self, answer: Answer) -> bool {
        let codes = &self.pce.local.config.codec.code_points;
        [
            rule::EGRESS_INVALID_SEGMENT,
            rule::CCI_OUT_OF_RANGE,
            rule::CCI_INVALID,
            rule::CREATE_LIMIT_REACHED,
        ]
        .iter()
        .filter_map(|rule| rule.error_code(codes))
        .any(|code| answer == Err(Reason::Refused(code)))
    }

    /// Whether a value is at risk at this egress. If so, the LSP is looked at again when none is.
    pub(in crate::pce) fn waits_for_rebinding(&mut self, egress: PeerId) -> bool {
        let waits = !self.pce.rebinds_in_turn();
        let Some(client) = self
            .pce
            .client_mut(egress)
            .filter(|it| waits && it.at_risk > 0)
        else {
            return false;
        };
        client.awaiting_rebinds.insert(self.key.clone());
        true
    }
}

impl Pce {
    fn has_duty(&self, segment: &Segment) -> bool {
        match segment.duty {
            RebindDuty::Ours => true,
            RebindDuty::Unsettled => !self.config.standby,
            RebindDuty::Theirs | RebindDuty::Lost | RebindDuty::Abandoned => false,
        }
    }

    /// An egress grants any claim to an instruction, so only the PCE that holds the LSP makes one.
    fn may_claim(&self, segment: &Segment, entry: &Entry) -> bool {
        match entry.id {
            EntryId::Lsp(_) => {
                self.has_duty(segment)
                    || (segment.duty == RebindDuty::Unsettled && !entry.inherited)
            }
            EntryId::Instruction(_) => segment.duty == RebindDuty::Ours,
        }
    }

    fn is_bound_at(&self, egress: PeerId, value: SegmentValue) -> bool {
        let entries = self
            .lsps(egress)
            .filter(|(_, it)| entry_owner(egress, it).is_some());
        let instructions = self.instructions(egress).map(|it| it.segment);
        (entries.filter_map(|(_, it)| it.segment).chain(instructions)).any(|it| it.value == value)
    }

    /// A value that the ingress may be using and that its egress lacks, unless this PCE has given it up.
    fn lost_value(&self, segment: &Segment) -> Option<(PeerId, PathSegment)> {
        let egress = segment.egress.filter(|_| !segment.duty.is_over())?;
        let is_bound = |value| segment.entries.iter().any(|it| segment.binds(it, value));
        let lost = segment.protected().find(|value| !is_bound(*value))?;
        let left_alone = !self.is_central(egress, lost.value) && self.accepts_loss(segment);
        (!left_alone && self.serves_as_egress(egress, lost.value)).then_some((egress, lost))
    }

    /// The egress at which a value of the LSP is at risk, and whether the LSP has a global value.
    pub(in crate::pce) fn risk(&self, segment: &Segment) -> Option<(PeerId, bool)> {
        if let Some(egress) = segment
            .egress
            .filter(|it| segment.untracked && self.is_ready(*it))
        {
            return Some((egress, true));
        }
        let is_unclaimed = |it: &&Entry| it.holder == Holder::Unclaimed && segment.is_protected(it);
        let egress = match segment.entries.iter().find(is_unclaimed) {
            Some(it) if self.may_claim(segment, it) && self.may_initiate(it.egress) => it.egress,
            _ => self.lost_value(segment)?.0,
        };
        Some((egress, segment.protected().any(|value| !value.local)))
    }

    /// Keeps count of the LSPs at risk at each egress, and lets allocations go on when none is left.
    pub(in crate::pce) fn set_risk(&mut self, key: &LspKey, risk: Option<(PeerId, bool)>) {
        match risk {
            Some((_, true)) => self.at_risk_globally.insert(key.clone()),
            _ => self.at_risk_globally.remove(key),
        };
        let now = risk.map(|(egress, _)| egress);
        let before = match now {
            Some(egress) => self.at_risk.insert(key.clone(), egress),
            None => self.at_risk.remove(key),
        };
        if before == now {
            return;
        }
        if let Some(client) = now.and_then(|egress| self.client_mut(egress)) {
            client.at_risk += 1;
        }
        if let Some(client) = before.and_then(|egress| self.client_mut(egress)) {
            client.at_risk -= 1;
            if client.at_risk == 0 {
                let waiting = std::mem::take(&mut client.awaiting_rebinds);
                self.touched.extend(waiting);
            }
        }
    }

    pub(super) fn at_risk_at(&self, egress: PeerId) -> Vec<LspKey> {
        let there = self.at_risk.iter().filter(|(_, at)| **at == egress);
        there.map(|(key, _)| key.clone()).collect()
    }

    pub(in crate::pce) fn pause_rebinding(&mut self, egress: PeerId, out: &mut Outputs) {
        self.change_client(egress, |client| client.rebind_paused = true);
        out.start(Timer::Rebind(egress), self.config.rebind_interval);
    }

    pub(in crate::pce) fn resume_rebinding(&mut self, egress: PeerId) {
        self.change_client(egress, |client| client.rebind_paused = false);
        self.touched.extend(self.at_risk_at(egress));
        self.end_hold_downs(egress);
    }

    /// The session with this router has ended, and with it all that the PCE knew of its entries.
    pub(in crate::pce) fn egress_lost(
        &mut self,
        egress: PeerId,
        client: &Client,
        out: &mut Outputs,
    ) {
        if let Some(labels) = client.labels.clone() {
            self.keep_labels(egress, labels);
        }
        out.stop(Timer::Rebind(egress));
        self.touched.extend(self.at_risk_at(egress));
        self.at_risk.retain(|_, at| *at != egress);
        (self.at_risk_globally).retain(|key| self.at_risk.contains_key(key));
        self.touched.extend(client.awaiting_rebinds.iter().cloned());
        for pending in client.pending.values() {
            if let Pending::Egress(key) = &**pending {
                self.record(key, |intent| intent.segment.exchange = Exchange::Idle);
            }
        }
        for key in self.keys(|_, intent| intent.segment.entries_at(egress).next().is_some()) {
            self.record(&key, |it| {
                it.segment.entries.retain(|it| it.egress != egress)
            });
        }
    }
}

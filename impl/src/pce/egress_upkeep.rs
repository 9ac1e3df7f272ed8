//! Keeping an egress's entries in line with the ingress: claim, rebind, roll back and release.
//!
//! One rule orders it all: a value that the ingress may be using stays bound at the egress.

use super::Pce;
use super::egress_segment::is_candidate;
use super::request::EgressAsk;
use super::track::{Activity, Entry, Handle, Hold, Key, Lease, Track, Upkeep, Wish};
use crate::speaker::{Outputs, PeerId};
use crate::spec::reading::choice;
use crate::spec::rule;
use crate::wire::PathSegment;

impl Pce {
    /// Whether this PCE is the one to look after the LSP's entries.
    fn is_steward(&self, track: &Track) -> bool {
        match track.segment.upkeep {
            Upkeep::Ours => true,
            Upkeep::Unsettled => !self.config.standby,
            Upkeep::Theirs | Upkeep::Abandoned => false,
        }
    }

    /// An egress grants any claim to an instruction, so that goes only with the LSP, or when there is none.
    fn may_claim(&self, track: &Track, entry: &Entry, lsp_is_gone: bool) -> bool {
        match entry.handle {
            Handle::Lsp(_) => self.is_steward(track),
            Handle::Instruction(_) if lsp_is_gone => {
                self.is_steward(track) || track.plan().is_some()
            }
            Handle::Instruction(_) => track.segment.upkeep == Upkeep::Ours,
        }
    }

    /// A value that the ingress may be using and that its egress lacks, if this PCE is to bind it again.
    fn lost_value(&self, track: &Track) -> Option<(PeerId, PathSegment)> {
        let segment = &track.segment;
        let egress = segment.egress.filter(|_| self.is_steward(track))?;
        let lost = segment.protected().find(|value| {
            segment
                .entries
                .iter()
                .all(|entry| !segment.holds(entry, *value))
        })?;
        let replaced = self.chose(choice::MODIFY_IN_PLACE) && !segment.entries.is_empty();
        let left_alone =
            !self.is_central(egress, lost.value) && (replaced || self.chose(choice::ACCEPT_LOSS));
        (!left_alone && self.serves_as_egress(egress, lost.value)).then_some((egress, lost))
    }

    /// The egress at which a value in use is lost, or may be an orphan. It must allocate nothing meanwhile.
    pub(super) fn exposed_at(&self, track: &Track) -> Option<PeerId> {
        let segment = &track.segment;
        let unclaimed = segment
            .entries
            .iter()
            .find(|entry| entry.hold == Hold::Unclaimed && segment.is_protected(entry));
        let unclaimed = unclaimed
            .filter(|entry| self.may_claim(track, entry, false) && self.may_initiate(entry.egress));
        unclaimed
            .map(|entry| entry.egress)
            .or_else(|| self.lost_value(track).map(|(egress, _)| egress))
    }

    /// Sends an egress the next request that keeps its entries in line with what the ingress uses.
    pub(super) fn advance_egress(&mut self, key: &Key, track: &mut Track, out: &mut Outputs) {
        let has_none = track.segment.entries.is_empty() && track.segment.egress.is_none();
        if track.segment.busy || has_none {
            return;
        }
        let entries: Vec<Entry> = track
            .segment
            .entries
            .iter()
            .copied()
            .filter(|entry| self.may_initiate(entry.egress))
            .collect();
        let unheard = self.ready(key.ingress).is_none();
        let exists = self.lsp(key.ingress, &key.name).is_some();
        if let Some(entry) = entries.iter().find(|entry| {
            entry.hold == Hold::Unclaimed && self.may_claim(track, entry, !unheard && !exists)
        }) {
            return self.claim_or_release(key, track, entry, EgressAsk::Claim(entry.handle), out);
        }
        if let Some((egress, lost)) = self.lost_value(track) {
            // Told first, the ingress has to confirm a controller's value before the egress hears of it.
            let too_early = self.is_central(egress, lost.value)
                && self.chose(choice::INGRESS_FIRST)
                && track.segment.in_use != Some(lost);
            if !too_early
                && self
                    .client(egress)
                    .is_some_and(|client| !client.rebind_paused)
            {
                return self.rebind(key, track, egress, lost, out);
            }
        }
        // Nothing is let go while the ingress's state is unknown, or about to change.
        if (unheard && self.chose(choice::AWAIT_INGRESSES)) || track.ingress == Activity::Answer {
            return;
        }
        let wishes =
            [track.segment.asked, track.orders.segment].map(|wish| wish.and_then(Wish::value));
        let planned = track
            .plan()
            .and_then(|plan| plan.segment)
            .filter(|_| !exists);
        let is_spare = |entry: &&Entry| {
            let wanted = wishes
                .into_iter()
                .chain([planned])
                .flatten()
                .any(|wanted| is_candidate(entry, wanted));
            let stays = exists
                && matches!(entry.handle, Handle::Instruction(_))
                && self.chose(choice::CLEAN_UP_WITH_LSP);
            let expired = (entry.lease == Lease::AtOnce && !stays)
                || (entry.lease == Lease::WithLsp && !exists);
            entry.hold == Hold::Ours && expired && !wanted && !track.segment.is_protected(entry)
        };
        let Some(entry) = entries.iter().find(is_spare) else {
            return;
        };
        let undelegated = self
            .lsp(key.ingress, &key.name)
            .is_some_and(|(_, lsp)| !lsp.delegated);
        let unbound = track.segment.in_use.filter(|in_use| {
            exists
                && !undelegated
                && track.segment.egress == Some(entry.egress)
                && entries
                    .iter()
                    .all(|entry| !track.segment.holds(entry, *in_use))
        });
        match unbound.and_then(|earlier| self.change_in_place(entry, earlier)) {
            Some(body) if self.turn_for(entry.egress, key, out) => {
                self.ask_egress(
                    key,
                    track,
                    entry.egress,
                    EgressAsk::RollBack(entry.handle),
                    body,
                    out,
                );
            }
            Some(_) => {}
            None => {
                if unheard {
                    out.follow(choice::RECONCILE_EACH_PCC);
                } else if !exists {
                    out.apply(rule::SEGMENT_REMOVED_WITH_LSP);
                }
                self.claim_or_release(key, track, entry, EgressAsk::Release(entry.handle), out);
            }
        }
    }

    fn claim_or_release(
        &mut self,
        key: &Key,
        track: &mut Track,
        entry: &Entry,
        ask: EgressAsk,
        out: &mut Outputs,
    ) {
        if !self.turn_for(entry.egress, key, out) {
            return;
        }
        let remove = matches!(ask, EgressAsk::Release(_));
        let body = match entry.handle {
            Handle::Lsp(id) => {
                let record = self.client(entry.egress).and_then(|client| client.get(id));
                self.bare_initiate(id, record, remove)
            }
            Handle::Instruction(cc_id) => {
                if !remove {
                    out.apply(rule::CCI_TAKEOVER);
                }
                self.repeat_instruction(key, entry, cc_id, remove)
            }
        };
        self.ask_egress(key, track, entry.egress, ask, body, out);
    }

    fn rebind(
        &mut self,
        key: &Key,
        track: &mut Track,
        egress: PeerId,
        lost: PathSegment,
        out: &mut Outputs,
    ) {
        if !self.turn_for(egress, key, out) {
            return;
        }
        // The egress sets up no path, so an empty ERO serves while the ingress is out of reach.
        let ero = self
            .lsp(key.ingress, &key.name)
            .map(|(_, lsp)| lsp.route.ero().clone())
            .unwrap_or_default();
        match self.new_entry(key, track, egress, &ero, lost, out) {
            Some(body) => {
                self.ask_egress(key, track, egress, EgressAsk::Rebind(lost.value), body, out)
            }
            None => track.segment.upkeep = Upkeep::Abandoned,
        }
    }

    pub(super) fn resume_rebinding(&mut self, egress: PeerId) {
        self.client_mut(egress)
            .into_iter()
            .for_each(|client| client.rebind_paused = false);
        let waiting = self
            .exposed
            .iter()
            .filter(|(_, at)| **at == egress)
            .map(|(key, _)| key.clone());
        self.touched.extend(waiting);
    }
}

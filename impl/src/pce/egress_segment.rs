//! The egress's half of a Path Segment exchange: allocate, keep, roll back and release (SEG §5.1, §5.2).
//!
//! One rule orders it all: a value that the ingress may be using stays bound at the egress.

use super::lifecycle::abandon;
use super::request::{Body, EgressAsk, Pending};
use super::track::{Activity, Entry, Handle, Hold, Key, Lease, Track, Upkeep, Wish};
use super::{Lsp, Pce};
use crate::speaker::{Features, LspEvent, Outputs, PeerId, Reason, Route, Timer, meets};
use crate::spec::reading::choice;
use crate::spec::rule;
use crate::wire::{EndPoints, Ero, PathSegment, PlspId, SegmentValue};

impl Pce {
    pub(super) fn serves_as_egress(&self, egress: PeerId, value: SegmentValue) -> bool {
        self.ready(egress).is_some_and(|terms| {
            terms.features.has_segment(value) && terms.has(Features::STATEFUL | Features::INITIATE)
        })
    }

    /// A value that the ingress can be given now. Without one, asks the egress if that is due.
    pub(super) fn value_for(
        &mut self,
        key: &Key,
        track: &mut Track,
        egress: PeerId,
        route: &Route,
        wanted: SegmentValue,
        out: &mut Outputs,
    ) -> Result<Option<PathSegment>, Reason> {
        let entries = || {
            track
                .segment
                .entries
                .iter()
                .copied()
                .filter(|entry| entry.egress == egress)
        };
        let hasty = self.is_central(egress)
            && self.chose(choice::ALLOCATE_AT_ONCE)
            && self.chose(choice::INGRESS_FIRST);
        let unheard = self.ready(egress).is_none();
        if track.segment.busy || (unheard && !hasty) {
            return Ok(None);
        }
        if let Some(entry) = entries().find(|entry| is_candidate(entry, wanted)) {
            return Ok(entry.value);
        }
        // The entry to be claimed may hold the very value.
        let waits = !hasty && self.chose(choice::AWAIT_INGRESSES);
        if (waits && !self.awaited.is_empty())
            || entries().any(|entry| entry.hold == Hold::Unclaimed)
        {
            return Ok(None);
        }
        if let Some(client) = self.client_mut(egress).filter(|client| client.exposed > 0) {
            client.gated.insert(key.clone());
            return Ok(None);
        }
        if !self.turn_for(egress, key, out) {
            return Ok(None);
        }
        let asked = track.segment.asked.is_some();
        let mut segment = PathSegment {
            value: wanted,
            local: self.config.local_scope,
        };
        if self.is_central(egress) {
            segment.value = self.choose_label(egress, wanted, out)?;
            if self.chose(choice::INGRESS_FIRST) {
                if unheard {
                    out.follow(choice::ALLOCATE_AT_ONCE);
                }
                out.follow(choice::INGRESS_FIRST);
                return Ok(Some(segment));
            }
        } else {
            out.apply(if asked {
                rule::SEGMENT_ASK_EGRESS
            } else {
                rule::SEGMENT_PCE_REQUEST
            });
        }
        let ask = EgressAsk::Allocate {
            wanted,
            chosen: self.is_central(egress).then_some(segment.value),
        };
        let in_place =
            entries().find(|entry| entry.hold == Hold::Ours && entry.lease != Lease::Never);
        let body = match in_place.and_then(|entry| self.change_in_place(&entry, segment)) {
            Some(body) => {
                out.follow(choice::MODIFY_IN_PLACE);
                body
            }
            None => self
                .new_entry(key, track, egress, route.ero(), segment, out)
                .ok_or(Reason::OutOfRange)?,
        };
        self.ask_egress(key, track, egress, ask, body, out);
        Ok(None)
    }

    /// The PCUpd that replaces an entry's value, for a PCE that changes segments that way.
    fn change_in_place(&self, entry: &Entry, segment: PathSegment) -> Option<Body> {
        let Handle::Lsp(id) = entry.handle else {
            return None;
        };
        let record = self
            .client(entry.egress)?
            .get(id)
            .filter(|_| self.chose(choice::MODIFY_IN_PLACE))?;
        Some(Body::update(id, &record.route, Some(segment), false))
    }

    fn new_entry(
        &mut self,
        key: &Key,
        track: &Track,
        egress: PeerId,
        ero: &Ero,
        segment: PathSegment,
        out: &mut Outputs,
    ) -> Option<Body> {
        let ends = EndPoints::new(key.ingress.0, egress.0)?;
        if self.is_central(egress) {
            return Some(self.new_instruction(key, egress, ends, segment, out));
        }
        let slot = (1..=u8::MAX).find(|slot| {
            track
                .segment
                .entries
                .iter()
                .all(|entry| entry.slot != *slot)
        })?;
        let route = Route::new(segment.value.setup_type(), ero.clone());
        let name = self.entry_name(key, slot);
        let mut body = Body::create(name, ends, &route, Some(segment), false);
        if let Body::Initiate(request) = &mut body
            && self.chose(choice::OMIT_END_POINTS)
        {
            out.follow(choice::OMIT_END_POINTS);
            request.end_points = None;
        }
        Some(body)
    }

    fn ask_egress(
        &mut self,
        key: &Key,
        track: &mut Track,
        egress: PeerId,
        ask: EgressAsk,
        body: Body,
        out: &mut Outputs,
    ) {
        track.segment.busy = true;
        self.send_request(egress, body, Pending::Egress(key.clone(), ask), out);
    }

    /// Whether this PCE is the one to look after the LSP's entries.
    fn is_steward(&self, track: &Track) -> bool {
        match track.segment.upkeep {
            Upkeep::Ours => true,
            Upkeep::Unsettled => !self.config.standby,
            Upkeep::Theirs | Upkeep::Abandoned => false,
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
        let left_alone = !self.is_central(egress) && (replaced || self.chose(choice::ACCEPT_LOSS));
        (!left_alone && self.serves_as_egress(egress, lost.value)).then_some((egress, lost))
    }

    /// The egress at which a value in use is lost, or may be an orphan. It must allocate nothing meanwhile.
    pub(super) fn exposed_at(&self, track: &Track) -> Option<PeerId> {
        let segment = &track.segment;
        let unclaimed = segment
            .entries
            .iter()
            .find(|entry| entry.hold == Hold::Unclaimed && segment.is_protected(entry));
        let unclaimed =
            unclaimed.filter(|entry| self.is_steward(track) && self.ready(entry.egress).is_some());
        unclaimed
            .map(|entry| entry.egress)
            .or_else(|| self.lost_value(track).map(|(egress, _)| egress))
    }

    /// Sends an egress the next request that keeps its entries in line with what the ingress uses.
    pub(super) fn advance_egress(&mut self, key: &Key, track: &mut Track, out: &mut Outputs) {
        if track.segment.busy {
            return;
        }
        let entries: Vec<Entry> = track
            .segment
            .entries
            .iter()
            .copied()
            .filter(|entry| self.ready(entry.egress).is_some())
            .collect();
        if let Some(entry) = entries
            .iter()
            .find(|entry| entry.hold == Hold::Unclaimed && self.is_steward(track))
        {
            return self.claim_or_release(key, track, entry, EgressAsk::Claim(entry.handle), out);
        }
        if let Some((egress, lost)) = self.lost_value(track) {
            // Told first, the ingress has to confirm a controller's value before the egress hears of it.
            let too_early = self.is_central(egress)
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
        let unheard = self.ready(key.ingress).is_none();
        if (unheard && self.chose(choice::AWAIT_INGRESSES)) || track.ingress == Activity::Answer {
            return;
        }
        let exists = self.lsp(key.ingress, &key.name).is_some();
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
        let body = match entry.handle {
            Handle::Lsp(id) => {
                let record = self.client(entry.egress).and_then(|client| client.get(id));
                self.bare_initiate(id, record, matches!(ask, EgressAsk::Release(_)))
            }
            Handle::Instruction(cc_id) => self.clean_up(key, entry, cc_id),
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

    /// Whether the egress has said that the value is not one of its own.
    fn is_invalid(&self, answer: Result<(), Reason>) -> bool {
        let codes = &self.local.config.codec.code_points;
        let rules = [
            rule::EGRESS_INVALID_SEGMENT,
            rule::CCI_OUT_OF_RANGE,
            rule::CCI_INVALID,
        ];
        matches!(answer, Err(Reason::Refused(code)) if rules.iter().any(|rule| rule.error_code(codes) == Some(code)))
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

    /// An egress has reported an entry, or with `None` its removal.
    pub(super) fn entry_reported(
        &mut self,
        egress: PeerId,
        key: &Key,
        slot: u8,
        id: PlspId,
        record: Option<&Lsp>,
        sync: bool,
    ) {
        self.touch(key, |_, track| {
            let segment = &mut track.segment;
            let handle = Handle::Lsp(id);
            let known = segment.entry_mut(egress, handle).copied();
            segment.entries.retain(|entry| Some(*entry) != known);
            let Some(record) = record else { return };
            let hold = match known.map(|entry| entry.hold) {
                _ if record.delegated => Hold::Ours,
                Some(Hold::Unclaimed) => Hold::Unclaimed,
                _ if sync => Hold::Unclaimed,
                _ => Hold::Theirs,
            };
            if hold == Hold::Theirs && segment.upkeep == Upkeep::Unsettled {
                segment.upkeep = Upkeep::Theirs;
            }
            let lease = known
                .filter(|entry| entry.value == record.segment)
                .map_or(Lease::AtOnce, |entry| entry.lease);
            segment.entries.push(Entry {
                egress,
                slot,
                handle,
                value: record.segment,
                hold,
                lease,
            });
        });
    }

    pub(super) fn egress_answered(
        &mut self,
        egress: PeerId,
        key: &Key,
        track: &mut Track,
        ask: EgressAsk,
        answer: Result<(), Reason>,
        out: &mut Outputs,
    ) {
        let has = |wanted| {
            track.segment.entries.iter().any(|entry| {
                entry.egress == egress && entry.value.is_some_and(|held| meets(held.value, wanted))
            })
        };
        match ask {
            EgressAsk::Allocate { wanted, chosen } => {
                let granted = track
                    .segment
                    .entries
                    .iter()
                    .any(|entry| entry.egress == egress && is_candidate(entry, wanted));
                let Err(reason) = answer.and(granted.then_some(()).ok_or(Reason::BadAnswer)) else {
                    return;
                };
                chosen
                    .into_iter()
                    .for_each(|label| self.release_label(egress, label));
                let creating =
                    self.ready(key.ingress).is_some() && self.lsp(key.ingress, &key.name).is_none();
                if creating
                    && track
                        .plan()
                        .is_some_and(|plan| plan.segment == Some(wanted))
                {
                    abandon(key, track, reason, out);
                }
                self.wish_failed(key, track, |wish| wish == Wish::Value(wanted), reason, out);
            }
            EgressAsk::Forgotten => {
                out.follow(choice::FORGET_EXCHANGE);
                track
                    .segment
                    .entries
                    .iter_mut()
                    .for_each(|entry| entry.lease = Lease::Never);
            }
            EgressAsk::Rebind(value) if has(value) => {}
            EgressAsk::Rebind(value) => {
                self.release_label(egress, value);
                let unplanned = self.is_central(egress) && self.chose(choice::INGRESS_FIRST);
                if unplanned || self.chose(choice::STOP_AFTER_ROLLBACK) {
                    out.follow(if unplanned {
                        choice::INGRESS_FIRST
                    } else {
                        choice::STOP_AFTER_ROLLBACK
                    });
                    track.segment.upkeep = Upkeep::Abandoned;
                } else if self.is_invalid(answer) {
                    // Asking again is no use, and no other path can be given this value, so nothing need wait.
                    key.tell(LspEvent::SegmentLost, out);
                    track.segment.upkeep = Upkeep::Abandoned;
                    track.segment.asked.get_or_insert(Wish::Withdraw);
                } else {
                    self.client_mut(egress)
                        .into_iter()
                        .for_each(|client| client.rebind_paused = true);
                    out.start(Timer::Rebind(egress), self.config.rebind_interval);
                }
            }
            EgressAsk::RollBack(_)
                if track.segment.in_use.is_none_or(|in_use| has(in_use.value)) => {}
            EgressAsk::RollBack(handle) if self.chose(choice::STOP_AFTER_ROLLBACK) => {
                out.follow(choice::STOP_AFTER_ROLLBACK);
                track
                    .segment
                    .entry_mut(egress, handle)
                    .into_iter()
                    .for_each(|entry| entry.lease = Lease::WithLsp);
            }
            EgressAsk::RollBack(_) => {
                key.tell(LspEvent::SegmentLost, out);
                track.segment.asked = Some(Wish::Withdraw);
            }
            EgressAsk::Claim(handle) => {
                if let Some(entry) = track
                    .segment
                    .entry_mut(egress, handle)
                    .filter(|entry| entry.hold != Hold::Ours)
                {
                    entry.hold = Hold::Theirs;
                    if track.segment.upkeep == Upkeep::Unsettled {
                        track.segment.upkeep = Upkeep::Theirs;
                    }
                }
            }
            // An entry that is still there would only be refused again.
            EgressAsk::Release(handle) => track
                .segment
                .entry_mut(egress, handle)
                .into_iter()
                .for_each(|entry| entry.lease = Lease::Never),
        }
    }
}

/// Whether the ingress could be given this entry's value for that wish.
fn is_candidate(entry: &Entry, wanted: SegmentValue) -> bool {
    entry.hold == Hold::Ours
        && entry.lease != Lease::Never
        && entry.value.is_some_and(|held| meets(held.value, wanted))
}

//! Asking an egress for a Path Segment (SEG §5.1, §5.2).

use super::Pce;
use super::request::{Body, EgressAsk, Pending};
use super::track::{Entry, Handle, Hold, Key, Lease, Track};
use crate::speaker::{Outputs, PeerId, Reason, Route, meets};
use crate::spec::reading::choice;
use crate::spec::rule;
use crate::wire::{EndPoints, Ero, PathSegment, SegmentValue};

impl Pce {
    pub(super) fn serves_as_egress(&self, egress: PeerId, value: SegmentValue) -> bool {
        self.may_initiate(egress)
            && (self.terms(egress)).is_some_and(|terms| terms.features.has_segment(value))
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
        let central = self.is_central(egress, wanted);
        let hasty =
            central && self.chose(choice::ALLOCATE_AT_ONCE) && self.chose(choice::INGRESS_FIRST);
        let unheard = self.ready(egress).is_none();
        if track.segment.busy || (unheard && !hasty) {
            return Ok(None);
        }
        // A value that happens to equal the last hop would be taken for it, so another is asked for.
        let may_ask_again = wanted.is_any() && !self.chose(choice::MODIFY_IN_PLACE);
        let clashes = |entry: &Entry| {
            may_ask_again && entry.value.is_some_and(|held| route.ends_in(held.value))
        };
        if let Some(entry) = entries().find(|entry| is_candidate(entry, wanted) && !clashes(entry))
        {
            return Ok(entry.value);
        }
        // The entry to be claimed may hold the very value.
        let waits = !hasty && self.chose(choice::AWAIT_INGRESSES);
        if (waits && !self.awaited.is_empty())
            || entries().any(|entry| entry.hold == Hold::Unclaimed)
        {
            return Ok(None);
        }
        let local = if central {
            self.scope_for(key, wanted, out)
        } else {
            self.config.local_scope
        };
        // A label could be one that another egress has lost, if either of them is global.
        let elsewhere = match (central, local) {
            (false, _) => None,
            (true, false) => self.exposed.values().next(),
            (true, true) => (self.exposed_globally.first()).and_then(|key| self.exposed.get(key)),
        };
        let gate = elsewhere.copied().unwrap_or(egress);
        if let Some(client) = self.client_mut(gate).filter(|client| client.exposed > 0) {
            client.gated.insert(key.clone());
            return Ok(None);
        }
        if !self.turn_for(egress, key, out) {
            return Ok(None);
        }
        let asked = track.segment.asked.is_some();
        let mut segment = PathSegment {
            value: wanted,
            local,
        };
        if central {
            segment.value = self.choose_label(egress, segment, out)?;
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
            chosen: central.then_some(segment.value),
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
    pub(super) fn change_in_place(&self, entry: &Entry, segment: PathSegment) -> Option<Body> {
        let Handle::Lsp(id) = entry.handle else {
            return None;
        };
        let record = self
            .client(entry.egress)?
            .get(id)
            .filter(|_| self.chose(choice::MODIFY_IN_PLACE))?;
        Some(Body::update(id, &record.route, Some(segment), false))
    }

    pub(super) fn new_entry(
        &mut self,
        key: &Key,
        track: &Track,
        egress: PeerId,
        ero: &Ero,
        segment: PathSegment,
        out: &mut Outputs,
    ) -> Option<Body> {
        let ends = EndPoints::new(key.ingress.0, egress.0)?;
        if self.is_central(egress, segment.value) {
            return Some(self.new_instruction(key, egress, segment, out));
        }
        let slot = (1..=u8::MAX).find(|slot| {
            track
                .segment
                .entries
                .iter()
                .all(|entry| entry.slot != *slot)
        })?;
        // The egress sets up no path, but SR's limits hold for any ERO on its session.
        let (setup, terms) = (segment.value.setup_type(), self.terms(egress)?);
        let mut route = Route::new(setup, ero.clone());
        if !(route.within(terms.msd(setup), false) && terms.can_resolve(&route)) {
            route = Route::new(setup, Ero::default());
        }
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

    pub(super) fn ask_egress(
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
}

/// Whether the ingress could be given this entry's value for that wish.
pub(super) fn is_candidate(entry: &Entry, wanted: SegmentValue) -> bool {
    entry.hold == Hold::Ours
        && entry.lease != Lease::Never
        && entry.value.is_some_and(|held| meets(held.value, wanted))
}

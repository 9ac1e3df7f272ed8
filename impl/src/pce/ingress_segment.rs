//! The ingress's half of a Path Segment exchange: its requests, and the PCUpd that answers (SEG §5.1, §5.2.2).

use super::request::{EgressAsk, IngressAsk, Pending};
use super::track::{Key, Lease, Track, Upkeep, Wish};
use super::{Lsp, Pce};
use crate::session::Terms;
use crate::speaker::{Outputs, PeerId, Reason, Route, Task, meets};
use crate::spec::reading::choice;
use crate::spec::rule;
use crate::wire::{self, ErrorReport, PathSegment, PlspId, SegmentValue};

/// Why an ingress sent a report.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    /// It has carried out a request that sets the segment, or leaves it out.
    TookSegment,
    /// It answers some other request, or has failed to carry one out.
    Answer,
    /// Something failed that no request of the PCE's caused, such as its own request for a segment.
    Failure,
    News,
}

impl Cause {
    pub fn of(pending: Option<&Pending>, failed: bool) -> Self {
        use IngressAsk::{Create, Reroute, Segment};
        match pending {
            Some(Pending::Ingress(_, _, Create | Reroute(_) | Segment)) if !failed => {
                Self::TookSegment
            }
            Some(_) => Self::Answer,
            None if failed => Self::Failure,
            None => Self::News,
        }
    }
}

impl Pce {
    /// Works out what a report says of the segment.
    pub(super) fn ingress_reported(
        &self,
        track: &mut Track,
        old: Option<&Lsp>,
        new: &mut Lsp,
        cause: Cause,
        out: &mut Outputs,
    ) {
        if new.delegated && !old.is_some_and(|old| old.delegated) {
            track.claim_instructions();
        }
        let segment = &mut track.segment;
        let (was_using, was_asking) = old.map_or((None, None), |old| (old.segment, old.request));
        if new.request.is_some() {
            // The one TLV is taken up by the request, so the value in use has to be inferred.
            new.segment = if cause == Cause::TookSegment {
                segment.offered
            } else {
                was_using
            };
        }
        let solicited = matches!(cause, Cause::TookSegment | Cause::Answer);
        if old.is_none() && !solicited {
            // Whatever was offered on an earlier session, this is what came of it.
            segment.offered = None;
        }
        let says_none = !solicited && new.delegated && new.segment.or(new.request).is_none();
        let had_one = was_using.is_some() || (was_asking.is_some() && cause == Cause::News);
        if let Some(request) = new.request {
            if new.request != was_asking {
                segment.asked = Some(Wish::Value(request.value));
            }
        } else if says_none
            && (had_one || (segment.offered.is_some() && self.chose(choice::ABSENCE_WITHDRAWS)))
        {
            out.apply(rule::SEGMENT_SYNC_EGRESS);
            if !had_one {
                out.follow(choice::ABSENCE_WITHDRAWS);
            }
            // A value on its way to the ingress will be installed, and has to be taken back.
            segment.asked = segment.offered.map(|_| Wish::Withdraw);
        } else if was_asking.is_some() {
            segment.asked.take_if(|wish| *wish != Wish::Withdraw);
        }
        if new.segment != segment.in_use && segment.upkeep == Upkeep::Abandoned {
            segment.upkeep = Upkeep::Unsettled;
        }
        segment.in_use = new.segment;
        if !new.delegated && new.segment.is_some() && self.chose(choice::RELEASE_WITH_DELEGATION) {
            out.follow(choice::RELEASE_WITH_DELEGATION);
            segment.in_use = None;
        }
        if new.request.and(new.segment).is_some() && self.chose(choice::REQUEST_REPLACES_VALUE) {
            out.follow(choice::REQUEST_REPLACES_VALUE);
            segment.in_use = None;
        }
        segment.egress = new.ends.map(|ends| PeerId(ends.destination()));
        segment.upkeep = match segment.upkeep {
            Upkeep::Abandoned => Upkeep::Abandoned,
            _ if new.delegated => Upkeep::Ours,
            Upkeep::Ours => Upkeep::Unsettled,
            upkeep => upkeep,
        };
        if let Some(plan) = track.plan_mut().filter(|_| new.segment != was_using) {
            plan.route = plan.route.without(was_using);
        }
    }

    /// The LSP no longer exists at its ingress.
    pub(super) fn lsp_gone(&mut self, key: &Key, track: &mut Track) {
        let segment = &mut track.segment;
        (segment.asked, segment.in_use) = (None, None);
        if track.ingress != super::track::Activity::Answer {
            segment.offered = None;
        }
        if segment.busy && self.chose(choice::FORGET_EXCHANGE) {
            self.forget_exchange(key);
        }
    }

    /// The literal reading: the exchange goes with the LSP, so its answer will belong to nothing.
    fn forget_exchange(&mut self, key: &Key) {
        let is_it = |pending: &Pending| matches!(pending, Pending::Egress(of, EgressAsk::Allocate { chosen: None, .. }) if of == key);
        for client in self
            .clients
            .values_mut()
            .filter(|client| client.pending.values().any(|pending| is_it(pending)))
        {
            for pending in std::sync::Arc::make_mut(client)
                .pending
                .values_mut()
                .filter(|pending| is_it(pending))
            {
                *pending = Pending::Egress(key.clone(), EgressAsk::Forgotten).into();
            }
        }
    }

    /// Serves the ingress's wish and then the operator's, until one needs a request.
    pub(super) fn advance_segment(
        &mut self,
        key: &Key,
        track: &mut Track,
        terms: &Terms,
        id: PlspId,
        lsp: &Lsp,
        out: &mut Outputs,
    ) {
        while let Some(wish) = track.segment.asked.or(track.orders.segment) {
            let is_met = match wish {
                Wish::Value(wanted) => lsp
                    .segment
                    .is_some_and(|segment| meets(segment.value, wanted)),
                Wish::Withdraw => lsp.segment.is_none(),
            };
            if is_met {
                if track.segment.asked.take().is_none() {
                    track.order_met(|_| true);
                }
                continue;
            }
            let Wish::Value(wanted) = wish else {
                out.apply(rule::SEGMENT_PCE_WITHDRAWS);
                let route = lsp.route.without(lsp.segment);
                return self.give(key, track, id, &route, None, IngressAsk::Segment, out);
            };
            match self.offer(key, track, terms, (id, lsp), wanted, out) {
                Ok(()) => return,
                Err(reason) => self.wish_failed(key, track, |failed| failed == wish, reason, out),
            }
        }
    }

    /// Gives the ingress a value that meets the wish, or sees to it that the egress gets one first.
    fn offer(
        &mut self,
        key: &Key,
        track: &mut Track,
        terms: &Terms,
        (id, lsp): (PlspId, &Lsp),
        wanted: SegmentValue,
        out: &mut Outputs,
    ) -> Result<(), Reason> {
        let egress = PeerId(lsp.ends.ok_or(Reason::NoEgress)?.destination());
        let route = lsp.route.without(lsp.segment);
        self.may_have_segment(key, terms, &route, egress, wanted)?;
        if self.chose(choice::MSD_ALWAYS) {
            self.fits_ingress(terms, &route, Some(wanted), out)?;
        }
        if let Some(segment) = self.value_for(key, track, egress, &route, wanted, out)? {
            out.apply(
                match (
                    self.is_central(egress, wanted),
                    track.segment.asked.is_some(),
                ) {
                    (true, true) => rule::PCECC_REQUEST_GRANTED,
                    (true, false) => rule::PCECC_SEGMENT_TO_INGRESS,
                    (false, true) => rule::SEGMENT_TO_INGRESS,
                    (false, false) => rule::SEGMENT_PCE_TO_INGRESS,
                },
            );
            self.give(
                key,
                track,
                id,
                &route,
                Some(segment),
                IngressAsk::Segment,
                out,
            );
        }
        Ok(())
    }

    /// Whether both routers can take part in a Path Segment of this kind.
    pub(super) fn may_have_segment(
        &self,
        key: &Key,
        terms: &Terms,
        route: &Route,
        egress: PeerId,
        wanted: SegmentValue,
    ) -> Result<(), Reason> {
        if wanted.setup_type() != route.setup() {
            return Err(Reason::WrongSetupType);
        }
        // A configured egress is worth waiting for. Of any other, the PCE may never hear.
        if egress == key.ingress
            || (self.client(egress).is_none() && !self.config.pccs.contains(&egress))
        {
            return Err(Reason::NoEgress);
        }
        let capable = terms.features.has_segment(wanted)
            && (self.ready(egress).is_none() || self.serves_as_egress(egress, wanted));
        if capable {
            Ok(())
        } else {
            Err(Reason::NotNegotiated)
        }
    }

    /// The ingress has answered a PCUpd that gave it a value, or took its value away.
    pub(super) fn offer_answered(
        &mut self,
        key: &Key,
        track: &mut Track,
        offered: Option<PathSegment>,
        answer: Result<(), Reason>,
        out: &mut Outputs,
    ) {
        let taken = track.segment.in_use.map(|segment| segment.value)
            == offered.map(|segment| segment.value);

        let concerned = |wish: Wish| match (wish.value(), offered) {
            (Some(wanted), Some(offered)) => meets(offered.value, wanted),
            (wanted, offered) => wanted.is_none() && offered.is_none(),
        };
        let Err(reason) = answer.and(taken.then_some(()).ok_or(Reason::BadAnswer)) else {
            // Done now, even if the ingress has a wish of its own that will undo it.
            return track.order_met(concerned);
        };
        if reason == Reason::Refused(self.local.config.codec.code_points.invalid_sid()) {
            // The ingress knows of its own refusal. The rollback is to drop the entry that is not in use.
            out.apply(rule::SEGMENT_ROLLBACK);
            track.segment.asked.take_if(|wish| concerned(*wish));
            if track.segment.in_use.is_none() && self.chose(choice::KEEP_FIRST_VALUE) {
                out.follow(choice::KEEP_FIRST_VALUE);
                let refused = track
                    .segment
                    .entries
                    .iter_mut()
                    .filter(|entry| entry.value == offered);
                refused.for_each(|entry| entry.lease = Lease::WithLsp);
            }
        }
        self.wish_failed(key, track, concerned, reason, out);
    }

    /// Ends the wishes that cannot be met, and tells whoever had them.
    pub(super) fn wish_failed(
        &mut self,
        key: &Key,
        track: &mut Track,
        concerned: impl Fn(Wish) -> bool,
        reason: Reason,
        out: &mut Outputs,
    ) {
        if track
            .orders
            .segment
            .take_if(|wish| concerned(*wish))
            .is_some()
        {
            key.fail(Task::Segment, reason, out);
        }
        if track
            .segment
            .asked
            .take_if(|wish| concerned(*wish))
            .is_some_and(|wish| wish != Wish::Withdraw)
        {
            self.refuse_ingress(key, reason, out);
        }
    }

    fn refuse_ingress(&mut self, key: &Key, reason: Reason, out: &mut Outputs) {
        let Some((plsp_id, lsp)) = self.lsp(key.ingress, &key.name) else {
            return;
        };
        let central = (lsp.ends.zip(lsp.request)).is_some_and(|(ends, request)| {
            self.is_central(PeerId(ends.destination()), request.value)
        });
        if matches!(reason, Reason::Refused(_)) && !central && self.chose(choice::KEEP_REFUSAL) {
            return out.follow(choice::KEEP_REFUSAL);
        }
        let invalid = [
            Reason::InvalidSegment,
            Reason::WrongSetupType,
            Reason::Refused(self.local.config.codec.code_points.invalid_sid()),
        ];
        let rule = if invalid.contains(&reason) {
            rule::PCECC_INVALID_SEGMENT
        } else {
            rule::PCECC_CANNOT_ALLOCATE
        };
        let lsp = Some(wire::Lsp {
            plsp_id,
            delegate: true,
            segment: lsp.request,
            ..wire::Lsp::default()
        });
        if let Some(client) = self.client_mut(key.ingress) {
            client.session.refuse(
                rule,
                ErrorReport {
                    lsp,
                    ..ErrorReport::default()
                },
                out,
            );
        }
    }
}

//! Requests to an ingress: create, update, return, take over and delete (INIT §5 and §6, RFC 8231 §5.8.3).

use super::request::{Body, IngressAsk, Pending};
use super::track::{Activity, Existence, Handover, Key, Orders, Plan, Track, Wish};
use super::{Lsp, Pce, entry_name};
use crate::session::Terms;
use crate::speaker::{Outputs, PeerId, Reason, Route, Task, name_fits};
use crate::spec::reading::choice;
use crate::spec::rule;
use crate::wire::{self, EndPoints, PathSegment, PlspId, SegmentValue, SetupType, Srp, Update};

impl Pce {
    /// Sends the LSP's ingress the next request that is due, if any is and none is unanswered.
    pub(super) fn advance_ingress(&mut self, key: &Key, track: &mut Track, out: &mut Outputs) {
        let Some(terms) = self
            .ready(key.ingress)
            .filter(|_| track.ingress == Activity::Idle)
            .cloned()
        else {
            return;
        };
        let Some((id, lsp)) = self
            .lsp(key.ingress, &key.name)
            .map(|(id, lsp)| (id, lsp.clone()))
        else {
            return self.advance_missing(key, track, &terms, out);
        };
        if let Err(reason) = may_stand(key, &lsp, &track.orders) {
            return abandon(key, track, reason, out);
        }
        if !lsp.delegated {
            return self.advance_undelegated(key, track, id, &lsp, out);
        }
        if track
            .orders
            .handover
            .take_if(|handover| *handover == Handover::Claim)
            .is_some()
        {
            adopt(track, &lsp);
        }
        if track.orders.existence == Some(Existence::Absent) {
            if !self.may_initiate(key.ingress) {
                return abandon(key, track, Reason::NotNegotiated, out);
            }
            // A deletion of all that is on its way will take this one too.
            if self
                .client(key.ingress)
                .is_some_and(|client| !client.sweeping)
            {
                let body = self.bare_initiate(id, Some(&lsp), true);
                self.ask_ingress(key, track, &lsp.route, IngressAsk::Delete, body, out);
            }
            return;
        }
        if let Some(route) = track.orders.route.clone() {
            match self.fits_ingress(
                &terms,
                &route,
                lsp.segment.map(|segment| segment.value),
                out,
            ) {
                Ok(()) if route == lsp.route => rerouted(track, &route),
                Ok(()) => {
                    return self.give(
                        key,
                        track,
                        id,
                        &route,
                        lsp.segment,
                        IngressAsk::Reroute(route.clone()),
                        out,
                    );
                }
                Err(reason) => {
                    track.orders.route = None;
                    key.fail(Task::Update, reason, out);
                }
            }
        }
        self.advance_segment(key, track, &terms, id, &lsp, out);
        if track.ingress == Activity::Idle && track.orders.handover == Some(Handover::Return) {
            let srp = Srp {
                setup_type: lsp.route.setup_tlv(),
                ..Srp::default()
            };
            let update = Update {
                srp,
                lsp: wire::Lsp {
                    plsp_id: id,
                    ..wire::Lsp::default()
                },
                ..Update::default()
            };
            self.ask_ingress(
                key,
                track,
                &lsp.route,
                IngressAsk::Return,
                Body::Update(update),
                out,
            );
        }
    }

    fn advance_missing(&mut self, key: &Key, track: &mut Track, terms: &Terms, out: &mut Outputs) {
        let Orders {
            existence: Some(Existence::Present(plan)),
            route,
            handover,
            segment,
        } = &mut track.orders
        else {
            track.orders.existence = None;
            return abandon(key, track, Reason::UnknownLsp, out);
        };
        // What was asked for since goes into the creation.
        plan.route = route.take().unwrap_or_else(|| plan.route.clone());
        plan.segment = segment.take().map_or(plan.segment, Wish::value);
        handover.take_if(|handover| *handover == Handover::Claim);
        let plan = plan.clone();
        if let Err(reason) = self.create(key, track, terms, &plan, out) {
            abandon(key, track, reason, out);
        }
    }

    /// Creates the LSP, once its egress holds the Path Segment that it is to have (SEG §5.1.2).
    fn create(
        &mut self,
        key: &Key,
        track: &mut Track,
        terms: &Terms,
        plan: &Plan,
        out: &mut Outputs,
    ) -> Result<(), Reason> {
        let ends = EndPoints::new(key.ingress.0, plan.destination).ok_or(Reason::NoEgress)?;
        if !self.may_initiate(key.ingress) {
            return Err(Reason::NotNegotiated);
        }
        if !name_fits(&key.name) {
            return Err(Reason::OutOfRange);
        }
        self.fits_ingress(terms, &plan.route, plan.segment, out)?;
        let egress = PeerId(plan.destination);
        let segment = match plan.segment {
            Some(wanted) => {
                self.may_have_segment(key, terms, &plan.route, egress, wanted)?;
                let Some(segment) = self.value_for(key, track, egress, &plan.route, wanted, out)?
                else {
                    return Ok(());
                };
                Some(segment)
            }
            None => None,
        };
        let central = segment.is_some_and(|segment| self.is_central(egress, segment.value));
        let p_flag = self.p_flag(segment, central);
        let body = Body::create(key.name.clone(), ends, &plan.route, segment, p_flag);
        if self.ask_ingress(key, track, &plan.route, IngressAsk::Create, body, out) {
            out.apply_all(&[
                rule::CREATE_REQUEST,
                rule::CREATE_FRESH_NAME,
                rule::CREATE_END_POINTS,
                rule::CREATE_SOURCE_ADDRESS,
                rule::SETUP_TYPE_PROPOSED,
            ]);
            if segment.is_some() {
                out.apply(if central {
                    rule::PCECC_SEGMENT_TO_INGRESS
                } else {
                    rule::SEGMENT_PCE_TO_INGRESS
                });
                (track.segment.offered, track.segment.egress) = (segment, Some(egress));
            }
        }
        Ok(())
    }

    /// The wire does not say whether an undelegated LSP is an orphan, so the PCE claims it to find out.
    fn advance_undelegated(
        &mut self,
        key: &Key,
        track: &mut Track,
        id: PlspId,
        lsp: &Lsp,
        out: &mut Outputs,
    ) {
        track.segment.asked = None;
        let returned = track
            .orders
            .handover
            .take_if(|handover| *handover == Handover::Return)
            .is_some();
        if returned {
            track
                .orders
                .existence
                .take_if(|existence| *existence != Existence::Absent);
        }
        if track.orders.existence.is_none() && track.orders.handover.is_none() {
            return abandon(key, track, Reason::NotDelegated, out);
        }
        if !self.may_initiate(key.ingress) {
            return abandon(key, track, Reason::NotNegotiated, out);
        }
        let body = self.bare_initiate(id, Some(lsp), false);
        self.ask_ingress(key, track, &lsp.route, IngressAsk::Claim, body, out);
    }

    /// Sends a PCUpd. It repeats the Path Segment that is to stay, since leaving it out withdraws it.
    #[allow(clippy::too_many_arguments)]
    pub(super) fn give(
        &mut self,
        key: &Key,
        track: &mut Track,
        id: PlspId,
        route: &Route,
        segment: Option<PathSegment>,
        ask: IngressAsk,
        out: &mut Outputs,
    ) {
        let egress = self
            .lsp(key.ingress, &key.name)
            .and_then(|(_, lsp)| lsp.ends)
            .map(|ends| PeerId(ends.destination()));
        let central = (egress.zip(segment))
            .is_some_and(|(egress, segment)| self.is_central(egress, segment.value));
        let left_out =
            matches!(ask, IngressAsk::Reroute(_)) && self.chose(choice::REROUTE_KEEPS_SEGMENT);
        let tlv = segment.filter(|_| !left_out);
        let body = Body::update(id, route, tlv, self.p_flag(tlv, central));
        if self.ask_ingress(key, track, route, ask, body, out) {
            if tlv != segment {
                out.follow(choice::REROUTE_KEEPS_SEGMENT);
            }
            out.apply(rule::UPDATE_REQUEST);
            (track.segment.offered, track.segment.egress) = (segment, egress);
        }
    }

    /// The P flag beside a value that goes to an ingress (SEG §4.2).
    fn p_flag(&self, segment: Option<PathSegment>, central: bool) -> bool {
        segment.is_some() && (central || self.chose(choice::P_SET_TO_INGRESS))
    }

    /// Says whether the request went. If not, it waits its turn.
    fn ask_ingress(
        &mut self,
        key: &Key,
        track: &mut Track,
        route: &Route,
        ask: IngressAsk,
        body: Body,
        out: &mut Outputs,
    ) -> bool {
        if !self.turn_for(key.ingress, key, out) {
            return false;
        }
        match ask {
            IngressAsk::Delete => out.apply(rule::DELETE_REQUEST),
            IngressAsk::Claim => out.apply(rule::TAKEOVER_REQUEST),
            _ => {}
        }
        self.local.cite_route(route, out);
        track.ingress = Activity::Answer;
        self.send_request(
            key.ingress,
            body,
            Pending::Ingress(key.clone(), route.setup(), ask),
            out,
        );
        true
    }

    /// Whether the PCC said that it can take this path, with this Path Segment below it.
    pub(super) fn fits_ingress(
        &self,
        terms: &Terms,
        route: &Route,
        segment: Option<SegmentValue>,
        out: &mut Outputs,
    ) -> Result<(), Reason> {
        let setup = route.setup();
        let unresolvable = !terms.can_resolve(route);
        if unresolvable {
            out.apply(rule::NAI_NEEDS_CAPABILITY);
        }
        if unresolvable || !terms.features.has_setup_type(setup) {
            return Err(Reason::NotNegotiated);
        }
        if !route.is_consistent() || segment.is_some_and(|value| value.setup_type() != setup) {
            return Err(Reason::WrongSetupType);
        }
        if !route.fits() {
            return Err(Reason::OutOfRange);
        }
        if setup != SetupType::RSVP_TE && terms.msd(setup).is_some() {
            out.apply(if setup == SetupType::SR {
                rule::MSD_RESPECTED
            } else {
                rule::SRV6_MSD_RESPECTED
            });
            segment.inspect(|_| out.apply(rule::SEGMENT_COUNTS_IN_MSD));
        }
        if route.within(
            terms.msd(setup),
            segment.is_some_and(|value| !route.ends_in(value)),
        ) {
            Ok(())
        } else {
            Err(Reason::TooDeep)
        }
    }

    pub(super) fn ingress_answered(
        &mut self,
        key: &Key,
        track: &mut Track,
        ask: IngressAsk,
        answer: Result<(), Reason>,
        out: &mut Outputs,
    ) {
        let offered = track.segment.offered.take();
        let lsp = self.lsp(key.ingress, &key.name).map(|(_, lsp)| lsp.clone());
        // An answer that leaves things as they were is a refusal too, or the PCE would ask for ever.
        let held = answer.and(
            lsp.as_ref()
                .filter(|lsp| lsp.delegated)
                .map(drop)
                .ok_or(Reason::BadAnswer),
        );
        match ask {
            IngressAsk::Create => {
                let has_segment = lsp.is_some_and(|lsp| lsp.segment.is_some() || offered.is_none());
                if let Err(reason) = held.and(has_segment.then_some(()).ok_or(Reason::BadAnswer)) {
                    offered.inspect(|_| out.apply(rule::SEGMENT_SETUP_FAILED));
                    if track.plan().is_some() {
                        abandon(key, track, reason, out);
                    }
                }
            }
            IngressAsk::Reroute(route) => match answer {
                Ok(()) => rerouted(track, &route),
                Err(reason)
                    if track
                        .orders
                        .route
                        .take_if(|order| *order == route)
                        .is_some() =>
                {
                    if offered.is_some() && self.chose(choice::ANY_ERROR_DELETES) {
                        out.follow(choice::ANY_ERROR_DELETES);
                        track.segment.in_use = None;
                    }
                    key.fail(Task::Update, reason, out)
                }
                Err(_) => {}
            },
            IngressAsk::Segment => self.offer_answered(key, track, offered, answer, out),
            // If the LSP has gone or changed hands meanwhile, the next look at it deals with that.
            IngressAsk::Return if lsp.as_ref().is_some_and(|lsp| lsp.delegated) => {
                track
                    .orders
                    .handover
                    .take_if(|handover| *handover == Handover::Return);
                key.fail(
                    Task::Control,
                    answer.err().unwrap_or(Reason::BadAnswer),
                    out,
                );
            }
            IngressAsk::Claim if lsp.is_some() => {
                if let Err(reason) = held {
                    abandon(key, track, reason, out);
                }
            }
            IngressAsk::Delete if lsp.is_some() => match answer {
                Ok(()) => track.ingress = Activity::Removal,
                Err(reason) => abandon(key, track, reason, out),
            },
            IngressAsk::Return | IngressAsk::Claim | IngressAsk::Delete => {}
        }
    }
}

/// Orders to create, delete or claim are only for an LSP that a PCE created.
fn may_stand(key: &Key, lsp: &Lsp, orders: &Orders) -> Result<(), Reason> {
    let is_entry = entry_name::owner(key.ingress, lsp).is_some();
    match orders.existence {
        Some(Existence::Present(_)) if !lsp.initiated || is_entry => Err(Reason::NameInUse),
        _ if is_entry => Err(Reason::UnknownLsp),
        Some(Existence::Absent) if !lsp.initiated => Err(Reason::NotInitiated),
        None if !lsp.initiated && orders.handover == Some(Handover::Claim) => {
            Err(Reason::NotInitiated)
        }
        _ => Ok(()),
    }
}

/// Gives up every order for the LSP, and says so.
pub(super) fn abandon(key: &Key, track: &mut Track, reason: Reason, out: &mut Outputs) {
    let Orders {
        existence,
        route,
        handover,
        segment,
    } = std::mem::take(&mut track.orders);
    let existence = existence.map(|existence| {
        if existence == Existence::Absent {
            Task::Delete
        } else {
            Task::Create
        }
    });
    let others = [
        route.map(|_| Task::Update),
        handover.map(|_| Task::Control),
        segment.map(|_| Task::Segment),
    ];
    existence
        .into_iter()
        .chain(others.into_iter().flatten())
        .for_each(|task| key.fail(task, reason, out));
}

/// An LSP that the operator claimed is wanted from now on, as it is.
fn adopt(track: &mut Track, lsp: &Lsp) {
    if let (None, Some(ends)) = (&track.orders.existence, lsp.ends) {
        let segment = lsp.segment.map(|segment| segment.value);
        let plan = Plan {
            destination: ends.destination(),
            route: lsp.route.clone(),
            segment,
        };
        track.orders.existence = Some(Existence::Present(plan));
    }
}

fn rerouted(track: &mut Track, route: &Route) {
    track.orders.route.take_if(|order| order == route);
    if let Some(plan) = track.plan_mut() {
        plan.route = route.clone();
    }
}

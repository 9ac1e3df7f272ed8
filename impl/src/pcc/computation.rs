//! PCReq and PCRep, for an LSP that is not delegated (RFC 8231 §5.8.1, PST §4).

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::{Control, Origin, Pcc};
use crate::session::Negotiated;
use crate::speaker::{Counter, LspEvent, NewIds, Outputs, PeerId, Reason, Route, Task, require};
use crate::spec::reading::choice;
use crate::spec::rule::{self, Rule};
use crate::wire::{
    self, ErrorCode, ErrorReport, Notification, Pdu, PlspId, Reply, Request, Rp, SetupType,
};

/// The PCReqs that are unanswered, by Request-ID.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Computations {
    open: BTreeMap<u32, Computation>,
    by_lsp: BTreeMap<PlspId, u32>,
    last_id: u32,
    /// From the first to the last Request-ID of each session that has had one.
    used: BTreeMap<PeerId, RangeInclusive<u32>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Computation {
    pce: PeerId,
    lsp: PlspId,
    setup: SetupType,
}

impl Computations {
    pub fn is_open_for(&self, lsp: PlspId) -> bool {
        self.by_lsp.contains_key(&lsp)
    }

    fn was_used(&self, pce: PeerId, id: u32) -> bool {
        self.used.get(&pce).is_some_and(|used| used.contains(&id))
    }

    fn take(&mut self, pce: PeerId, id: u32) -> Option<Computation> {
        let computation = self
            .open
            .get(&id)
            .copied()
            .filter(|computation| computation.pce == pce)?;
        self.open.remove(&id);
        self.by_lsp.remove(&computation.lsp);
        Some(computation)
    }

    pub fn ids(&self) -> impl Iterator<Item = (Counter, u32)> {
        let open = self.open.iter();
        open.flat_map(|(id, it)| [(Counter::Request, *id), (Counter::Lsp, it.lsp.get())])
    }

    pub fn last_id(&self) -> u32 {
        self.last_id
    }

    pub fn renumber(&mut self, new: NewIds) {
        let first = |id| new(Counter::Request, id);
        let last = |id: u32| first(id.saturating_add(1)) - 1;
        self.by_lsp.clear();
        for (id, mut computation) in std::mem::take(&mut self.open) {
            computation.lsp = computation.lsp.renumbered(new);
            self.by_lsp.insert(computation.lsp, first(id));
            self.open.insert(first(id), computation);
        }
        self.last_id = last(self.last_id);
        self.used.retain(|_, used| {
            *used = first(*used.start())..=last(*used.end());
            !RangeInclusive::is_empty(used)
        });
    }
}

impl Pcc {
    pub(super) fn request_path(
        &mut self,
        id: PlspId,
        setup: SetupType,
        out: &mut Outputs,
    ) -> Result<(), Reason> {
        let lsp = self.lsps.get(id).ok_or(Reason::UnknownLsp)?;
        out.cite_rule(rule::NO_REQUEST_WHEN_DELEGATED);
        if lsp.control != Control::Local || self.computations.is_open_for(id) {
            return Err(Reason::Delegated);
        }
        if lsp
            .segment
            .is_some_and(|segment| segment.value.setup_type() != setup)
        {
            return Err(Reason::WrongSetupType);
        }
        self.pces_by_preference().next().ok_or(Reason::NoSession)?;
        let capable = |pce: &PeerId| {
            self.negotiated(*pce)
                .is_some_and(|features| features.has_setup_type(setup))
        };
        let pce = self
            .pces_by_preference()
            .find(capable)
            .ok_or(Reason::NotNegotiated)?;
        let request_id = self.computations.last_id.checked_add(1).unwrap_or(1);
        let rp = Rp {
            id: request_id,
            setup_type: Some(setup).filter(|setup| *setup != SetupType::RSVP_TE),
            ..Rp::default()
        };
        let request = Request {
            rp,
            end_points: lsp.ends,
            ..Request::default()
        };
        self.computations.last_id = request_id;
        let used = (self.computations.used.entry(pce)).or_insert(request_id..=request_id);
        *used = request_id.min(*used.start())..=request_id.max(*used.end());
        self.computations.open.insert(
            request_id,
            Computation {
                pce,
                lsp: id,
                setup,
            },
        );
        self.computations.by_lsp.insert(id, request_id);
        out.cite_rules(&[
            rule::REQUEST_ID_FRESH,
            rule::SETUP_TYPE_IN_REQUEST,
            rule::END_POINTS_P_FLAG,
            rule::SETUP_TYPE_NOMINATED,
        ]);
        self.send(pce, Pdu::Request(vec![request]), out);
        Ok(())
    }

    pub(super) fn receive_reply(
        &mut self,
        pce: PeerId,
        negotiated: &Negotiated,
        reply: Reply,
        out: &mut Outputs,
    ) {
        let rp = reply.rp;
        let computation = self.computations.take(pce, rp.id);
        // A second reply to a request is dropped in silence (RFC 5440 §7.4.1).
        if computation.is_none() && self.computations.was_used(pce, rp.id) {
            return;
        }
        let route = computation
            .ok_or(rule::UNKNOWN_REQUEST)
            .and_then(|computation| self.computed(computation, negotiated, reply, out));
        let route = route.unwrap_or_else(|rule| {
            if let Some(session) = self.sessions.get_mut(&pce) {
                session.refuse(
                    rule,
                    ErrorReport {
                        rps: vec![rp],
                        ..ErrorReport::default()
                    },
                    out,
                );
            }
            None
        });
        if let Some(computation) = computation {
            self.conclude(computation.lsp, route.ok_or(Reason::NoPath), out);
        }
    }

    fn computed(
        &self,
        computation: Computation,
        negotiated: &Negotiated,
        reply: Reply,
        out: &mut Outputs,
    ) -> Result<Option<Route>, Rule> {
        let setup = self.local.setup_type(reply.rp.setup_type, out)?;
        require(setup == computation.setup, rule::REPLY_SETUP_TYPE_MISMATCH)?;
        let Some(path) = reply.paths.into_iter().next() else {
            return Ok(None);
        };
        let route = Route::with_attributes(setup, path.ero, path.attributes);
        self.check_route(negotiated, &route, false, out)?;
        require(route.is_consistent(), rule::REPLY_SETUP_TYPE_MISMATCH)?;
        Ok(Some(route).filter(Route::fits))
    }

    /// Installs the computed path as the LSP's own, and delegates the LSP if it was waiting for that.
    fn conclude(&mut self, id: PlspId, route: Result<Route, Reason>, out: &mut Outputs) {
        let Some(lsp) = self.lsps.get(id) else { return };
        let (name, had_none) = (lsp.name.clone(), lsp.route.ero().is_empty());
        // The PCE could not know of a Path Segment, since a PCReq does not carry one.
        let has_room =
            |route: &Route| route.within(self.config.msd, route.is_deepened_by(lsp.segment));
        let route = match route {
            Ok(route) if !has_room(&route) && self.chose(choice::TRUST_REPLY) => {
                out.cite_choice(choice::TRUST_REPLY);
                Ok(route)
            }
            Ok(route) if !has_room(&route) => Err(Reason::TooDeep),
            route => route,
        };
        match &route {
            Ok(route) => {
                self.reroute(id, route.clone(), out);
                self.lsps.change(id, |lsp| {
                    if let Origin::Configured(own) = &mut lsp.origin {
                        *own = route.clone();
                    }
                });
            }
            Err(reason) => self.tell(&name, LspEvent::Failed(Task::Update, *reason), out),
        }
        let delegated = self.seek_pce(id, out);
        if delegated && had_none {
            out.cite_rule(rule::REQUEST_BEFORE_DELEGATION);
        }
        let stays_down = had_none && route == Err(Reason::NoPath);
        if stays_down {
            out.cite_rule(rule::NO_PATH_REPORTED);
        }
        if delegated || stays_down || route.is_ok() {
            self.report(id, None, out);
        }
    }

    pub(super) fn fail_computations(
        &mut self,
        pce: PeerId,
        ids: Vec<u32>,
        reason: Reason,
        out: &mut Outputs,
    ) -> bool {
        let failed: Vec<_> = ids
            .into_iter()
            .filter_map(|id| self.computations.take(pce, id))
            .collect();
        failed
            .iter()
            .for_each(|computation| self.conclude(computation.lsp, Err(reason), out));
        !failed.is_empty()
    }

    /// Says whether the PCErr answered an open request.
    pub(super) fn computation_refused(
        &mut self,
        pce: PeerId,
        rps: &[Rp],
        code: ErrorCode,
        out: &mut Outputs,
    ) -> bool {
        self.fail_computations(
            pce,
            rps.iter().map(|rp| rp.id).collect(),
            Reason::Refused(code),
            out,
        )
    }

    pub(super) fn receive_notification(
        &mut self,
        pce: PeerId,
        notification: &Notification,
        out: &mut Outputs,
    ) {
        if notification.notices.contains(&wire::Notice::PCE_CANCELS) {
            self.fail_computations(
                pce,
                notification.rps.iter().map(|rp| rp.id).collect(),
                Reason::NoPath,
                out,
            );
        }
    }

    pub(super) fn cancel_computations(&mut self, pce: PeerId, out: &mut Outputs) {
        self.computations.used.remove(&pce);
        self.fail_computations(
            pce,
            self.computations.open.keys().copied().collect(),
            Reason::NoSession,
            out,
        );
    }

    /// Tells the operator of the requests that a restart loses.
    pub(super) fn abandon_computations(&self, out: &mut Outputs) {
        for lsp in self
            .computations
            .by_lsp
            .keys()
            .filter_map(|id| self.lsps.get(*id))
        {
            self.tell(
                &lsp.name,
                LspEvent::Failed(Task::Update, Reason::NoSession),
                out,
            );
        }
    }
}

//! Creating an LSP (INIT §5.3), with a Path Segment or without (SEG §5.1.2).

use crate::pce::intent::{Creation, Existence, Handover, LspContext, LspPhase, Orders};
use crate::pce::request::{Answer, Body, confirmed};
use crate::pce::segment::Need;
use crate::speaker::{PeerId, Reason, Route, name_fits};
use crate::spec::rule;
use crate::wire::{EndPoints, PathSegment};

impl LspContext<'_> {
    /// The ingress lacks the LSP. If it is wanted, it is created, once its egress binds any Path Segment.
    pub(super) fn create(&mut self) -> Result<(), Reason> {
        let ingress = self.key.ingress;
        let creation = creation_as_ordered(&mut self.intent.orders).ok_or(Reason::UnknownLsp)?;
        let ends = EndPoints::new(ingress.0, creation.destination).ok_or(Reason::NoEgress)?;
        self.require_initiate()?;
        if !name_fits(&self.key.name) {
            return Err(Reason::OutOfRange);
        }
        let route = &creation.route;
        (self.pce).fits_ingress(ingress, route, creation.segment, self.out)?;
        let Some(wanted) = creation.segment else {
            self.send_creation(ends, route, None);
            return Ok(());
        };
        let egress = PeerId(creation.destination);
        let need = Need {
            egress,
            route,
            wanted,
        };
        self.check_routers(need)?;
        if let Some(segment) = self.obtain_value(need)? {
            self.send_creation(ends, route, Some(segment));
        }
        Ok(())
    }

    /// INIT §5.3. With a Path Segment, this is also step 3 of SEG §5.1.2.
    fn send_creation(&mut self, ends: EndPoints, route: &Route, segment: Option<PathSegment>) {
        // A lost entry counts against the same limit as a new LSP, and has the older claim to the room.
        if self.waits_for_rebinding(self.key.ingress) {
            return;
        }
        let egress = PeerId(ends.destination());
        let p_flag = self.p_flag(Some(egress), segment);
        let body = Body::create(self.key.name.clone(), ends, route, segment, p_flag);
        if !self.ask_ingress(LspPhase::Creating(route.clone()), route, body) {
            return;
        }
        self.out.cite_rules(&[
            rule::CREATE_REQUEST,
            rule::CREATE_FRESH_NAME,
            rule::CREATE_END_POINTS,
            rule::CREATE_SOURCE_ADDRESS,
            rule::SETUP_TYPE_PROPOSED,
        ]);
        if let Some(segment) = segment {
            self.cite_offer(egress, segment, false);
            self.intent.segment.offer(Some(egress), Some(segment));
        }
    }

    /// SEG §5.1.2: once the orders are given up, nothing needs the egress's entry, and it is released.
    pub(super) fn creation_answered(
        &mut self,
        route: &Route,
        offered: Option<PathSegment>,
        answer: Answer,
    ) {
        let lsp = self.reported().filter(|lsp| lsp.delegated);
        let as_asked = lsp.is_some_and(|lsp| lsp.segment.is_some() || offered.is_none());
        let Err(reason) = confirmed(answer, as_asked) else {
            // The router may report the path in a form of its own, and is not asked for it again.
            self.reroute_answered(route, None, Ok(()));
            return self.intent.orders.segment_reached(offered);
        };
        if offered.is_some() {
            self.out.cite_rule(rule::SEGMENT_SETUP_FAILED);
        }
        if self.intent.orders.creation().is_some() {
            self.abandon_orders(reason);
        }
    }
}

/// What the LSP is to be created with, which includes all that was ordered for it since.
/// Those orders stand until the answer, since the LSP may turn up otherwise if that is lost.
fn creation_as_ordered(orders: &mut Orders) -> Option<Creation> {
    let Some(Existence::Present(creation)) = &mut orders.existence else {
        // An LSP that was to be deleted is gone.
        orders.existence = None;
        return None;
    };
    if let Some(route) = &mut orders.route {
        *route = route.inheriting(&creation.route);
        creation.route = route.clone();
    }
    if let Some(segment) = orders.segment {
        creation.segment = segment.value();
    }
    let creation = creation.clone();
    orders.end_handover(Handover::TakeOver);
    Some(creation)
}

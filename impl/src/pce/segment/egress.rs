//! Step 2 of SEG §5.1: asking the egress for a value.

use super::entry::{Entry, Holder};
use super::{Exchange, Need};
use crate::pce::Pce;
use crate::pce::intent::{LspContext, SegmentRequest};
use crate::pce::request::{Answer, confirmed};
use crate::speaker::{Features, PeerId, Reason};
use crate::spec::rule;
use crate::wire::{PathSegment, SegmentValue};

impl LspContext<'_> {
    /// Whether both routers can take part in a Path Segment of this kind.
    pub(in crate::pce) fn check_routers(&self, need: Need) -> Result<(), Reason> {
        let (pce, Need { egress, wanted, .. }) = (&*self.pce, need);
        if wanted.setup_type() != need.route.setup() {
            return Err(Reason::WrongSetupType);
        }
        // A configured egress is worth waiting for. Of any other, the PCE may never hear.
        let is_known = pce.client(egress).is_some() || pce.config.pccs.contains(&egress);
        if egress == self.key.ingress || !is_known {
            return Err(Reason::NoEgress);
        }
        let egress_lacks_it = pce.is_ready(egress) && !pce.serves_as_egress(egress, wanted);
        if egress_lacks_it || !pce.takes_segment(self.key.ingress, wanted) {
            return Err(Reason::NotNegotiated);
        }
        Ok(())
    }

    /// A value that the ingress can be given now. Without one, starts an allocation if that is due.
    pub(in crate::pce) fn obtain_value(
        &mut self,
        need: Need,
    ) -> Result<Option<PathSegment>, Reason> {
        let may_ask = self.pce.is_ready(need.egress) || self.allocates_before_sync(need);
        if self.intent.segment.exchange != Exchange::Idle || !may_ask {
            return Ok(None);
        }
        if let Some(bound) = self.bound_value(need) {
            return Ok(Some(bound));
        }
        if self.awaits_values_in_use(need) {
            return Ok(None);
        }
        if self.pce.is_central(need.egress, need.wanted) {
            return self.allocate_label(need);
        }
        self.request_allocation(need).map(|()| None)
    }

    /// SEG §5.1.1 and §5.1.2, step 2: a PCInitiate with the TLV and P clear asks the egress to allocate.
    fn request_allocation(&mut self, need: Need) -> Result<(), Reason> {
        if self.waits_for_rebinding(need.egress) || !self.has_turn(need.egress) {
            return Ok(());
        }
        self.out.cite_rule(match self.intent.segment.asked {
            Some(_) => rule::SEGMENT_ASK_EGRESS,
            None => rule::SEGMENT_PCE_REQUEST,
        });
        if !self.pce.changes_in_place() {
            self.out.cite_rule(rule::ENTRY_FOR_EACH_VALUE);
        }
        let (value, local) = (need.wanted, self.pce.config.local_scope);
        self.send_allocation(need, PathSegment { value, local })
    }

    /// Asks for a new entry, so that a value in use keeps its own until the ingress has moved.
    pub(super) fn send_allocation(
        &mut self,
        need: Need,
        segment: PathSegment,
    ) -> Result<(), Reason> {
        let Need {
            egress,
            route,
            wanted,
        } = need;
        let body = self.change_in_place(egress, segment);
        let body = body.or_else(|| self.new_entry(egress, route.ero(), segment));
        let chosen = self.pce.is_central(egress, wanted).then_some(segment.value);
        let exchange = Exchange::Allocating { wanted, chosen };
        self.ask_egress(egress, exchange, body.ok_or(Reason::OutOfRange)?);
        Ok(())
    }

    /// SEG §5.1.1: ends the requests that the egress has refused. A value is recorded by now, for step 3.
    pub(super) fn allocation_answered(
        &mut self,
        egress: PeerId,
        wanted: SegmentValue,
        chosen: Option<SegmentValue>,
        answer: Answer,
    ) {
        let granted = (self.intent.segment.entries_at(egress)).any(|entry| entry.can_serve(wanted));
        let Err(reason) = confirmed(answer, granted) else {
            return;
        };
        if let Some(label) = chosen {
            self.pce.release_label(egress, label);
        }
        let is_missing = self.pce.is_ready(self.key.ingress) && self.reported().is_none();
        let creation = self.intent.orders.creation();
        if is_missing && creation.is_some_and(|it| it.segment == Some(wanted)) {
            self.abandon_orders(reason);
        }
        self.fail_requests(|request| request == SegmentRequest::Value(wanted), reason);
    }

    /// A value that the egress binds to the LSP already, and that meets the need.
    fn bound_value(&self, need: Need) -> Option<PathSegment> {
        // A value that happens to equal the last hop would be taken for it, so another is asked for.
        let may_ask_again = need.wanted.is_any() && !self.pce.changes_in_place();
        let entries = self.intent.segment.entries_at(need.egress);
        entries
            .filter(|entry| entry.can_serve(need.wanted))
            .filter_map(|entry| entry.value)
            .find(|held| !(may_ask_again && need.route.ends_in(held.value)))
    }

    /// An ingress that has not been heard may be using any value, and an unclaimed entry may hold the very one.
    fn awaits_values_in_use(&self, need: Need) -> bool {
        let awaits_ingresses = !self.allocates_before_sync(need) && !self.reconciles_each_pcc();
        let is_unclaimed = |entry: &Entry| entry.holder == Holder::Unclaimed;
        (awaits_ingresses && !self.pce.awaited.is_empty())
            || self
                .intent
                .segment
                .entries_at(need.egress)
                .any(is_unclaimed)
    }
}

impl Pce {
    pub(super) fn serves_as_egress(&self, egress: PeerId, value: SegmentValue) -> bool {
        self.may_initiate(egress) && self.takes_segment(egress, value)
    }

    pub(super) fn takes_segment(&self, pcc: PeerId, value: SegmentValue) -> bool {
        let needed =
            |it: Features| it.contains(Features::STATEFUL) && it.has_setup_type(value.setup_type());
        self.negotiated(pcc)
            .is_some_and(|it| needed(it) && it.has_segment(value))
    }
}

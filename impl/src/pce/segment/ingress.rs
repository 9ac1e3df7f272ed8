//! Steps 1, 3 and 4 of SEG §5.1: what the ingress asks for, and the PCUpd that answers.

use super::{Need, RebindDuty};
use crate::pce::Lsp;
use crate::pce::intent::{LspContext, LspPhase, SegmentRequest};
use crate::pce::request::{Answer, Body, confirmed};
use crate::speaker::{PeerId, Reason, Route, Task};
use crate::spec::rule;
use crate::wire::{self, ErrorReport, PathSegment, SegmentValue};

/// Why an ingress sent a report.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::pce) enum ReportCause {
    /// It has carried out a request that sets the segment, or leaves it out.
    TookSegment,
    /// It answers some other request, or has failed to carry one out, or has only begun to.
    Answer,
    /// Something failed that no request of the PCE's caused, such as its own request for a segment.
    Failure,
    News,
}

impl LspContext<'_> {
    /// Works out what a report says of the segment, and completes `new` with the value in use.
    pub(in crate::pce) fn segment_reported(
        &mut self,
        old: Option<&Lsp>,
        new: &mut Lsp,
        cause: ReportCause,
    ) {
        let has_segments = self.ingress_has_segments();
        let (segment, earlier) = (&mut self.intent.segment, old.and_then(|old| old.segment));
        let gained = new.delegated && !old.is_some_and(|old| old.delegated);
        if gained {
            segment.claim_instructions();
            // A value that was given up is tried once more, since it can now be withdrawn if that fails.
            segment.duty = RebindDuty::Ours;
        }
        let is_own_creation =
            cause == ReportCause::Answer && matches!(self.intent.phase, LspPhase::Creating(_));
        segment.untracked |= has_segments && (gained || old.is_none()) && !is_own_creation;
        segment.untracked &= new.is_going_up();
        // A request takes up the one TLV (SEG §4.2.1), so the value in use has to be inferred.
        match (new.request, cause) {
            (Some(_), ReportCause::TookSegment) => new.segment = segment.offered,
            (Some(_), _) => new.segment = earlier,
            (None, _) => {}
        }
        let unsolicited = matches!(cause, ReportCause::Failure | ReportCause::News);
        if old.is_none() && unsolicited && !self.intent.phase.awaits_answer() {
            // Whatever was offered on an earlier session, this is what came of it, or it is untracked.
            segment.offered = None;
        }
        self.read_request(old.and_then(|old| old.request), new.request);
        if unsolicited && new.delegated && new.segment.or(new.request).is_none() {
            self.read_withdrawal(old, cause);
        }
        self.read_value_in_use(new);
        if let Some(creation) = self
            .intent
            .orders
            .creation_mut()
            .filter(|_| new.segment != earlier)
        {
            creation.route = creation.route.without(earlier);
        }
    }

    /// SEG §5.1.1, step 1: a report with D and P asks for a value. Later reports repeat it while it is open.
    fn read_request(&mut self, before: Option<PathSegment>, now: Option<PathSegment>) {
        let asked = &mut self.intent.segment.asked;
        match now {
            _ if now == before => {}
            Some(request) => *asked = Some(SegmentRequest::Value(request.value)),
            None => drop(asked.take_if(|asked| *asked != SegmentRequest::Withdraw)),
        }
    }

    /// SEG §5.1.1: a report without the TLV withdraws what the ingress's earlier report had.
    /// `release_unused` then tells the egress.
    fn read_withdrawal(&mut self, old: Option<&Lsp>, cause: ReportCause) {
        let had_one = |old: &Lsp| {
            old.segment.is_some() || (old.request.is_some() && cause == ReportCause::News)
        };
        if old.is_some_and(had_one) || self.crossing_report_withdraws() {
            self.out.cite_rule(rule::SEGMENT_SYNC_EGRESS);
            // A value on its way to the ingress will be installed, and has to be taken back.
            let segment = &mut self.intent.segment;
            segment.asked = segment.offered.map(|_| SegmentRequest::Withdraw);
        }
    }

    fn read_value_in_use(&mut self, lsp: &Lsp) {
        self.withdraw_by_update(lsp);
        let segment = &mut self.intent.segment;
        segment.duty = match segment.duty {
            duty if duty.is_over() && lsp.segment == segment.in_use => duty,
            _ if lsp.delegated => RebindDuty::Ours,
            RebindDuty::Theirs => RebindDuty::Theirs,
            _ => RebindDuty::Unsettled,
        };
        (segment.in_use, segment.egress) = (lsp.segment, lsp.egress());
        self.release_with_delegation(lsp);
        self.request_replaces_value(lsp);
    }

    /// Serves the ingress's request and then the operator's order (SEG §5.1.2), until one needs a message.
    pub(in crate::pce) fn serve_segment_requests(&mut self, lsp: &Lsp) {
        // An order that is met must not undo what the ingress asks for afterwards.
        if self.intent.segment.next_request() != Some(SegmentRequest::Withdraw) {
            self.intent.orders.segment_reached(lsp.segment);
        }
        // There is at most the ingress's request, a withdrawal and an order.
        for _ in 0..3 {
            let Some(request) = self
                .intent
                .segment
                .next_request()
                .or(self.intent.orders.segment)
            else {
                return;
            };
            if request.is_met_by(lsp.segment) {
                if self.intent.segment.asked.take().is_none() {
                    self.intent.orders.segment_reached(lsp.segment);
                }
                continue;
            }
            let SegmentRequest::Value(wanted) = request else {
                return self.withdraw_from_ingress(lsp);
            };
            match self.provide_value(lsp, wanted) {
                Ok(()) => return,
                Err(reason) => self.fail_requests(|failed| failed == request, reason),
            }
        }
    }

    /// Takes step 2, or step 3 if the egress binds such a value already.
    fn provide_value(&mut self, lsp: &Lsp, wanted: SegmentValue) -> Result<(), Reason> {
        let egress = lsp.egress().ok_or(Reason::NoEgress)?;
        let route = &lsp.route.without(lsp.segment);
        let need = Need {
            egress,
            route,
            wanted,
        };
        self.check_routers(need)?;
        if !self.counts_msd_only_when_computing() {
            (self.pce).fits_ingress(self.key.ingress, route, Some(wanted), self.out)?;
        }
        if let Some(segment) = self.obtain_value(need)? {
            self.give_to_ingress(lsp, need, segment);
        }
        Ok(())
    }

    /// SEG §5.1.1 and §5.1.2, step 3: a PCUpd gives the ingress the value.
    fn give_to_ingress(&mut self, lsp: &Lsp, need: Need, segment: PathSegment) {
        self.cite_offer(need.egress, segment, self.intent.segment.asked.is_some());
        self.send_update(LspPhase::GivingSegment, lsp, need.route, Some(segment));
    }

    /// SEG §5.1.2: a PCUpd without the TLV withdraws the segment. The egress keeps it until that is confirmed.
    fn withdraw_from_ingress(&mut self, lsp: &Lsp) {
        if self.withdraws_at_egress_first() {
            return;
        }
        self.out.cite_rule(rule::SEGMENT_PCE_WITHDRAWS);
        let route = lsp.route.without(lsp.segment);
        self.send_update(LspPhase::WithdrawingSegment, lsp, &route, None);
    }

    /// SEG §5.1.1 and §5.1.2, step 4: the ingress confirms the value or the withdrawal, or refuses it.
    pub(in crate::pce) fn segment_update_answered(
        &mut self,
        offered: Option<PathSegment>,
        answer: Answer,
    ) {
        let [in_use, given] = [self.intent.segment.in_use, offered].map(|it| it.map(|it| it.value));
        let Err(reason) = confirmed(answer, in_use == given) else {
            // Done now, even if the ingress has a request of its own that will undo it.
            return self.intent.orders.segment_reached(offered);
        };
        if reason == self.invalid_sid() {
            self.value_refused(offered);
        }
        self.fail_requests(|request| request.is_met_by(offered), reason);
    }

    /// SEG §5.1.1: the ingress has refused the value, so the egress goes back to the earlier one, or to none.
    ///
    /// The earlier value still has its entry. All it takes is that nothing asks for the refused one any
    /// more, and then `release_unused` deletes its entry.
    fn value_refused(&mut self, refused: Option<PathSegment>) {
        self.out.cite_rule(rule::SEGMENT_ROLLBACK);
        // The ingress knows of its own refusal, and needs no PCErr.
        (self.intent.segment.asked).take_if(|asked| asked.is_met_by(refused));
        self.keep_first_value(refused);
    }

    /// SEG §5.1.1: the segment goes with its LSP. With no value in use, `release_unused` deletes the entry.
    pub(in crate::pce) fn withdraw_with_lsp(&mut self) {
        let segment = &mut self.intent.segment;
        (segment.asked, segment.in_use, segment.untracked) = (None, None, false);
        if !self.intent.phase.awaits_answer() {
            segment.offered = None;
        }
        self.forget_exchange();
    }

    /// Ends the requests that cannot be met, and tells whoever made them.
    pub(in crate::pce) fn fail_requests(
        &mut self,
        failed: impl Fn(SegmentRequest) -> bool,
        reason: Reason,
    ) {
        let orders = &mut self.intent.orders;
        if orders.segment.take_if(|it| failed(*it)).is_some() {
            // An LSP made again must not have what the operator was told that it cannot.
            if let Some(creation) = orders
                .creation_mut()
                .filter(|it| failed(SegmentRequest::of(it.segment)))
            {
                creation.segment = self.intent.segment.in_use.map(|it| it.value);
            }
            self.fail(Task::Segment, reason);
        }
        if let Some(SegmentRequest::Value(_)) = self.intent.segment.asked.take_if(|it| failed(*it))
        {
            self.refuse_ingress(reason);
        }
    }

    /// The Path SID failure of SEG §5.2.2.2. §5.1.1 gives the ingress no answer when the egress refuses.
    fn refuse_ingress(&mut self, reason: Reason) {
        let Some(lsp) = self.reported() else { return };
        let central = self.pce.allocated(lsp.egress(), lsp.request);
        let lsp = Some(wire::Lsp {
            plsp_id: lsp.id,
            delegate: true,
            segment: lsp.request,
            ..wire::Lsp::default()
        });
        if !central && self.keeps_refusal(reason) {
            return;
        }
        self.out.cite_rule(rule::REFUSAL_REACHES_INGRESS);
        let invalid = [
            Reason::InvalidSegment,
            Reason::WrongSetupType,
            self.invalid_sid(),
        ];
        let rule = if invalid.contains(&reason) {
            rule::PCECC_INVALID_SEGMENT
        } else {
            rule::PCECC_CANNOT_ALLOCATE
        };
        let subject = ErrorReport {
            lsp,
            ..ErrorReport::default()
        };
        if let Some(client) = self.pce.client_mut(self.key.ingress) {
            client.session.refuse(rule, subject, self.out);
        }
    }

    /// Sends a PCUpd. It repeats the Path Segment that is to stay, since leaving it out withdraws it (SEG §5.1.2).
    pub(in crate::pce) fn send_update(
        &mut self,
        phase: LspPhase,
        lsp: &Lsp,
        route: &Route,
        segment: Option<PathSegment>,
    ) {
        let tlv = segment.filter(|_| !self.reroute_omits_segment(&phase));
        let body = Body::update(lsp, route, tlv, self.p_flag(lsp.egress(), tlv));
        if self.ask_ingress(phase, route, body) {
            self.cite_omission(tlv != segment);
            self.out.cite_rule(rule::UPDATE_REQUEST);
            self.intent.segment.offer(lsp.egress(), segment);
        }
    }

    /// The P flag beside a value that goes to an ingress says that the PCE allocated it (SEG §4.2).
    pub(in crate::pce) fn p_flag(
        &self,
        egress: Option<PeerId>,
        segment: Option<PathSegment>,
    ) -> bool {
        self.pce.allocated(egress, segment) || (segment.is_some() && self.always_sets_p_flag())
    }

    pub(in crate::pce) fn cite_offer(
        &mut self,
        egress: PeerId,
        segment: PathSegment,
        ingress_asked: bool,
    ) {
        let central = self.pce.is_central(egress, segment.value);
        self.out.cite_rule(match (central, ingress_asked) {
            (false, true) => rule::SEGMENT_TO_INGRESS,
            (false, false) => rule::SEGMENT_PCE_TO_INGRESS,
            (true, true) => rule::PCECC_REQUEST_GRANTED,
            (true, false) => rule::PCECC_SEGMENT_TO_INGRESS,
        });
    }

    fn invalid_sid(&self) -> Reason {
        Reason::Refused(self.pce.local.config.codec.code_points.invalid_sid())
    }
}

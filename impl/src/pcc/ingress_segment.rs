//! An ingress asks for, uses and withdraws a Path Segment (SEG §5.1.1 and §5.2.2.2).
//!
//! It keeps the value in use until a PCUpd brings another, and repeats an open request in every report.
//! `pce/segment/mod.rs` names the function for each step.

use super::report::{ReportCause, UNKNOWN_REASON};
use super::{Control, Lsp, Pcc, Requester};
use crate::speaker::{Features, LspEvent, Outputs, PeerId, Reason, Route, Task, meets, require};
use crate::spec::reading::choice;
use crate::spec::rule::{self, Rule};
use crate::wire::{self, ErrorCode, PathSegment, PlspId, SegmentValue, SetupType};

impl Pcc {
    pub(super) fn ask_for_segment(
        &mut self,
        id: PlspId,
        value: SegmentValue,
        out: &mut Outputs,
    ) -> Result<(), Reason> {
        let lsp = self.lsps.get(id).ok_or(Reason::UnknownLsp)?;
        if lsp
            .segment
            .is_some_and(|segment| meets(segment.value, value))
        {
            self.tell(
                &lsp.name,
                LspEvent::SegmentInUse(lsp.segment.unwrap_or_default()),
                out,
            );
            if lsp.request.is_some() {
                self.lsps.change(id, |lsp| lsp.request = None);
                self.report(id, None, out);
            }
            return Ok(());
        }
        if value.setup_type() != lsp.route.setup() {
            return Err(Reason::WrongSetupType);
        }
        let changes = lsp.segment.is_some();
        // The request needs D as well as P, so asking delegates a configured LSP.
        let seeks_pce = lsp.seeks_pce || lsp.creator().is_none();
        let request = Some(PathSegment {
            value,
            local: self.config.local_scope,
        });
        if changes
            && self.chose(choice::USE_AT_ONCE)
            && matches!(lsp.control, Control::Delegated(_))
        {
            out.cite_rule(rule::SEGMENT_INGRESS_MODIFIES);
            out.cite_choice(choice::USE_AT_ONCE);
            self.give_up_segment(id, request, out);
            self.report(id, None, out);
            return Ok(());
        }
        self.lsps.change(id, |lsp| {
            (lsp.request, lsp.seeks_pce) = (request, seeks_pce)
        });
        self.seek_pce(id, out);
        match self.lsps.get(id).map(|lsp| lsp.control) {
            Some(Control::Delegated(pce)) => {
                self.check_request(id, out);
                let central = self
                    .negotiated(pce)
                    .is_some_and(|features| features.contains(Features::PCECC));
                out.cite_rule(if central {
                    rule::PCECC_INGRESS_REQUEST
                } else {
                    rule::SEGMENT_INGRESS_REQUEST
                });
                if changes {
                    out.cite_rules(&[rule::SEGMENT_INGRESS_MODIFIES, rule::CHANGE_IS_A_REQUEST]);
                }
                self.report(id, None, out);
            }
            // The request waits for a session, unless one is up and its PCE cannot take the LSP.
            Some(Control::Local | Control::Orphan)
                if self.pces_by_preference().next().is_some() =>
            {
                self.drop_request(id, Reason::NotDelegated, out);
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn withdraw_segment(&mut self, id: PlspId, out: &mut Outputs) {
        if self
            .lsps
            .get(id)
            .is_some_and(|lsp| lsp.segment.or(lsp.request).is_some())
        {
            out.cite_rule(rule::SEGMENT_INGRESS_WITHDRAWS);
            self.lsps.change(id, |lsp| lsp.request = None);
            self.give_up_segment(id, None, out);
            self.report(id, None, out);
        }
    }

    /// Of its own accord, the ingress stops imposing a value, also one that the PCE made the last hop.
    fn give_up_segment(&mut self, id: PlspId, next: Option<PathSegment>, out: &mut Outputs) {
        if let Some(lsp) = self.lsps.get(id) {
            self.reroute(id, lsp.route.without(lsp.segment), out);
        }
        self.use_segment(id, next, out);
        // An update that is under way must not bring it back.
        self.lsps.change(id, |lsp| {
            for update in lsp.installations.iter_mut().filter(|it| !it.creates) {
                (update.route, update.segment) = (update.route.without(update.segment), next);
            }
        });
    }

    /// Drops an open request that the LSP's PCE or its setup type rules out.
    pub(super) fn check_request(&mut self, id: PlspId, out: &mut Outputs) {
        let Some(Lsp {
            request: Some(request),
            control: Control::Delegated(pce),
            route,
            ..
        }) = self.lsps.get(id)
        else {
            return;
        };
        if request.value.setup_type() != route.setup() {
            self.drop_request(id, Reason::WrongSetupType, out);
        } else if !self
            .negotiated(*pce)
            .is_some_and(|features| features.has_segment(request.value))
        {
            self.drop_request(id, Reason::NotNegotiated, out);
        }
    }

    pub(super) fn drop_request(&mut self, id: PlspId, reason: Reason, out: &mut Outputs) {
        if let Some(lsp) = self.lsps.get(id).filter(|lsp| lsp.request.is_some()) {
            self.tell(&lsp.name, LspEvent::Failed(Task::Segment, reason), out);
            self.lsps.change(id, |lsp| lsp.request = None);
        }
    }

    /// The value that a PCE gives the ingress, or the Path SID failure if it is unusable.
    pub(super) fn offered_segment(
        &self,
        requester: &Requester,
        object: &wire::Lsp,
        setup: SetupType,
        out: &mut Outputs,
    ) -> Result<Option<PathSegment>, Rule> {
        let segment = self.local.segment(
            &requester.negotiated,
            object,
            setup,
            rule::INGRESS_INVALID_SEGMENT,
            out,
        )?;
        let usable = |segment: PathSegment| match segment.value {
            SegmentValue::Mpls(label) => !label.is_reserved(),
            value => !value.is_any(),
        };
        require(segment.is_none_or(usable), rule::INGRESS_INVALID_SEGMENT)?;
        Ok(segment)
    }

    /// The segment that an LSP has after a PCUpd. No TLV withdraws it (SEG §5.1.2), if the PCE could have sent one.
    pub(super) fn segment_after(
        &self,
        requester: &Requester,
        lsp: &Lsp,
        object: &wire::Lsp,
        route: &Route,
        out: &mut Outputs,
    ) -> Result<Option<PathSegment>, Rule> {
        let offered = self.offered_segment(requester, object, route.setup(), out)?;
        let Some(in_use) = lsp.segment.filter(|_| offered.is_none()) else {
            return Ok(offered);
        };
        let stays = if requester.negotiated.features.has_segment(in_use.value) {
            *route != lsp.route && self.chose(choice::REROUTE_KEEPS_SEGMENT)
        } else if self.chose(choice::ANY_UPDATE_WITHDRAWS) {
            out.cite_choice(choice::ANY_UPDATE_WITHDRAWS);
            false
        } else {
            true
        };
        Ok(stays.then_some(in_use))
    }

    pub(super) fn use_segment(
        &mut self,
        id: PlspId,
        segment: Option<PathSegment>,
        out: &mut Outputs,
    ) {
        let Some(lsp) = self.lsps.get(id).filter(|lsp| lsp.segment != segment) else {
            return;
        };
        if segment.is_some() {
            out.cite_rule(rule::INGRESS_CONFIRMS_SEGMENT);
        }
        self.tell(
            &lsp.name,
            segment.map_or(LspEvent::SegmentWithdrawn, LspEvent::SegmentInUse),
            out,
        );
        self.lsps.change(id, |lsp| {
            lsp.segment = segment;
            lsp.request.take_if(|request| {
                segment.is_some_and(|segment| meets(segment.value, request.value))
            });
        });
    }

    /// The data plane will not take the value that a PCUpd brought.
    pub(super) fn refuse_segment(
        &mut self,
        requester: &Requester,
        id: PlspId,
        offered: PathSegment,
        out: &mut Outputs,
    ) {
        self.refuse(
            requester.pce,
            rule::INGRESS_INVALID_SEGMENT,
            requester.srp,
            out,
        );
        self.end_request(
            id,
            |wanted| meets(offered.value, wanted),
            Reason::DataPlane,
            out,
        );
    }

    /// A PCErr that names an LSP. Says whether it answered an open request.
    pub(super) fn segment_refused(
        &mut self,
        pce: PeerId,
        object: &wire::Lsp,
        code: ErrorCode,
        out: &mut Outputs,
    ) -> bool {
        let id = object.plsp_id;
        let concerns = |wanted| object.segment.is_none_or(|segment| segment.value == wanted);
        self.lsps
            .get(id)
            .is_some_and(|lsp| lsp.is_delegated_to(pce))
            && self.end_request(id, concerns, Reason::Refused(code), out)
    }

    /// Ends a refused request with a report that lacks it, so that the PCE sees the next one as new.
    /// The LSP error code tells this report from a withdrawal.
    fn end_request(
        &mut self,
        id: PlspId,
        concerns: impl Fn(SegmentValue) -> bool,
        reason: Reason,
        out: &mut Outputs,
    ) -> bool {
        let open = self
            .lsps
            .get(id)
            .and_then(|lsp| lsp.request)
            .is_some_and(|request| concerns(request.value));
        if open {
            self.drop_request(id, reason, out);
            if self.chose(choice::REFUSAL_UNMARKED) {
                out.cite_choice(choice::REFUSAL_UNMARKED);
                self.report(id, None, out);
            } else if let Some(lsp) = self.lsps.get(id) {
                self.report_all(id, lsp, ReportCause::Failure(UNKNOWN_REASON), None, out);
            }
        }
        open
    }
}

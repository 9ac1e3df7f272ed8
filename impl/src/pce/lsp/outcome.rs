//! Waiting for the outcome of a request that the ingress answered with GOING-UP (RFC 8231 §5.8.3, §6.2).
//!
//! Some routers never get past GOING-UP, so a later order ends the wait where it safely can.

use crate::pce::Lsp;
use crate::pce::intent::{Handover, LspContext, LspPhase, SegmentRequest};
use crate::pce::request::Answer;
use crate::speaker::{Features, Reason};
use crate::wire::Operational;

impl LspPhase {
    /// What a later report says of the request that is being carried out, unless it leaves that open.
    /// `aborted` says that it has removed a path that never came up.
    pub(super) fn outcome(&self, lsp: &Lsp, failed: bool, aborted: bool) -> Option<Answer> {
        let Self::AwaitingOutcome(request) = self else {
            return None;
        };
        let missing = match &**request {
            Self::Rerouting(route) => Some(route).filter(|route| route.ero() != lsp.route.ero()),
            _ => None,
        };
        // In make-before-break the old path may be reported while the new one is still being signalled.
        if lsp.is_going_up() || missing.is_some_and(|route| lsp.instances.is_signalling(route)) {
            return None;
        }
        Some(match missing {
            _ if failed || aborted => Err(Reason::DataPlane),
            Some(_) if !lsp.delegated => Err(Reason::NotDelegated),
            Some(_) if lsp.status == Operational::DOWN => Err(Reason::DataPlane),
            _ => Ok(()),
        })
    }
}

impl LspContext<'_> {
    /// RFC 8231 §5.8.3, step 4: the ingress has taken the request on. Says whether that is all it has done.
    pub(super) fn await_outcome(&mut self) -> bool {
        let is_under_way =
            self.intent.phase.sets_segment() && self.reported().is_some_and(Lsp::is_going_up);
        if is_under_way {
            let request = std::mem::take(&mut self.intent.phase);
            self.intent.phase = LspPhase::AwaitingOutcome(request.into());
        }
        is_under_way
    }

    /// Step 5: the LSP is up, or the ingress has failed.
    pub(super) fn outcome_reported(&mut self, outcome: Answer) {
        if let LspPhase::AwaitingOutcome(request) = std::mem::take(&mut self.intent.phase) {
            self.intent.phase = *request;
            let offered = self.intent.segment.offered;
            let revoked =
                (self.reported()).is_some_and(|it| !it.delegated && it.segment != offered);
            let is_reroute = matches!(self.intent.phase, LspPhase::Rerouting(_));
            self.conclude_request(match outcome {
                Ok(()) if revoked && !is_reroute => Err(Reason::NotDelegated),
                outcome => outcome,
            });
        }
    }

    /// Ends the wait if something has overtaken the request.
    pub(super) fn stop_waiting_if_overtaken(&mut self) {
        let LspPhase::AwaitingOutcome(request) = &self.intent.phase else {
            return;
        };
        let (orders, segment) = (&self.intent.orders, &self.intent.segment);
        let route = match &**request {
            LspPhase::Rerouting(route) => Some(route),
            _ => None,
        };
        let withdrawn = segment.asked == Some(SegmentRequest::Withdraw)
            && segment.offered.is_some()
            && !matches!(**request, LspPhase::Creating(_));
        // Every PCUpd says which Path Segment the LSP is to have, so it waits until that is known.
        let is_free = !self.ingress_has_segments();
        let moves_again = is_free && orders.route.is_some() && orders.route.as_ref() != route;
        if orders.deletes() || withdrawn || moves_again {
            self.intent.phase = LspPhase::Idle;
            self.intent.segment.lose_track(!is_free);
            return;
        }
        let is_shown = |lsp: &Lsp| route.is_none_or(|route| route.ero() == lsp.route.ero());
        let returns = orders.handover == Some(Handover::Return);
        if is_free && returns && self.reported().is_some_and(is_shown) {
            self.outcome_reported(Ok(()));
        } else if is_free {
            self.fail_requests(|it| it.value().is_some(), Reason::NotNegotiated);
        }
    }

    pub(in crate::pce) fn ingress_has_segments(&self) -> bool {
        (self.pce.negotiated(self.key.ingress)).is_some_and(|it| it.intersects(Features::SEGMENTS))
    }
}

//! Returning a delegation (RFC 8231 §5.7.3), and taking over an orphan (INIT §6).

use crate::pce::Lsp;
use crate::pce::intent::{Creation, Existence, Handover, LspContext, LspPhase};
use crate::pce::request::{Answer, Body, confirmed};
use crate::speaker::{Reason, Task};

impl LspContext<'_> {
    /// RFC 8231 §5.7.3. It comes after every other request for the LSP.
    pub(super) fn return_delegation(&mut self, lsp: &Lsp) {
        if self.intent.phase == LspPhase::Idle
            && (self.intent.declines || self.intent.orders.handover == Some(Handover::Return))
        {
            self.ask_ingress(LspPhase::Returning, &lsp.route, Body::give_back(lsp));
        }
    }

    /// If the LSP has gone or changed hands, the next look at it ends the order.
    pub(super) fn return_answered(&mut self, answer: Answer) {
        self.intent.declines = false;
        if self.holds_lsp() {
            self.intent.orders.end_handover(Handover::Return);
            self.fail(Task::Control, answer.err().unwrap_or(Reason::BadAnswer));
        }
    }

    /// INIT §6. The wire does not say whether an undelegated LSP is an orphan, so the PCE claims it to find out.
    pub(super) fn take_over(&mut self, lsp: &Lsp) -> Result<(), Reason> {
        self.intent.segment.asked = None;
        let orders = &mut self.intent.orders;
        // To return an LSP is to stop wanting it.
        if orders.end_handover(Handover::Return) && !orders.deletes() {
            orders.existence = None;
        }
        if orders.existence.is_none() && orders.handover.is_none() {
            return Err(Reason::NotDelegated);
        }
        self.require_initiate()?;
        let body = self.pce.bare_initiate(lsp.id, Some(lsp), false);
        self.ask_ingress(LspPhase::TakingOver, &lsp.route, body);
        Ok(())
    }

    pub(super) fn takeover_answered(&mut self, answer: Answer) {
        if let Some(Err(reason)) = self.reported().map(|lsp| confirmed(answer, lsp.delegated)) {
            self.abandon_orders(reason);
        }
    }

    /// An LSP that the operator has taken over is wanted from now on, as it is.
    pub(super) fn complete_takeover(&mut self, lsp: &Lsp) {
        let orders = &mut self.intent.orders;
        if orders.end_handover(Handover::TakeOver)
            && let (None, Some(ends)) = (&orders.existence, lsp.ends)
        {
            orders.existence = Some(Existence::Present(Creation {
                destination: ends.destination(),
                route: lsp.route.clone(),
                segment: lsp.segment.map(|segment| segment.value),
            }));
        }
    }
}

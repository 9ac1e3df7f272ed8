//! The life of an LSP, as the state machine [`LspPhase`] (INIT §5 and §6, RFC 8231 §5.7 and §5.8.3).
//!
//! From `Idle`, [`LspContext::advance_ingress`] takes the first step that is due. The ingress's answer
//! leads back through [`LspContext::ingress_answered`].

mod create;
mod delegation;
mod delete;
mod instance;
mod outcome;
mod readings;
mod report;
mod synchronisation;
mod update;

pub(super) use instance::Instances;

use super::Lsp;
use super::intent::{Existence, Handover, LspContext, LspPhase};
use super::request::Answer;
use super::segment::entry_owner;
use crate::speaker::Reason;

impl LspContext<'_> {
    /// Sends the LSP's ingress the next request that is due, if any is and none is unanswered.
    pub(super) fn advance_ingress(&mut self) {
        self.stop_waiting_if_overtaken();
        if self.intent.phase == LspPhase::Idle
            && self.pce.is_ready(self.key.ingress)
            && let Err(reason) = self.next_request()
        {
            self.abandon_orders(reason);
            // The ingress may have a request of its own. With no orders left, nothing can fail.
            let _ = self.next_request();
        }
    }

    fn next_request(&mut self) -> Result<(), Reason> {
        let Some(lsp) = self.reported().cloned() else {
            return self.create();
        };
        self.validate_orders(&lsp)?;
        if !lsp.delegated {
            return self.take_over(&lsp);
        }
        // A deletion of all that is on its way will take this one too.
        let is_doomed = lsp.initiated && self.pce.is_deleting_all(self.key.ingress);
        if is_doomed || (self.intent.segment.untracked && !self.intent.orders.deletes()) {
            return Ok(());
        }
        self.complete_takeover(&lsp);
        if self.intent.orders.deletes() {
            return self.delete(&lsp);
        }
        if !self.reroute(&lsp) {
            self.serve_segment_requests(&lsp);
            self.return_delegation(&lsp);
        }
        Ok(())
    }

    /// Acts on the answer to the open request. A report has been put into the database by now.
    pub(super) fn ingress_answered(&mut self, answer: Answer) {
        if answer.is_err() || !self.await_outcome() {
            self.conclude_request(answer);
        }
    }

    fn conclude_request(&mut self, answer: Answer) {
        let offered = self.intent.segment.offered.take();
        match std::mem::take(&mut self.intent.phase) {
            LspPhase::Creating(route) => self.creation_answered(&route, offered, answer),
            LspPhase::Rerouting(route) => self.reroute_answered(&route, offered, answer),
            LspPhase::GivingSegment | LspPhase::WithdrawingSegment => {
                self.segment_update_answered(offered, answer)
            }
            LspPhase::Returning => self.return_answered(answer),
            LspPhase::TakingOver => self.takeover_answered(answer),
            LspPhase::Deleting => self.deletion_answered(answer),
            LspPhase::Idle | LspPhase::AwaitingOutcome(_) | LspPhase::AwaitingRemoval => {}
        }
    }

    /// Orders to create, delete or take over are only for an LSP that a PCE created.
    fn validate_orders(&self, lsp: &Lsp) -> Result<(), Reason> {
        let orders = &self.intent.orders;
        let is_entry = entry_owner(self.key.ingress, lsp).is_some();
        let takes_over = orders.handover == Some(Handover::TakeOver);
        match orders.existence {
            Some(Existence::Present(_)) if !lsp.initiated || is_entry => Err(Reason::NameInUse),
            _ if is_entry => Err(Reason::UnknownLsp),
            Some(Existence::Absent) if !lsp.initiated => Err(Reason::NotInitiated),
            None if !lsp.initiated && takes_over => Err(Reason::NotInitiated),
            _ => Ok(()),
        }
    }

    /// A PCInitiate needs the I flag in both Opens (INIT §4).
    fn require_initiate(&self) -> Result<(), Reason> {
        if self.pce.may_initiate(self.key.ingress) {
            Ok(())
        } else {
            Err(Reason::NotNegotiated)
        }
    }

    pub(super) fn holds_lsp(&self) -> bool {
        self.reported().is_some_and(|lsp| lsp.delegated)
    }
}

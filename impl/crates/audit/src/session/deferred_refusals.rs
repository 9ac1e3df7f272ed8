//! Refusals that look wrong, but that a report right behind them may explain.
//!
//! PCErr 19/1 or 19/3 is untrue if the LSP was delegated from the request to the answer, unless the PCC reports
//! within [`READ_TIME`] that it has revoked the LSP (for 19/1) or removed it unasked.

use std::collections::VecDeque;

use pcep_proto::spec::rule::Rule;

use super::Session;
use super::lsps::Change;
use crate::finding::{Code, Severity, UnattributedFinding};
use crate::timing::{Mark, READ_TIME};

/// The most refusals of one session that wait. Past it the oldest is judged at once.
const MAX_DEFERRED: usize = 1024;

/// A PCErr which says that an LSP is unknown or not delegated, against the reports before it.
pub(crate) struct DeferredRefusal {
    pub sent: Mark,
    pub code: Code,
    pub plsp_id: u32,
    pub rule: Rule,
    pub text: String,
}

/// The oldest first.
pub(crate) type DeferredRefusals = VecDeque<DeferredRefusal>;

impl Session<'_> {
    pub fn defer_refusal(&mut self, refusal: DeferredRefusal) {
        if self.pending.deferred_refusals.len() == MAX_DEFERRED {
            self.judge_oldest_refusal();
        }
        self.pending.deferred_refusals.push_back(refusal);
    }

    /// Before a message takes effect that comes too late to explain them.
    pub fn expire_deferred_refusals(&mut self) {
        while (self.pending.deferred_refusals.front())
            .is_some_and(|oldest| self.now.since(&oldest.sent) >= READ_TIME)
            && self.pcc == Some(self.sender)
        {
            self.judge_oldest_refusal();
        }
    }

    pub fn settle_deferred_refusals(&mut self) {
        while !self.pending.deferred_refusals.is_empty() {
            self.judge_oldest_refusal();
        }
    }

    /// The capture lacks what the PCC sent next.
    pub fn doubt_deferred_refusals(&mut self) {
        while !self.pending.deferred_refusals.is_empty() {
            if let Some(finding) = self.judge_oldest_refusal() {
                finding.note().text += ", unless the capture lacks a report that explains it";
            }
        }
    }

    fn judge_oldest_refusal(&mut self) -> Option<&mut UnattributedFinding> {
        let DeferredRefusal {
            sent,
            code,
            plsp_id,
            rule,
            text,
        } = self.pending.deferred_refusals.pop_front()?;
        let explains = |change: Change| !change.requested && change.mark.offset > sent.offset;
        let revocation =
            (self.lsps.get(plsp_id)).and_then(|lsp| lsp.revocation.as_deref().copied());
        if self.lsps.removal(plsp_id).is_some_and(explains)
            || (code == (19, 1) && revocation.is_some_and(explains))
        {
            return None;
        }
        let pcc = self.pcc_end();
        Some(
            self.blame(rule, text)
                .by(pcc)
                .at(sent.at.frame)
                .severity(Severity::Error),
        )
    }
}

//! Refusals that look wrong, but that a report right behind them may explain.

use std::collections::VecDeque;

use pcep_proto::spec::rule::Rule;

use super::Session;
use super::lsps::Change;
use crate::finding::{Code, Draft, Severity};
use crate::timing::{Mark, READ_TIME};

/// The most refusals of one session that wait. Past it the oldest is judged at once.
const MAX_SUSPECTS: usize = 1024;

/// A PCErr which says that an LSP is unknown or not delegated, against the reports before it.
pub(crate) struct Suspect {
    pub sent: Mark,
    pub code: Code,
    pub plsp_id: u32,
    pub rule: Rule,
    pub text: String,
}

/// The oldest first.
pub(crate) type Suspects = VecDeque<Suspect>;

impl Session<'_> {
    pub fn suspect(&mut self, suspect: Suspect) {
        if self.pending.suspects.len() == MAX_SUSPECTS {
            self.judge_oldest_suspect();
        }
        self.pending.suspects.push_back(suspect);
    }

    /// Before a message takes effect that comes too late to explain them.
    pub fn expire_suspects(&mut self) {
        while (self.pending.suspects.front())
            .is_some_and(|oldest| self.now.since(&oldest.sent) >= READ_TIME)
            && self.pcc == Some(self.sender)
        {
            self.judge_oldest_suspect();
        }
    }

    pub fn settle_suspects(&mut self) {
        while !self.pending.suspects.is_empty() {
            self.judge_oldest_suspect();
        }
    }

    /// The capture lacks what the PCC sent next.
    pub fn doubt_suspects(&mut self) {
        while !self.pending.suspects.is_empty() {
            if let Some(draft) = self.judge_oldest_suspect() {
                draft.note().text += ", unless the capture lacks a report that explains it";
            }
        }
    }

    fn judge_oldest_suspect(&mut self) -> Option<&mut Draft> {
        let Suspect {
            sent,
            code,
            plsp_id,
            rule,
            text,
        } = self.pending.suspects.pop_front()?;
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

//! Judges what a PCC removes for a deletion with PLSP-ID 0.

use pcep_proto::spec::rule::{self, Rule};

use crate::decode::item::LspFields;
use crate::session::Session;
use crate::session::lsps::{Lsp, Origin, Sweep};
use crate::session::pending::Request;
use crate::timing::ANSWER_TIME;

fn is_held(lsp: &Lsp) -> bool {
    lsp.delegated && lsp.returned.is_none()
}

impl Session<'_> {
    fn sweep_rule(&self) -> Rule {
        match self.options.is_rfc() {
            true => rule::DELETE_ALL_DELEGATED,
            false => rule::DELETE_ALL_CREATED,
        }
    }

    /// A report removes an LSP under the SRP-ID of a deletion of all. The first comes with `request`.
    pub fn swept(&mut self, report: &LspFields, request: Option<&Request>) {
        let plsp_id = report.plsp_id;
        if !report.create && (self.lsps.get(plsp_id)).is_some_and(|lsp| lsp.origin == Origin::Local)
        {
            let text = format!(
                "a deletion with PLSP-ID 0 removes PLSP-ID {plsp_id}, which no PCE created"
            );
            self.blame(self.sweep_rule(), text);
        }
        match (&mut self.lsps.sweep, request) {
            (Some(sweep), _) => sweep.progress = self.now,
            (none, Some(request)) => {
                *none = Some(Box::new(Sweep {
                    sent: request.sent,
                    reported: request.reported,
                    progress: self.now,
                }));
            }
            (None, None) => {}
        }
    }

    /// After a message from the PCC: has it kept an LSP long after it stopped deleting all?
    pub fn judge_sweep(&mut self) {
        let Some(sweep) =
            (self.lsps.sweep).take_if(|sweep| self.now.since(&sweep.progress) >= ANSWER_TIME)
        else {
            return;
        };
        // The draft spares what another PCE created (delete-all-scope).
        let is_covered = |lsp: &Lsp| match lsp.origin {
            Origin::Created { .. } => lsp.revocation.is_none(),
            Origin::Claimed => self.options.is_rfc(),
            Origin::Local => false,
        };
        let mut kept: Vec<_> = (self.lsps.table.iter())
            .filter(|(_, lsp)| {
                is_held(lsp) && lsp.delegated_since <= sweep.reported && is_covered(lsp)
            })
            .map(|(plsp_id, _)| *plsp_id)
            .collect();
        kept.sort_unstable();
        for plsp_id in kept {
            let text = format!(
                "the deletion with PLSP-ID 0 has not removed PLSP-ID {plsp_id} in {} s, although that is PCE-initiated and delegated",
                self.now.since(&sweep.sent).as_secs()
            );
            self.blame(self.sweep_rule(), text).at(sweep.sent.at.frame);
        }
    }
}
